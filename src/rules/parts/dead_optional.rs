//! `dead-optional`

use crate::rules::rule::{Rule, Severity, topic};

pub static DEAD_OPTIONAL: Rule = Rule {
    name: "dead-optional",
    topic: topic::PARTS,
    severity: Severity::Error,
    summary: "An OPTIONAL can never match.",
    reason: "It clashes with itself or with the triples before it, so its variables always stay \
             unbound.",
    wrong: "?r a fx:root . OPTIONAL { ?parent ?slot ?r }",
    right: "?r a fx:root . OPTIONAL { ?r ?slot ?child }",
    files: &[],
};

#[test]
fn it_is_judged_with_the_pattern_around_it() {
    let expected =
        "error at «?o ?q ?s»: this OPTIONAL can never match: `?o` would lie below itself, but the graph is a tree";
    DEAD_OPTIONAL.assert_finds("?s ?p ?o OPTIONAL { ?o ?q ?s }", expected);
    DEAD_OPTIONAL.assert_passes("?s ?p ?o OPTIONAL { ?o ?q ?z }");
}
