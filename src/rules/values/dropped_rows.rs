//! `dropped-rows`

use rustc_hash::FxHashMap;

use super::flow::Flows;
use super::origins::{Origin, Part};
use crate::base::text::{Span, quote};
use crate::base::vocabulary::FX_ANY_SLOT;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::repairs::Repairs;
use crate::rules::rule::{Rule, Severity, topic};
use crate::source::summary::Step;

pub static DROPPED_ROWS: Rule = Rule {
    name: "dropped-rows",
    topic: topic::VALUES,
    severity: Severity::Warning,
    summary: "Records that lack one key are lost whole.",
    reason: "The first of a row of OPTIONALs picks the records for all the others, unless a triple before it \
             does. A required triple does the same, which is often meant, so that is a hint.",
    wrong: "SERVICE <x-sparql-anything:masts.json> {\n  \
              OPTIONAL { ?mast xyz:height ?height } OPTIONAL { ?mast xyz:code ?code }\n}",
    right: "SERVICE <x-sparql-anything:masts.json> {\n  [] fx:anySlot ?mast .\n  \
              OPTIONAL { ?mast xyz:height ?height } OPTIONAL { ?mast xyz:code ?code }\n}",
    files: &[("masts.json", r#"[{"code": "M1", "height": 30}, {"code": "M2"}]"#)],
};

pub fn check(flows: &Flows, diagnostics: &mut Vec<Diagnostic>) {
    let mut by_subject = FxHashMap::<_, Vec<_>>::default();
    for origin in &flows.origins {
        by_subject.entry((origin.block.body.span, &origin.triple.subject.kind)).or_default().push(origin);
    }
    for origins in by_subject.values().filter(|origins| origins.len() > 1) {
        let mut origins: Vec<_> = origins.iter().filter(|origin| origin.triple.object.literal().is_none()).collect();
        origins.sort_by_key(|origin| origin.triple.span);
        for origin in &origins {
            let has_followers = || origins.iter().any(|other| other.is_optional() && other.part != origin.part);
            diagnostics.extend(match origin.part {
                Part::Optional(keyword) if origin.is_first && has_followers() => {
                    leading(origin, keyword, flows.context.repairs)
                }
                Part::Required => required(origin, flows.context.repairs),
                _ => None,
            });
        }
    }
}

/// "1 of 2 records lacks `height` in a.json, as on line 3"
fn lacking(origin: &Origin) -> Option<String> {
    let summary = &origin.survey.summary;
    // The sheets of a workbook are different tables, and the elements of a page are no records.
    let has_records = summary.sheets.len() < 2 && origin.survey.format.name != "html" && !origin.is_rough;
    let is_key =
        origin.triple.predicate().is_some() && origin.slots.iter().all(|(_, slot)| slot.step == origin.slots[0].1.step);
    if !has_records || !is_key || !matches!(origin.slots[0].1.step, Step::Key(_) | Step::Column(_)) {
        return None;
    }
    let records: u64 = origin.slots.iter().map(|&(owner, _)| summary.path(owner).count).sum();
    let count = records.checked_sub(origin.slots.iter().map(|(_, slot)| slot.holders).sum())?;
    let line = origin.slots.iter().filter_map(|(_, slot)| slot.lacking_line).min()?;
    // A title above the header is no record, and neither is a blank row.
    let is_title = count < summary.header_row as u64 + summary.blank_rows && line < summary.header_row as u64;
    let are_blank = count == summary.blank_rows && origin.block.settings.known("null-string") == Some("");
    if count == 0 || count >= records || is_title || are_blank {
        return None;
    }
    let (noun, lack) = (if origin.is_table() { "rows" } else { "records" }, if count > 1 { "lack" } else { "lacks" });
    Some(format!("{count} of {records} {noun} {lack} {}, as{}", origin.title(), origin.place(line)))
}

fn leading(origin: &Origin, keyword: Span, repairs: Repairs) -> Option<Diagnostic> {
    let message = format!("{}, and the first OPTIONAL picks the records for all, so those are lost", lacking(origin)?);
    let summary = &origin.survey.summary;
    let is_item = |&(owner, _): &_| {
        let mut slots = summary.path(owner).parent.into_iter().flat_map(|parent| &summary.path(parent).slots);
        slots.any(|slot| slot.step == Step::Items && slot.children.contains(&owner))
    };
    let diagnostic = Diagnostic::new(&DROPPED_ROWS, keyword.to(origin.triple.span), message);
    Some(match origin.triple.subject.variable() {
        Some(name) if origin.slots.iter().all(is_item) => {
            let triple = format!("[] {} ?{name} .", repairs.iri(FX_ANY_SLOT));
            let edit = (Span::new(keyword.start, keyword.start), format!("{triple} "));
            diagnostic.help(format!("pick the records first, with {}", quote(&triple))).guess(Some(edit))
        }
        _ => diagnostic.help("pick the records first, with a triple that all of them match"),
    })
}

fn required(origin: &Origin, repairs: Repairs) -> Option<Diagnostic> {
    let (triple, text) = (origin.triple, repairs.text);
    let message = format!("{}, and those give no row at all", lacking(origin)?);
    let diagnostic = Diagnostic::new(&DROPPED_ROWS, triple.span, message).severity(Severity::Hint);
    // Only the end of a statement can be cut off without a change to the rest.
    let (before, after) = (text[..triple.span.start].trim_end(), text[triple.span.end..].trim_start());
    let is_last = !origin.is_first && after.starts_with(['.', '}']) && triple.object.variable().is_some();
    let subject = if is_last { triple.subject.variable() } else { None };
    let edit = subject.and_then(|subject| {
        let optional = format!("OPTIONAL {{ ?{subject} {} }}", triple.verb_span.to(triple.object.span).of(text));
        match before.strip_suffix(';') {
            Some(kept) => Some((
                Span::new(kept.len(), triple.span.end),
                format!(".{}{optional}", &text[before.len()..triple.span.start]),
            )),
            None => (triple.span.start == triple.subject.span.start).then_some((triple.span, optional)),
        }
    });
    Some(diagnostic.help("if that is not meant, put this triple into an OPTIONAL").guess(edit))
}

#[test]
fn a_required_key_is_a_hint() {
    let text = |body: &str| format!("SERVICE <x-sparql-anything:masts.json> {{ ?m xyz:code ?c {body} }}");
    let message = "1 of 2 records lacks `height` in masts.json, as on line 1, and those give no row at all";
    DROPPED_ROWS.assert_finds(&text("; xyz:height ?h"), &format!("hint at «xyz:height ?h»: {message}"));
    DROPPED_ROWS.assert_passes(&text("OPTIONAL { ?m xyz:height ?h } OPTIONAL { ?m xyz:code ?d }"));
}
