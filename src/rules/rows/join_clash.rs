//! `join-clash`

use crate::base::text::quote;
use crate::rules::conflict::Member;
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};

pub static JOIN_CLASH: Rule = Rule {
    name: "join-clash",
    topic: topic::ROWS,
    severity: Severity::Error,
    summary: "Two blocks need one variable to be different things.",
    reason: "A variable has one term in a row. A value of one source is never a container of another.",
    wrong: "SERVICE <x-sparql-anything:a.csv,csv.headers=true> { ?row xyz:name ?name }\n\
        SERVICE <x-sparql-anything:a.json> { ?name xyz:age ?age }",
    right: "SERVICE <x-sparql-anything:a.csv,csv.headers=true> { ?row xyz:name ?name }\n\
        SERVICE <x-sparql-anything:a.json> { ?s xyz:name ?name ; xyz:age ?age }",
    files: &[],
};

pub fn explain(context: &Context, members: &[Member]) -> Option<Diagnostic> {
    if members.iter().any(|member| member.graph().is_none()) {
        return None;
    }
    let (last, others) = members.split_last()?;
    let other = others.iter().rfind(|other| other.graph() != last.graph())?;
    let variables = |member: &Member| {
        let spans = context.algebra.store.statement(member.id).terms.into_iter().flatten();
        spans.map(|span| (span.of(context.text), span)).filter(|(name, _)| name.starts_with(['?', '$']))
    };
    let shared =
        variables(last).find_map(|(name, span)| Some((name, [variables(other).find(|one| one.0 == name)?.1, span])));
    let mut diagnostic = Diagnostic::new(
        &JOIN_CLASH,
        last.span,
        match shared {
            Some((name, _)) => format!("no term can be {} in both of these blocks", quote(name)),
            None => "no row of one of these blocks can join a row of the other".into(),
        },
    );
    for span in shared.into_iter().flat_map(|(_, spans)| spans) {
        if let Some(classes) = context.yields(span) {
            diagnostic = diagnostic.label(span, classes.describe());
        }
    }
    Some(diagnostic.help("join the blocks on a value that both hold, and give the containers names of their own"))
}

#[cfg(test)]
mod tests {
    use super::JOIN_CLASH as RULE;

    #[test]
    fn a_value_is_no_container_of_another_block() {
        RULE.assert_finds(RULE.wrong, "error at «?name xyz:age ?age»: no term can be `?name` in both of these blocks");
        RULE.assert_passes(RULE.right);
    }
}
