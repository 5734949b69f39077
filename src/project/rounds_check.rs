//! One report for a query that is run with several sets of values.

use std::collections::BTreeMap;

use super::rounds::Rounds;
use crate::base::budget::Budget;
use crate::base::gap::{Gap, Reason};
use crate::base::limits::project::CHECKED_ROUNDS;
use crate::base::text::{Lines, Span, quote};
use crate::report::check::{check, check_with_sources};
use crate::report::finding::Finding;
use crate::report::options::Options;
use crate::report::verdict::{Report, Unchecked, Verdict};
use crate::rules::Severity;
use crate::source::Sources;

impl Rounds {
    /// Checks a query in each round. What is wrong in only some is at most a warning, and its repair only offered.
    pub fn check(&self, text: &str, options: &Options, sources: Option<&dyn Sources>) -> Report {
        let (rounds, budget) = (self.felt_by(text), Budget::start(options.timeout));
        let in_round = |round| {
            let mut options = options.clone();
            options.values.extend(rounds.values(round));
            options.timeout = budget.left();
            sources.map_or_else(|| check(text, &options), |sources| check_with_sources(text, &options, sources))
        };
        let (count, mut merged) = (rounds.count(), in_round(0));
        if count <= 1 {
            return merged;
        }
        let (mut found, mut checked) = (Tally::default(), 1);
        found.add(std::mem::take(&mut merged.findings), 0);
        let wanted = count.min(CHECKED_ROUNDS.most);
        while checked < wanted && budget.check().is_ok() {
            let round = checked * (count - 1) / (wanted - 1);
            let mut next = in_round(round);
            found.add(std::mem::take(&mut next.findings), round);
            absorb(&mut merged, next);
            checked += 1;
        }
        if checked < count {
            let reason = if checked < wanted { Reason::Timeout } else { Reason::Limit(&CHECKED_ROUNDS) };
            merged.unchecked.extend(Unchecked::list(vec![Gap { span: Span::default(), reason }], &Lines::new(text)));
        }
        merged.unchecked.sort_by_key(|part| (part.location.bytes.start, part.location.bytes.end, part.reason.clone()));
        merged.unchecked.dedup();
        merged.sources.sort_by_key(|source| source.line);
        merged.findings = found.0.into_values().map(|seen| seen.finish(&rounds, checked)).collect();
        merged
    }
}

fn absorb(merged: &mut Report, next: Report) {
    if merged.verdict == Verdict::Unsatisfiable && next.verdict != Verdict::Unsatisfiable {
        (merged.verdict, merged.patterns) = (next.verdict, next.patterns);
    }
    add_new(&mut merged.sources, next.sources);
    add_new(&mut merged.unread_sources, next.unread_sources);
    merged.unchecked.extend(next.unchecked);
    merged.depends_on_release |= next.depends_on_release;
    merged.hidden_hints = merged.hidden_hints.max(next.hidden_hints);
}

fn add_new<T: PartialEq>(known: &mut Vec<T>, mut more: Vec<T>) {
    more.retain(|one| !known.contains(one));
    known.extend(more);
}

/// The findings of all rounds, by their place and rule.
#[derive(Default)]
struct Tally(BTreeMap<(usize, usize, &'static str), Seen>);

struct Seen {
    finding: Finding,
    rounds: Vec<usize>,
}

impl Tally {
    fn add(&mut self, findings: Vec<Finding>, round: usize) {
        for finding in findings {
            let key = (finding.location.bytes.start, finding.location.bytes.end, finding.rule.name);
            let seen = self.0.entry(key).or_insert_with(|| Seen { finding: finding.clone(), rounds: Vec::new() });
            seen.finding.severity = seen.finding.severity.max(finding.severity);
            if let Some(fix) = &mut seen.finding.fix {
                fix.is_certain &= Some(&*fix) == finding.fix.as_ref();
            }
            if seen.rounds.last() != Some(&round) {
                seen.rounds.push(round);
            }
        }
    }
}

impl Seen {
    fn finish(self, rounds: &Rounds, checked: usize) -> Finding {
        let mut finding = self.finding;
        let is_everywhere = self.rounds.len() == checked;
        if let Some(fix) = &mut finding.fix {
            fix.is_certain &= is_everywhere && checked == rounds.count();
        }
        if !is_everywhere {
            let values =
                rounds.values(self.rounds[0]).into_iter().map(|(name, value)| quote(&format!("{name}={value}")));
            let (count, values) = (self.rounds.len(), values.collect::<Vec<_>>().join(" and "));
            finding.notes.push(format!("this holds for {count} of {checked} sets of values, first for {values}"));
            if !finding.rule.is_failure() {
                finding.severity = finding.severity.max(Severity::Warning);
            }
        }
        finding
    }
}
