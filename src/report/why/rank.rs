//! Which findings are causes, and in what order.

use crate::eval::tally::Tally;
use crate::rules::{CauseKind, Diagnostic, Severity, stops_engine, topic};

/// What a finding does to the rows. That of a rule which counts none follows from its place.
pub fn effect(found: &Diagnostic, tally: &Tally) -> Option<(CauseKind, f64)> {
    let rule = found.root_rule();
    let is_about_rows =
        ![topic::OUTPUT, topic::SLICING, topic::VALUES, topic::INPUT, topic::DIRECTIVES].contains(&rule.topic);
    let step = tally.steps().map(|(_, step)| step).filter(|step| step.span.contains(found.span)).last();
    let kind = match step {
        _ if found.effect.is_some() || found.severity == Severity::Hint || !is_about_rows => return found.effect,
        _ if stops_engine(rule) && (tally.stop.is_some() || found.severity == Severity::Error) => CauseKind::Stops,
        _ if found.aside.is_none() && (tally.results[0] == 0 || tally.lacks_rows) => CauseKind::NoRows,
        Some(step) if step.left() > step.entered && step.entered > 1 => CauseKind::MultipliesRows,
        Some(step) if step.left() > 0 && step.left() < step.entered => CauseKind::LosesRows,
        _ if rule.topic == topic::OPTIONS => CauseKind::LosesRows,
        _ => CauseKind::NeverBound,
    };
    Some((kind, 1.0))
}

/// What leaves no row at all comes first. Then the surer cause does, and then the one that touches more rows.
pub fn rank(found: &Diagnostic, tally: &Tally) -> f64 {
    let Some((kind, share)) = effect(found, tally) else { return 0.0 };
    let sureness = match found.severity {
        Severity::Error => 6.0,
        Severity::Warning => 4.0,
        _ if found.is_remark => 0.0,
        _ => 0.5,
    };
    let harm = match kind {
        CauseKind::Stops => 20.0,
        CauseKind::NoRows => 10.0,
        _ => 0.0,
    };
    sureness + harm + share
}
