//! Says in a few words what a source has at one place.

use crate::base::text::printable;
use crate::draft;
use crate::model::theory::shape::KindId;
use crate::source::Survey;
use crate::source::summary::{Path, PathStep, Slot};

/// The slots of the containers of some kinds, each with its kind.
pub fn slots<'a>(survey: &'a Survey, kinds: &'a [KindId]) -> impl Iterator<Item = (KindId, &'a Path, &'a Slot)> {
    let paths = kinds.iter().filter_map(|&kind| Some((kind, survey.summary.paths.get(kind as usize)?)));
    paths.flat_map(|(kind, path)| path.slots.iter().map(move |slot| (kind, path, slot)))
}

/// As in `orders[]/ship to/city`.
pub fn path(survey: &Survey, kind: KindId, step: Option<&PathStep>) -> String {
    let paths: Vec<_> = survey.upward(kind).filter_map(|kind| survey.summary.paths.get(kind as usize)).collect();
    let last = step.map(|step| match step {
        PathStep::Key(name) => name.text.to_string(),
        PathStep::AnyKey => "*".into(),
        PathStep::Column(number) => format!("column {number}"),
        PathStep::Items if paths.first().is_some_and(|path| path.element.is_some()) => "text()".into(),
        PathStep::Items => "[]".into(),
    });
    let steps = paths.iter().rev().map(|path| path.label.to_string()).filter(|label| !label.is_empty()).chain(last);
    let path = steps.collect::<Vec<_>>().join("/").replace("/[]", "[]");
    if path.is_empty() { "the top".into() } else { printable(&path) }
}

/// As in `string in 2 of 3: "Ada", "Grace"`.
pub fn content(path: &Path, slot: &Slot) -> String {
    let values = draft::values(&slot.values);
    let kind = match (slot.values.count() > 0, slot.children.is_empty()) {
        (true, true) => values.kind(),
        (true, false) => format!("{} or container", values.kind()),
        (false, false) => "container".into(),
        (false, true) => "no value".into(),
    };
    let examples: Vec<_> = values.shown().collect();
    let colon = if examples.is_empty() { "" } else { ": " };
    printable(&format!("{kind} in {} of {}{colon}{}", slot.holders, path.count, examples.join(", ")))
}
