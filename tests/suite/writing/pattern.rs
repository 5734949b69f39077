//! The pattern that is inserted into the block at `‸`.

use fxsat::Options;

use super::completion::FILES;
use crate::support::{PREFIXES, codes};

/// The text after the prefixes, which has no finding.
fn inserted(typed: &str) -> Option<String> {
    let marked = format!("{PREFIXES}\n{typed}");
    let mut text = marked.replace('‸', "");
    let edit = fxsat::insert_pattern(&text, marked.find('‸').unwrap(), &Options::default(), &FILES)?;
    text.replace_range(edit.location.bytes, &edit.replacement);
    assert_eq!(codes(&fxsat::check_with_sources(&text, &Options::default(), &FILES)), "", "{text}");
    Some(text[PREFIXES.len() + 1..].into())
}

#[test]
fn a_new_block_gets_its_options_too() {
    let expected = r#"SELECT * {
  SERVICE <x-sparql-anything:> { fx:properties fx:location "a.csv" . # mine
    fx:properties fx:csv.headers true ;
      fx:null-string "" .
    [] fx:anySlot ?row .
    ?row xyz:First%20Name ?firstName ;
      xyz:%40id|xyz:\@id ?id .
    OPTIONAL { ?row xyz:Born ?born }
  }
}"#;
    let typed = "SELECT * {\n  SERVICE <x-sparql-anything:> {‸ fx:properties fx:location \"a.csv\" # mine\n}\n}";
    assert_eq!(inserted(typed).unwrap(), expected);
}

#[test]
fn a_block_with_a_pattern_keeps_its_options_and_its_variables() {
    let text = inserted("SELECT * { SERVICE <x-sparql-anything:a.csv> { ?row rdf:_1 ?column2 ‸} }").unwrap();
    assert!(text.contains("?row2 rdf:_1 ?column1 ;\n    rdf:_2 ?rowColumn2 ;") && !text.contains("headers"), "{text}");
}

#[test]
fn there_is_none_without_a_source_or_a_closed_block() {
    for typed in [
        "SELECT * { SERVICE <x-sparql-anything:b.csv> { ‸ } }",
        "SELECT * { ‸ }",
        "ASK { SERVICE <x-sparql-anything:a.csv> { ‸",
    ] {
        assert_eq!(inserted(typed), None, "{typed}");
    }
}
