//! Mistakes in a block's options.

use super::Rule;
use crate::finding::Severity;

const TOPIC: &str = "Options";

rules! {
    UNKNOWN_OPTION = "unknown-option", Warning,
        "No release of the engine knows this option.",
        "The engine ignores an unknown option without a word.",
        wrong: "SERVICE <x-sparql-anything:a.csv,csv.header=true> { ?s ?p ?o }",
        right: "SERVICE <x-sparql-anything:a.csv,csv.headers=true> { ?s ?p ?o }";

    OPTION_VALUE = "option-value", Warning,
        "An option has a value that it does not take.",
        "A boolean is true only if it reads `true`, so `yes` and `1` are false. A bad integer, \
         delimiter or `csv.format` stops the query, and is an error.",
        wrong: "SERVICE <x-sparql-anything:a.csv,slice=500> { ?s ?p ?o }",
        right: "SERVICE <x-sparql-anything:a.csv,slice=true> { ?s ?p ?o }";

    OPTION_NOT_LITERAL = "option-not-literal", Warning,
        "An option that needs a literal has an IRI or a blank node.",
        "The engine takes the whole text of an IRI as the value, and finds no value in a blank \
         node.",
        wrong: "SERVICE <x-sparql-anything:a.csv> { fx:properties fx:csv.headers xyz:true . ?s ?p ?o }",
        right: "SERVICE <x-sparql-anything:a.csv> { fx:properties fx:csv.headers true . ?s ?p ?o }";

    OPTION_OTHER_FORMAT = "option-other-format", Warning,
        "An option belongs to another format.",
        "The engine ignores it. Either the option or the choice of format is wrong.",
        wrong: "SERVICE <x-sparql-anything:a.xlsx,csv.headers=true> { ?s ?p ?o }",
        right: "SERVICE <x-sparql-anything:a.xlsx,spreadsheet.headers=true> { ?s ?p ?o }";

    OPTION_CONFLICT = "option-conflict", Warning,
        "An option is set twice, to different values.",
        "Only one counts: a triple beats the IRI, and a later setting beats an earlier one.",
        wrong: "SERVICE <x-sparql-anything:a.csv,csv.headers=true> { fx:properties fx:csv.headers false . ?s ?p ?o }",
        right: "SERVICE <x-sparql-anything:a.csv> { fx:properties fx:csv.headers false . ?s ?p ?o }";

    OPTION_UNBOUND = "option-unbound", Error,
        "An option takes its value from a variable that nothing binds.",
        "The engine cannot run the block until the variable has a value.",
        wrong: "SERVICE <x-sparql-anything:> { fx:properties fx:location ?path . ?s ?p ?o }",
        right: r#"VALUES ?path { "a.csv" }
SERVICE <x-sparql-anything:> { fx:properties fx:location ?path . ?s ?p ?o }"#;

    OPTIONS_OUTSIDE_SERVICE = "options-outside-service", Warning,
        "`fx:properties` stands outside the SERVICE block.",
        "The engine reads options only inside the block that they are for. Outside, they are \
         triples that match nothing.",
        wrong: "fx:properties fx:csv.headers true .
SERVICE <x-sparql-anything:a.csv> { ?s ?p ?o }",
        right: "SERVICE <x-sparql-anything:a.csv> { fx:properties fx:csv.headers true . ?s ?p ?o }";

    OPTIONS_DROPPED = "options-dropped", Warning,
        "The engine drops these options because others come later.",
        "It reads only the last run of triples that has options. A BIND, an OPTIONAL, a group or \
         a property path ends a run.",
        wrong: "SERVICE <x-sparql-anything:a.csv> {
  fx:properties fx:csv.headers true .
  BIND(1 AS ?one)
  fx:properties fx:trim-strings true . ?s ?p ?o
}",
        right: "SERVICE <x-sparql-anything:a.csv> {
  fx:properties fx:csv.headers true ; fx:trim-strings true .
  BIND(1 AS ?one)
  ?s ?p ?o
}";

    SERVICE_IRI = "service-iri", Warning,
        "The engine will not read the SERVICE IRI as it was meant.",
        "Items are `key=value` with commas between them, and an item with no `=` is the location. \
         A space, a quote mark or `|` makes the query a syntax error, which is an error here too.",
        wrong: "SERVICE <x-sparql-anything:location=a.csv;csv.headers=true> { ?s ?p ?o }",
        right: "SERVICE <x-sparql-anything:location=a.csv,csv.headers=true> { ?s ?p ?o }";

    UNKNOWN_FORMAT = "unknown-format", Warning,
        "The engine cannot tell the source's format.",
        "It goes by `media-type`, or else by the exact extension of the location, and never by \
         HTTP headers. With neither it returns no rows.",
        wrong: "SERVICE <x-sparql-anything:a.yml> { ?s ?p ?o }",
        right: "SERVICE <x-sparql-anything:a.yml,media-type=application/yaml> { ?s ?p ?o }";
}
