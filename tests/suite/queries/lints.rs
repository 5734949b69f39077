//! Mistakes that the query alone shows, their repairs, and the habits that are no mistakes.

use super::assert_findings;
use crate::support::{PREFIXES, check, codes, repaired, service};

fn in_json(body: &str) -> String {
    service("a.json", body)
}

#[test]
fn options_are_checked_in_the_iri_and_in_triples() {
    let cases = [
        ("a.csv", "csv.header", "true", "warning unknown-option"),
        ("a.csv", "headers", "true", "warning unknown-option"),
        ("a.csv", "csv.headers", "yes", "warning option-value"),
        ("a.csv", "csv.headers-row", "two", "error option-value"),
        ("a.csv", "csv.delimiter", "tab", "error option-value"),
        ("a.csv", "csv.format", "excel", "error option-value"),
        ("a.json", "csv.headers", "true", "warning option-other-format"),
        ("a.html", "slice", "true", "warning option-other-format"),
        ("a.csv,csv.headers=true", "csv.headers", "false", "warning option-conflict"),
        ("a.csv,csv.headers=true", "csv.headers", "TRUE", ""),
        ("a.dat", "media-type", "text/json", "warning unknown-format"),
        ("a.json", "json.include-null-values", "true", ""),
        ("a.json", "http.header.Accept", "text/html", ""),
        ("a.csv", "slice.size", "10", ""),
    ];
    assert_findings(cases.into_iter().flat_map(|(source, key, value, findings)| {
        let in_iri = service(&format!("{source},{key}={value}"), "?s ?p ?o");
        [in_iri, service(source, &format!("fx:properties fx:{key} '{value}' . ?s ?p ?o"))].map(|text| (text, findings))
    }));
}

#[test]
fn options_have_to_be_where_the_engine_reads_them() {
    let (first, second) = ("fx:properties fx:trim-strings true .", "fx:properties fx:null-string '' .");
    assert_findings([
        (in_json(&format!("{first} ?s ?p ?o OPTIONAL {{ ?o ?q ?z }} {second}")), "warning options-dropped"),
        (in_json(&format!("{first} ?s xyz:a+ ?o . {second}")), "warning options-dropped"),
        (in_json(&format!("{first} ?s ?p ?o FILTER(?o) {second}")), ""),
        (format!("{first} {}", in_json("?s ?p ?o")), "warning options-outside-service"),
        (in_json("fx:properties fx:json.path ?path . ?s ?p ?o"), "error option-unbound"),
        (in_json("fx:properties fx:json.path ?_path . ?s ?p ?o"), ""),
        (in_json("fx:properties fx:trim-strings xyz:true . ?s ?p ?o"), "warning option-not-literal"),
        (in_json("fx:properties fx:trim-strings true ; xyz:name ?name"), "warning unknown-option"),
        (service("location='a.csv'", "?s ?p ?o"), "warning service-iri"),
        (service("a.csv,csv.headers:true", "?s ?p ?o"), "warning option-conflict, warning service-iri"),
        (service("a.csv, csv.headers=true", "?s ?p ?o"), "error service-iri"),
        (service("https://example.org/a.json?page=1", "?s ?p ?o"), "warning unknown-format"),
    ]);
}

#[test]
fn a_variable_has_to_be_bound() {
    let block = in_json("?s ?p ?value");
    let query = |head: &str, tail: &str| format!("{PREFIXES}{head} {{ {block} {tail} }}");
    assert_findings([
        (query("SELECT ?valeu", ""), "warning unbound-variable"),
        (query("CONSTRUCT { ?s ?p ?o }", ""), "warning unbound-variable"),
        (query("SELECT ?hidden", "FILTER EXISTS { ?s ?p ?hidden }"), "warning unbound-variable"),
        (query("SELECT *", "BIND(STR(?nothing_binds) AS ?x)"), "warning unbound-variable"),
        (query("SELECT *", "BIND(STR(?late) AS ?x) ?t ?q ?late"), "warning unbound-variable"),
        (query("SELECT *", "BIND(STR(?x) AS ?x)"), "warning unbound-variable"),
        (query("SELECT *", "FILTER(?late) BIND(COALESCE(?late, 1) AS ?x) ?t ?q ?late"), ""),
        (query("SELECT *", "OPTIONAL { ?s xyz:age ?age }"), "warning triple-outside-service"),
        (query("SELECT *", "?value xyz:age ?age"), ""),
        (query("SELECT ?x ?_given", "BIND(IF(?value, ?s, ?undef) AS ?x)"), ""),
        (query("SELECT (COALESCE(?other, ?value) AS ?x) (?x AS ?y)", ""), ""),
    ]);
}

