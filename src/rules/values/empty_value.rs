//! `empty-value`

use rustc_hash::FxHashSet;

use super::calls::{call, iri_pieces};
use super::conditions::Tests;
use super::flow::{Flow, Flows, share};
use super::origins::Part;
use crate::base::text::Span;
use crate::engine::formats::CSV;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};
use crate::source::summary::{Step, Traits};

pub static EMPTY_VALUE: Rule = Rule {
    name: "empty-value",
    topic: topic::VALUES,
    severity: Severity::Warning,
    summary: "An empty cell is taken for a missing one.",
    reason: "An empty cell is the value `\"\"` unless `null-string` drops it. It matches in an OPTIONAL, passes \
             BOUND and COALESCE, and gives all its rows the same bare IRI. For an OPTIONAL alone this is a hint.",
    wrong: "SERVICE <x-sparql-anything:sheds.csv,csv.headers=true> {\n  \
              ?row xyz:shed ?shed OPTIONAL { ?row xyz:yard ?name }\n}\n\
            BIND(IRI(CONCAT(\"http://example.org/\", ?name)) AS ?yard)",
    right: "SERVICE <x-sparql-anything:sheds.csv,csv.headers=true> {\n  fx:properties fx:csv.null-string \"\" .\n  \
              ?row xyz:shed ?shed OPTIONAL { ?row xyz:yard ?name }\n}\n\
            BIND(IRI(CONCAT(\"http://example.org/\", ?name)) AS ?yard)",
    files: &[("sheds.csv", "shed,yard\nS1,north\nS2,\n")],
};

pub fn check(flows: &Flows, diagnostics: &mut Vec<Diagnostic>) {
    // Each column is said once, for the use that does most harm.
    let mut said = FxHashSet::default();
    let mut say = |flow, place: Span, outcome: &str, at_most| {
        let found = finding(flows, flow, place, outcome, at_most);
        diagnostics.extend(found.filter(|found| said.insert(found.span)));
    };
    for &expression in &flows.context.expressions {
        let Some(inside) = iri_pieces(expression).map(|pieces| flows.of_pieces(pieces)) else { continue };
        // One piece of several may well be empty.
        let (outcome, at_most) = match flows.count_origins(expression) {
            0 | 1 => ("the IRI is made all the same, with nothing in its place", Severity::Warning),
            _ => ("the IRI is made all the same, without this piece", Severity::Hint),
        };
        for flow in inside {
            say(flow, expression.span, outcome, at_most);
        }
    }
    for &expression in &flows.context.expressions {
        let (tried, outcome) = match call(expression) {
            Some(("BOUND", tried)) => (tried, "BOUND is true there"),
            Some(("COALESCE", [tried @ .., _])) => (tried, "COALESCE takes the empty text, and not what follows"),
            _ => continue,
        };
        for flow in tried.iter().flat_map(|one| flows.of(one)).filter(|&flow| flows.origin(flow).is_table()) {
            say(flow, expression.span, outcome, Severity::Warning);
        }
    }
    for origin in flows.origins.iter().filter(|origin| origin.is_table()) {
        let Part::Optional(keyword) = origin.part else { continue };
        for flow in flows.of_term(&origin.triple.object) {
            say(flow, keyword, "the OPTIONAL matches there too, with `\"\"`", Severity::Hint);
        }
    }
}

fn finding(flows: &Flows, flow: Flow, place: Span, outcome: &str, at_most: Severity) -> Option<Diagnostic> {
    if flows.tests(flow) != Tests::empty() {
        return None;
    }
    let origin = flows.origin(flow);
    let (count, example) = origin.values.those(|traits| traits.contains(Traits::EMPTY))?;
    let (is, first) = if count > 1 { ("are", ", first") } else { ("is", ",") };
    let line = Some(origin.place(example.line)).filter(|line| !line.is_empty()).map(|line| format!("{first}{line}"));
    let message = format!("{} {is} empty{}, and {outcome}", share(count, origin), line.unwrap_or_default());
    // An empty `csv.null-string` stops the engine at a blank header.
    let mut slots = origin.survey.summary.path(origin.slots[0].0).slots.iter();
    let may_stop =
        origin.block.settings.may_be("csv.headers", true) && slots.any(|slot| matches!(slot.step, Step::Column(_)));
    let key = if origin.survey.format.is(&CSV) && !may_stop { "csv.null-string" } else { "null-string" };
    let severity = flows.severity(flow, count, place).max(at_most);
    let diagnostic =
        Diagnostic::new(&EMPTY_VALUE, origin.triple.object.span, message).severity(severity).label(place, "used here");
    // An option has one value, and a required triple would take its whole row with it.
    Some(match origin.block.settings.get(key) {
        None if matches!(origin.part, Part::Optional(_)) => diagnostic
            .help(format!("set `{key}` to `\"\"`, so that an empty value gives no triple"))
            .guess(flows.context.repairs.set_option(origin.block, key, ""))
            .shares_cause(format!("{} {outcome}", origin.block.body.span.start)),
        None => diagnostic.help(format!("set `{key}` to `\"\"`, and put this triple into an OPTIONAL")),
        Some(_) => diagnostic.help("test for `\"\"` with IF or FILTER"),
    })
}

#[test]
fn an_empty_cell_is_bound() {
    let text = |rest: &str| {
        format!(
            "SERVICE <x-sparql-anything:sheds.csv,csv.headers=true> {{ ?r xyz:shed ?s OPTIONAL {{ ?r xyz:yard ?y }} }} {rest}"
        )
    };
    let empty = "at «?y»: 1 of 2 values of `yard` in sheds.csv is empty, on line 3, and";
    EMPTY_VALUE.assert_finds(&text("FILTER(!BOUND(?y))"), &format!("warning {empty} BOUND is true there"));
    EMPTY_VALUE.assert_finds(&text(""), &format!("hint {empty} the OPTIONAL matches there too, with `\"\"`"));
    EMPTY_VALUE.assert_passes(&text("BIND(IF(STRLEN(?y) > 0, IRI(CONCAT('x:', ?y)), ?none) AS ?i)"));
}
