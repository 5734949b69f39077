//! What has to hold between answers, whatever the pattern.

use std::collections::BTreeSet;
use std::io::Write;
use std::ops::ControlFlow;
use std::process::{Command, Stdio};
use std::time::Duration;

use fastrand::Rng;
use fxsat::spargebra::{Query, SparqlParser};
use fxsat::{Algorithm, Options, Pattern, Role, Semantics, Verdict};

use crate::support::families::FAMILIES;
use crate::support::{PREFIXES, SEMANTICS, generic, pattern, random, service};

fn texts(seed: u64, count: usize, most: usize) -> impl Iterator<Item = String> {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(move |_| random::text(&random::triples(&mut rng, most)))
}

/// The solutions, of which none may be listed twice. The solver gives them in order.
fn solutions(text: &str, options: &Options) -> BTreeSet<Vec<Role>> {
    let listed: Vec<_> = pattern(text, options).solutions().unwrap().map(Result::unwrap).collect();
    assert!(options.algorithm != Algorithm::Sat || listed.is_sorted(), "{text}");
    let distinct = BTreeSet::from_iter(listed.clone());
    assert_eq!(distinct.len(), listed.len(), "{text}");
    distinct
}

#[test]
fn the_three_algorithms_list_the_same_solutions() {
    for text in texts(3, 1000, 6).chain(["?s fx:anySlot ?o ; fx:anySlot/xyz:a ?z".into()]) {
        let expected = solutions(&text, &generic(Semantics::Paper));
        for algorithm in [Algorithm::BottomUp, Algorithm::TopDown] {
            let mut options = Options::default();
            options.algorithm = algorithm;
            assert_eq!(solutions(&text, &options), expected, "{algorithm:?}: {text}");
            assert_eq!(pattern(&text, &options).verdict() == Verdict::Satisfiable, !expected.is_empty());
        }
    }
}

#[test]
fn every_exact_solution_is_one_of_the_paper() {
    let mut stricter = 0;
    for text in texts(4, 1000, 7) {
        let [paper, exact] = SEMANTICS.map(|semantics| solutions(&text, &generic(semantics)));
        assert!(exact.is_subset(&paper), "{text}");
        stricter += usize::from(exact != paper);
    }
    assert!(stricter > 20, "{stricter}");
}

#[test]
fn counts_listings_and_summaries_agree_under_every_profile() {
    let sources = ["a.csv", "a.csv,csv.headers=true,slice=true", "a.json", "a.xml", "a.html", "a.xlsx", "a.md"];
    for (index, body) in texts(5, 1500, 6).enumerate() {
        let source = sources.get(index % 8).map(|source| format!("{source},blank-nodes={}", index % 3 == 0));
        let text = source.map_or(body.clone(), |source| service(&source, &body));
        // A time limit makes the solver write a proof, which is another path through it.
        let mut options = Options::default();
        options.timeout = (index % 5 < 2).then_some(Duration::from_secs(3600));
        let (listed, pattern) = (solutions(&text, &options), pattern(&text, &options));
        assert_eq!(pattern.count(), Ok(listed.len().into()), "{text}");
        let possible = pattern.possible_roles().unwrap();
        assert_eq!(possible.len(), pattern.nodes().len(), "{text}");
        for (node, roles) in possible.into_iter().enumerate() {
            let seen: BTreeSet<_> = listed.iter().map(|solution| solution[node]).collect();
            assert_eq!(BTreeSet::from_iter(roles), seen, "{text}");
        }
    }
}

#[test]
fn a_visit_goes_on_where_the_iterator_stands_even_past_what_is_kept_in_tables() {
    let fan: String = (0..15).map(|i| format!("?x ?p ?o{i} . ")).collect();
    let pattern = pattern(&format!("?s xyz:a ?v . {fan} ?t xyz:b ?w . ?u xyz:c ?z"), &generic(Semantics::Paper));
    let mut solutions = pattern.solutions().unwrap();
    let (mut last, mut count) = (solutions.next().unwrap().unwrap(), 1u32);
    let second = solutions.visit(|roles| ControlFlow::Break(roles.to_vec())).unwrap().break_value();
    assert_eq!(second, pattern.solutions().unwrap().nth(1).map(Result::unwrap));
    let flow = solutions.visit(|roles| {
        assert!(*last < *roles);
        last.copy_from_slice(roles);
        count += 1;
        ControlFlow::<()>::Continue(())
    });
    assert_eq!((flow, pattern.count()), (Ok(ControlFlow::Continue(())), Ok((count + 1).into())));
    assert!(solutions.next().is_none());
}

#[test]
fn order_and_repetition_change_no_count() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..1000 {
        let triples = random::triples(&mut rng, 9);
        let mut shuffled = [&triples[..], &triples[..1]].concat();
        rng.shuffle(&mut shuffled);
        for semantics in SEMANTICS {
            let [a, b] =
                [&triples, &shuffled].map(|triples| pattern(&random::text(triples), &generic(semantics)).count());
            assert_eq!(a, b, "{semantics:?}: {}", random::text(&triples));
        }
    }
}

#[test]
fn triples_from_spargebra_get_the_answers_of_their_text() {
    let not_data =
        "fx:properties fx:slice true, false . 'a,b' <http://jena.apache.org/ARQ/property#strSplit> (?s ?p) . ?s ?p ?o";
    for text in texts(7, 500, 6).chain([not_data.into()]) {
        let query = SparqlParser::new().parse_query(&format!("{PREFIXES} CONSTRUCT {{ {text} }} {{}}")).unwrap();
        let Query::Construct { template, .. } = query else { panic!("{text}") };
        let (parsed, written) =
            (Pattern::from_triples(&template, &Options::default()), pattern(&text, &Options::default()));
        let core = |pattern: &Pattern| pattern.core().unwrap().iter().map(|triple| triple.index).collect::<Vec<_>>();
        assert_eq!((parsed.count(), core(&parsed)), (written.count(), core(&written)), "{text}");
    }
}

#[test]
#[ignore = "needs cadical"]
fn cadical_agrees_on_exported_formulas() {
    let under_formats = texts(9, 200, 5).zip(["a.csv", "a.json", "a.xml"].iter().cycle());
    let families = FAMILIES.iter().map(|family| (family.pattern)(20));
    for text in texts(8, 400, 9).chain(families).chain(under_formats.map(|(body, source)| service(source, &body))) {
        for semantics in SEMANTICS {
            let mut options = Options::default();
            options.semantics = semantics;
            let pattern = pattern(&text, &options);
            let mut solver =
                Command::new("cadical").arg("-q").stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
            solver.stdin.take().unwrap().write_all(pattern.dimacs().unwrap().as_bytes()).unwrap();
            let expected = if pattern.verdict() == Verdict::Satisfiable { 10 } else { 20 };
            assert_eq!(solver.wait().unwrap().code(), Some(expected), "{semantics:?}: {text}");
        }
    }
}
