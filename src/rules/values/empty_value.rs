//! `empty-value`

use rustc_hash::FxHashSet;

use super::calls::{call, constant};
use super::counted::{Counted, Part};
use super::found::{Found, number, rows, share, some};
use super::invalid_iri::iris;
use crate::base::text::Span;
use crate::eval::tally::{Event, Kind, ProbeId};
use crate::function::term::Term;
use crate::rules::diagnostic::{CauseKind, Diagnostic};
use crate::rules::rule::{Rule, Severity, topic};
use crate::source::summary::PathStep;

pub static EMPTY_VALUE: Rule = Rule {
    name: "empty-value",
    topic: topic::VALUES,
    severity: Severity::Warning,
    summary: "An empty cell is taken for a missing one.",
    reason: "An empty cell is the value `\"\"` unless `null-string` drops it. It matches in an OPTIONAL, passes \
             BOUND, COALESCE and EXISTS, and gives all its rows the same bare IRI. For an OPTIONAL alone this is a hint. \
             `<>` is no empty value either.",
    wrong: "SERVICE <x-sparql-anything:sheds.csv,csv.headers=true> {\n  \
              ?row xyz:shed ?shed OPTIONAL { ?row xyz:yard ?name }\n}\n\
            BIND(IRI(CONCAT(\"http://example.org/\", ?name)) AS ?yard)",
    right: "SERVICE <x-sparql-anything:sheds.csv,csv.headers=true> {\n  fx:properties fx:csv.null-string \"\" .\n  \
              ?row xyz:shed ?shed OPTIONAL { ?row xyz:yard ?name }\n}\n\
            BIND(IRI(CONCAT(\"http://example.org/\", ?name)) AS ?yard)",
    files: &[("sheds.csv", "shed,yard\nS1,north\nS2,\n")],
};

/// A place that takes an empty value for a full one.
struct Use {
    id: ProbeId,
    place: Span,
    outcome: &'static str,
    at_most: Severity,
    /// In other formats, an empty text is seldom there for a missing value.
    needs_table: bool,
}

pub fn check(counted: &Counted, diagnostics: &mut Vec<Diagnostic>) {
    let mut uses = Vec::new();
    for (expression, _, pieces) in iris(counted).filter(|(_, id, _)| !counted.is_guarded(counted.probe(*id))) {
        // One piece of several may well be empty.
        let (outcome, at_most) = match pieces.iter().filter(|piece| !counted.origins(piece.id).is_empty()).count() {
            0 | 1 => ("the IRI is made all the same, with nothing in its place", Severity::Warning),
            _ => ("the IRI is made all the same, without this piece", Severity::Hint),
        };
        let place = expression.span;
        uses.extend(pieces.iter().map(|piece| Use { id: piece.id, place, outcome, at_most, needs_table: false }));
    }
    let in_table = |id, place, outcome, at_most| Use { id, place, outcome, at_most, needs_table: true };
    for &(expression, id) in &counted.evaluated {
        let (tried, outcome) = match call(expression) {
            Some(("BOUND", tried)) => (tried, "BOUND is true there"),
            Some(("COALESCE", [tried @ .., last])) if constant(last) != Some("") => {
                (tried, "COALESCE takes the empty text, and not what follows")
            }
            _ => continue,
        };
        // BOUND is counted as its variable.
        let is_bound = counted.probe(id).variable.is_some();
        let variables = tried.iter().filter(|one| one.variable().is_some());
        let variables = variables.filter_map(|one| if is_bound { Some(id) } else { counted.id(one) });
        uses.extend(variables.map(|id| in_table(id, expression.span, outcome, Severity::Warning)));
    }
    for (id, step) in counted.tally.steps() {
        let Some(object) = step.triple().map(|triple| &triple.object) else { continue };
        let is_only_asked_for = object.variable().is_none_or(|name| counted.context.mentions(name).len() == 1);
        uses.extend(match counted.part(step) {
            Part::Optional(keyword) => {
                Some(in_table(id, keyword, "the OPTIONAL matches there too, with `\"\"`", Severity::Hint))
            }
            Part::Test
                if is_only_asked_for
                    && step.subject.is_some_and(|subject| {
                        !step.binds.contains(&subject) || counted.binders(subject).len() > 1
                    }) =>
            {
                let test = counted.tally.around(step).find(|outer| matches!(outer.kind, Kind::Minus | Kind::Filter));
                test.map(|test| in_table(id, test.span, "this test takes that for a value", Severity::Warning))
            }
            _ => None,
        });
    }
    // Each column is said once, for the use that does most harm.
    let mut said = FxHashSet::default();
    diagnostics.extend(uses.iter().filter_map(|one| finding(counted, one)).filter(|found| said.insert(found.span)));
    diagnostics.extend(counted.evaluated.iter().filter_map(|&(_, id)| base_for_nothing(counted, id)));
}

