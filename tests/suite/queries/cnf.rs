//! The exported formula of a whole text, given to a solver as it stands.

use fxsat::{Options, Semantics, Verdict};
use varisat::Solver;

use crate::support::{PREFIXES, select, service};

/// The formula, once it is seen to give the verdict.
#[track_caller]
fn agreed(text: &str, options: &Options, wanted: Verdict) -> String {
    let (dimacs, mut solver) = (fxsat::dimacs(text, options).unwrap(), Solver::new());
    solver.add_dimacs_cnf(dimacs.as_bytes()).unwrap();
    assert_eq!(fxsat::check(text, options).verdict, wanted, "{text}");
    assert_eq!(solver.solve().unwrap(), wanted == Verdict::Satisfiable, "{text}");
    dimacs
}

#[test]
fn a_clash_of_equalities_rests_on_lemmas() {
    let text = |last| select(&service("a.csv", &format!("?r rdf:_1 ?a, ?b FILTER (?a = 'x' && ?b = '{last}')")));
    assert!(agreed(&text("y"), &Options::default(), Verdict::Unsatisfiable).contains("the lemmas"));
    agreed(&text("x"), &Options::default(), Verdict::Satisfiable);
}

#[test]
fn one_release_or_one_operation_with_a_row_is_enough() {
    let (member, mut options) = (select(&service("a.csv", "?r rdfs:member ?a")), Options::default());
    agreed(&member, &options, Verdict::Satisfiable);
    options.engine = "1.0".parse().ok();
    agreed(&member, &options, Verdict::Unsatisfiable);
    let insert = |key| format!("INSERT {{ ?r ?r ?a }} WHERE {{ {} }}", service("a.csv", &format!("?r {key} ?a")));
    let update = |key| format!("{PREFIXES}{} ; DELETE WHERE {{ ?s ?p ?o }} ; {}", insert("xyz:k"), insert(key));
    agreed(&update("rdf:_1"), &options, Verdict::Satisfiable);
    agreed(&update("xyz:j"), &options, Verdict::Unsatisfiable);
}

#[test]
fn a_missing_source_and_a_patterns_own_clash_count_too() {
    let (lacking, mut options) = (service("", "?r rdf:_1 ?a"), Options::default());
    options.engine = "1.0".parse().ok();
    agreed(&select(&lacking), &options, Verdict::Unsatisfiable);
    agreed(
        &select(&format!("{{ {lacking} }} UNION {{ {} }}", service("a.csv", "?r ?p ?a"))),
        &options,
        Verdict::Satisfiable,
    );
    options.semantics = Semantics::Paper;
    assert!(agreed("?s ?p ?o . ?o ?q ?s", &options, Verdict::Unsatisfiable).contains("the pattern on line 1 matches"));
    agreed("?s ?p ?o . ?o ?q ?v", &options, Verdict::Satisfiable);
}

#[test]
fn a_text_with_no_verdict_has_no_formula() {
    let refusal = |text| fxsat::dimacs(text, &Options::default()).unwrap_err().to_string();
    assert!(refusal("SELECT * { ?s ?p ?o }").contains("nothing that SPARQL Anything runs"));
    assert!(refusal("SELECT * {").starts_with("line 1"));
}
