//! Random whole queries, run on random graphs: what is called dead has to be dead.

use std::collections::BTreeSet;

use fastrand::Rng;
use fxsat::{Semantics, Verdict};
use oxrdf::Dataset;

use crate::support::random::pick;
use crate::support::{evaluate, generic, select};

const VARIABLES: [&str; 3] = ["?a", "?b", "?c"];

fn triple(rng: &mut Rng) -> String {
    let verbs = [
        "xyz:k",
        "xyz:k",
        "xyz:k",
        "rdf:_1",
        "?p",
        "xyz:k+",
        "xyz:k*",
        "^xyz:k",
        "xyz:k/rdf:_1",
        "(xyz:k|a)",
        "!rdf:_1",
    ];
    let (subject, verb) = (pick(rng, &VARIABLES), pick(rng, &verbs));
    match rng.u8(..8) {
        0 => format!("{subject} a fx:root ."),
        1 | 2 => format!("{subject} {verb} {} .", pick(rng, &["'x'", "'y'"])),
        _ => format!("{subject} {verb} {} .", pick(rng, &VARIABLES)),
    }
}

fn group(rng: &mut Rng, depth: usize) -> String {
    let element = |_| {
        let (a, b) = (pick(rng, &VARIABLES), pick(rng, &VARIABLES));
        match rng.u8(..if depth == 0 { 10 } else { 22 }) {
            0..7 => triple(rng),
            7 => format!("FILTER({}({a}))", pick(rng, &["isLiteral", "!isLiteral", "isBlank", "isIRI", "!BOUND"])),
            8 => format!("FILTER(sameTerm({a}, {b}))"),
            9 => format!("VALUES {a} {{ 'x' {} }}", pick(rng, &["", "'y'", "UNDEF"])),
            10 => format!("{{ ?d xyz:k ?e BIND({} AS {a}) }}", pick(rng, &["?d", "?e", "?unbound", "'x'"])),
            11 | 12 => format!("{} UNION {}", group(rng, depth - 1), group(rng, depth - 1)),
            13 => format!("{{ SELECT {} {a} {} }}", pick(rng, &["", "DISTINCT"]), group(rng, depth - 1)),
            14 => format!("{{ SELECT {a} {} GROUP BY {a} }}", group(rng, depth - 1)),
            _ => {
                let keywords = ["OPTIONAL", "OPTIONAL", "OPTIONAL", "MINUS", "FILTER EXISTS", "FILTER NOT EXISTS", ""];
                format!("{} {}", pick(rng, &keywords), group(rng, depth - 1))
            }
        }
    };
    let size = 1 + depth;
    format!("{{ {} }}", (0..size).map(element).collect::<Vec<_>>().join(" "))
}

/// A tree in which most slots are there, so that queries often match.
fn graph(rng: &mut Rng) -> Dataset {
    const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
    let mut text = format!("_:c0 <{RDF}type> <http://sparql.xyz/facade-x/ns/root> .\n");
    let (mut next, mut containers) = (0, 1);
    while next < containers {
        for key in ["http://sparql.xyz/facade-x/data/k".into(), format!("{RDF}_1")] {
            if containers < 6 && rng.u8(..3) > 0 {
                text += &format!("_:c{next} <{key}> _:c{containers} .\n");
                containers += 1;
            } else if rng.u8(..5) > 0 {
                text += &format!("_:c{next} <{key}> \"{}\" .\n", pick(rng, &["x", "y"]));
            }
        }
        next += 1;
    }
    evaluate::dataset(evaluate::parse_ntriples(&text))
}

#[test]
fn no_dead_query_has_a_row_and_no_dead_part_changes_one() {
    let (mut rng, mut seen) = (Rng::with_seed(20), BTreeSet::new());
    let graphs: Vec<_> = (0..6).map(|_| graph(&mut rng)).collect();
    for round in 0..2500 {
        let query = select(&group(&mut rng, 1 + round % 2));
        let report = fxsat::check(&query, &generic(Semantics::Exact));
        assert_ne!(report.verdict, Verdict::Error, "{query}");
        if report.verdict == Verdict::Unsatisfiable {
            graphs.iter().for_each(|graph| assert_eq!(evaluate::rows(&query, graph), [""; 0], "{query}"));
        }
        for finding in report.findings.iter().filter(|finding| finding.cause.is_some()) {
            let keyword = finding.labels.last().unwrap().location.bytes.start;
            let mut emptied = query.clone();
            emptied.insert_str(keyword + query[keyword..].find('{').unwrap() + 1, " FILTER(false) ");
            for graph in &graphs {
                assert_eq!(evaluate::rows(&query, graph), evaluate::rows(&emptied, graph), "{emptied}");
            }
            seen.insert(finding.rule.name);
        }
    }
    assert_eq!(Vec::from_iter(seen), ["dead-branch", "dead-exists", "dead-minus", "dead-not-exists", "dead-optional"]);
}
