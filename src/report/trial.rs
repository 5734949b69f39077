//! Each repair is tried before it is offered: it is applied, and the whole query is checked again.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::harm;
use super::releases::Run;
use super::verdict::Verdict;
use crate::base::text::{Span, splice};
use crate::rules::{Diagnostic, Severity, Wanted, topic};
use crate::syntax::ast::{Document, Query, Triple};
use crate::syntax::placeholder;

/// The text that may be checked again for one query, in bytes. Past it, the repairs are tried together.
const MOST_BYTES: usize = 256 << 10;
const MOST_TRIALS: usize = 32;

/// What a repair must not make worse.
pub struct Health {
    is_unread: bool,
    is_dead: Vec<bool>,
    clashes: usize,
    repeated_triples: usize,
    /// By rule and severity. A hint counts where it is a fault on some release.
    faults: FxHashMap<(&'static str, Severity), usize>,
}

impl Health {
    pub fn of(document: &Document, run: &Run) -> Self {
        let mut faults = FxHashMap::default();
        let counted = || run.diagnostics.iter().filter(|one| one.severity != Severity::Hint || one.is_partial);
        counted().for_each(|one| *faults.entry((one.root_rule().name, one.severity)).or_default() += 1);
        let repeats = document.queries.iter().map(|query| {
            let triples =
                query.template.iter().map(|triple| triple.terms().map(|term| &term.kind).collect::<SmallVec<[_; 3]>>());
            query.template.len() - triples.collect::<FxHashSet<_>>().len()
        });
        Self {
            is_unread: run.verdict == Verdict::Error,
            is_dead: run.patterns.iter().map(|pattern| pattern.verdict == Verdict::Unsatisfiable).collect(),
            clashes: counted().filter(|one| [topic::MODEL, topic::FORMAT].contains(&one.root_rule().topic)).count(),
            repeated_triples: repeats.sum(),
            faults,
        }
    }

    fn is_harmed_in(&self, after: &Health) -> bool {
        let kills = self.is_dead.len() == after.is_dead.len()
            && self.is_dead.iter().zip(&after.is_dead).any(|(was_dead, is_dead)| is_dead > was_dead);
        kills
            || (after.is_unread && !self.is_unread)
            || (after.clashes > self.clashes && !self.is_dead.contains(&true))
            || after.repeated_triples > self.repeated_triples
    }

    fn gains_fault_in(&self, after: &Health) -> bool {
        after.faults.iter().any(|(fault, count)| self.faults.get(fault).is_none_or(|before| count > before))
    }
}

/// Drops each repair that does harm, and leaves certain only those that cannot. `check` gives `None` for a text
/// that does not parse, and only parses if no finding is wanted.
pub fn try_repairs(
    text: &str,
    document: &Document,
    before: &Health,
    diagnostics: &mut [Diagnostic],
    check: impl Fn(&str, Option<Wanted>) -> Option<Health>,
) {
    let mut repairing: Vec<_> = diagnostics.iter_mut().filter(|one| one.fix.is_some()).collect();
    let alone = (MOST_BYTES / text.len().max(1)).min(MOST_TRIALS).min(repairing.len());
    let templates: Vec<_> = document.queries.iter().filter_map(template_apart).collect();
    let is_in_template = |edit: Span| {
        templates.get(templates.partition_point(|one| one.end < edit.end)).is_some_and(|one| one.contains(edit))
    };
    let (first, rest) = repairing.split_at_mut(alone);
    for batch in first.chunks_mut(1).chain((!rest.is_empty()).then_some(rest)) {
        let mut edits: Vec<_> = batch.iter().flat_map(|one| &one.fix).flat_map(|fix| &fix.edits).collect();
        edits.sort();
        edits.dedup();
        // A new fault only makes a repair doubtful, so it need not be sought for one that is so already.
        let is_certain = batch.iter().flat_map(|one| &one.fix).any(|fix| fix.is_certain);
        let may_clash = edits.iter().any(|(span, _)| !is_in_template(*span));
        let wanted = is_certain.then_some(Wanted::Faults).or(may_clash.then_some(Wanted::Clashes));
        let edits = edits.iter().map(|(span, replacement)| (span.start..span.end, &**replacement));
        let after =
            splice(text, edits).and_then(|text| check(&text, wanted)).filter(|after| !before.is_harmed_in(after));
        let is_safe = after.as_ref().is_some_and(|after| !before.gains_fault_in(after));
        for diagnostic in batch {
            match &mut diagnostic.fix {
                Some(fix) if after.is_some() => fix.is_certain &= is_safe,
                _ => withdraw(diagnostic),
            }
        }
    }
    let certain = diagnostics.iter_mut().flat_map(|one| &mut one.fix).filter(|fix| fix.is_certain);
    for (index, fix) in certain.enumerate() {
        // Each look walks the whole query.
        fix.is_certain = index * text.len() < 64 * MOST_BYTES
            && !fix
                .edits
                .iter()
                .any(|(span, _)| document.queries.iter().any(|query| harm::may_lose_rows(text, query, *span)));
    }
}

/// Where the template is, unless it is the pattern too.
fn template_apart(query: &Query) -> Option<Span> {
    let spans = query.template.iter().flat_map(Triple::terms).map(|term| term.span);
    let template = spans.reduce(|a, b| Span::new(a.start.min(b.start), a.end.max(b.end)))?;
    (template.end <= query.select.body.span.start).then_some(template)
}

/// Drops each repair that would write over a parameter or a placeholder, as the slip is then in its value.
pub fn keep_placeholders(text: &str, diagnostics: &mut [Diagnostic]) {
    let is_filled = |old: &str| placeholder::occurs_in(old) || old.contains("?_") || old.contains("$_");
    for diagnostic in diagnostics {
        diagnostic.fix.take_if(|fix| fix.edits.iter().any(|(span, _)| is_filled(span.of(text))));
    }
}

/// Takes the repair out of the words too.
fn withdraw(diagnostic: &mut Diagnostic) {
    diagnostic.fix = None;
    if let Some(at) = diagnostic.message.rfind("; did you mean ") {
        diagnostic.message.truncate(at);
        diagnostic.help = Some("correct the name, or remove what uses it".into());
    }
}

#[cfg(test)]
mod tests {
    use super::template_apart;

    #[test]
    fn a_template_that_is_also_the_pattern_is_not_apart() {
        let apart = |text: &'static str| {
            let document = crate::syntax::parse_with(text, &[]).unwrap();
            document.queries.iter().find_map(template_apart).map(|span| span.of(text))
        };
        assert_eq!(apart("CONSTRUCT { ?a ?b ?c ; ?d ?e } { ?a ?b ?c }"), Some("?a ?b ?c ; ?d ?e"));
        assert_eq!(apart("DELETE { ?a ?b ?c } WHERE { ?a ?b ?c }"), Some("?a ?b ?c"));
        for text in ["CONSTRUCT WHERE { ?a ?b ?c }", "DELETE WHERE { ?a ?b ?c }", "SELECT * { ?a ?b ?c }"] {
            assert_eq!(apart(text), None, "{text}");
        }
    }
}
