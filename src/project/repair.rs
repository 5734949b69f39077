//! Applies the certain repairs to a text.
//!
//! A check has tried each repair alone. Here they are checked together, and each is made whole or not at all.

use std::collections::{BTreeMap, HashMap};

use crate::base::limits::project::REPAIR_PASSES;
use crate::base::text::splice;
use crate::report::finding::Fix;
use crate::report::verdict::Report;
use crate::rules::Severity;

/// A text after its repairs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Repaired {
    /// The whole of it.
    pub text: String,
    /// What a check says of it now.
    pub report: Report,
    /// How many repairs were made.
    pub count: usize,
}

/// The text with as many of its certain repairs as bring no new error or warning. `None` if there is none.
///
/// ```
/// let text = "SERVICE <x-sparql-anything:a.json> { ?s fx:anyslot ?o }";
/// let check = |text: &str| fxsat::check(text, &fxsat::Options::default());
/// let repaired = fxsat::repair(text, &check(text), check).unwrap();
/// assert_eq!(repaired.text, text.replace("anyslot", "anySlot"));
/// ```
pub fn repair(text: &str, report: &Report, check: impl Fn(&str) -> Report) -> Option<Repaired> {
    let mut repaired = pass(text, report, &check)?;
    for _ in 1..REPAIR_PASSES.most {
        let Some(next) = pass(&repaired.text, &repaired.report, &check) else { break };
        repaired = Repaired { count: repaired.count + next.count, ..next };
    }
    Some(repaired)
}

/// Tries all the repairs at once, and halves a batch that does harm.
fn pass(text: &str, report: &Report, check: &impl Fn(&str) -> Report) -> Option<Repaired> {
    let fixes = apart(text, report);
    let (mut kept, mut best, mut batches) = (Vec::new(), None::<Repaired>, vec![&fixes[..]]);
    while let Some(batch) = batches.pop().filter(|batch| !batch.is_empty()) {
        let tried = [&kept, batch].concat();
        let text = apply(text, &tried)?;
        let after = check(&text);
        if is_no_worse(&after, best.as_ref().map_or(report, |best| &best.report)) {
            best = Some(Repaired { text, report: after, count: tried.len() });
            kept = tried;
        } else if batch.len() > 1 {
            let (first, second) = batch.split_at(batch.len() / 2);
            batches.extend([second, first]);
        }
    }
    best
}

/// The certain repairs that change something, and touch no earlier one.
fn apart<'a>(text: &str, report: &'a Report) -> Vec<&'a Fix> {
    // From the start of each edit to its end.
    let mut taken = BTreeMap::new();
    let fixes = report.findings.iter().filter_map(|finding| finding.fix.as_ref()).filter(|fix| fix.is_certain);
    let fixes = fixes
        .filter(|fix| fix.edits.iter().any(|edit| text.get(edit.location.bytes.clone()) != Some(&edit.replacement)));
    let claim = |fix: &&Fix| {
        let places = fix.edits.iter().map(|edit| (edit.location.bytes.start, edit.location.bytes.end));
        let touches = |(start, end)| taken.range(..=end).next_back().is_some_and(|(_, &until)| until >= start);
        let is_free = !places.clone().any(touches);
        if is_free {
            for (start, end) in places {
                taken.entry(start).and_modify(|until: &mut usize| *until = end.max(*until)).or_insert(end);
            }
        }
        is_free
    };
    fixes.filter(claim).collect()
}

fn apply(text: &str, fixes: &[&Fix]) -> Option<String> {
    let mut edits: Vec<_> = fixes.iter().flat_map(|fix| &fix.edits).collect();
    edits.sort_by_key(|edit| (edit.location.bytes.start, edit.location.bytes.end));
    splice(text, edits.iter().map(|edit| (edit.location.bytes.clone(), edit.replacement.as_str())))
}

/// Counted rule by rule, so that a new fault cannot hide behind one that was mended.
fn is_no_worse(after: &Report, before: &Report) -> bool {
    let mut gained = HashMap::<_, isize>::new();
    for (report, step) in [(after, 1), (before, -1)] {
        for finding in report.findings.iter().filter(|finding| finding.severity <= Severity::Warning) {
            *gained.entry((finding.rule.name, finding.severity == Severity::Error)).or_default() += step;
        }
    }
    gained.values().all(|&count| count <= 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    const THREE: &str = "SERVICE <x-sparql-anything:a.json> { ?a fx:anyslot ?b . ?b fx:anyslot ?c . ?c fx:anyslot ?d }";

    fn check(text: &str) -> Report {
        crate::check(text, &crate::Options::default())
    }

    #[test]
    fn of_two_repairs_that_clash_only_one_is_made() {
        let clashes = |text: &str| text.contains("?a fx:anySlot") && text.contains("?b fx:anySlot");
        let repaired =
            repair(THREE, &check(THREE), |text| check(if clashes(text) { "?s ?p ?s" } else { text })).unwrap();
        let expected = THREE.replace("anyslot", "anySlot").replace("?b fx:anySlot", "?b fx:anyslot");
        assert_eq!((repaired.text, repaired.count), (expected, 2));
    }

    #[test]
    fn a_repair_is_left_whole_if_one_of_its_edits_overlaps() {
        let mut report = check(THREE);
        let shared = report.findings[0].fix.clone().unwrap().edits;
        report.findings[1].fix.as_mut().unwrap().edits.extend(shared);
        let text = apply(THREE, &apart(THREE, &report)).unwrap();
        assert_eq!(text, THREE.replace("anyslot", "anySlot").replace("?b fx:anySlot", "?b fx:anyslot"));
    }
}
