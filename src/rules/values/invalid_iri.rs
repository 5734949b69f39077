//! `invalid-iri`

use super::calls::{call, iri_pieces};
use super::conditions::Tests;
use super::flow::{Flow, Flows};
use crate::base::text::quote;
use crate::base::vocabulary::XSD;
use crate::model::bgp::Classes;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};
use crate::source::summary::Traits;
use crate::syntax::ast::Expression;

pub static INVALID_IRI: Rule = Rule {
    name: "invalid-iri",
    topic: topic::VALUES,
    severity: Severity::Warning,
    summary: "Some values of the source spoil the IRI that is made of them.",
    reason: "`IRI()` fails on a space, on `<>\"{}|^[]` and on a stray `%`, and the engine drops the triples \
             without a word. `fx:entity` keeps them, with an IRI that other tools refuse. A whole number of a \
             sheet is a double, so 7 goes into an IRI as `7.0`.",
    wrong: "SERVICE <x-sparql-anything:herbs.csv,csv.headers=true> { ?row xyz:name ?name }\n\
            BIND(IRI(CONCAT(\"http://example.org/\", ?name)) AS ?herb)",
    right: "SERVICE <x-sparql-anything:herbs.csv,csv.headers=true> { ?row xyz:name ?name }\n\
            BIND(IRI(CONCAT(\"http://example.org/\", ENCODE_FOR_URI(?name))) AS ?herb)",
    files: &[("herbs.csv", "name\nsage\nlemon balm\n")],
};

pub fn check(flows: &Flows, diagnostics: &mut Vec<Diagnostic>) {
    for &expression in &flows.context.expressions {
        for flow in iri_pieces(expression).map(|pieces| flows.of_pieces(pieces)).unwrap_or_default() {
            diagnostics
                .extend([unencoded, whole_number, not_text].iter().find_map(|find| find(flows, flow, expression)));
        }
    }
}

fn is_entity(expression: &Expression) -> bool {
    matches!(call(expression), Some(("entity", _)))
}

fn unencoded(flows: &Flows, flow: Flow, expression: &Expression) -> Option<Diagnostic> {
    let is_allowed_for = flows.is_caught(expression) && !is_entity(expression);
    if is_allowed_for || flows.tests(flow).intersects(Tests::ANY_OTHER | Tests::ITS_CAST) {
        return None;
    }
    let hash = if flow.follows_hash { Traits::HASH } else { Traits::empty() };
    let spoiling = (Traits::SPACE | Traits::ILLEGAL | hash) - flow.removed;
    let origin = flows.origin(flow);
    let (count, example) = origin.values.those(|traits| flow.carries(traits) && traits.intersects(spoiling))?;
    let (values, is_plural) = flows.some(flow, count, example);
    let (make, their) = if is_plural { ("make", "their") } else { ("makes", "its") };
    let outcome = if is_entity(expression) {
        "which other tools will refuse".into()
    } else {
        format!("so {their} triples are lost")
    };
    let diagnostic = Diagnostic::new(
        &INVALID_IRI,
        flow.piece.unwrap_or(expression.span),
        format!("{values} {make} an invalid IRI, {outcome}"),
    )
    .severity(flows.severity(flow, count, expression.span))
    .label(origin.triple.object.span, "read here");
    Some(match flow.piece {
        Some(piece) => {
            let (written, has_numbers) =
                (piece.of(flows.context.text), origin.values.traits().any(|traits| !traits.is_text()));
            let repaired = if has_numbers && !flow.is_text {
                format!("ENCODE_FOR_URI(STR({written}))")
            } else {
                format!("ENCODE_FOR_URI({written})")
            };
            diagnostic.rewrite(piece, repaired)
        }
        None => diagnostic.help("mend the value in the source, or replace what an IRI cannot hold"),
    })
}

