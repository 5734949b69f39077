//! What `json.path` and `xml.path` select, worked out on a summary. One reading then serves every path.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::fault::Idle;
use super::summary::{Numbers, Path, PathId, Slot, Step, Summary, Values, merge};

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
        Err(self.name.filter(|_| !others.is_empty()).map(|name| (name.into(), others)))
    }
}

/// The summary of the matches of `expressions`, with those that certainly have none.
pub fn select(whole: &Summary, option: &'static str, expressions: &[&str]) -> (Summary, Vec<Idle>) {
    let is_xml = option == "xml.path";
    // The document stands above the top container, so that this can be a match too.
    let document = Slot { children: vec![0], holders: 1, ..Slot::new(Step::Items) };
    let mut summary = Summary { is_cut: whole.is_cut, identifiers: whole.identifiers.clone(), ..Summary::default() };
    let (mut matches, mut idle) = (Vec::new(), Vec::new());
    for &expression in expressions {
        let moves = if is_xml { xml_moves(expression) } else { json_moves(expression) };
        let Some(moves) = moves.filter(|_| !whole.is_cut && expressions.len() <= 100) else {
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
    let document = Slot { children: vec![0], holders: 1, ..Slot::new(Step::Items) };
    let found = match is_xml {
        true => follow_xml(whole, &document, &xml_moves(expression)?),
        false => follow_json(whole, &document, &json_moves(expression)?, &mut false),
    };
    Some(found.unwrap_or_default())
}

/// `$.a`, `$['a']`, `$.*`, `$[*]`, `$[0]`, `$[1:3]` and `$..a`, in any number.
fn json_moves(expression: &str) -> Option<Vec<Move<'_>>> {
    let (mut rest, mut moves) = (expression.strip_prefix('$')?, Vec::new());
    while !rest.is_empty() {
        let is_deep = rest.starts_with("..");
        let (step, is_bracketed);
        (step, rest, is_bracketed) = match rest.trim_start_matches('.') {
            undotted if undotted.starts_with('[') => {
                undotted[1..].split_once(']').map(|(step, rest)| (step, rest, true))?
            }
            undotted if undotted.len() == rest.len() => return None,
            undotted => {
                let (step, rest) = undotted.split_at(undotted.find(['.', '[']).unwrap_or(undotted.len()));
                (step, rest, false)
            }
        };
        let is_index = is_bracketed && step.chars().all(|c| c.is_ascii_digit() || ",:".contains(c));
        let name = match step {
            "*" => None,
            _ if is_index => None,
            _ if is_bracketed => {
                Some(step.strip_prefix('\'')?.strip_suffix('\'').filter(|name| !name.contains(['\'', '\\']))?)
            }
            _ if is_name(step, "_-") => Some(step),
            _ => return None,
        };
        moves.push(Move { is_deep, name, is_narrowed: is_index });
    }
    Some(moves)
}

/// `/a/b`, `//b` and `/a/*`, each with any predicates that hold no `/`.
fn xml_moves(expression: &str) -> Option<Vec<Move<'_>>> {
    let (mut moves, mut is_deep) = (Vec::new(), false);
    for step in expression.strip_prefix('/').filter(|rest| !rest.ends_with('/') && !rest.is_empty())?.split('/') {
        let (name, predicates) = step.split_at(step.find('[').unwrap_or(step.len()));
        let is_simple = (name == "*" || is_name(name, "_-.:")) && !name.contains("::") && !step.contains('|');
        if step.is_empty() && !is_deep {
            is_deep = true;
        } else if is_simple
            && step.matches('[').count() == step.matches(']').count()
            && (predicates.is_empty() || step.ends_with(']'))
        {
            let is_deep = std::mem::take(&mut is_deep);
            moves.push(Move { is_deep, name: (name != "*").then_some(name), is_narrowed: !predicates.is_empty() });
        } else {
            return None;
        }
    }
    Some(moves)
}

fn is_name(text: &str, marks: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || marks.contains(c))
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
            (Step::Key(key), Some(name)) => *key.text == *name,
            (Step::AnyKey, Some(_)) => {
                *is_rough = true;
                true
            }
            (Step::Items, name) => name.is_none(),
            _ => !one.is_narrowed,
        });
        if reached.is_empty() {
            return one.dead_end(slots.map(|slot| if let Step::Key(key) = &slot.step { &key.text } else { "[*]" }));
        }
    }
    Ok(reached.into_iter().cloned().collect())
}

fn follow_xml(whole: &Summary, document: &Slot, moves: &[Move]) -> Found {
    let (mut candidates, mut reached) = (BTreeSet::from([0]), BTreeSet::new());
    for one in moves {
        let all = if one.is_deep { with_descendants(whole, candidates) } else { candidates };
        reached = all.clone();
        // Whether a step with no prefix matches an element that has one is the engine's affair, so it may.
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
        let (mut items, attributes): (Vec<_>, Vec<_>) = path.slots.drain(..).partition(|slot| slot.step == Step::Items);
        let mut items =
            Slot { numbers: Numbers::ALL, values: Values::opaque(), ..items.pop().unwrap_or(Slot::new(Step::Items)) };
        items.children.extend((!attributes.is_empty()).then_some(extra));
        path.slots = attributes.iter().cloned().chain([items]).collect();
        if !attributes.is_empty() {
            summary.paths.push(Path { parent: Some(id as PathId), slots: attributes, ..Path::default() });
        }
    }
    summary
}
