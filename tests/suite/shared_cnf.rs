//! A second solver on the formulas of whole queries.

use std::io::Write;
use std::process::{Command, Stdio};

use fxsat::{Options, Verdict};

use crate::shared::{public_queries, queries, read};
use crate::support::{PREFIXES, rows};

/// Gives how many are unsatisfiable, and how many satisfiable.
fn assert_agreed(texts: impl IntoIterator<Item = (String, String)>) -> [usize; 2] {
    let mut counts = [0; 2];
    for (name, text) in texts {
        for engine in ["any", "1.0"] {
            let mut options = Options::default();
            options.engine = engine.parse().ok();
            let (verdict, dimacs) = (fxsat::check(&text, &options).verdict, fxsat::dimacs(&text, &options));
            if ![Verdict::Satisfiable, Verdict::Unsatisfiable].contains(&verdict) {
                assert!(dimacs.is_err(), "{name} is {verdict:?}");
                continue;
            }
            let mut solver =
                Command::new("cadical").arg("-q").stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
            solver.stdin.take().unwrap().write_all(dimacs.expect(&name).as_bytes()).unwrap();
            let is_satisfiable = verdict == Verdict::Satisfiable;
            assert_eq!(solver.wait().unwrap().code(), Some(if is_satisfiable { 10 } else { 20 }), "{name} on {engine}");
            counts[usize::from(is_satisfiable)] += 1;
        }
    }
    println!("{counts:?}");
    counts
}

#[test]
#[ignore = "needs the shared cases and cadical"]
fn cadical_gives_the_verdict_of_each_whole_query_case() {
    let tables = ["cases/whole-query.tsv", "cases/engine.tsv"].map(read);
    let cases =
        tables.iter().flat_map(|table| rows(table)).map(|[id, _, _, query]| (id.into(), format!("{PREFIXES}{query}")));
    assert!(assert_agreed(cases).iter().all(|&count| count >= 40));
    assert!(assert_agreed(queries("mistakes")).iter().all(|&count| count > 0));
}

#[test]
#[ignore = "needs the shared corpora and cadical"]
fn cadical_gives_the_verdict_of_each_public_query() {
    let [unsatisfiable, satisfiable] = assert_agreed(public_queries());
    assert!(unsatisfiable > 0 && satisfiable > 800);
}
