//! `slot-number`

use crate::base::text::{Span, quote};
use crate::base::vocabulary::{RDF, slot_number};
use crate::rules::clash::{Cited, Clash};
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::repairs::Repairs;
use crate::rules::rule::{Rule, Severity, topic};

pub static SLOT_NUMBER: Rule = Rule {
    name: "slot-number",
    topic: topic::FORMAT,
    severity: Severity::Error,
    summary: "A numbered slot is misnumbered or misspelt.",
    reason: "Slots are `rdf:_1`, `rdf:_2` and so on, with no leading zero. Only sliced CSV with a \
             header has an `rdf:_0`.",
    wrong: "SERVICE <x-sparql-anything:a.json> { ?list rdf:_0 ?first }",
    right: "SERVICE <x-sparql-anything:a.json> { ?list rdf:_1 ?first }",
    files: &[],
};

pub fn explain(clash: &Clash) -> Option<Diagnostic> {
    let found = |triple: Cited| {
        misnumbered_slot(clash.node(triple.predicate).iri()?, clash.span_of(triple, triple.predicate, 1), clash.repairs)
    };
    clash.triples().find_map(found)
}

/// The solver reports one clash a pattern, and none in `p*`.
pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    for (index, block, triple) in context.data_triples() {
        // `detached-slice`: only sliced CSV has a row 0.
        let has_zero =
            block.settings.asks_for("slice") && block.theories.format.is_none_or(|format| format.name == "csv");
        for term in triple.verb.links() {
            let iri = term.iri().filter(|iri| !(has_zero && slot_number(iri) == Some(0)));
            if let Some(iri) = iri
                && let Some(diagnostic) = misnumbered_slot(iri, term.span, context.repairs)
                && !context.source_has(index, iri)
            {
                diagnostics.push(diagnostic.severity(Severity::Warning));
            }
        }
    }
}

/// The finding for a predicate such as `rdf:_0`, `rdf:_01` or `rdf:1`, if this is one.
fn misnumbered_slot(iri: &str, span: Span, repairs: Repairs) -> Option<Diagnostic> {
    let (Some(local), None | Some(0)) = (iri.strip_prefix(RDF), slot_number(iri)) else { return None };
    let written = quote(span.of(repairs.text));
    let (message, number, is_certain) = match local.trim_start_matches('_').parse::<i64>() {
        Ok(number) if number > 0 => (format!("{written} is not how a numbered slot is spelt"), number, true),
        Ok(_) => (format!("slots are numbered from 1, so there is no {written}"), 1, false),
        Err(_) => return None,
    };
    let repaired = repairs.iri(&format!("{RDF}_{number}"));
    let help = format!("{} is {}", if is_certain { "that slot" } else { "the first slot" }, quote(&repaired));
    Some(Diagnostic::new(&SLOT_NUMBER, span, message).help(help).fix(span, repaired, is_certain))
}

#[test]
fn it_is_found_inside_a_path() {
    let expected = "error at «rdf:_0»: slots are numbered from 1, so there is no `rdf:_0`";
    SLOT_NUMBER.assert_finds("SERVICE <x-sparql-anything:a.json> { ?s fx:anySlot/rdf:_0 ?o }", expected);
    SLOT_NUMBER.assert_passes("SERVICE <x-sparql-anything:a.json> { ?s rdf:_10 ?o }");
}
