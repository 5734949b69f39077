//! `dead-minus`

use crate::algebra::PartKind;
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};

pub static DEAD_MINUS: Rule = Rule {
    name: "dead-minus",
    topic: topic::PARTS,
    severity: Severity::Error,
    summary: "A MINUS can never remove a row.",
    reason: "It clashes with itself or with the triples before it. One that shares no variable with \
             them removes nothing either, and gets a warning.",
    wrong: r#"?s xyz:k "a" . MINUS { ?s xyz:k "b" }"#,
    right: r#"?s xyz:k "a" . MINUS { ?s xyz:j "b" }"#,
    files: &[],
};

/// Finds a MINUS that shares no variable with what comes before it.
pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    let parts = context.algebra.parts();
    for hinge in context.formula.iter().flat_map(|formula| &formula.record.hinges) {
        let (part, is_apart) = (parts[hinge.part], hinge.variables.iter().all(|(.., before)| before.is_none()));
        if part.kind == PartKind::Minus && is_apart && !hinge.is_open {
            let message = "this MINUS shares no variable with the triples before it, so it removes nothing";
            let help = "move it after the triples that bind its variables, or use FILTER NOT EXISTS";
            diagnostics.push(Diagnostic::new(&DEAD_MINUS, part.span, message).severity(Severity::Warning).help(help));
        }
    }
}

#[test]
fn it_is_judged_with_the_pattern_around_it() {
    let expected = "error at «?o ?q ?s»: this MINUS can never remove anything: `?o` would lie below itself, but the graph is a tree";
    DEAD_MINUS.assert_finds("?s ?p ?o MINUS { ?o ?q ?s }", expected);
    DEAD_MINUS.assert_passes("?s ?p ?o MINUS { ?o ?q ?z }");
}
