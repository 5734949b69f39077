//! `limit-exceeded`

use crate::rules::rule::{Rule, Severity, topic};

pub static LIMIT_EXCEEDED: Rule = Rule {
    name: "limit-exceeded",
    topic: topic::INPUT,
    severity: Severity::Error,
    summary: "The query is past a limit on size, nesting or work.",
    reason: "The limits keep time and memory bounded on any input. They lie far above what real \
             queries need.",
    wrong: "?s ?p ?o FILTER(((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((
?o)))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))",
    right: "?s ?p ?o FILTER(?o)",
    files: &[],
};

#[test]
fn it_marks_the_bracket_that_is_one_too_many() {
    let nested = |depth| format!("{}?s ?p ?o{}", "{ ".repeat(depth), " }".repeat(depth));
    LIMIT_EXCEEDED
        .assert_finds(&nested(129), "error at «{»: this is past the limit of 128 brackets inside one another");
    LIMIT_EXCEEDED.assert_passes(&nested(128));
}
