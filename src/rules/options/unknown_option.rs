//! `unknown-option`

use crate::algebra::Block;
use crate::base::vocabulary::{XYZ, split};
use crate::engine::{Setting, catalog};
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};

pub static UNKNOWN_OPTION: Rule = Rule {
    name: "unknown-option",
    topic: topic::OPTIONS,
    severity: Severity::Warning,
    summary: "No release of the engine knows this option.",
    reason: "The engine ignores an unknown option without a word.",
    wrong: "SERVICE <x-sparql-anything:a.csv,csv.header=true> { ?s ?p ?o }",
    right: "SERVICE <x-sparql-anything:a.csv,csv.headers=true> { ?s ?p ?o }",
    files: &[],
};

pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    let unknowns = context.settings().filter(|(_, setting)| catalog::accepts(&setting.key).is_none());
    diagnostics.extend(unknowns.filter_map(|(block, setting)| unknown(context, block, setting)));
}

fn unknown(context: &Context, block: &Block, setting: &Setting) -> Option<Diagnostic> {
    let written = context.quote(setting.key_span);
    if setting.key.starts_with(XYZ) && catalog::accepts(split(&setting.key).1).is_none() {
        let message = format!("{written} is said of `fx:properties`, so it is not matched against the data");
        let help = "end the options with `.` in place of `;`, and give this triple a subject";
        return Some(Diagnostic::new(&UNKNOWN_OPTION, setting.key_span, message).help(help));
    }
    // A predicate outside `fx:` keeps its whole IRI as its key.
    let key = if setting.key.contains(':') { split(&setting.key).1 } else { &setting.key };
    let for_format = block
        .theories
        .format
        .map(|format| format!("{}{key}", format.option_prefix))
        .filter(|name| catalog::accepts(name).is_some());
    let meant = match for_format {
        _ if catalog::accepts(key).is_some() => Some(key.to_owned()),
        Some(name) => Some(name),
        None => catalog::meant(key).map(String::from),
    };
    let Some(name) = meant else {
        // A plug-in may have options of its own.
        let message =
            format!("no release that we know has the option {written}, and the engine ignores unknown options");
        return (block.theories.name != "plug-in").then(|| Diagnostic::new(&UNKNOWN_OPTION, setting.key_span, message));
    };
    let (span, repaired) = context.repairs.rename_option(setting, &name);
    let diagnostic = Diagnostic::new(&UNKNOWN_OPTION, span, format!("the engine ignores the option {written}"))
        .suggest(Some(&repaired));
    // The query may rely on what the engine does without the option.
    Some(diagnostic.rewrite(span, repaired))
}

#[test]
fn it_suggests_the_option_that_was_meant() {
    let expected = "warning at «csv.header»: the engine ignores the option `csv.header`; did you mean `csv.headers`?";
    UNKNOWN_OPTION.assert_finds(UNKNOWN_OPTION.wrong, expected);
}