#[test]
fn a_value_has_to_fit_what_the_format_yields() {
    let cell = |test: &str| service("a.csv,csv.headers=true", &format!("?row xyz:age ?age FILTER({test})"));
    assert_findings([
        (cell("?age > 40"), "error argument-type"),
        (cell("?age IN (1, 2)"), "error argument-type"),
        (cell("?age * 2"), "warning argument-type"),
        (cell("YEAR(?age)"), "warning argument-type"),
        (cell("STRLEN(?row)"), "warning argument-type"),
        (cell("fx:cardinal(?age)"), "warning argument-type"),
        (cell("CONCAT(xyz:, ?age)"), "warning argument-type"),
        (cell("CONCAT(?age, xsd:integer(?age))"), "warning argument-type"),
        (in_json("?s ?p ?o BIND(fx:cardinal(?p) AS ?n) BIND(CONCAT('row', ?n) AS ?x)"), "warning argument-type"),
        (
            format!("CONSTRUCT {{ ?cell ?p 1, 2 }} {{ {} }}", service("a.txt", "?s ?p ?cell FILTER(isLiteral(?cell))")),
            "warning argument-type",
        ),
        (cell("COALESCE(IF(isNumeric(?age), ?age + 1, '' / 0), 1)"), ""),
        (cell("xsd:int(?age) > 40 && ?age != '' && ?age + 'x'"), ""),
        (in_json("?s xyz:age ?age FILTER(?age > 40 || STRLEN(?age))"), ""),
        (in_json("?s xyz:age ?age FILTER(?age > 40 && STRLEN(?age))"), "warning argument-type"),
        (in_json("?s ?key ?o FILTER(CONTAINS(?key, 'a'))"), "warning argument-type"),
        (cell("xsd:gYear(xsd:decimal(?age))"), "warning argument-type"),
        (cell("xsd:gYear(?age)"), ""),
        (in_json("?s xyz:age 42"), "warning number-literal"),
    ]);
}

#[test]
fn a_certain_repair_gives_the_intended_text() {
    let with_prefix = |iri| format!("PREFIX xyz: <{iri}> ?s xyz:a ?o");
    for (wrong, right) in [
        (service("a.csv,csv.format=excel", "?s ?p ?o"), service("a.csv,csv.format=Excel", "?s ?p ?o")),
        (in_json("?s ?p ?o").replace("anything", "anythign"), in_json("?s ?p ?o")),
        ("SERVICE <a.json> { ?s ?p ?o }".into(), in_json("?s ?p ?o")),
        (with_prefix("http://sparql.xyz/facade-x/data#"), with_prefix("http://sparql.xyz/facade-x/data/")),
        (in_json("?s fx:anyslot ?o"), in_json("?s fx:anySlot ?o")),
        (in_json("?s ?p ?o BIND(fx:string.trim(?o) AS ?x)"), in_json("?s ?p ?o BIND(fx:String.trim(?o) AS ?x)")),
        (in_json("?s rdf:_01 ?o"), in_json("?s rdf:_1 ?o")),
        (in_json("?s rdf:2 ?o"), in_json("?s rdf:_2 ?o")),
        (
            service("a.yaml", "?s xyz:a:b ?o # fxsat: engine 1.1\n"),
            service("a.yaml", "?s xyz:a%3Ab ?o # fxsat: engine 1.1\n"),
        ),
        (in_json("?s ?p ?itemID FILTER(?itemId = ?itemId)"), in_json("?s ?p ?itemID FILTER(?itemID = ?itemID)")),
    ] {
        let report = check(&wrong);
        assert!(report.findings.iter().filter_map(|finding| finding.fix.as_ref()).all(|fix| fix.is_certain), "{wrong}");
        assert_eq!((repaired(&wrong, &report), codes(&check(&right))), (right, String::new()));
    }
}

#[test]
fn a_variable_is_not_renamed_to_one_that_is_meant_as_another() {
    for (head, tail) in [
        ("SELECT *", "BIND(UCASE(?Name) AS ?name)"),
        ("SELECT (UCASE(?Name) AS ?name)", ""),
        ("CONSTRUCT { ?O ?p ?o }", ""),
    ] {
        let findings = check(&format!("{head} {{ {} {tail} }}", in_json("?s ?p ?o"))).findings;
        assert!(findings.len() == 1 && findings[0].fix.as_ref().is_none_or(|fix| !fix.is_certain), "{head}");
    }
}

#[test]
fn a_guess_is_marked_as_one() {
    for text in [
        service("a.csv,csv.header=true", "?s ?p ?o"),
        service("location=a.csv;csv.headers=true", "?s ?p ?o"),
        in_json("?s rdf:_0 ?o"),
        in_json("?s ?p ?value FILTER(?valeu)"),
        service("a.csv", "?s xyz:a ?o"),
    ] {
        assert_eq!(check(&text).findings[0].fix.as_ref().map(|fix| fix.is_certain), Some(false), "{text}");
    }
}
