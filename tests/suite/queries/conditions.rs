//! Queries that conditions leave without a row, each beside a twin that has one.

use fxsat::{Severity, Verdict};

use crate::support::{PREFIXES, check, codes, service};

fn in_csv(body: &str) -> String {
    service("a.csv,csv.headers=true,trim-strings=true", &format!("?r xyz:name ?n . {body}"))
}

fn in_json(body: &str) -> String {
    service("a.json", &format!("?s xyz:size ?a . {body}"))
}

#[test]
fn a_query_without_a_row_is_reported_and_its_twin_is_not() {
    let grouped = |test| format!("{PREFIXES} SELECT ?n {{ {} }} GROUP BY ?n HAVING({test})", in_csv("?r xyz:age ?a"));
    let csv = [
        ("FILTER(?n IN ('a', 'b') && ?n NOT IN ('a', 'b'))", "FILTER(?n IN ('a', 'b') && ?n NOT IN ('a'))"),
        ("FILTER(?n < 'A' && ?n > 'Z')", "FILTER(?n > 'A' && ?n < 'Z')"),
        ("FILTER(xsd:int(?n) > 5 && xsd:int(?n) <= 5)", "FILTER(xsd:int(?n) >= 5 && xsd:int(?n) <= 5.0)"),
        ("FILTER NOT EXISTS { ?q xyz:name ?n }", "FILTER NOT EXISTS { ?q xyz:boss ?n }"),
        ("OPTIONAL { ?r xyz:name ?m } FILTER(!BOUND(?m))", "OPTIONAL { ?r xyz:age ?m } FILTER(!BOUND(?m))"),
        ("FILTER(DATATYPE(?n) = xsd:integer)", "FILTER(DATATYPE(STRDT(?n, xsd:integer)) = xsd:integer)"),
        ("FILTER(LANGMATCHES(LANG(?n), 'en'))", "FILTER(!LANGMATCHES(LANG(?n), 'en'))"),
        ("BIND(STRLEN(?n) + 1 AS ?i) ?q xyz:id ?i", "BIND(xsd:int(?n) + 1 AS ?i) ?q xyz:id ?i"),
        ("BIND(STRLANG(?n, 'en') AS ?i) ?q xyz:id ?i", "BIND(STR(?n) AS ?i) ?q xyz:id ?i"),
        ("BIND(?n AS ?m) FILTER(?m != ?n)", "BIND(UCASE(?n) AS ?m) FILTER(?m != ?n)"),
        ("VALUES ?n { 'a' } FILTER(?n = 'b')", "VALUES ?n { 'a' UNDEF } FILTER(?n = 'b')"),
        ("FILTER(?n = ' a')", "FILTER(?n != ' a')"),
        ("FILTER(isNumeric(?n))", "FILTER(!isNumeric(STRDT(?n, xsd:int)))"),
        ("{ BIND(?n AS ?m) } FILTER(BOUND(?m))", "FILTER(false)"),
    ];
    let json = [
        ("FILTER(?a = 1 && ?a = 2)", "FILTER(?a = 1 && ?a = 1.0)"),
        ("FILTER(!(?a > 5) && !(?a < 7))", "FILTER(!(?a > 7) && !(?a < 5))"),
        ("FILTER(?a > 5 && !isNumeric(?a))", "FILTER(?a > '5' && !isNumeric(?a))"),
    ];
    let having = [
        ("COUNT(?a) = 0", "COUNT(?a) = 1"),
        ("COUNT(*) > 5 && COUNT(*) < 2", "COUNT(*) > 5 && COUNT(DISTINCT ?a) < 2"),
    ];
    let csv = csv.map(|(never, twin)| (in_csv(never), in_csv(twin)));
    let json = json.map(|(never, twin)| (in_json(never), in_json(twin)));
    for (never, twin) in csv.into_iter().chain(json).chain(having.map(|(never, twin)| (grouped(never), grouped(twin))))
    {
        let findings = check(&never).findings;
        assert!(!findings.is_empty() && findings.iter().all(|one| !one.rule.is_failure()), "{never}");
        assert_eq!(codes(&check(&twin)), "", "{twin}");
    }
}

#[test]
fn a_core_has_just_the_conditions_and_triples_that_it_needs() {
    let report = check(&in_csv("?r xyz:age ?a FILTER(?a != '') BIND(?n AS ?m) FILTER(STRLEN(?a) > 1 && ?m > 3)"));
    let core: Vec<_> = report.patterns[0].core.iter().map(|member| member.text.as_str()).collect();
    assert_eq!((report.verdict, core), (Verdict::Unsatisfiable, vec!["?r xyz:name ?n", "BIND(?n AS ?m)", "?m > 3"]));
}

#[test]
fn a_dead_part_of_a_query_that_works_is_a_warning_and_a_switch_is_a_hint() {
    let report = check(&in_csv("OPTIONAL { ?r xyz:age ?a FILTER(?a = 'x' && ?a = 'y') }"));
    assert_eq!((report.verdict, codes(&report).as_str()), (Verdict::Satisfiable, "warning dead-optional"));
    let mut options = fxsat::Options::default();
    options.hints = true;
    let report =
        fxsat::check(&in_csv("BIND('off' AS ?mode) OPTIONAL { ?r xyz:age ?a FILTER(?mode = 'on') }"), &options);
    assert_eq!(report.findings.iter().map(|one| one.severity).collect::<Vec<_>>(), [Severity::Hint]);
}

/// Each gave rows on the engine, or removed some, where the standard says otherwise.
#[test]
fn jenas_own_scope_is_allowed_for() {
    let grouped = in_csv("{ SELECT ?n { ?q xyz:age ?a } GROUP BY ?n HAVING(?n != 'x') }");
    let minus = format!(
        "{} VALUES ?c {{ 'x'@en UNDEF }} MINUS {{ {} }}",
        in_csv(""),
        in_csv("").replace("?r xyz:name ?n", "?r xyz:a 'x' . ?n xyz:b ?c")
    );
    assert_eq!([grouped, minus].map(|text| codes(&check(&text))), ["", ""]);
}

#[test]
fn two_numbers_may_be_one_float() {
    let findings = |test: &str| {
        let text =
            format!("SERVICE <x-sparql-anything:a.csv> {{ ?r rdf:_1 ?n }} BIND(xsd:float(?n) AS ?x) FILTER({test})");
        crate::support::check(&text).findings.len()
    };
    for test in [
        "?x >= 16777217 && ?x <= 16777216",
        "?x = 16777217 && ?x = 16777216",
        "?x <= 0.1 && ?x > 0.1e0",
        "?x = 0.1 && ?x != 0.1e0",
    ] {
        assert_eq!(findings(test), 0, "{test}");
    }
    for test in
        ["?x > 16777217 && ?x <= 16777216", "?x = 0.1 && ?x = 0.2", "?x = 0.1 && ?x != 0.10", "?x > 0.1 && ?x <= 0.1"]
    {
        assert_eq!(findings(test), 1, "{test}");
    }
}
