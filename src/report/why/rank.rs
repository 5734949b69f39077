//! Which findings are causes, and in what order.

use crate::eval::tally::{Event, Kind, Probe, Tally};
use crate::rules::{CauseKind, Diagnostic, Severity, stops_engine, topic};

/// What a finding does to the rows. That of a rule which counts none follows from its place.
pub fn effect(found: &Diagnostic, tally: &Tally) -> Option<(CauseKind, f64)> {
    let rule = found.root_rule();
    let is_about_rows =
        ![topic::OUTPUT, topic::SLICING, topic::VALUES, topic::INPUT, topic::DIRECTIVES].contains(&rule.topic);
    let step = tally
        .steps()
        .map(|(_, step)| step)
        .filter(|step| step.span.contains(found.span) && !matches!(step.kind, Kind::Group | Kind::Join))
        .last();
    // It is blamed for an empty result if the rows end where it is, or if that is not known.
    let ends_rows = |step: &Probe| step.entered > 0 && step.left() == 0;
    let is_at_end = step.map_or(tally.lacks_rows, ends_rows)
        || found.severity == Severity::Error
        || !tally
            .steps()
            .any(|(_, step)| ends_rows(step) && matches!(step.kind, Kind::Triple(_) | Kind::Filter | Kind::Join));
    let kind = match step {
        _ if found.effect.is_some() || found.severity == Severity::Hint || !is_about_rows => return found.effect,
        _ if stops_engine(rule) && (tally.stop.is_some() || tally.lacks_rows || found.severity == Severity::Error) => {
            CauseKind::Stops
        }
        _ if found.aside.is_none() && tally.results[0] == 0 && is_at_end => CauseKind::NoRows,
        _ if found.aside.is_none() && found.severity == Severity::Error && rule.topic != topic::NAMES => {
            CauseKind::NoRows
        }
        Some(step) if step.count(Event::Loose) > 0 && step.left() > step.entered && step.entered > 1 => {
            CauseKind::MultipliesRows
        }
        Some(step) if step.left() > 0 && step.count(Event::Dropped) > 0 => CauseKind::LosesRows,
        None if found.aside.is_none() && rule.topic != topic::NAMES => CauseKind::LosesRows,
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
