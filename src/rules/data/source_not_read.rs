//! `source-not-read`

use crate::base::gap::Gap;
use crate::base::limits::source::{ABOVE_HEADER, NESTING, ROW_CELLS, TREE_DEPTH, XLS_GRID, YAML_FLOW_ITEMS};
use crate::base::text::printable;
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::input::timeout::TIMEOUT;
use crate::rules::rule::{Rule, Severity, topic};
use crate::source::Fault;

pub static SOURCE_NOT_READ: Rule = Rule {
    name: "source-not-read",
    topic: topic::DATA,
    severity: Severity::Hint,
    summary: "The source was found, but the query is not checked against it.",
    reason: "The engine may well read it: Java has more charsets than fxsat, for one. A source that unpacks or \
             expands to a huge size is refused with a warning, since it will exhaust the engine too.",
    wrong: "SERVICE <x-sparql-anything:people.csv,charset=IBM850> { ?s ?p ?o }",
    right: "SERVICE <x-sparql-anything:people.csv> { ?s ?p ?o }",
    files: &[("people.csv", "name,born\nAda,1815\n")],
};

pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    for (block, source) in context.algebra.blocks.iter().zip(context.sources) {
        for reason in source.gaps() {
            context.leave_out(Gap { span: block.source_span(), reason });
        }
        let not_read = |rule, cause: &str| {
            Diagnostic::new(rule, block.source_span(), format!("{} is not read: {}", source.title, printable(cause)))
        };
        diagnostics.push(match &source.fault {
            Some(Fault::NotRead(cause)) => not_read(&SOURCE_NOT_READ, cause),
            Some(Fault::TooLarge(limit)) => {
                let is_only_ours =
                    [ABOVE_HEADER, NESTING, ROW_CELLS, TREE_DEPTH, XLS_GRID, YAML_FLOW_ITEMS].contains(limit);
                let severity = if is_only_ours { Severity::Hint } else { Severity::Warning };
                not_read(&SOURCE_NOT_READ, &format!("it is past {limit}")).severity(severity)
            }
            Some(Fault::Timeout) => not_read(&TIMEOUT, "the time ran out").help("`--timeout` gives each source more"),
            _ if source.survey.as_ref().is_some_and(|survey| survey.summary.is_cut) => {
                let message = format!("{} has more paths than are kept, so a misspelt key may go unseen", source.title);
                Diagnostic::new(&SOURCE_NOT_READ, block.source_span(), message)
            }
            _ => continue,
        });
    }
}

#[test]
fn a_charset_that_only_java_has_is_no_fault() {
    let rule = &SOURCE_NOT_READ;
    rule.assert_finds(rule.wrong, "hint at «people.csv»: people.csv is not read: we cannot decode `IBM850`");
}
