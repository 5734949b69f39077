//! The bytes of each format of `fxsat run`. Those in `results/` are what the engine wrote for the queries there.

use std::collections::BTreeSet;
use std::fs;

use oxrdf::Triple;

use super::{Folder, run};

const RECORDED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/suite/cli/results");

fn result(query: &str, format: &str) -> String {
    let run = run(&["run", &format!("{RECORDED}/{query}.rq"), "-f", format]);
    assert_eq!(run.status, 0, "{}", run.err);
    run.out
}

fn recorded(name: &str) -> String {
    fs::read_to_string(format!("{RECORDED}/{name}")).unwrap()
}

#[test]
fn rows_and_answers_have_the_engines_bytes() {
    for query in ["terms", "no-rows", "no-variables", "ask"] {
        for format in ["csv", "json", "xml", "text"] {
            assert_eq!(result(query, format), recorded(&format!("{query}.{format}")), "{query}.{format}");
        }
    }
}

#[test]
fn a_graph_has_the_engines_lines_and_turtle_says_the_same() {
    let lines = |text: String| text.lines().map(String::from).collect::<BTreeSet<_>>();
    for format in ["nt", "nq"] {
        assert_eq!(lines(result("graph", format)), lines(recorded(&format!("graph.{format}"))), "{format}");
    }
    let triples = |text: &str| {
        let parsed = oxttl::TurtleParser::new().lenient().for_slice(text).map(Result::unwrap);
        parsed.map(|triple: Triple| triple.to_string()).collect::<BTreeSet<_>>()
    };
    let turtle = result("graph", "ttl");
    assert_eq!(triples(&turtle), triples(&recorded("graph.nt")));
    assert!(
        turtle.starts_with("PREFIX ex:  <http://example.org/>\n") && turtle.contains("ex:s ex:p ex:a ;\n    a "),
        "{turtle}"
    );
}

#[test]
fn tsv_and_quoted_triples_are_as_the_standard_has_them() {
    let text = "SELECT ?a ?b ?c { BIND(<<<urn:s> <urn:p> 'a\\tb'@en>> AS ?a) BIND(1.5 AS ?c) }";
    let written = |format| run(&["run", "-e", text, "-f", format]).out;
    assert_eq!(written("tsv"), "?a\t?b\t?c\n<< <urn:s> <urn:p> \"a\\tb\"@en >>\t\t1.5\n");
    let json: serde_json::Value = serde_json::from_str(&written("json")).unwrap();
    assert_eq!(json["results"]["bindings"][0]["a"]["value"]["object"]["value"], "a\tb");
    assert!(written("xml").contains("<triple><subject><uri>urn:s</uri></subject><predicate>"));
}

#[test]
fn blank_nodes_are_told_apart_past_the_limit_and_on_any_number_of_threads() {
    let folder = Folder::new().with("a.csv", "x\n".repeat(100_100));
    let text = "SELECT ?row { SERVICE <x-sparql-anything:a.csv> { ?row ?slot 'x' } }";
    let rows = |threads| folder.run(&["run", "-e", text, "--threads", threads]).out;
    let one = rows("1");
    assert!(one.starts_with("row\r\nb0\r\nb1\r\n") && one == rows("3"));
    assert_eq!(one.lines().collect::<BTreeSet<_>>().len(), 100_101);
}
