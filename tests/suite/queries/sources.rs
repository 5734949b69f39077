//! Patterns against the structure of their own source.

use std::io::{self, Read};

use fxsat::{Options, Report, Verdict};

use crate::support::{Files, check, codes, service};

const PEOPLE: &str = "name,born,first name\nAda,1815,A\n";
const ORDER: &str = r#"{"id": 7, "note": null, "line items": [], "items": [{"price": 2.5, "tags": ["a"]}]}"#;
const FEED: &str = r#"<feed xmlns:m="http://example.org/m"><entry id="1"><m:title>A</m:title></entry></feed>"#;

fn against(source: &str, bytes: &[u8], body: &str) -> Report {
    let name = source.split(',').next().unwrap();
    fxsat::check_with_sources(&service(source, body), &Options::default(), &Files(&[(name, bytes)]))
}

fn assert_messages(source: &str, bytes: impl AsRef<[u8]>, cases: &[(&str, &str)]) {
    for (body, expected) in cases {
        let report = against(source, bytes.as_ref(), body);
        let messages: Vec<_> = report.findings.iter().map(|finding| finding.message.as_str()).collect();
        assert_eq!(
            (report.verdict, messages.join(" | ").as_str()),
            (Verdict::Satisfiable, *expected),
            "{source}: {body}"
        );
    }
}

#[test]
fn columns_are_compared_with_the_header() {
    let cases = [
        ("?row xyz:name ?n ; xyz:first%20name ?f", ""),
        ("?row xyz:nmae ?n", "no column `nmae` in a.csv; did you mean `name`?"),
        (
            "?row xyz:Born ?b OPTIONAL { ?row xyz:died ?d }",
            "no column `Born` in a.csv; did you mean `born`? | no column `died` in a.csv",
        ),
        ("?row xyz:first_name ?f", "no column `first_name` in a.csv; did you mean `first name`?"),
    ];
    assert_messages("a.csv,csv.headers=true", PEOPLE, &cases);
}

#[test]
fn a_table_is_read_with_the_blocks_options() {
    let (body, one_column) =
        ("?row xyz:a ?a ; xyz:b ?b", "the header of a.csv is one column, `a;b`: set `csv.delimiter`");
    assert_messages("a.csv,csv.headers=true", "a;b\n1;2\n", &[(body, one_column)]);
    assert_messages("a.csv,csv.headers=true,csv.delimiter=;", "a;b\n1;2\n", &[(body, "")]);
    assert_messages("a.csv,csv.headers=true,csv.headers-row=2", "title\na,b\n1,2\n", &[(body, "")]);
    assert_messages("a.csv,csv.headers=true", "a,a\n1,2\n", &[("?row xyz:a ?a ; xyz:a_1 ?b", "")]);
}

#[test]
fn odd_sources_are_read_as_the_engine_reads_them() {
    assert_messages("a.csv,csv.headers=true", ",\n1\n", &[("?root rdf:_2 ?row . ?header rdf:_2 ''", "")]);
    assert_messages("a.csv,csv.format=Excel", "\n", &[("?row rdf:_1 ''", "")]);
    let numbered = "<a xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' rdf:_3='x'/>";
    assert_messages("a.xml", numbered, &[("?e rdf:_3 'x'", "")]);
}