fn whole_number(flows: &Flows, flow: Flow, expression: &Expression) -> Option<Diagnostic> {
    let (origin, piece) = (flows.origin(flow), flow.piece?);
    let (count, example) = origin.values.those(|traits| flow.carries(traits) && traits.contains(Traits::WHOLE))?;
    // Among fractions, `7.0` is just what is meant.
    if origin.values.traits().any(|traits| traits.contains(Traits::NUMBER) && !traits.contains(Traits::WHOLE)) {
        return None;
    }
    let (values, is_plural) = flows.some(flow, count, example);
    let message = format!(
        "{values} {} into the IRI with a decimal point, as a sheet has only doubles",
        if is_plural { "go" } else { "goes" }
    );
    let variable = origin.triple.object.span.of(flows.context.text);
    let repaired = format!("STR({}({variable}))", flows.context.repairs.iri(&format!("{XSD}integer")));
    let is_plain = [variable.into(), format!("STR({variable})")]
        .iter()
        .any(|one: &String| one.eq_ignore_ascii_case(piece.of(flows.context.text)));
    let diagnostic =
        Diagnostic::new(&INVALID_IRI, piece, message).severity(flows.severity(flow, count, expression.span));
    Some(
        diagnostic
            .help(format!("write {}", quote(&repaired)))
            .guess((is_plain && count == origin.values.count()).then_some((piece, repaired))),
    )
}

/// Where all the values are numbers, `argument-type` says so.
fn not_text(flows: &Flows, flow: Flow, expression: &Expression) -> Option<Diagnostic> {
    if !flow.drops_numbers || flows.is_caught(expression) {
        return None;
    }
    let (origin, piece) = (flows.origin(flow), flow.piece?);
    let (count, example) = origin
        .values
        .those(|traits| traits.intersects(Traits::NUMBER | Traits::BOOLEAN) && !traits.contains(Traits::WIDE))?;
    let (values, is_plural) = flows.some(flow, count, example);
    let (are, their) = if is_plural { ("are", "their") } else { ("is", "its") };
    let message = format!("{values} {are} no string, which this IRI needs, so {their} triples are lost");
    let diagnostic =
        Diagnostic::new(&INVALID_IRI, piece, message).severity(flows.severity(flow, count, expression.span));
    let is_open = origin.values.classes().contains(Classes::STRING) && !flows.tests(flow).contains(Tests::ANY_OTHER);
    is_open.then(|| diagnostic.label(origin.triple.object.span, "read here").help("put STR around the variable"))
}

#[test]
fn a_number_among_strings_is_lost() {
    let text = "SERVICE <x-sparql-anything:a.json> { ?r xyz:id ?id } BIND(IRI(CONCAT('x:', ?id)) AS ?i)";
    let found = INVALID_IRI.findings(text, &[("a.json", r#"[{"id": "A1"}, {"id": 7}]"#)]).concat();
    assert!(found.ends_with("`7` on line 1, is no string, which this IRI needs, so its triples are lost"), "{found}");
}

#[test]
fn only_what_is_neither_encoded_nor_tested_is_reported() {
    let text =
        |rest: &str| format!("SERVICE <x-sparql-anything:herbs.csv,csv.headers=true> {{ ?r xyz:name ?n }} {rest}");
    let message =
        "1 of 2 values of `name` in herbs.csv, `lemon balm` on line 3, makes an invalid IRI, so its triples are lost";
    for (rest, severity, piece) in [
        ("BIND(IRI(CONCAT('x:', ?n)) AS ?i)", "warning", "?n"),
        ("BIND(LCASE(?n) AS ?l) BIND(CONCAT('x:', ?l) AS ?t) BIND(IRI(?t) AS ?i) FILTER(?n != '')", "warning", "?l"),
        ("BIND(IRI(CONCAT('x:', ?n)) AS ?i) FILTER(RAND() < 0.5)", "hint", "?n"),
    ] {
        INVALID_IRI.assert_finds(&text(rest), &format!("{severity} at «{piece}»: {message}"));
    }
    for rest in [
        "BIND(IRI(CONCAT('x:', REPLACE(?n, ' ', '_'))) AS ?i)",
        "BIND(IRI(CONCAT('x:', MD5(?n))) AS ?i)",
        "BIND(IRI(CONCAT('x:', ?n)) AS ?i) FILTER(!CONTAINS(?n, ' '))",
        "BIND(IRI(CONCAT('x:', ?n)) AS ?i) BIND(COALESCE(?i, ?n) AS ?j)",
        "VALUES ?n { 'sage' } BIND(IRI(CONCAT('x:', ?n)) AS ?i)",
    ] {
        INVALID_IRI.assert_passes(&text(rest));
    }
}
