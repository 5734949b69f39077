//! `triple-outside-service`

use rustc_hash::FxHashMap;

use crate::base::vocabulary::{FX_ANY_SLOT, XYZ, slot_number};
use crate::model::bgp::Classes;
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};

pub static TRIPLE_OUTSIDE_SERVICE: Rule = Rule {
    name: "triple-outside-service",
    topic: topic::NAMES,
    severity: Severity::Warning,
    summary: "A triple about a block's container stands outside the block.",
    reason: "Only the triples between a block's braces are matched against its source.",
    wrong: "SERVICE <x-sparql-anything:a.json> { ?s xyz:name ?name } ?s xyz:age ?age",
    right: "SERVICE <x-sparql-anything:a.json> { ?s xyz:name ?name . ?s xyz:age ?age }",
    files: &[],
};

pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    let top = &context.algebra.blocks[0];
    if top.is_engine {
        return;
    }
    let terms = context.data_triples().flat_map(|(_, _, triple)| [&triple.subject, &triple.object]);
    let blank = terms.filter(|term| context.yields(term.span) == Some(Classes::BLANK));
    let mut containers: FxHashMap<_, _> = blank.filter_map(|term| Some((term.variable()?, term.span))).collect();
    // Other data has blank nodes too, so only a predicate of the engine's shows that the block was meant.
    let is_engines = |iri: &str| iri.starts_with(XYZ) || iri == FX_ANY_SLOT || slot_number(iri).is_some();
    for triple in &top.triples {
        if triple.verb.links().iter().filter_map(|term| term.iri()).any(is_engines)
            && let Some(inside) = triple.subject.variable().and_then(|name| containers.remove(name))
        {
            let name = context.quote(inside);
            let message = format!("{name} is a container of a SERVICE block, and this triple is outside that block");
            let diagnostic =
                Diagnostic::new(&TRIPLE_OUTSIDE_SERVICE, triple.span, message).label(inside, "it is bound here");
            diagnostics.push(diagnostic.help("move the triple inside the block's braces"));
        }
    }
}

#[test]
fn only_a_container_cannot_leave_its_block() {
    let expected =
        "warning at «?s xyz:b ?b»: `?s` is a container of a SERVICE block, and this triple is outside that block";
    TRIPLE_OUTSIDE_SERVICE.assert_finds("SERVICE <x-sparql-anything:a.json> { ?s xyz:a ?a } ?s xyz:b ?b", expected);
    TRIPLE_OUTSIDE_SERVICE.assert_passes("SERVICE <x-sparql-anything:a.json> { ?s xyz:a ?a } ?t rdfs:label ?a");
}
