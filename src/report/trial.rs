//! The one place that decides whether a repair is dropped, offered, or certain.
//!
//! A certain repair may add rows or bindings. If it can remove or change a value that the query gives today (`harm`),
//! or brings a new fault when the query is checked again with it, it is only offered. A repair that rests on the data
//! is also run on it, and is dropped if it takes the last row away, or leaves the fault of a value as it was.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::releases::Run;
use super::verdict::Verdict;
use crate::base::limits;
use crate::base::text::{Span, splice};
use crate::rules::{DELETES_FILES, Diagnostic, Severity, Wanted, topic};
use crate::syntax::ast::{Document, Query, Triple};
use crate::syntax::placeholder;

/// What a repair must not make worse.
pub struct Health {
    is_unread: bool,
    is_dead: Vec<bool>,
    clashes: usize,
    deletions: usize,
    repeated_triples: usize,
    /// Its results, if they were all counted.
    rows: Option<u64>,
    /// By rule and severity. A hint counts where it is a fault on some release.
    faults: FxHashMap<(&'static str, Severity), usize>,
}

impl Health {
    pub fn of(document: &Document, run: &Run) -> Self {
        let mut faults = FxHashMap::default();
        let counted = || run.diagnostics.iter().filter(|one| one.severity != Severity::Hint || one.is_partial);
        for one in counted() {
            *faults.entry((one.root_rule().name, one.severity)).or_default() += 1;
        }
        let repeats = document.queries.iter().map(|query| {
            let triples =
                query.template.iter().map(|triple| triple.terms().map(|term| &term.kind).collect::<SmallVec<[_; 3]>>());
            query.template.len() - triples.collect::<FxHashSet<_>>().len()
        });
        Self {
            is_unread: run.verdict == Verdict::Error,
            is_dead: run.patterns.iter().map(|pattern| pattern.verdict == Verdict::Unsatisfiable).collect(),
            clashes: counted().filter(|one| [topic::MODEL, topic::FORMAT].contains(&one.root_rule().topic)).count(),
            deletions: run.diagnostics.iter().filter(|one| one.rule == &DELETES_FILES).count(),
            repeated_triples: repeats.sum(),
            rows: run.tally.as_ref().filter(|tally| !tally.lacks_rows).map(|tally| tally.results[0]),
            faults,
        }
    }

    fn is_harmed_in(&self, after: &Health) -> bool {
        let kills = self.is_dead.len() == after.is_dead.len()
            && self.is_dead.iter().zip(&after.is_dead).any(|(was_dead, is_dead)| is_dead > was_dead);
        kills
            || (after.is_unread && !self.is_unread)
            || (after.clashes > self.clashes && !self.is_dead.contains(&true))
            || (self.rows > Some(0) && after.rows == Some(0))
            || after.deletions > self.deletions
            || after.repeated_triples > self.repeated_triples
    }

    fn gains_fault_in(&self, after: &Health) -> bool {
        after.faults.iter().any(|(fault, count)| self.faults.get(fault).is_none_or(|before| count > before))
    }
}

pub struct Trial<'a> {
    text: &'a str,
    document: &'a Document,
    before: Health,
    harmful: FxHashSet<Span>,
    /// Whether parameters and placeholders are filled in.
    has_values: bool,
}

impl<'a> Trial<'a> {
    pub fn new(text: &'a str, document: &'a Document, run: &Run, has_values: bool) -> Self {
        Self {
            text,
            document,
            before: Health::of(document, run),
            harmful: run.harmful.iter().copied().collect(),
            has_values,
        }
    }

