//! What holds on every release in play, from what was found on each.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::reading::SourceReport;
use super::verdict::{PatternReport, Verdict};
use crate::base::gap::Gap;
use crate::base::text::Span;
use crate::engine::Outcome;
use crate::engine::release::{self, Release};
use crate::eval::tally::Tally;
use crate::rules::{Diagnostic, Severity, release_conflict};

/// What was found on one build of the engine.
pub struct Run {
    pub verdict: Verdict,
    pub patterns: Vec<PatternReport>,
    pub diagnostics: Vec<Diagnostic>,
    pub sources: Vec<SourceReport>,
    pub gaps: Vec<Gap>,
    /// The edits of certain repairs that could remove or change a value of the result.
    pub harmful: Vec<Span>,
    /// The count of its rows, on the first build and with the first of its files.
    pub tally: Option<Rc<Tally>>,
}

impl Default for Run {
    fn default() -> Self {
        let (patterns, diagnostics, sources, gaps, harmful, tally) = Default::default();
        Self { verdict: Verdict::Skipped, patterns, diagnostics, sources, gaps, harmful, tally }
    }
}

impl Run {
    /// Adds the next operation of an update. The whole is unsatisfiable only if each one is.
    pub fn append(&mut self, next: Run) {
        let order = [Verdict::Skipped, Verdict::Unsatisfiable, Verdict::Satisfiable, Verdict::Unknown];
        self.verdict =
            order.into_iter().rfind(|one| [self.verdict, next.verdict].contains(one)).unwrap_or(next.verdict);
        self.patterns.extend(next.patterns);
        self.diagnostics.extend(next.diagnostics);
        self.sources.extend(next.sources);
        self.gaps.extend(next.gaps);
        self.harmful.extend(next.harmful);
        self.tally = self.tally.take().or(next.tally);
    }

    fn count(&self, severity: Severity) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).count()
    }
}

