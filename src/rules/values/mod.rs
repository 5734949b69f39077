//! What a query does to the rows of its sources. These rules ask questions of a counted run.

mod absent_value;
pub mod calls;
mod container_as_value;
pub mod counted;
mod difference;
mod dropped_rows;
mod empty_value;
mod failing_call;
mod failing_cast;
mod filters;
mod formula;
mod found;
mod invalid_iri;
mod joins;
mod merged_records;
mod multiplied_rows;
mod never_filled;
mod no_rows;

use self::counted::Counted;
pub use self::found::show;
use crate::base::limits;
use crate::base::text::Span;
use crate::eval::tally::Event;
use crate::rules::context::{Check, Context};
use crate::rules::diagnostic::Diagnostic;
use crate::rules::output::url_as_string;
use crate::rules::rule::{Rule, Severity, topic};

pub static ALL: &[&Rule] = &[
    &no_rows::NO_ROWS,
    &dropped_rows::DROPPED_ROWS,
    &absent_value::ABSENT_VALUE,
    &joins::DISJOINT_JOIN,
    &joins::UNMATCHED_KEYS,
    &multiplied_rows::MULTIPLIED_ROWS,
    &merged_records::MERGED_RECORDS,
    &never_filled::NEVER_FILLED,
    &invalid_iri::INVALID_IRI,
    &failing_cast::FAILING_CAST,
    &failing_call::FAILING_CALL,
    &empty_value::EMPTY_VALUE,
    &container_as_value::CONTAINER_AS_VALUE,
];

/// Where a block may read several files, one file is enough for a finding of these.
pub static ABOUT_ONE_FILE: &[&Rule] =
    &[&invalid_iri::INVALID_IRI, &failing_cast::FAILING_CAST, &failing_call::FAILING_CALL, &empty_value::EMPTY_VALUE];

/// These tell what comes of a fault, which another rule may know the cause of.
static SYMPTOMS: &[&Rule] = &[
    &no_rows::NO_ROWS,
    &dropped_rows::DROPPED_ROWS,
    &joins::UNMATCHED_KEYS,
    &multiplied_rows::MULTIPLIED_ROWS,
    &never_filled::NEVER_FILLED,
    &failing_call::FAILING_CALL,
];

pub const CHECKS: &[Check] = &[formula::check, check];

fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    let Some(counted) = Counted::new(context) else { return };
    let mut found = Vec::new();
    for check in [
        invalid_iri::check,
        failing_cast::check,
        failing_call::check,
        empty_value::check,
        absent_value::check,
        joins::check_comparisons,
        container_as_value::check,
        url_as_string::check_values,
    ] {
        check(&counted, &mut found);
    }
    // The rows that a step drops get one explanation.
    for (id, step) in counted.tally.steps().filter(|(_, step)| step.count(Event::Dropped) > 0 || step.left() == 0) {
        let is_explained = found.iter().any(|one| one.effect.is_some() && !one.is_remark && touches(one, step.span));
        // A few rows at the start of a run show nothing.
        let is_too_soon = counted.tally.is_cut
            && step.left() == 0
            && step.entered < limits::count::SAMPLES.most as u64
            && step.count(Event::Loose) == 0;
        if step.entered > 0 && !is_explained && !is_too_soon {
            let explainers = [joins::explain, dropped_rows::explain, no_rows::explain];
            found.extend(explainers.iter().find_map(|explain| explain(&counted, id)));
        }
    }
    for check in [dropped_rows::check_first, multiplied_rows::check, merged_records::check, never_filled::check] {
        check(&counted, &mut found);
    }
    diagnostics.extend(found);
}

fn touches(diagnostic: &Diagnostic, place: Span) -> bool {
    let mut spans = [diagnostic.span].into_iter().chain(diagnostic.labels.iter().map(|(span, _)| *span));
    spans.any(|span| place.contains(span))
}

/// Takes out what only follows from a fault that another rule has found in the query's text or in its source's shape.
pub fn drop_symptoms(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    let is_cause = |one: &&Diagnostic| {
        one.severity != Severity::Hint && ![topic::VALUES, topic::OUTPUT, topic::SLICING].contains(&one.rule.topic)
    };
    let (mut places, mut misread) = (Vec::new(), Vec::new());
    for cause in diagnostics.iter().filter(is_cause) {
        // A source that is misread spoils all of its block.
        let is_misread = cause.root_rule().topic == topic::OPTIONS || crate::rules::data::MISREAD.contains(&cause.rule);
        let block = context.algebra.blocks.iter().rfind(|block| is_misread && block.span().contains(cause.span));
        misread.extend(block.map(|block| block.span()));
        places.extend([cause.span].into_iter().chain(cause.labels.iter().map(|(span, _)| *span)));
    }
    let steps: Vec<_> = context.tally.iter().flat_map(|tally| tally.steps()).map(|(_, step)| step.span).collect();
    diagnostics.retain(|one| {
        let step = steps.iter().copied().rfind(|step| step.contains(one.span)).unwrap_or(one.span);
        let is_caused = |place: &Span| place.contains(one.span) || step.contains(*place);
        let is_misread = one.rule.topic == topic::VALUES
            && !ABOUT_ONE_FILE.contains(&one.rule)
            && misread.iter().any(|block| block.contains(one.span));
        !is_misread && (!SYMPTOMS.contains(&one.rule) || !places.iter().any(is_caused))
    });
}
