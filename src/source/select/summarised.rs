//! What `json.path` and `xml.path` select, worked out on a summary. One reading then serves every path.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::json_path;
use super::xpath::{self, Axis, Expression, Test};
use crate::base::gap::Reason;
use crate::base::limits::source::SELECTIONS;
use crate::source::fault::Idle;
use crate::source::summary::{Numbers, Path, PathId, PathStep, Slot, Summary, Values, merge};

/// One step of a path.
#[derive(Default)]
struct Move<'a> {
    /// Whether it may be taken from any depth.
    is_deep: bool,
    /// `None` for any.
    name: Option<&'a str>,
    /// Whether an index or a predicate, which is not worked out, leaves only some of what it reaches.
    is_narrowed: bool,
}

/// Slots that hold the matches, or else what is known of where the path ends.
type Found = Result<Vec<Slot>, Option<(String, Vec<String>)>>;

impl Move<'_> {
    fn dead_end<'o>(&self, others: impl Iterator<Item = &'o str>) -> Found {
        let others: Vec<_> = others.take(1000).collect::<BTreeSet<_>>().into_iter().map(String::from).collect();
        Err(if others.is_empty() { None } else { self.name.map(|name| (name.into(), others)) })
    }
}

/// The summary of the matches of `expressions`, with those that certainly have none.
pub fn select(whole: &Summary, option: &'static str, expressions: &[&str]) -> (Summary, Vec<Idle>) {
    let is_xml = option == "xml.path";
    // The document stands above the top container, so that this can be a match too.
    let document = Slot { children: vec![0], holders: 1, ..Slot::new(PathStep::Items) };
    let mut summary = Summary {
        is_cut: whole.is_cut,
        identifiers: whole.identifiers.clone(),
        gaps: whole.gaps.clone(),
        ..Summary::default()
    };
    let (mut matches, mut idle) = (Vec::new(), Vec::new());
    for &expression in expressions {
        let moves = if is_xml { xml_moves(expression) } else { json_moves(expression) };
        let (Some(moves), false) = (moves, whole.is_cut || expressions.len() > SELECTIONS.most) else {
            if expressions.len() > SELECTIONS.most {
                summary.gaps.insert(Reason::Limit(&SELECTIONS));
            } else if !whole.is_cut {
                summary.gaps.insert(Reason::NotUnderstood(format!("what this `{option}` selects")));
            }
            (summary.paths, summary.is_shuffled, summary.is_rough) = (whole.paths.clone(), true, true);
            return (if is_xml { loosened(summary) } else { summary }, Vec::new());
        };
        let found = match is_xml {
            true => follow_xml(whole, &document, &moves),
            false => follow_json(whole, &document, &moves, &mut summary.is_rough),
        };
        summary.is_rough |= moves.iter().any(|one| one.is_narrowed);
        match found {
            Ok(found) => matches.extend(found),
            Err(dead_end) => idle.push(Idle { option, expression: expression.into(), dead_end }),
        }
    }
    summary.paths = merge::under_new_root(
        &whole.paths,
        &matches.iter().collect::<Vec<_>>(),
        Arc::make_mut(&mut summary.identifiers),
    );
    (if is_xml { loosened(summary) } else { summary }, idle)
}

/// The slots of `whole` that hold the matches of a path, whatever its predicates say. `None` if it is not understood.
pub fn matches(whole: &Summary, is_xml: bool, expression: &str) -> Option<Vec<Slot>> {
    let document = Slot { children: vec![0], holders: 1, ..Slot::new(PathStep::Items) };
    let found = match is_xml {
        true => follow_xml(whole, &document, &xml_moves(expression)?),
        false => follow_json(whole, &document, &json_moves(expression)?, &mut false),
    };
    Some(found.unwrap_or_default())
}

/// Any path with no filter, and with one key at a step.
fn json_moves(expression: &str) -> Option<Vec<Move<'_>>> {
    let (mut moves, mut is_deep) = (Vec::new(), false);
    for step in json_path::parse(expression).ok()? {
        let (name, is_narrowed) = match step {
            json_path::Segment::Deep => {
                is_deep = true;
                continue;
            }
            json_path::Segment::Any => (None, false),
            json_path::Segment::Indexes(_) => (None, true),
            json_path::Segment::Keys(keys) if keys.len() == 1 => (Some(keys[0]), false),
            _ => return None,
        };
        moves.push(Move { is_deep: std::mem::take(&mut is_deep), name, is_narrowed });
    }
    Some(moves)
}

