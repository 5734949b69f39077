//! Numbers of solutions that are known beforehand.

use std::time::Duration;

use fxsat::{BigUint, Error, Options, Semantics, Verdict};

use crate::support::families::FAMILIES;
use crate::support::{SEMANTICS, generic, pattern, rows, service};

/// Checks a table of patterns with their counts under `paper` and `exact`, and gives its length.
pub fn assert_table(tsv: &str) -> usize {
    for [id, paper, exact, text] in rows(tsv) {
        for (semantics, count) in SEMANTICS.into_iter().zip([paper, exact]) {
            let report = fxsat::check(text, &generic(semantics));
            let verdict = if count == "0" { Verdict::Unsatisfiable } else { Verdict::Satisfiable };
            assert_eq!(report.verdict, verdict, "{id} under {semantics:?}");
            let pattern = pattern(text, &generic(semantics));
            assert_eq!(pattern.count().unwrap().to_string(), count, "{id} under {semantics:?}");
            assert_eq!(pattern.solutions().unwrap().count().to_string(), count, "{id} under {semantics:?}");
        }
    }
    rows::<4>(tsv).count()
}

#[test]
fn the_benchmark_has_the_published_counts() {
    assert_eq!(assert_table(include_str!("../../../data/benchmark.tsv")), 26);
}

#[test]
fn each_family_has_its_closed_form() {
    for family in FAMILIES {
        for semantics in SEMANTICS.into_iter().filter(|&one| one == Semantics::Exact || family.is_same_in_paper) {
            for n in [2, 3, 4, 7, 30, 200] {
                let count = pattern(&(family.pattern)(n), &generic(semantics)).count();
                assert_eq!(count, Ok((family.count)(n)), "{} at {n} under {semantics:?}", family.name);
            }
        }
    }
}

/// Each of these ties all of its triples together through one helper: the root, or a container's kind.
#[test]
fn counting_keeps_up_in_any_order_and_under_a_format() {
    let triples = |write: fn(u32) -> String| (0..60).map(write).collect::<String>();
    let scattered = triples(|i| format!("<c{i}> ?p{i} ?o{i} . ")) + &triples(|i| format!("?t{i} xyz:a ?o{i} . "));
    // Each `?o` is a value under a numbered or a named slot, or a container that both triples share.
    assert_eq!(pattern(&scattered, &Options::default()).count(), Ok(BigUint::from(3u8).pow(60)));
    // A row's cells, or the root's rows and its type.
    let star = service("a.csv", &triples(|i| format!("?s ?p{i} ?o{i} . ")));
    assert_eq!(pattern(&star, &Options::default()).count(), Ok(BigUint::from(2u8).pow(60) + 1u8));
}

#[test]
fn long_patterns_need_no_deep_stack() {
    for family in FAMILIES {
        let verdict = if family.name == "zipper" { Verdict::Unsatisfiable } else { Verdict::Satisfiable };
        assert_eq!(pattern(&(family.pattern)(10_000), &Options::default()).verdict(), verdict, "{}", family.name);
    }
}

#[test]
fn a_listing_begins_without_the_rest() {
    let solutions = pattern(&(FAMILIES[0].pattern)(200), &Options::default()).solutions().unwrap();
    assert_eq!(solutions.take(3).map(|roles| roles.unwrap().len()).collect::<Vec<_>>(), [600; 3]);
}

#[test]
fn a_spent_time_limit_gives_no_guess() {
    let mut options = Options::default();
    options.timeout = Some(Duration::ZERO);
    let pattern = pattern("?s ?p ?s", &options);
    assert_eq!((pattern.verdict(), pattern.count()), (Verdict::Unknown, Err(Error::Timeout)));
}

#[test]
fn thousands_of_terms_that_may_merge_are_decided_within_the_limits() {
    for (source, part) in [
        ("a.xml,blank-nodes=false", "?s ?p# <t#> ."),
        ("a.xml,blank-nodes=false", "<c#> ?p# ?o# ."),
        ("a.csv,csv.headers=true", "?s# ?p# ?o ."),
        ("a.json", "OPTIONAL { ?s# xyz:k 'v#' ; ?p# ?o# }"),
    ] {
        let parts: String = (0..3000).map(|n| part.replace('#', &n.to_string())).collect();
        let report = fxsat::check(&format!("SERVICE <x-sparql-anything:{source}> {{ {parts} }}"), &Options::default());
        assert_eq!((report.verdict, report.findings.first()), (Verdict::Satisfiable, None), "{part}");
    }
}
