//! Parts of a query that never match, although the rest can.

use super::Rule;
use crate::finding::Severity;

const TOPIC: &str = "Dead parts";

rules! {
    DEAD_OPTIONAL = "dead-optional", Error,
        "An OPTIONAL can never match.",
        "It clashes with itself or with the triples before it, so its variables always stay \
         unbound.",
        wrong: "?r a fx:root . OPTIONAL { ?parent ?slot ?r }",
        right: "?r a fx:root . OPTIONAL { ?r ?slot ?child }";

    DEAD_BRANCH = "dead-branch", Error,
        "A branch of a UNION can never match.",
        "It clashes with itself or with the rest of its group, so it adds no row.",
        wrong: r#"?s xyz:k "a" . { ?s xyz:k "b" } UNION { ?s xyz:j "b" }"#,
        right: r#"?s xyz:k "a" . { ?s xyz:i "b" } UNION { ?s xyz:j "b" }"#;

    DEAD_MINUS = "dead-minus", Error,
        "A MINUS can never remove a row.",
        "It clashes with itself or with the triples before it. One that shares no variable with \
         them removes nothing either, and gets a warning.",
        wrong: r#"?s xyz:k "a" . MINUS { ?s xyz:k "b" }"#,
        right: r#"?s xyz:k "a" . MINUS { ?s xyz:j "b" }"#;

    DEAD_NOT_EXISTS = "dead-not-exists", Error,
        "A NOT EXISTS is always true.",
        "Its pattern clashes with itself or with its group, so it never removes a row.",
        wrong: "?r a fx:root . FILTER NOT EXISTS { ?parent ?slot ?r }",
        right: "?r ?p ?o . FILTER NOT EXISTS { ?parent ?slot ?r }";

    DEAD_EXISTS = "dead-exists", Error,
        "An EXISTS is never true.",
        "Its pattern clashes with itself or with its group. As a filter, it then removes every \
         row.",
        wrong: "?r a fx:root . FILTER EXISTS { ?parent ?slot ?r }",
        right: "?r ?p ?o . FILTER EXISTS { ?parent ?slot ?r }";
}
