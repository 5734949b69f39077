//! `dead-exists`

use crate::rules::rule::{Rule, Severity, topic};

pub static DEAD_EXISTS: Rule = Rule {
    name: "dead-exists",
    topic: topic::PARTS,
    severity: Severity::Error,
    summary: "An EXISTS is never true.",
    reason: "Its pattern clashes with itself or with its group. As a filter, it then removes every \
             row.",
    wrong: "?r a fx:root . FILTER EXISTS { ?parent ?slot ?r }",
    right: "?r ?p ?o . FILTER EXISTS { ?parent ?slot ?r }",
    files: &[],
};

#[test]
fn it_is_judged_with_the_pattern_around_it() {
    let expected =
        "error at «?o ?q ?s»: this EXISTS can never be true: `?o` would lie below itself, but the graph is a tree";
    DEAD_EXISTS.assert_finds("?s ?p ?o FILTER EXISTS { ?o ?q ?s }", expected);
    DEAD_EXISTS.assert_passes("?s ?p ?o FILTER EXISTS { ?o ?q ?z }");
}