    /// `check` gives `None` for a text that does not parse, and only parses if no finding is wanted.
    pub fn judge(&self, diagnostics: &mut [Diagnostic], check: impl Fn(&str, Option<Wanted>) -> Option<Health>) {
        for diagnostic in diagnostics.iter_mut() {
            diagnostic.fix.take_if(|fix| fix.edits.iter().any(|(span, _)| self.is_filled(*span)));
            if let Some(fix) = &mut diagnostic.fix {
                fix.is_certain &= !fix.edits.iter().any(|(span, _)| self.may_harm(*span));
            }
        }
        let mut repairing: Vec<_> = diagnostics.iter_mut().filter(|one| one.fix.is_some()).collect();
        let alone = (limits::rules::TRIED_TEXT.most / self.text.len().max(1)).min(limits::rules::TRIALS.most);
        let alone = alone.min(repairing.len());
        let (first, rest) = repairing.split_at_mut(alone);
        for batch in first.chunks_mut(1).chain((!rest.is_empty()).then_some(rest)) {
            let is_safe = self.is_safe(batch, &check);
            for diagnostic in batch {
                match (&mut diagnostic.fix, is_safe) {
                    (Some(fix), Some(is_safe)) => fix.is_certain &= is_safe,
                    _ => withdraw(diagnostic),
                }
            }
        }
        // `--fix` makes them all at once. If only that brings a fault, the others wait until the first is made.
        repairing.retain(|one| one.fix.as_ref().is_some_and(|fix| fix.is_certain));
        if alone > 0 && repairing.len() > 1 && self.is_safe(&repairing, &check) != Some(true) {
            for fix in repairing[1..].iter_mut().flat_map(|one| &mut one.fix) {
                fix.is_certain = false;
            }
        }
    }

    /// Where a parameter or a placeholder is filled in, the slip is in its value.
    fn is_filled(&self, edit: Span) -> bool {
        let old = edit.of(self.text);
        self.has_values && (placeholder::occurs_in(old) || old.contains("?_") || old.contains("$_"))
    }

    /// A prefix also serves the other operations of an update, which have not judged it.
    fn may_harm(&self, edit: Span) -> bool {
        let is_shared = match &self.document.queries[..] {
            [_, .., last] => last.prefixes.iter().any(|prefix| prefix.span.contains(edit)),
            _ => false,
        };
        is_shared || self.harmful.contains(&edit)
    }

    /// Whether these repairs together bring no new fault. `None` if they break the query.
    fn is_safe(
        &self,
        batch: &[&mut Diagnostic],
        check: &impl Fn(&str, Option<Wanted>) -> Option<Health>,
    ) -> Option<bool> {
        let repairs = || batch.iter().flat_map(|one| &one.fix);
        let mut edits: Vec<_> = repairs().flat_map(|fix| &fix.edits).collect();
        edits.sort();
        edits.dedup();
        let templates: Vec<_> = self.document.queries.iter().filter_map(template_apart).collect();
        let is_in_template = |edit: Span| {
            templates.get(templates.partition_point(|one| one.end < edit.end)).is_some_and(|one| one.contains(edit))
        };
        // A new fault only makes a repair doubtful, so it need not be sought for one that is so already.
        let is_of_data = batch.iter().any(|one| one.rule.is_about_data());
        let wanted = match is_of_data || repairs().any(|fix| fix.is_certain) {
            true => Some(Wanted::Faults),
            false => edits.iter().any(|(span, _)| !is_in_template(*span)).then_some(Wanted::Clashes),
        };
        let text = splice(self.text, edits.iter().map(|(span, replacement)| (span.start..span.end, &**replacement)))?;
        let after = check(&text, wanted)?;
        let stays = |one: &&mut Diagnostic| {
            let fault = (one.rule.name, one.severity);
            one.rule.topic == topic::VALUES
                && one.severity != Severity::Hint
                && after.faults.get(&fault) >= self.before.faults.get(&fault)
        };
        (!self.before.is_harmed_in(&after) && !batch.iter().all(stays)).then(|| !self.before.gains_fault_in(&after))
    }
}

/// Where the template is, unless it is the pattern too.
fn template_apart(query: &Query) -> Option<Span> {
    let spans = query.template.iter().flat_map(Triple::terms).map(|term| term.span);
    let template = spans.reduce(|a, b| Span::new(a.start.min(b.start), a.end.max(b.end)))?;
    (template.end <= query.select.body.span.start).then_some(template)
}

/// Takes the repair out of the words too.
fn withdraw(diagnostic: &mut Diagnostic) {
    diagnostic.fix = None;
    if diagnostic.suggestion.take().is_some() {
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
