//! `dead-not-exists`

use crate::rules::rule::{Rule, Severity, topic};

pub static DEAD_NOT_EXISTS: Rule = Rule {
    name: "dead-not-exists",
    topic: topic::PARTS,
    severity: Severity::Error,
    summary: "A NOT EXISTS is always true.",
    reason: "Its pattern clashes with itself or with its group, so it never removes a row.",
    wrong: "?r a fx:root . FILTER NOT EXISTS { ?parent ?slot ?r }",
    right: "?r ?p ?o . FILTER NOT EXISTS { ?parent ?slot ?r }",
    files: &[],
};

#[test]
fn it_is_judged_with_the_pattern_around_it() {
    let expected = "error at «?o ?q ?s»: this NOT EXISTS can never remove anything: `?o` would lie below itself, but the graph is a tree";
    DEAD_NOT_EXISTS.assert_finds("?s ?p ?o FILTER NOT EXISTS { ?o ?q ?s }", expected);
    DEAD_NOT_EXISTS.assert_passes("?s ?p ?o FILTER NOT EXISTS { ?o ?q ?z }");
}
