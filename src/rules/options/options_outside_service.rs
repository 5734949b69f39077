//! `options-outside-service`

use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};

pub static OPTIONS_OUTSIDE_SERVICE: Rule = Rule {
    name: "options-outside-service",
    topic: topic::OPTIONS,
    severity: Severity::Warning,
    summary: "`fx:properties` stands outside the SERVICE block.",
    reason: "The engine reads options only inside the block that they are for. Outside, they are \
             triples that match nothing.",
    wrong: "fx:properties fx:csv.headers true .
SERVICE <x-sparql-anything:a.csv> { ?s ?p ?o }",
    right: "SERVICE <x-sparql-anything:a.csv> { fx:properties fx:csv.headers true . ?s ?p ?o }",
    files: &[],
};

pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    let Some(service) = context.algebra.engine_blocks().find_map(|block| block.name) else { return };
    let Some(option) = context.algebra.blocks[0].triples.iter().find(|triple| triple.is_option()) else { return };
    let message = "these options are outside the SERVICE block, so the engine does not read them";
    let diagnostic =
        Diagnostic::new(&OPTIONS_OUTSIDE_SERVICE, option.span, message).help("move them inside its braces");
    diagnostics.push(diagnostic.label(option.span, "").label(service.span, "the block begins here"));
}

#[test]
fn a_query_with_no_block_may_have_options() {
    let expected = "warning at «fx:properties fx:slice true»: these options are outside the SERVICE block, so the engine does not read them";
    OPTIONS_OUTSIDE_SERVICE
        .assert_finds("SERVICE <x-sparql-anything:a.csv> { ?s ?p ?o } fx:properties fx:slice true", expected);
    OPTIONS_OUTSIDE_SERVICE.assert_passes("fx:properties fx:location 'a.csv' . ?s ?p ?o");
}
