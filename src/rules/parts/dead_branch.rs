//! `dead-branch`

use crate::rules::rule::{Rule, Severity, topic};

pub static DEAD_BRANCH: Rule = Rule {
    name: "dead-branch",
    topic: topic::PARTS,
    severity: Severity::Error,
    summary: "A branch of a UNION can never match.",
    reason: "It clashes with itself or with the rest of its group, so it adds no row.",
    wrong: r#"?s xyz:k "a" . { ?s xyz:k "b" } UNION { ?s xyz:j "b" }"#,
    right: r#"?s xyz:k "a" . { ?s xyz:i "b" } UNION { ?s xyz:j "b" }"#,
    files: &[],
};

#[test]
fn branches_need_not_agree() {
    let expected =
        "error at «?s ?p ?s»: this UNION branch can never match: `?s` would lie below itself, but the graph is a tree";
    DEAD_BRANCH.assert_finds("{ ?s ?p ?s } UNION { ?s ?p ?o }", expected);
    DEAD_BRANCH.assert_passes("{ ?s xyz:k 'a' } UNION { ?s xyz:k 'b' }");
}
