//! `invalid-iri`

use super::calls::{call, iri_pieces};
use super::counted::Counted;
use super::found::{number, some};
use crate::base::limits;
use crate::base::text::quote;
use crate::base::vocabulary::XSD;
use crate::eval::tally::{Event, Kind, ProbeId};
use crate::function::is_valid_iri;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};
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

/// What an IRI is put together from.
pub struct Piece<'a> {
    pub expression: &'a Expression,
    pub id: ProbeId,
    /// Whether nothing comes before it, so that it may hold a whole IRI.
    is_first: bool,
}

/// Each call that makes an IRI, with its pieces that are no constants. A CONCAT in a BIND before it is looked into.
pub fn iris<'a>(counted: &Counted<'a>) -> impl Iterator<Item = (&'a Expression, ProbeId, Vec<Piece<'a>>)> {
    counted.evaluated.iter().filter_map(|&(expression, id)| {
        let (mut pending, mut pieces): (Vec<_>, _) = (iri_pieces(expression)?.iter().rev().collect(), Vec::new());
        let mut is_first = true;
        for _ in 0..limits::rules::FOLLOWED_BINDS.most {
            let Some(next) = pending.pop() else { break };
            let binder = counted.id(next).and_then(|id| counted.binder(counted.probe(id).variable, id));
            let bound = binder.map(|id| counted.probe(id)).filter(|binder| matches!(binder.kind, Kind::Bind(_)));
            match call(bound.and_then(|bind| counted.expression(bind)).unwrap_or(next)) {
                Some(("CONCAT" | "+", operands)) => pending.extend(operands.iter().rev()),
                _ => {
                    pieces.extend(counted.id(next).map(|id| Piece { expression: next, id, is_first }));
                    is_first = false;
                }
            }
        }
        Some((expression, id, pieces))
    })
}

pub fn check(counted: &Counted, diagnostics: &mut Vec<Diagnostic>) {
    for (expression, id, pieces) in iris(counted) {
        diagnostics.extend(unencoded(counted, expression, id, &pieces));
        diagnostics.extend(
            pieces.iter().filter_map(|piece| whole_number(counted, piece).or_else(|| not_text(counted, piece))),
        );
    }
}

fn unencoded(counted: &Counted, expression: &Expression, id: ProbeId, pieces: &[Piece]) -> Option<Diagnostic> {
    let (probe, is_entity) = (counted.probe(id), matches!(call(expression), Some(("entity", _))));
    let (count, sample) = match probe.seen(Event::Invalid) {
        seen if is_entity => (seen.arrived, seen.example().filter(|_| seen.arrived > 0 && !counted.is_guarded(probe))?),
        _ => counted.failures(probe, &[Event::Failed])?,
    };
    let made = counted.tally.value(if is_entity { id } else { *probe.children.first()? }, sample)?;
    made.as_string().or(made.as_iri())?;
    let inputs: Vec<_> =
        pieces.iter().flat_map(|piece| counted.inputs(piece.id, sample).map(move |found| (piece, found))).collect();
    let is_open = |piece: &Piece| !piece.is_first && !matches!(call(piece.expression), Some(("ENCODE_FOR_URI", _)));
    let spoils = |text: &str| !is_valid_iri(&format!("x:/#{text}"));
    let culprit = inputs.iter().find(|(piece, found)| spoils(found.text()) && is_open(piece));
    let &(piece, found) = culprit.or(inputs.iter().find(|(_, found)| spoils(found.text()))).or(inputs.first())?;
    let outcome = match is_entity {
        true => "which other tools will refuse".into(),
        false => format!("so {} triples are lost", number(count, "its", "their")),
    };
    let message =
        format!("{} {} an invalid IRI, {outcome}", some([count, probe.entered], found), number(count, "makes", "make"));
    let span = if culprit.is_some() { piece.expression.span } else { expression.span };
    let diagnostic = Diagnostic::new(&INVALID_IRI, span, message).label(found.step.triple()?.object.span, "read here");
    let diagnostic = if is_entity {
        counted.of_some(diagnostic, count, probe.entered)
    } else {
        counted.failing(diagnostic, probe, count)
    };
    let (written, samples) = (span.of(counted.context.text), &found.step.seen(Event::Passed).samples);
    let has_numbers =
        samples.iter().any(|one| one.get(found.step.variable).is_some_and(|value| value.as_string().is_none()));
    Some(match culprit {
        Some(_) if has_numbers && call(piece.expression).is_none() => {
            diagnostic.rewrite(span, format!("ENCODE_FOR_URI(STR({written}))"))
        }
        Some(_) => diagnostic.rewrite(span, format!("ENCODE_FOR_URI({written})")),
        None => diagnostic
            .note(format!("it would be {}", quote(made.text())))
            .help("mend the value in the source, or replace what an IRI cannot hold"),
    })
}

fn whole_number(counted: &Counted, piece: &Piece) -> Option<Diagnostic> {
    let variable = if let Some(("STR", [inner])) = call(piece.expression) { inner } else { piece.expression };
    let (id, probe) = (counted.id(variable)?, counted.of(variable)?);
    // Among fractions, `7.0` is just what is meant. And CONCAT fails on a bare number.
    let seen = Some(probe.seen(Event::Whole)).filter(|seen| seen.arrived > 0 && probe.count(Event::Fraction) == 0)?;
    let is_taken = id != piece.id
        || !matches!(counted.expression(counted.probe(probe.parent?)).and_then(call), Some(("CONCAT", _)));
    let found = counted.inputs(id, seen.example()?).next()?;
    (is_taken && found.format() == "spreadsheet" && found.step.variable == probe.variable).then_some(())?;
    let (values, go) = (some([seen.arrived, probe.entered], found), number(seen.arrived, "goes", "go"));
    let message = format!("{values} {go} into the IRI with a decimal point, as a sheet has only doubles");
    let (cast, span) = (counted.context.repairs.iri(&format!("{XSD}integer")), piece.expression.span);
    let repaired = format!("STR({cast}({}))", variable.span.of(counted.context.text));
    let diagnostic = counted.of_some(Diagnostic::new(&INVALID_IRI, span, message), seen.arrived, probe.entered);
    Some(
        diagnostic
            .help(format!("write {}", quote(&repaired)))
            .guess((seen.count == probe.entered).then_some((span, repaired))),
    )
}

/// Where all the values are numbers, `argument-type` says so.
fn not_text(counted: &Counted, piece: &Piece) -> Option<Diagnostic> {
    let concat = counted.probe(counted.probe(piece.id).parent?);
    let (count, sample) = counted.failures(concat, &[Event::Failed]).filter(|(count, _)| *count < concat.entered)?;
    let value =
        counted.tally.value(piece.id, sample).filter(|value| value.is_literal() && value.as_string().is_none())?;
    let found =
        counted.inputs(piece.id, sample).find(|found| found.value() == Some(value) && value.language().is_none())?;
    let (values, are, their) =
        (some([count, concat.entered], found), number(count, "is", "are"), number(count, "its", "their"));
    let message = format!("{values} {are} no string, which this IRI needs, so {their} triples are lost");
    let diagnostic = Diagnostic::new(&INVALID_IRI, piece.expression.span, message).help("put STR around the variable");
    Some(counted.failing(diagnostic.label(found.step.triple()?.object.span, "read here"), concat, count))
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
        ("BIND(IRI(CONCAT('x:', ?n)) AS ?i) FILTER(?n != ?_name)", "hint", "?n"),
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
