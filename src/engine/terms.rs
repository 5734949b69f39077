//! The magic properties and other names that the engine adds to triples.

/// The names in `fx:` that a triple can use, apart from options.
pub const TERMS: [&str; 5] = ["anySlot", "root", "Root", "properties", "slot-key"];

/// The properties in `fx:` of the graph that `audit=true` adds.
pub const AUDIT_TERMS: [&str; 3] = ["cachedGraph", "cachedGraphCreation", "sparqlAlgebra"];

/// Whether Jena runs this predicate as code instead of matching it.
pub fn is_property_function(iri: &str) -> bool {
    ["http://jena.apache.org/", "http://jena.hpl.hp.com/", "java:"].iter().any(|start| iri.starts_with(start))
}
