//! What an expression can see and hold, as the engine has it.

use fxsat::Verdict;

use crate::support::{PREFIXES, check, codes, select, service};

fn in_table(pattern: &str) -> String {
    codes(&check(&select(&service("a.csv,csv.headers=true", pattern))))
}

#[test]
fn a_nested_block_sees_no_outer_variable_but_those_of_its_options() {
    let inner = |rest: &str| service("b.json", &format!("?t xyz:title ?title {rest}"));
    assert_eq!(in_table(&format!("?r xyz:k ?k {}", inner("FILTER(?k = 'a')"))), "warning out-of-scope");
    assert_eq!(in_table(&format!("?r xyz:k ?k {}", inner("BIND(UCASE(?k) AS ?big)"))), "warning out-of-scope");
    assert_eq!(in_table(&format!("?r xyz:k ?k {} FILTER(?k = 'a')", inner(""))), "");
    assert_eq!(in_table(&format!("?r xyz:k ?k LATERAL {{ {} }}", inner("FILTER(?k = 'a')"))), "");

    let fed = service("", "fx:properties fx:content ?k . ?text rdf:_1 ?word");
    let beside = |name| format!("?r xyz:k ?k ; xyz:j ?j {{ {fed} BIND(CONCAT({name}, ?word) AS ?label) }}");
    assert_eq!([in_table(&beside("?k")), in_table(&beside("?j"))], ["", "warning out-of-scope"]);
}

#[test]
fn a_triple_term_is_a_fourth_sort_of_term() {
    let is_none = |name| format!("FILTER(!isIRI({name}) && !isBlank({name}) && !isLiteral({name}))");
    for made in ["TRIPLE(?r, xyz:k, ?k)", "<< ?r xyz:k ?k >>", "COALESCE(<< ?r xyz:k ?k >>, ?k)"] {
        assert_eq!(in_table(&format!("?r xyz:k ?k BIND({made} AS ?claim) {}", is_none("?claim"))), "", "{made}");
    }
    assert_eq!(codes(&check(&select(&service("a.ttl", &format!("?s ?p ?o {}", is_none("?o")))))), "");
    assert_eq!(in_table(&format!("?r xyz:k ?k {}", is_none("?k"))), "error format-shape");
    assert_eq!(in_table("?r xyz:k ?k FILTER(isTRIPLE(?k))"), "error filter-clash");
}

#[test]
fn an_aggregate_in_the_wrong_place_stops_the_engine() {
    let is_refused = |query: &str| check(&format!("{PREFIXES}{query}")).verdict == Verdict::Error;
    for query in [
        "SELECT ?s { ?s ?p ?o FILTER(COUNT(?o) > 1) } GROUP BY ?s",
        "SELECT * { ?s ?p ?o BIND(SUM(?o) AS ?n) }",
        "SELECT * { { SELECT * { ?s ?p ?o OPTIONAL { FILTER EXISTS { FILTER(MAX(?o)) } } } } }",
        "SELECT (1 AS ?n) { ?s ?p ?o } GROUP BY (COUNT(?o))",
        "SELECT (MAX(1 + COUNT(?o)) AS ?n) { ?s ?p ?o }",
    ] {
        assert!(is_refused(query), "{query}");
    }
    for query in [
        "SELECT ?s (1 + COUNT(?o) AS ?n) { ?s ?p ?o } GROUP BY ?s HAVING(SUM(?o) > 1) ORDER BY MAX(?o)",
        "SELECT * { FILTER EXISTS { SELECT (COUNT(*) AS ?n) { ?s ?p ?o } } }",
    ] {
        assert!(!is_refused(query), "{query}");
    }
}
