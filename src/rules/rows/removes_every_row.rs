//! `removes-every-row`

use crate::formula::Said;
use crate::rules::conflict::Member;
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};

pub static REMOVES_EVERY_ROW: Rule = Rule {
    name: "removes-every-row",
    topic: topic::ROWS,
    severity: Severity::Error,
    summary: "A NOT EXISTS or a MINUS removes every row.",
    reason: "Each row has already matched its triples, so it always finds a match.",
    wrong: "?s xyz:name ?name . FILTER NOT EXISTS { ?s xyz:name ?other }",
    right: "?s xyz:name ?name . FILTER NOT EXISTS { ?s xyz:nickname ?other }",
    files: &[],
};

pub fn explain(context: &Context, members: &[Member]) -> Option<Diagnostic> {
    let (test, triples) = members.split_last().filter(|(last, _)| last.said == Said::Test)?;
    let first = triples.first()?;
    // With a triple of its own in the core, it is an EXISTS that finds nothing.
    triples.iter().all(|triple| triple.graph().is_some() && !test.span.contains(triple.span)).then(|| {
        let message = format!("this removes every row, since each has already matched {}", first.quoted(context));
        Diagnostic::new(&REMOVES_EVERY_ROW, test.span, message).help("ask for something that only some rows have")
    })
}

#[cfg(test)]
mod tests {
    use super::REMOVES_EVERY_ROW as RULE;

    #[test]
    fn what_a_row_has_matched_is_always_found() {
        let expected =
            "error at «MINUS { ?s ?p [] }»: this removes every row, since each has already matched `?s xyz:k ?o`";
        RULE.assert_finds("?s xyz:k ?o MINUS { ?s ?p [] }", expected);
        RULE.assert_passes("?s xyz:k ?o MINUS { ?s xyz:k 'a' }");
        RULE.assert_passes("?s xyz:k ?o MINUS { ?t xyz:k ?u }");
        RULE.assert_passes("?s ?p ?q OPTIONAL { ?s xyz:k ?o } FILTER NOT EXISTS { ?s xyz:k ?x }");
    }
}
