//! `no-source`

use crate::algebra::Block;
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};

pub static NO_SOURCE: Rule = Rule {
    name: "no-source",
    topic: topic::FORMAT,
    severity: Severity::Error,
    summary: "A SERVICE block has nothing to read.",
    reason: "With no `location`, `content` or `command` the engine logs a line and returns no rows. \
             A block that names no format either is often meant for the engine's `-c location=…`, which \
             may reach it after 1.0, so it gets only a hint. Declare such a source with `-c`, a directive or `fxsat.toml`.",
    wrong: "SERVICE <x-sparql-anything:media-type=text/csv> { ?s ?p ?o }",
    right: "SERVICE <x-sparql-anything:media-type=text/csv,location=a.txt> { ?s ?p ?o }",
    files: &[],
};

pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    let blocks = context.algebra.engine_blocks().filter(|block| !block.settings.may_have_source());
    diagnostics.extend(blocks.filter_map(no_source));
}

fn no_source(block: &Block) -> Option<Diagnostic> {
    let (severity, doubt) = match block.theories.name {
        _ if block.theories.lacks_source => (Severity::Error, ""),
        "unknown" => (Severity::Hint, " on 1.0, nor on a later release unless the engine's `-c` gives one"),
        // `--profile` has said what the source is.
        _ => return None,
    };
    let message = format!("this block has no `location`, `content` or `command`, so it has no rows{doubt}");
    let help = "add `fx:properties fx:location \"…\"`, or declare the one from outside: `# fxsat: option location=…`";
    Some(Diagnostic::new(&NO_SOURCE, block.name?.span, message).severity(severity).help(help))
}

#[test]
fn a_block_that_names_nothing_may_be_meant_for_the_command_line() {
    let severity = |engine| {
        let found =
            NO_SOURCE.findings(&format!("SERVICE <x-sparql-anything:> {{ ?s ?p ?o }} # fxsat: engine {engine}"), &[]);
        found[0].split(' ').next().unwrap().to_owned()
    };
    assert_eq!(["any", "1.0", "1.3"].map(severity), ["hint", "error", "hint"]);
}