/// `/a/b`, `//b` and `/a/*`, each with any predicates. A relative path begins at the document element.
fn xml_moves(expression: &str) -> Option<Vec<Move<'_>>> {
    let Expression::Path(is_absolute, steps) = xpath::parse(expression).ok()? else { return None };
    let (mut moves, mut is_deep) = (Vec::from_iter((!is_absolute).then(Move::default)), false);
    for step in steps {
        let name = match (step.axis, step.test) {
            _ if step == xpath::LocationStep::DEEP => {
                is_deep = true;
                continue;
            }
            (Axis::Child, Test::Name(name)) => Some(name),
            (Axis::Child, Test::AnyName) => None,
            _ => return None,
        };
        moves.push(Move { is_deep: std::mem::take(&mut is_deep), name, is_narrowed: !step.predicates.is_empty() });
    }
    (!moves.is_empty() && !is_deep).then_some(moves)
}

/// These paths and all below them.
pub fn with_descendants(whole: &Summary, mut paths: BTreeSet<PathId>) -> BTreeSet<PathId> {
    for (id, path) in (0..).zip(&whole.paths) {
        if path.parent.is_some_and(|parent| paths.contains(&parent)) {
            paths.insert(id);
        }
    }
    paths
}

fn follow_json(whole: &Summary, document: &Slot, moves: &[Move], is_rough: &mut bool) -> Found {
    let mut reached = vec![document];
    for one in moves {
        let owners: BTreeSet<_> = reached.iter().flat_map(|slot| &slot.children).copied().collect();
        let owners = if one.is_deep { with_descendants(whole, owners) } else { owners };
        let slots = owners.iter().flat_map(|&id| &whole.path(id).slots);
        reached = slots.clone().collect();
        reached.retain(|slot| match (&slot.step, one.name) {
            (PathStep::Key(key), Some(name)) => *key.text == *name,
            (PathStep::AnyKey, Some(_)) => {
                *is_rough = true;
                true
            }
            (PathStep::Items, name) => name.is_none(),
            _ => !one.is_narrowed,
        });
        if reached.is_empty() {
            return one.dead_end(slots.map(|slot| if let PathStep::Key(key) = &slot.step { &key.text } else { "[*]" }));
        }
    }
    Ok(reached.into_iter().cloned().collect())
}

fn follow_xml(whole: &Summary, document: &Slot, moves: &[Move]) -> Found {
    let (mut candidates, mut reached) = (BTreeSet::from([0]), BTreeSet::new());
    for one in moves {
        let all = if one.is_deep { with_descendants(whole, candidates) } else { candidates };
        reached = all.clone();
        // A step matches an element whatever its prefix.
        let is_named = |label: &str, name| label == name || label.rsplit(':').next() == Some(name);
        reached.retain(|&id| one.name.is_none_or(|name| is_named(&whole.path(id).label, name)));
        if reached.is_empty() {
            return one.dead_end(all.iter().map(|&id| &*whole.path(id).label));
        }
        candidates =
            reached.iter().flat_map(|&id| &whole.path(id).slots).flat_map(|slot| &slot.children).copied().collect();
    }
    Ok(vec![Slot { children: reached.into_iter().collect(), ..document.clone() }])
}

/// Under `xml.path` the engine numbers text and attributes oddly, gives text to the wrong element, and puts some
/// attributes into containers of their own. Only the nesting of the elements stays as it is.
fn loosened(mut summary: Summary) -> Summary {
    summary.is_rough = true;
    for id in 0..summary.paths.len() {
        let (extra, path) = (summary.paths.len() as PathId, &mut summary.paths[id]);
        if path.element.is_none() {
            continue;
        }
        let (mut items, attributes): (Vec<_>, Vec<_>) =
            path.slots.drain(..).partition(|slot| slot.step == PathStep::Items);
        let mut items = Slot {
            numbers: Numbers::ALL,
            values: Values::opaque(),
            ..items.pop().unwrap_or(Slot::new(PathStep::Items))
        };
        items.children.extend((!attributes.is_empty()).then_some(extra));
        path.slots = attributes.iter().cloned().chain([items]).collect();
        if !attributes.is_empty() {
            summary.paths.push(Path { parent: Some(id as PathId), slots: attributes, ..Path::default() });
        }
    }
    summary
}