fn finding(counted: &Counted, &Use { id, place, outcome, at_most, needs_table }: &Use) -> Option<Diagnostic> {
    let (probe, seen) = (counted.probe(id), counted.probe(id).seen(Event::Empty));
    let step = counted
        .tally
        .steps()
        .map(|(_, step)| step)
        .find(|step| step.span.contains(place) && step.left() < step.entered);
    let step = step.filter(|step| matches!(step.kind, Kind::Minus | Kind::Filter));
    // In a filter, the harm may be that the row is dropped.
    let count = if step.is_some() && probe.triple().is_none() { seen.count } else { seen.arrived };
    let sample = seen.example().filter(|_| count > 0 && !(needs_table && counted.is_tested(probe)))?;
    let inputs: Vec<_> = counted.inputs(id, sample).collect();
    let all = probe.triple().map_or(probe.entered, |_| probe.left());
    let Some(&found) = inputs.iter().find(|found| found.text().is_empty()) else {
        let found = inputs.first().filter(|_| !needs_table)?;
        let message = format!("this is empty for {}, and {outcome}", some([count, all], *found).trim_end_matches(','));
        let diagnostic = Diagnostic::new(&EMPTY_VALUE, probe.span, message)
            .severity(at_most)
            .help("test for `\"\"` with IF or FILTER");
        return Some(counted.of_some(diagnostic, count, all).effect(CauseKind::LosesRows, count, all));
    };
    let all = if probe.variable == found.step.variable { all.min(found.step.left()) } else { all };
    let line = Some(found.place())
        .filter(|line| !line.is_empty())
        .map(|line| format!("{}{line}", number(count, ",", ", first")));
    let (values, is) = (share([count.min(all), all], &found.title()), number(count, "is", "are"));
    let message = format!("{values} {is} empty{}, and {outcome}", line.unwrap_or_default());
    let diagnostic = Diagnostic::new(&EMPTY_VALUE, found.step.triple()?.object.span, message).severity(at_most);
    let diagnostic = counted.of_some(diagnostic.label(place, "used here"), count, all);
    let diagnostic = match step {
        Some(step) => diagnostic.effect(counted.kind(step), count, all),
        None if at_most == Severity::Warning => diagnostic.effect(CauseKind::LosesRows, count, all),
        None => diagnostic,
    };
    (!needs_table || found.is_table()).then(|| advised(counted, diagnostic, found, outcome))
}

fn advised(counted: &Counted, diagnostic: Diagnostic, found: Found, outcome: &str) -> Diagnostic {
    let (block, survey) = (found.block(), &counted.context.sources[found.step.block].survey);
    // An empty `csv.null-string` stops the engine at a blank header.
    let has_blank =
        survey.iter().flat_map(|survey| survey.summary.slots()).any(|slot| matches!(slot.step, PathStep::Column(_)));
    let may_stop = block.settings.may_be("csv.headers", true) && has_blank;
    let key = if found.format() == "csv" && !may_stop { "csv.null-string" } else { "null-string" };
    // An option has one value, and a required triple would take its whole row with it.
    match (block.settings.get(key), counted.part(found.step)) {
        (None, Part::Optional(_)) => diagnostic
            .help(format!("set `{key}` to `\"\"`, so that an empty value gives no triple"))
            .guess(counted.context.repairs.set_option(block, key, ""))
            .shares_cause(format!("{} {outcome}", block.body.span.start)),
        (None, Part::Required) => {
            diagnostic.help(format!("set `{key}` to `\"\"`, and put this triple into an OPTIONAL"))
        }
        _ => diagnostic.help("test for `\"\"` with IF or FILTER"),
    }
}

/// `<>` is the base IRI, and not the lack of one.
fn base_for_nothing(counted: &Counted, id: ProbeId) -> Option<Diagnostic> {
    let (probe, context) = (counted.probe(id), counted.context);
    let Some(("IF" | "COALESCE", [_, choices @ ..])) = call(counted.expression(probe)?) else { return None };
    let empty = choices.iter().find(|choice| choice.span.of(context.text) == "<>")?;
    let step = counted.step_of(probe).filter(|_| !counted.is_guarded(probe))?;
    let samples = &step.seen(Event::Passed).samples;
    let is_base = |value: &Term| value.as_iri() == constant(empty);
    let counts = [
        samples.iter().filter(|one| one.has_arrived && one.get(step.variable).is_some_and(is_base)).count() as u64,
        samples.len() as u64,
    ];
    let is_made = context.query.made().iter().any(|triple| {
        context.tally.and_then(|tally| tally.variables.get(&triple.object.span)).copied() == step.variable
    });
    let first = if step.left() > counts[1] { "first row" } else { "row" };
    let message = format!(
        "`<>` is the base IRI, and not the lack of a value, so {} get that one IRI for {}",
        rows(counts, first),
        counted.name(step.variable)
    );
    let diagnostic =
        Diagnostic::new(&EMPTY_VALUE, empty.span, message).effect(CauseKind::MultipliesRows, counts[0], counts[1]);
    (counts[0] > 1 && is_made).then(|| diagnostic.help("write a variable that nothing binds, such as `?undefined`"))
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
    let test = "SERVICE <x-sparql-anything:sheds.csv,csv.headers=true> { ?r xyz:shed ?s MINUS { ?r xyz:yard ?y } }";
    EMPTY_VALUE.assert_finds(test, &format!("warning {empty} this test takes that for a value"));
    EMPTY_VALUE.assert_passes(&test.replace("?y }", "?y FILTER(?y != '') }"));
    EMPTY_VALUE.assert_passes(&text("BIND(IF(STRLEN(?y) > 0, IRI(CONCAT('x:', ?y)), ?none) AS ?i)"));
}
