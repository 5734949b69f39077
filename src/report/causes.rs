//! One cause is said once, with its other places as labels.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::algebra::Block;
use crate::rules::data::unknown_key::UNKNOWN_KEY;
use crate::rules::{Diagnostic, MOST_LABELS};

/// So many names that a source lacks, and that are near none of its own, are no slips of the pen.
const FEWEST_STRANGERS: usize = 5;

/// Gives such names of one block one cause.
pub fn blame_wrong_files(diagnostics: &mut [Diagnostic], blocks: &[Block]) {
    let mut strangers = FxHashMap::<_, Vec<_>>::default();
    for one in
        diagnostics.iter_mut().filter(|one| one.rule == &UNKNOWN_KEY && one.fix.is_none() && one.shared_cause.is_none())
    {
        let block = blocks.iter().rfind(|block| block.body.span.contains(one.span));
        strangers.entry(block.map_or(0, |block| block.body.span.start)).or_default().push(one);
    }
    for (block, group) in strangers.into_iter().filter(|(_, group)| group.len() >= FEWEST_STRANGERS) {
        let note = format!("it lacks {} of this block's names, so it may not be the file that was meant", group.len());
        for one in group {
            one.shared_cause = Some(format!("the source at {block}"));
            one.notes.push(note.clone());
        }
    }
}

pub fn merge(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    // The surest finding leads.
    diagnostics.sort_by_key(|one| (one.severity, one.span));
    let (mut groups, mut by_cause) = (Vec::<(Diagnostic, Vec<Diagnostic>)>::new(), FxHashMap::<_, usize>::default());
    for one in diagnostics {
        match one.shared_cause.clone().map(|cause| by_cause.entry((one.root_rule().name, cause))) {
            Some(Entry::Occupied(group)) => groups[*group.get()].1.push(one),
            first => {
                first.map(|entry| entry.or_insert(groups.len()));
                groups.push((one, Vec::new()));
            }
        }
    }
    let mut merged: Vec<_> = groups.into_iter().map(|(leader, others)| absorb(leader, &others)).collect();
    merged.sort_by_key(|one| one.span);
    merged
}

fn absorb(mut leader: Diagnostic, others: &[Diagnostic]) -> Diagnostic {
    if others.is_empty() {
        return leader;
    }
    if let Some(fix) = &mut leader.fix {
        fix.is_certain &= others.iter().all(|other| other.fix.as_ref().is_some_and(|fix| fix.is_certain));
        fix.edits.extend(others.iter().flat_map(|other| &other.fix).flat_map(|fix| fix.edits.clone()));
        fix.edits.sort_by_key(|(span, _)| *span);
        fix.edits.dedup_by_key(|(span, _)| *span);
    }
    leader.labels.extend(others.iter().take(MOST_LABELS).map(|other| (other.span, "here too".into())));
    if others.len() > MOST_LABELS {
        leader = leader.note(format!("{} more places have this cause; {MOST_LABELS} are marked", others.len()));
    }
    leader
}

#[cfg(test)]
mod tests {
    #[test]
    fn one_missing_option_is_one_finding() {
        let columns: String = (0..50).map(|n| format!("OPTIONAL {{ ?row xyz:c{n} ?v{n} }}")).collect();
        let text = format!("SERVICE <x-sparql-anything:a.csv> {{ ?root fx:anySlot ?row {columns} }}");
        let [finding] = &crate::check(&text, &crate::Options::default()).findings[..] else { panic!("{text}") };
        assert_eq!(finding.notes, ["49 more places have this cause; 12 are marked"]);
        assert_eq!(finding.fix.as_ref().unwrap().edits.len(), 1);
    }
}