#[test]
fn a_source_is_read_however_it_was_saved() {
    let wide = |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let (headers, body) = ("a.csv,csv.headers=true", "?s xyz:caf%C3%A9 ?o");
    for bytes in ["\u{feff}café\n1\n", "café\r\n1\r\n", "café\r1\r"] {
        assert_messages(headers, bytes, &[(body, "")]);
    }
    assert_messages(&format!("{headers},charset=UTF-16"), wide("café\n1\n"), &[(body, "")]);
    assert_messages(&format!("{headers},charset=windows-1252"), b"caf\xe9\n1\n", &[(body, "")]);
    assert_messages("a.json", wide(r#"{"café": 1}"#), &[(body, "")]);
    assert_messages("a.xml", wide("<a café='1'/>"), &[(body, "")]);
    assert_messages("a.xml", b"<?xml version='1.0' encoding='ISO-8859-1'?><a caf\xe9='1'/>", &[(body, "")]);
    for bytes in [wide("café\n1\n"), b"caf\xe9\n1\n".into()] {
        assert_eq!(codes(&against(headers, &bytes, body)), "warning source-encoding");
    }
}

#[test]
fn json_keys_are_compared_by_place_and_content() {
    let cases = [
        ("?o xyz:items/fx:anySlot [ xyz:price ?p ; xyz:tags [ rdf:_1 'a' ] ]", ""),
        ("?o xyz:id ?id ; xyz:price ?p", "`price` exists in a.json, but 2 levels down, under `items[]`"),
        ("?o xyz:items [ xyz:price ?p ]", "`price` exists in a.json, but one level down, in the items of a list"),
        ("?o xyz:items/xyz:price ?p", "`price` exists in a.json, but one level down, in the items of a list"),
        ("?o xyz:id '7'", "`id` holds a number in a.json, not a string"),
        ("?o xyz:id [ ?p ?v ]", "`id` holds a number in a.json, not a container"),
        ("?o xyz:note ?n", "`note` holds only null in a.json"),
        ("?o xyz:id ?id FILTER(STRLEN(?id))", "`?id` is always a number here, but `STRLEN` needs a string"),
        (
            "?o xyz:line%20items ?l",
            "`xyz:line%20items` matches nothing: the engine spells this key of the source otherwise",
        ),
    ];
    assert_messages("a.json", ORDER, &cases);
}

#[test]
fn xml_names_are_compared_with_their_namespaces() {
    let cases = [
        ("?e a xyz:entry ; xyz:id ?id ; rdf:_1 [ a <http://example.org/m#title> ; rdf:_1 ?t ]", ""),
        ("?e a xyz:entri", "no element `entri` in a.xml; did you mean `entry`?"),
        ("?e a xyz:title", "`title` is in a.xml, but in another namespace"),
        ("?e a <http://example.org/mtitle>", "`title` is in a.xml, but in another namespace"),
        ("?e a xyz:entry ; rdf:_1 'A'", "`?e` has no slot `rdf:_1` with such content in a.xml"),
        ("?e xyz:entry ?x", "`entry` in a.xml is an element, not an attribute"),
        ("?e a xyz:id", "`id` in a.xml is an attribute, not an element"),
    ];
    assert_messages("a.xml", FEED, &cases);
}

#[test]
fn a_malformed_source_is_a_warning_with_its_cause() {
    for (source, text, cause) in [
        ("a.json", "{\"a\": }", "line 1 column 7"),
        ("a.json", "{}\n{}", "more follows on line 2"),
        ("a.xml", "<a><b></a>", "near byte"),
        ("a.xml", "<a>", "it ends inside an element"),
        ("a.csv", "a\n\"b\n", "never closed"),
    ] {
        let report = against(source, text.as_bytes(), "?s ?p ?o");
        assert_eq!(codes(&report), "warning source-malformed", "{text}");
        assert!(report.findings[0].message.contains(cause), "{}", report.findings[0].message);
    }
}

#[test]
fn a_source_with_more_paths_than_are_kept_raises_no_false_alarm() {
    let records: Vec<_> = (0..60_000).map(|id| format!(r#""k{id}": {{"v{id}": 1}}"#)).collect();
    assert_messages("a.json", format!("{{{}}}", records.join(",")), &[("?s xyz:k59999 [ xyz:v59999 ?v ]", "")]);
}

#[test]
fn inline_content_is_always_checked() {
    let report = check(&service("media-type=application/json", r#"fx:properties fx:content '{"a": 1}' . ?s xyz:b ?o"#));
    assert_eq!(codes(&report), "warning unknown-key");
}

#[test]
fn urls_and_commands_are_never_opened() {
    struct Untouchable;
    impl fxsat::Sources for Untouchable {
        fn open(&self, path: &str) -> io::Result<Box<dyn Read + '_>> {
            panic!("{path} was opened")
        }
    }
    for options in ["https://example.org/a.csv", "file://host/a.csv", "a.csv,command=ls", "a.csv,from-archive=b.zip"] {
        let report = fxsat::check_with_sources(&service(options, "?s ?p ?o"), &Options::default(), &Untouchable);
        assert_eq!(codes(&report), "", "{options}");
    }
}
