//! Random whole queries, run on random graphs: what is called dead has to be dead.

use std::collections::BTreeSet;

use fastrand::Rng;
use fxsat::{Options, Semantics, Verdict};
use oxrdf::Dataset;

use crate::support::queries::{Claim, Generator, claims};
use crate::support::random::{self, pick};
use crate::support::{PREFIXES, evaluate, generic, service};

/// A tree in which most slots are there, so that queries often match.
pub fn graph(rng: &mut Rng) -> Dataset {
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

fn rounds() -> usize {
    std::env::var("FXSAT_ROUNDS").map_or(1500, |rounds| rounds.parse().unwrap())
}

/// Some of the graph's strings become numbers or get a language, and some slots get a twin.
fn varied(rng: &mut Rng) -> Dataset {
    let mut text = String::new();
    for quad in &graph(rng) {
        let values =
            ["\"x\"", "\"x\"", "\"y\"", "\"1\"", "\"x\"@en", "\"1\"^^<http://www.w3.org/2001/XMLSchema#integer>"];
        let object = if quad.object.is_literal() { pick(rng, &values).into() } else { quad.object.to_string() };
        text += &format!("{} {} {object} .\n", quad.subject, quad.predicate);
        if quad.predicate.as_str().ends_with("/k") && rng.bool() {
            text += &format!("{} <http://sparql.xyz/facade-x/data/j> {} .\n", quad.subject, pick(rng, &values));
        }
    }
    evaluate::dataset(evaluate::parse_ntriples(&text))
}

#[test]
fn no_dead_query_has_a_row_and_no_dead_part_changes_one() {
    let (mut rng, mut seen) = (Rng::with_seed(20), BTreeSet::new());
    let graphs: Vec<_> = (0..6).map(|_| varied(&mut rng)).collect();
    for round in 0..rounds() {
        let query = PREFIXES.to_owned() + &Generator { rng: &mut rng, sources: &[] }.query(1 + round % 2);
        let claims = claims(&query, &fxsat::check(&query, &generic(Semantics::Exact)));
        for (graph, (rule, _, claim)) in graphs.iter().flat_map(|graph| claims.iter().map(move |claim| (graph, claim)))
        {
            match claim {
                Claim::NoRow => assert_eq!(evaluate::rows(&query, graph), [""; 0], "{rule}: {query}"),
                Claim::SameAs(emptied) => {
                    assert_eq!(evaluate::rows(&query, graph), evaluate::rows(emptied, graph), "{rule}: {emptied}")
                }
            }
            seen.insert(*rule);
        }
    }
    let kinds =
        "dead-branch dead-exists dead-minus dead-not-exists dead-optional filter-clash removes-every-row out-of-scope";
    assert!(kinds.split(' ').all(|rule| seen.contains(rule)), "{seen:?}");
}

/// The formula of the whole query stands in for the patterns, so it has to find each of their clashes.
#[test]
fn a_pattern_that_cannot_match_is_refuted_in_the_report() {
    let (mut rng, mut refuted) = (Rng::with_seed(21), 0);
    let mut options = Options::default();
    options.engine = Some("1.0".parse().unwrap());
    for round in 0..rounds() / 4 {
        let query = match (round % 2, pick(&mut rng, &["a.csv,csv.headers=true", "a.json", "a.xml", "a.yaml"])) {
            (0, source) => PREFIXES.to_owned() + &Generator { rng: &mut rng, sources: &[source] }.query(2),
            (_, source) => {
                let [first, second] = [(); 2].map(|()| random::text(&random::triples(&mut rng, 4)));
                let body = format!("{first} {} {{ {second} }}", pick(&mut rng, &["", "OPTIONAL"]));
                if rng.bool() { body } else { service(source, &body) }
            }
        };
        let mut reports = fxsat::check(&query, &options).patterns;
        reports.retain(|report| report.verdict != Verdict::Skipped);
        let patterns = fxsat::patterns(&query, &options).unwrap();
        assert_eq!(patterns.len(), reports.len(), "{query}");
        for (pattern, report) in patterns.iter().zip(reports) {
            let is_refuted = pattern.verdict() == Verdict::Unsatisfiable;
            assert!(!is_refuted || report.verdict == Verdict::Unsatisfiable, "{query}");
            assert!(is_refuted || report.verdict == Verdict::Satisfiable || round % 2 == 0, "{query}");
            refuted += usize::from(is_refuted);
        }
    }
    assert!(refuted > rounds() / 40);
}
