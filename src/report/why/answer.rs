//! What `why` answers.

use crate::engine::Engine;
use crate::report::finding::Finding;
use crate::report::funnel::FunnelStep;
use crate::rules::{CauseKind, Severity};

/// The rows at each step of a query, and what takes them away or makes too many.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Funnel {
    /// The solutions of a SELECT, or the distinct triples of a CONSTRUCT.
    pub rows: u64,
    /// Whether those are triples.
    pub is_graph: bool,
    /// False if only a part of the data was read, or a part of the query run. The notes say which.
    pub is_complete: bool,
    /// In the order that a reader follows, with the template last.
    pub steps: Vec<FunnelStep>,
    /// The most likely first.
    pub causes: Vec<Cause>,
    /// What was left out, and where the engine may count otherwise.
    pub notes: Vec<String>,
}

/// One reason why a query gives other rows than its author may expect.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cause {
    /// What it does to the rows.
    pub kind: CauseKind,
    /// Its place, its sentence and its advice. The notes are the evidence. A hint may well be meant.
    pub finding: Finding,
}

impl Funnel {
    /// Adds what is different on the oldest release, and marks the causes that only one of the two has.
    pub(super) fn compare(&mut self, oldest: Funnel) {
        let key = |cause: &Cause| (cause.kind, cause.finding.location.bytes.start, cause.finding.severity);
        let [new_keys, old_keys] =
            [&self.causes, &oldest.causes].map(|causes| causes.iter().map(key).collect::<Vec<_>>());
        let mut added: Vec<_> = oldest.causes.into_iter().filter(|cause| !new_keys.contains(&key(cause))).collect();
        for cause in self.causes.iter_mut().filter(|cause| !old_keys.contains(&key(cause))) {
            cause.finding.message.insert_str(0, "on the newest release, ");
        }
        for cause in &mut added {
            cause.finding.message.insert_str(0, &format!("on {}, ", Engine::first()));
        }
        if oldest.rows != self.rows || oldest.steps != self.steps {
            let (release, rows) = (Engine::first(), oldest.rows);
            let other =
                if rows == self.rows { "other rows at some steps".into() } else { format!("a result of {rows}") };
            self.notes.push(format!(
                "these counts follow the newest release, and {release} has {other}; `--engine` names yours"
            ));
        }
        // What is likely a fault there goes before what is likely meant here.
        let at = self
            .causes
            .iter()
            .position(|cause| cause.finding.severity == Severity::Hint && cause.kind != CauseKind::NoRows);
        let rest = self.causes.split_off(at.unwrap_or(self.causes.len()));
        let (faults, others): (Vec<_>, Vec<_>) =
            added.into_iter().partition(|cause| cause.finding.severity != Severity::Hint);
        self.causes.extend(faults.into_iter().chain(rest).chain(others));
    }
}