type Key = (Span, &'static str);

fn key(diagnostic: &Diagnostic) -> Key {
    (diagnostic.span, diagnostic.root_rule().name)
}

/// The run that holds for all, and whether naming the release would tell more.
pub fn combine(mut runs: Vec<Outcome<Run>>) -> (Run, bool) {
    if runs.len() == 1 {
        return (runs.remove(0).value, false);
    }
    // Where a release may behave in several ways, it is given the benefit of the doubt.
    let best_of = |release: Release| {
        let builds = runs.iter().filter(|run| run.releases.contains(&release)).map(|run| &run.value);
        Some((release, builds.min_by_key(|run| [Severity::Error, Severity::Warning].map(|one| run.count(one)))?))
    };
    let best: Vec<_> = Release::ALL.into_iter().filter_map(best_of).collect();
    let by_key: Vec<FxHashMap<Key, &Diagnostic>> =
        best.iter().map(|(_, run)| run.diagnostics.iter().map(|one| (key(one), one)).collect()).collect();

    let (mut diagnostics, mut partial, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
    for diagnostic in best.iter().flat_map(|(_, run)| &run.diagnostics).filter(|one| seen.insert(key(one))) {
        let found = by_key.iter().map(|known| known.get(&key(diagnostic)).copied());
        let releases =
            best.iter().zip(found.clone()).filter(|(_, one)| one.is_some()).map(|((release, _), _)| *release);
        match found.collect::<Option<Vec<_>>>() {
            Some(all) => {
                // What is a fault on one release may be only a hint on the others.
                let mildest = all.iter().map(|one| one.severity).max().unwrap_or(Severity::Hint);
                let is_worse = |(one, _): &(&&Diagnostic, _)| one.severity < mildest && mildest == Severity::Hint;
                let worse: Vec<_> = all.iter().zip(releases).filter(is_worse).collect();
                match worse.first() {
                    Some((one, _)) => partial.push((**one, worse.iter().map(|(_, release)| *release).collect())),
                    None => diagnostics.extend(weakest(&all)),
                }
            }
            None => partial.push((diagnostic, releases.collect::<Vec<_>>())),
        }
    }
    let in_play: Vec<_> = best.iter().map(|(release, _)| *release).collect();
    let is_open = settle(partial, &in_play, &mut diagnostics);

    let hope = |verdict| [Verdict::Unsatisfiable, Verdict::Unknown].iter().position(|&low| low == verdict).unwrap_or(2);
    let verdict = runs.iter().map(|run| run.value.verdict).max_by_key(|&verdict| hope(verdict));
    let mut patterns = runs[0].value.patterns.clone();
    for run in &runs[1..] {
        for (kept, other) in patterns.iter_mut().zip(&run.value.patterns) {
            if hope(other.verdict) > hope(kept.verdict) && other.verdict != Verdict::Skipped {
                kept.clone_from(other);
            }
        }
    }
    let mut sources = runs[0].value.sources.clone();
    for run in &runs[1..] {
        let better = sources.iter_mut().zip(&run.value.sources).filter(|(kept, other)| other.status < kept.status);
        for (kept, other) in better {
            kept.clone_from(other);
        }
    }
    let gaps = runs.iter().flat_map(|run| run.value.gaps.iter().cloned()).collect();
    let harmful = runs.iter().flat_map(|run| run.value.harmful.iter().copied()).collect();
    let (verdict, tally) = (verdict.unwrap_or(Verdict::Unknown), runs[0].value.tally.clone());
    (Run { verdict, patterns, diagnostics, sources, gaps, harmful, tally }, is_open)
}

/// One finding as each release has it. Its repair is certain only if they all agree on it.
fn weakest(all: &[&Diagnostic]) -> Option<Diagnostic> {
    let kept = (*all.iter().rev().max_by_key(|one| one.severity)?).clone();
    let is_agreed = all.iter().all(|one| one.fix == kept.fix);
    Some(if is_agreed { kept } else { kept.certain_if(false) })
}

/// Adds the findings that only some releases have, and tells whether any became a hint.
fn settle(partial: Vec<(&Diagnostic, Vec<Release>)>, in_play: &[Release], diagnostics: &mut Vec<Diagnostic>) -> bool {
    if let Some(conflict) = release_conflict::explain(&partial, in_play) {
        diagnostics.push(conflict);
        return false;
    }
    // Each release may have a fault of its own in one place.
    let mut worst = FxHashMap::default();
    for (one, releases) in &partial {
        for key in releases.iter().flat_map(|&release| [(release, Some(one.span)), (release, None)]) {
            let known = worst.entry(key).or_insert(one.severity);
            *known = one.severity.min(*known);
        }
    }
    let worst_on = |release, place| worst.get(&(release, place)).copied().unwrap_or(Severity::Hint);
    let working: Vec<_> = in_play.iter().copied().filter(|&one| worst_on(one, None) == Severity::Hint).collect();
    let (mut places, mut is_open) = (FxHashSet::default(), false);
    for (diagnostic, releases) in partial.iter().filter(|(one, _)| places.insert(one.span)) {
        let cap = in_play.iter().map(|&release| worst_on(release, Some(diagnostic.span))).max();
        let mut kept =
            (*diagnostic).clone().certain_if(false).severity(diagnostic.severity.max(cap.unwrap_or(Severity::Hint)));
        kept.is_partial = diagnostic.severity != Severity::Hint;
        is_open |= kept.is_partial && kept.severity == Severity::Hint;
        kept.message = format!("on {}, {}", release::list(releases), kept.message);
        kept.shared_cause = kept.shared_cause.map(|cause| cause + &release::list(releases));
        diagnostics.push(match working.is_empty() {
            _ if !kept.is_partial => kept,
            true => kept.note("each of the other releases has a fault of its own in this query"),
            false => kept.note(format!("this works on {}; `--engine` names the one you run", release::list(&working))),
        });
    }
    is_open
}
