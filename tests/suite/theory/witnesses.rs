//! A witness is a Façade-X graph, and a real evaluator finds the pattern in it.

use fastrand::Rng;
use fxsat::{Error, FileFormat, Options, Pattern, Verdict};

use crate::support::families::FAMILIES;
use crate::support::graph::{Constants, is_facade_x};
use crate::support::{evaluate, pattern, random, rows, select, service};

/// Whether the pattern, whose triples are `body`, has a witness. If so, it is checked.
fn has_witness(pattern: &Pattern, body: &str) -> bool {
    let Ok(witness) = pattern.witness() else { return false };
    let (text, mut constants) = (witness.to_ntriples(), Constants::default());
    let triples = evaluate::parse_ntriples(&text);
    let terms = triples.iter().map(|t| [t.subject.to_string(), t.predicate.to_string(), t.object.to_string()]);
    let graph: Vec<_> = terms.map(|terms| terms.map(|term| constants.term(&term))).collect();
    assert!(is_facade_x(&graph), "{body}\n{text}");
    assert!(!evaluate::rows(&select(body), &evaluate::dataset(triples)).is_empty(), "{body}\n{text}");
    true
}

pub fn assert_witnessed(text: &str) {
    let pattern = pattern(text, &Options::default());
    assert_eq!(has_witness(&pattern, text), pattern.verdict() == Verdict::Satisfiable, "{text}");
}

#[test]
fn every_satisfiable_pattern_has_one() {
    let mut rng = Rng::with_seed(10);
    (0..2000).for_each(|_| assert_witnessed(&random::text(&random::triples(&mut rng, 7))));
    rows(include_str!("../../../data/benchmark.tsv")).for_each(|[_, _, _, text]| assert_witnessed(text));
    FAMILIES.iter().for_each(|family| assert_witnessed(&(family.pattern)(4)));
}

#[test]
fn paths_and_filters_hold_in_it() {
    for text in [
        "?s xyz:a/^xyz:b/xyz:c+ 'x'",
        "?s (xyz:a|xyz:b)/!xyz:c ?o",
        "?s ?p ?o FILTER(isIRI(?s) && isBlank(?o))",
        "?s ?p ?o VALUES ?o { 1 'x' } FILTER(?p IN (xyz:a, xyz:b))",
        "?s xyz:a ?o . ?t xyz:b ?u FILTER(sameTerm(?o, ?t))",
    ] {
        assert!(has_witness(&pattern(text, &Options::default()), text), "{text}");
    }
}

#[test]
fn it_honours_the_format() {
    let mut rng = Rng::with_seed(11);
    for source in [
        "a.csv,csv.headers=true",
        "a.json,generate-predicate-labels=true",
        "a.json,blank-nodes=false",
        "a.xml",
        "a.bib",
        "a.md",
        "a.docx",
    ] {
        let bodies = (0..300).map(|_| random::text(&random::triples(&mut rng, 4)));
        let found = bodies.filter(|body| has_witness(&pattern(&service(source, body), &Options::default()), body));
        assert!(found.count() > 20, "{source}");
    }
}

#[test]
fn drawings_show_the_tree_and_keep_text_as_text() {
    let witness =
        pattern(r#"?r a fx:root ; rdf:_1 ?row . ?row xyz:k "a\"]\n""#, &Options::default()).witness().unwrap();
    assert_eq!(witness.to_tree(), "?r a fx:root\n└─ rdf:_1 → ?row\n   └─ xyz:k → \"a\\\"]\\n\"\n");
    assert!(witness.to_dot().contains(r#"label="\"a\\\"]\\n\""];"#), "{}", witness.to_dot());
}

#[test]
fn files_have_the_shape_that_the_pattern_expects() {
    let file = |source, body, format| pattern(&service(source, body), &Options::default()).witness_file(format);
    let csv = file("a.csv,csv.headers=true,csv.delimiter=;", "?r rdf:_2 [ xyz:a%20b 'x;y' ]", FileFormat::Csv);
    assert_eq!(csv.as_deref(), Ok("a b\n-\n\"x;y\"\n"));
    assert_eq!(file("a.csv,csv.headers=true", "?row rdf:_1 'x'", FileFormat::Csv).as_deref(), Ok(",other\nx,-\n"));
    let json = file("a.json", "?r a fx:root ; xyz:tags [ rdf:_2 true ]", FileFormat::Json);
    assert_eq!(json.as_deref(), Ok("{\n  \"tags\": [\n    null,\n    true\n  ]\n}\n"));
    let xml = file("a.xml", "?r a fx:root, xyz:doc ; xyz:id '<&>' ; rdf:_1 'text'", FileFormat::Xml);
    assert_eq!(xml.as_deref(), Ok("<doc id=\"&lt;&amp;&gt;\">text</doc>\n"));
    let other = file("a.json", "?s ?p ?o", FileFormat::Csv);
    assert_eq!(other, Err(Error::NoWitness("no file can be written: the block reads JSON, not CSV".into())));
}
