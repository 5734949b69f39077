//! Clashes with the Façade-X model itself.

use super::Rule;
use crate::finding::Severity;

const TOPIC: &str = "The model";

rules! {
    VALUE_AS_SUBJECT = "value-as-subject", Error,
        "A value is asked for slots or types.",
        "Only a container has slots and types, and a literal is never a container (R1, R10).",
        wrong: r#"?s xyz:a "x" . ?s xyz:a ?o . ?o xyz:b ?z"#,
        right: r#"?s xyz:a "x" . ?s xyz:c ?o . ?o xyz:b ?z"#;

    PREDICATE_JOIN = "predicate-join", Error,
        "One node is a predicate and also a subject or an object.",
        "Keys are disjoint from containers, values and types, so no triple says anything about a \
         key. The option `generate-predicate-labels` gives keys a label.",
        wrong: "?s ?key ?o . ?key rdfs:label ?name",
        right: "?s ?key ?o . BIND(STR(?key) AS ?name)";

    ROLE_CLASH = "role-clash", Error,
        "One node is asked to be two different things.",
        "Containers, values, types, `fx:root`, `rdf:type` and the two sorts of key are all \
         disjoint (R1 to R15).",
        wrong: "?s a ?type . ?type rdfs:label ?name",
        right: "?s a ?type . ?s rdfs:label ?name";

    TRIPLE_SHAPE = "triple-shape", Error,
        "A triple has none of the six shapes.",
        "A slot holds a value or a container, and `rdf:type` leads to a type or to `fx:root` (R5 \
         to R7, R11, R12, R16).",
        wrong: r#"?s a "Person""#,
        right: "?s a xyz:Person";

    SLOT_HOLDS_TWO = "slot-holds-two", Error,
        "One slot is asked to hold two things.",
        "A slot holds exactly one value or one container (R17). To ask for either of two values, \
         use VALUES.",
        wrong: r#"?s xyz:name "Ada", "Grace""#,
        right: r#"?s xyz:name ?name . VALUES ?name { "Ada" "Grace" }"#;

    TWO_PARENTS = "two-parents", Error,
        "One container is asked to sit in two slots.",
        "The graph is a tree, so one path leads to each container (R19). Equal things in two \
         places of a file are two containers; join them on a value.",
        wrong: "?a xyz:home ?place . ?b xyz:work ?place . ?place xyz:city ?city",
        right: "?a xyz:home [ xyz:city ?city ] . ?b xyz:work [ xyz:city ?city ]";

    TWO_ROOTS = "two-roots", Error,
        "Two different containers are asked to be the root.",
        "A graph has exactly one root (R19). Read two files in two SERVICE blocks.",
        wrong: "<a> a fx:root . <b> a fx:root",
        right: "<a> a fx:root ; rdf:_1 <b>";

    ROOT_IN_SLOT = "root-in-slot", Error,
        "A slot is asked to hold the root.",
        "The root is the top of the tree, so nothing holds it (R18).",
        wrong: "?r a fx:root . ?x ?p ?r",
        right: "?r a fx:root . ?r ?p ?x";

    CYCLE = "cycle", Error,
        "A container is asked to lie below itself.",
        "The graph is a tree. A cycle can also come about once nodes that have to be equal are \
         merged.",
        wrong: "?a xyz:child ?b . ?b xyz:parent ?a",
        right: "?a xyz:child ?b . ?b xyz:parent ?id . ?a xyz:id ?id";

    FILTER_CLASH = "filter-clash", Error,
        "A filter, a BIND or VALUES asks for a term that the triples rule out.",
        "A row has to satisfy both the triples and the condition on the sort of its term.",
        wrong: "?s xyz:name ?name . FILTER(isLiteral(?s))",
        right: "?s xyz:name ?name . FILTER(isLiteral(?name))";
}
