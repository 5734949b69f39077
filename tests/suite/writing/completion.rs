//! What is offered at `‸`, in text that is half typed.

use fxsat::{Completion, Options};

use crate::support::{Files, PREFIXES};

pub const FILES: Files = Files(&[
    ("a.csv", b"First Name,Born,@id\nAda,1815,1\nGrace,,2\n"),
    ("a.json", br#"{"shop": "A", "orders": [{"id": 1, "ship to": {"city": "Rome"}, "tags": ["x"]}, {"id": 2}]}"#),
    ("a.xml", b"<books xmlns:dc='http://purl.org/dc/terms/'><book id='1'><dc:title>Emma</dc:title></book></books>"),
    ("b.xml", b"<books><book id='1'><title>Emma</title></book></books>"),
]);

const CSV: &str = "SELECT * { SERVICE <x-sparql-anything:a.csv,csv.headers=true> {";
const JSON: &str = "SELECT * { SERVICE <x-sparql-anything:a.json> {";
const XML: &str = "SELECT * { SERVICE <x-sparql-anything:a.xml> {";

fn complete(typed: &str, engine: &str) -> Vec<Completion> {
    let (text, mut options) = (format!("{PREFIXES}\n{typed}"), Options::default());
    options.engine = engine.parse().ok();
    fxsat::complete(&text.replace('‸', ""), text.find('‸').unwrap(), &options, &FILES)
}

fn assert_offers(cases: &[(&str, &str, &str)]) {
    for (start, typed, expected) in cases {
        let offered: Vec<_> = complete(&format!("{start} {typed}"), "1.0").into_iter().map(|one| one.text).collect();
        assert_eq!(offered.join(" "), *expected, "{typed}");
    }
}

#[test]
fn keys_are_those_that_the_pattern_so_far_allows() {
    assert_offers(&[
        (CSV, "?row xyz:‸", "xyz:First%20Name xyz:Born xyz:%40id"),
        (CSV, "?row xyz:Born ?b ; na‸ } }", "xyz:First%20Name"),
        (CSV, "?row xyz:Born ?b . ?b xyz:‸", ""),
        (JSON, "?top a fx:root ; ‸", "xyz:shop xyz:orders a"),
        (JSON, "?top xyz:orders ?list . ?list ‸ } }", "fx:anySlot rdf:_1 rdf:_2"),
        (JSON, "?top xyz:orders/fx:anySlot ?order . OPTIONAL { ?order xyz:‸", "xyz:id xyz:ship%2520to xyz:tags"),
        (JSON, "[] xyz:orders [ fx:anySlot [ xyz:ship%2520to/xyz:‸\n} }", "xyz:city"),
        (JSON, "?order xyz:‸ [ xyz:city ?city ] } }", "xyz:ship%2520to"),
        (JSON, "OPTIONAL { ?o xyz:ship%2520to ?to } OPTIONAL { ?to xyz:‸ } } }", "xyz:city"),
        (XML, "?books a xyz:books ; fx:anySlot [ a ‸", "xyz:book"),
        (XML, "?book xyz:id ?id ; fx:anySlot [ a ‸", "<http://purl.org/dc/terms/title>"),
    ]);
}

#[test]
fn a_key_comes_with_what_it_holds() {
    let details = |start| complete(&format!("{start} ?s xyz:‸"), "1.0").into_iter().map(|one| one.detail);
    assert_eq!(details(CSV).next().unwrap(), r#"string in 2 of 2: "Ada", "Grace""#);
    assert!(details(JSON).any(|detail| detail == "container in 1 of 2"));
}

#[test]
fn a_variable_is_described_by_its_path_and_its_values() {
    for (start, typed, expected) in [
        (JSON, "?to xyz:city ?‸c", r#"orders[]/ship to/city in a.json: string in 1 of 1: "Rome""#),
        (JSON, "?‸o xyz:id ?id", "orders[] in a.json: 2 containers"),
        (JSON, "[] xyz:tags/fx:anySlot ?‸t", r#"orders[]/tags[] in a.json: string in 1 of 1: "x""#),
        (CSV, "?row xyz:%40id ?‸id", r#"row/@id in a.csv: string (integer) in 2 of 2: "1", "2""#),
        (
            XML,
            "?title rdf:_1 ?‸t FILTER(?t) ?book fx:anySlot ?title ; xyz:id []",
            r#"books/book/title/text() in a.xml: string in 1 of 1: "Emma""#,
        ),
    ] {
        let text = format!("{PREFIXES}{start} {typed} }} }}");
        let said = fxsat::describe(&text.replace('‸', ""), text.find('‸').unwrap(), &Options::default(), &FILES);
        assert_eq!(said.unwrap().lines().nth(1).unwrap_or_default(), expected);
    }
}

#[test]
fn a_computed_variable_is_described_by_its_real_values() {
    let text = format!("{PREFIXES}{CSV} ?row xyz:%40id ?id }} BIND(1 / (xsd:integer(?id) - 1) AS ?‸x) }}");
    let said = fxsat::describe(&text.replace('‸', ""), text.find('‸').unwrap(), &Options::default(), &FILES);
    assert_eq!(said.unwrap(), "?x is bound in 1 of 2 rows: `1.0`");
}

#[test]
fn other_unfinished_or_mistaken_lines_do_not_get_in_the_way() {
    assert_offers(&[
        (JSON, "?o xyz:ship%2520to ?to\n?to xyz:‸\n?o xyz:id ?id .\nFILTER(?id >\n} }", "xyz:city"),
        (JSON, "?o xyz:id\n?o xyz:ship%2520to ?to ; xyz:misspelt ?m .\n?to xyz:‸", "xyz:city"),
        (
            "SELECT WHERE { SERVICE <x-sparql-anything:> {",
            "?r xyz:c‸\nfx:properties fx:location 'a.json' }",
            "xyz:city",
        ),
        (CSV, "?row xyz:Born ?b # ?row xyz:‸\n} }", ""),
        ("SELECT * { SERVICE <http://example.org/sparql> {", "?row xyz:‸", ""),
    ]);
}

#[test]
fn a_key_that_releases_spell_differently_is_offered_both_ways() {
    let offered = complete(&format!("{CSV} ?row xyz:@i‸"), "any");
    assert_eq!(offered[0].text, "xyz:%40id");
    assert_eq!(offered[0].replaces.len(), "xyz:@i".len());
}

#[test]
fn options_and_their_values_follow_the_format() {
    assert_offers(&[
        (
            "SELECT * {",
            "SERVICE <x-sparql-anything:a.csv,head‸",
            "csv.headers csv.headers-row csv.ignore-columns-with-no-header",
        ),
        (
            "SELECT * {",
            "SERVICE <x-sparql-anything:a.json,pa‸> { } }",
            "json.path http.auth.password http.payload namespace",
        ),
        ("SELECT * {", "SERVICE <x-sparql-anything:a.csv,csv.headers=‸> { } }", "true false"),
        (CSV, "fx:properties fx:csv.d‸", "fx:csv.delimiter"),
        (CSV, "fx:properties fx:csv.delimiter ‸ . } }", r#""," ";" "\t" "|""#),
        (CSV, "fx:properties fx:csv.format \"Exc‸\" } }", "\"Excel\""),
    ]);
}

#[test]
fn expressions_get_functions_and_the_variables_in_scope() {
    assert_offers(&[
        (CSV, "?row xyz:Born ?b . BIND(fx:ent‸", "fx:entity"),
        (CSV, "?row xyz:Born ?b . BIND(CONCAT(fx:String.tr‸)) } }", "fx:String.trim"),
        (CSV, "?row xyz:Born ?b . FILTER(?‸", "?b ?row"),
        (CSV, "?row xyz:Born ?b . FILTER(?‸ ) } { SELECT ?x { ?x ?hidden ?y } } }", "?b ?row ?x"),
        ("SELECT ?‸", "WHERE { ?s ?p ?o }", "?o ?p ?s"),
        ("CONSTRUCT { ?thing a ?sort }", "WHERE { BIND(1 AS ?t‸) }", "?thing ?sort"),
    ]);
}

#[test]
fn any_beginning_of_a_query_can_be_completed_and_described() {
    let text = format!(
        "PREFIX xyz: <http://sparql.xyz/facade-x/data/>\n{JSON} ?é xyz:orders [ (xyz:a|^xyz:b)* 'x\\'é' ] # é\n\
         FILTER(NOT EXISTS {{ ?é ?p \"\"\"é\"\"\" }}) }} }}"
    );
    let mut offered = 0;
    for offset in 0..=text.len() + 1 {
        for text in [&text, text.get(..offset).unwrap_or_default()] {
            for completion in fxsat::complete(text, offset, &Options::default(), &FILES) {
                assert!(text.get(completion.replaces.clone()).is_some() && completion.replaces.start <= offset);
                offered += 1;
            }
            fxsat::describe(text, offset, &Options::default(), &FILES);
        }
    }
    assert!(offered > text.len());
}
