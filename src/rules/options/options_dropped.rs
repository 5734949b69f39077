//! `options-dropped`

use crate::base::text::quote;
use crate::engine::{Given, Setting};
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};

pub static OPTIONS_DROPPED: Rule = Rule {
    name: "options-dropped",
    topic: topic::OPTIONS,
    severity: Severity::Warning,
    summary: "The engine drops these options because others come later.",
    reason: "It reads only the last run of triples that has options. A BIND, an OPTIONAL, a group or \
             a property path ends a run.",
    wrong: "SERVICE <x-sparql-anything:a.csv> {
  fx:properties fx:csv.headers true .
  BIND(1 AS ?one)
  fx:properties fx:trim-strings true . ?s ?p ?o
}",
    right: "SERVICE <x-sparql-anything:a.csv> {
  fx:properties fx:csv.headers true ; fx:trim-strings true .
  BIND(1 AS ?one)
  ?s ?p ?o
}",
    files: &[],
};

pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    for block in context.algebra.engine_blocks() {
        let is_read = |setting: &&Setting| matches!(setting.given, Given::InTriple { is_read: true, .. });
        let read = block.settings.all.iter().find(is_read);
        let is_lost = |setting: &&Setting| {
            setting.is_dropped()
                && (setting.value.known().is_none() || block.settings.get(&setting.key) != Some(&setting.value))
        };
        for dropped in block.settings.all.iter().filter(is_lost) {
            let key = quote(&dropped.key);
            let finding = |message| Diagnostic::new(&OPTIONS_DROPPED, dropped.span(), message);
            diagnostics.push(match read {
                Some(read) => finding(format!(
                    "the engine drops {key}, because it reads only the last run of option triples"
                ))
                .label(dropped.span(), "this is dropped")
                .label(read.span(), "only this run is read")
                .help("put all `fx:properties` triples together, with no BIND, OPTIONAL, group or path between them"),
                None => finding(format!("the engine does not look for {key} inside EXISTS"))
                    .help("move it to the top of the block"),
            });
        }
    }
}

#[test]
fn values_ends_a_run_of_options_and_a_filter_does_not() {
    let expected =
        "warning at «fx:slice true»: the engine drops `slice`, because it reads only the last run of option triples";
    OPTIONS_DROPPED.assert_finds("SERVICE <x-sparql-anything:a.csv> { fx:properties fx:slice true VALUES ?n { 1 } fx:properties fx:strategy 0 . ?s ?p ?o }", expected);
    OPTIONS_DROPPED.assert_passes("SERVICE <x-sparql-anything:a.csv> { fx:properties fx:slice true FILTER(?o) fx:properties fx:strategy 0 . ?s ?p ?o }");
}
