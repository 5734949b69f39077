//! Clashes with the source itself: inline `content` always, and files with `--sources`.

use super::Rule;
use crate::finding::Severity;

const TOPIC: &str = "Sources";

const PEOPLE: (&str, &str) = ("people.csv", "name,born\nAda,1815\n");
const ORDER: (&str, &str) = ("order.json", r#"{"id": 7, "items": [{"price": 2.5}]}"#);

rules! {
    UNKNOWN_KEY = "unknown-key", Warning,
        "The source has no such column, key, element or attribute.",
        "A triple with that name matches nothing in this source.",
        wrong: "SERVICE <x-sparql-anything:people.csv,csv.headers=true> { ?row xyz:nmae ?name }",
        right: "SERVICE <x-sparql-anything:people.csv,csv.headers=true> { ?row xyz:name ?name }",
        file: PEOPLE;

    MISPLACED_KEY = "misplaced-key", Warning,
        "The name is in the source, but not where the pattern looks.",
        "Each level of the file is a container of its own, and XML keeps elements apart from \
         attributes.",
        wrong: "SERVICE <x-sparql-anything:order.json> { ?order xyz:id ?id ; xyz:price ?price }",
        right: "SERVICE <x-sparql-anything:order.json> { ?order xyz:id ?id ; xyz:items [ fx:anySlot [ xyz:price ?price ] ] }",
        file: ORDER;

    WRONG_DELIMITER = "wrong-delimiter", Warning,
        "The source has another delimiter than the block says.",
        "The delimiter is a comma unless `csv.delimiter` is set, even for a `.tsv` file, and whatever \
         `csv.format` says.",
        wrong: "SERVICE <x-sparql-anything:stock.csv,csv.headers=true> { ?row xyz:item ?item }",
        right: "SERVICE <x-sparql-anything:stock.csv,csv.headers=true,csv.delimiter=;> { ?row xyz:item ?item }",
        file: ("stock.csv", "item;count\nrope;3\n");

    DATA_MISMATCH = "data-mismatch", Warning,
        "The source holds something else in that place.",
        "The pattern asks for a string, a number, a container or a position that the source does \
         not have there.",
        wrong: r#"SERVICE <x-sparql-anything:order.json> { ?order xyz:id "7" }"#,
        right: r#"SERVICE <x-sparql-anything:order.json> { ?order xyz:id "7"^^xsd:int }"#,
        file: ORDER;

    SOURCE_MISSING = "source-missing", Warning,
        "The source cannot be found or opened.",
        "A relative location is looked for in the working folder, as the engine does, and then \
         beside the query.",
        wrong: "SERVICE <x-sparql-anything:peple.csv> { ?s ?p ?o }",
        right: "SERVICE <x-sparql-anything:people.csv> { ?s ?p ?o }",
        file: PEOPLE;

    SOURCE_MALFORMED = "source-malformed", Warning,
        "The source is not what its format says.",
        "The engine will fail on it or read only a part, and names cannot be checked against it.",
        wrong: "SERVICE <x-sparql-anything:people.csv,media-type=application/json> { ?s ?p ?o }",
        right: "SERVICE <x-sparql-anything:people.csv> { ?s ?p ?o }",
        file: PEOPLE;

    SOURCE_ENCODING = "source-encoding", Warning,
        "The source is in another encoding than the block says.",
        "The engine reads CSV as UTF-8 unless `charset` is set, and garbles what does not fit.",
        wrong: "SERVICE <x-sparql-anything:people.csv,charset=utf-9> { ?s ?p ?o }",
        right: "SERVICE <x-sparql-anything:people.csv,charset=UTF-8> { ?s ?p ?o }",
        file: PEOPLE;
}
