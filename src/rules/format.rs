//! Clashes with the shape that a format and its options give.

use super::Rule;
use crate::finding::Severity;

const TOPIC: &str = "Formats";

rules! {
    NO_SOURCE = "no-source", Error,
        "A SERVICE block has nothing to read.",
        "With no `location`, `content` or `command` the engine logs a line and returns no rows. \
         A block that names no format either is often meant for the engine's `-c location=…`, so it \
         gets only a warning. Declare such a source with `-c`, a directive or `fxsat.toml`.",
        wrong: "SERVICE <x-sparql-anything:media-type=text/csv> { ?s ?p ?o }",
        right: "SERVICE <x-sparql-anything:media-type=text/csv,location=a.txt> { ?s ?p ?o }";

    NEEDS_HEADERS = "needs-headers", Error,
        "A column is asked for by name, but the header row is not read.",
        "Tables have numbered columns unless `csv.headers`, `spreadsheet.headers` or \
         `docs.table-headers` is true.",
        wrong: "SERVICE <x-sparql-anything:a.csv> { ?row xyz:name ?name }",
        right: "SERVICE <x-sparql-anything:a.csv,csv.headers=true> { ?row xyz:name ?name }";

    MEMBER_SLOTS = "member-slots", Error,
        "`rdfs:member` is used without its option, or `rdf:_n` with it.",
        "`use-rdfs-member=true` replaces every `rdf:_n` with `rdfs:member`, so a graph has one or \
         the other. `fx:anySlot` follows only `rdf:_n`.",
        wrong: "SERVICE <x-sparql-anything:a.json> { ?list rdfs:member ?item }",
        right: "SERVICE <x-sparql-anything:a.json> { ?list fx:anySlot ?item }";

    IRI_FOR_VALUE = "iri-for-value", Error,
        "A slot is asked to hold an IRI.",
        "The text in a file becomes a literal, even when it looks like an IRI or a prefixed name.",
        wrong: "SERVICE <x-sparql-anything:a.xml> { ?part xyz:kind xyz:Valve }",
        right: r#"SERVICE <x-sparql-anything:a.xml> { ?part xyz:kind "Valve" }"#;

    CONTAINER_IRI = "container-iri", Error,
        "A container is asked to be an IRI, or a blank node, against `blank-nodes`.",
        "Containers are blank nodes, unless `blank-nodes=false` makes them all IRIs.",
        wrong: "SERVICE <x-sparql-anything:a.json> { <http://example.org/a> xyz:name ?name }",
        right: "SERVICE <x-sparql-anything:a.json> { ?a xyz:name ?name }";

    WRONG_NAMESPACE = "wrong-namespace", Error,
        "A key or a type is in a namespace that the source does not use.",
        "Keys and types are in `xyz:`, or in the namespace that the `namespace` option sets. \
         Those of HTML are in `xhtml:`, and an XML name in a namespace keeps it.",
        wrong: "SERVICE <x-sparql-anything:a.html> { ?link a xyz:a }",
        right: "SERVICE <x-sparql-anything:a.html> { ?link a <http://www.w3.org/1999/xhtml#a> }";

    VALUE_TYPE = "value-type", Error,
        "A literal is of a type that the format never yields.",
        "CSV cells, XML attributes and text are plain strings, with no language and no other \
         datatype.",
        wrong: "SERVICE <x-sparql-anything:a.csv> { ?row rdf:_2 42 }",
        right: r#"SERVICE <x-sparql-anything:a.csv> { ?row rdf:_2 "42" }"#;

    SLOT_NUMBER = "slot-number", Error,
        "A numbered slot is misnumbered or misspelt.",
        "Slots are `rdf:_1`, `rdf:_2` and so on, with no leading zero. Only sliced CSV with a \
         header has an `rdf:_0`.",
        wrong: "SERVICE <x-sparql-anything:a.json> { ?list rdf:_0 ?first }",
        right: "SERVICE <x-sparql-anything:a.json> { ?list rdf:_1 ?first }";

    OPTION_SHAPE = "option-shape", Error,
        "The pattern fits the format, but not with these options.",
        "Options such as `json.path`, `slice` and `txt.split` change the shape of the graph.",
        wrong: "SERVICE <x-sparql-anything:a.json,json.path=$.items> { ?r a fx:root ; xyz:name ?name }",
        right: "SERVICE <x-sparql-anything:a.json,json.path=$.items> { ?r a fx:root ; rdf:_1 [ xyz:name ?name ] }";

    FORMAT_SHAPE = "format-shape", Error,
        "The pattern does not fit the format.",
        "Each format uses only part of the model: CSV has two levels, JSON has no types, an XML \
         attribute holds only a value.",
        wrong: "SERVICE <x-sparql-anything:a.json> { ?s a xyz:Person }",
        right: r#"SERVICE <x-sparql-anything:a.json> { ?s xyz:type "Person" }"#;
}
