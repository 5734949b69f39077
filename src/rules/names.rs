//! Mistakes in names, variables and expressions.

use super::Rule;
use crate::finding::Severity;

const TOPIC: &str = "Names, variables and values";

rules! {
    SERVICE_SCHEME = "service-scheme", Warning,
        "A SERVICE IRI lacks `x-sparql-anything:`, or misspells it.",
        "Any other IRI is taken for a SPARQL endpoint.",
        wrong: "SERVICE <file:///data/a.json> { ?s xyz:name ?name }",
        right: "SERVICE <x-sparql-anything:file:///data/a.json> { ?s xyz:name ?name }";

    NAMESPACE_TYPO = "namespace-typo", Warning,
        "An IRI nearly spells the `fx:`, `xyz:`, `rdf:` or `xhtml:` namespace.",
        "Namespaces are compared letter by letter, so `https`, or a missing `/`, makes another \
         one.",
        wrong: "PREFIX fx: <https://sparql.xyz/facade-x/ns/>
SERVICE <x-sparql-anything:a.json> { ?r a fx:root }",
        right: "PREFIX fx: <http://sparql.xyz/facade-x/ns/>
SERVICE <x-sparql-anything:a.json> { ?r a fx:root }";

    UNKNOWN_FUNCTION = "unknown-function", Warning,
        "There is no such function in `fx:`.",
        "A call to an unknown function fails, which leaves a BIND unbound and makes a FILTER \
         false.",
        wrong: "SERVICE <x-sparql-anything:a.json> { ?s ?slot ?o . BIND(fx:cardinality(?slot) AS ?n) }",
        right: "SERVICE <x-sparql-anything:a.json> { ?s ?slot ?o . BIND(fx:cardinal(?slot) AS ?n) }";

    UNKNOWN_PROPERTY = "unknown-property", Warning,
        "A triple uses a name that `fx:` does not have.",
        "Triples can use `fx:root`, `fx:anySlot` and `fx:properties`. The keys of the data are in \
         `xyz:`.",
        wrong: "SERVICE <x-sparql-anything:a.json> { ?list fx:anyslot ?item }",
        right: "SERVICE <x-sparql-anything:a.json> { ?list fx:anySlot ?item }";

    KEY_ESCAPING = "key-escaping", Warning,
        "A key is not escaped as the engine escapes it.",
        "All of ASCII but letters, digits and `_.-~` is percent-encoded, in upper case. The key \
         of a JSON container is encoded twice, which `--sources` can check.",
        wrong: r#"SERVICE <x-sparql-anything:a.json> { ?s xyz:\@id ?id }"#,
        right: "SERVICE <x-sparql-anything:a.json> { ?s xyz:%40id ?id }";

    UNBOUND_VARIABLE = "unbound-variable", Warning,
        "A variable is used, but nothing has bound it.",
        "Its column stays empty, its CONSTRUCT triples are left out, and expressions on it fail. \
         `?_parameters`, and variables left unbound on purpose in IF, COALESCE or BOUND, are not \
         reported.",
        wrong: "SELECT ?Value { SERVICE <x-sparql-anything:a.json> { ?s ?p ?value } }",
        right: "SELECT ?value { SERVICE <x-sparql-anything:a.json> { ?s ?p ?value } }";

    TRIPLE_OUTSIDE_SERVICE = "triple-outside-service", Warning,
        "A triple about a block's container stands outside the block.",
        "Only the triples between a block's braces are matched against its source.",
        wrong: "SERVICE <x-sparql-anything:a.json> { ?s xyz:name ?name } ?s xyz:age ?age",
        right: "SERVICE <x-sparql-anything:a.json> { ?s xyz:name ?name . ?s xyz:age ?age }";

    ARGUMENT_TYPE = "argument-type", Warning,
        "A function, a comparison or a template gets a term that it cannot use.",
        "SPARQL converts nothing: a string is not a number, and an IRI is not a string. The \
         expression fails or is false on every row, and CONSTRUCT leaves out a triple whose subject \
         is a literal.",
        wrong: r#"SERVICE <x-sparql-anything:a.csv> { ?row rdf:_2 ?age . ?row rdf:_1 "Ada" . FILTER(?age > 40) }"#,
        right: r#"SERVICE <x-sparql-anything:a.csv> { ?row rdf:_2 ?age . ?row rdf:_1 "Ada" . FILTER(xsd:integer(?age) > 40) }"#;

    NUMBER_LITERAL = "number-literal", Warning,
        "A triple asks for a number by a term that the engine does not make.",
        "A triple matches terms, not values. `42` is an `xsd:integer`, and the numbers of JSON, \
         YAML and spreadsheets are `xsd:int` or `xsd:double`.",
        wrong: "SERVICE <x-sparql-anything:a.json> { ?s xyz:age 42 }",
        right: "SERVICE <x-sparql-anything:a.json> { ?s xyz:age ?age . FILTER(?age = 42) }";
}
