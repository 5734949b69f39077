//! Makes a tree smaller: keys that are data become one, and what is past a limit is left out.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::{Edge, Node, Values};
use crate::source::summary::merge::grouped;

/// So many containers that are alike are records under their identifiers.
const FEWEST_RECORDS: usize = 8;
/// So many values under keys such as `2024-01-31` are a table.
const FEWEST_ENTRIES: usize = 30;

/// Folds the keys of each object that is keyed by identifiers.
pub fn identifiers(node: &mut Node) {
    columns(node);
    for of_values in [false, true] {
        let is_candidate =
            |child: &Node| matches!(child.step, Edge::Key(_) | Edge::AnyKey) && child.is_value() == of_values;
        let candidates: Vec<_> = node.children.iter().filter(|child| is_candidate(child)).collect();
        let has_digit = |child: &Node| matches!(&child.step, Edge::Key(key) if key.text.contains(char::is_numeric));
        let numbered = candidates.iter().filter(|child| has_digit(child)).count();
        let is_data = match of_values {
            true => numbered >= FEWEST_ENTRIES && 10 * numbered >= 9 * candidates.len(),
            false => {
                candidates.len() >= FEWEST_RECORDS && are_alike(&candidates, 10 * numbered >= 9 * candidates.len())
            }
        };
        if is_data {
            let (folded, kept): (Vec<_>, _) = std::mem::take(&mut node.children).into_iter().partition(is_candidate);
            let holders = folded.iter().map(|child| child.holders).max().unwrap_or(0);
            node.children = kept;
            node.children.extend(merge(folded).map(|all| Node { step: Edge::AnyKey, holders, ..all }));
        }
    }
    for child in &mut node.children {
        identifiers(child);
    }
}

/// Folds objects that have the same numbers for keys, which is how a data frame is saved by columns.
fn columns(node: &mut Node) {
    let is_cell = |cell: &Node| {
        cell.is_value() && matches!(&cell.step, Edge::Key(key) if key.text.bytes().all(|byte| byte.is_ascii_digit()))
    };
    let [first, _, ..] = &node.children[..] else { return };
    let is_like_first = |column: &Node| {
        column.count == 1
            && column.children.iter().map(|cell| &cell.step).eq(first.children.iter().map(|cell| &cell.step))
    };
    let rows = first.children.len() as u64;
    if rows < 2 || !node.children.iter().all(|column| column.children.iter().all(is_cell) && is_like_first(column)) {
        return;
    }
    for column in &mut node.children {
        let cells = merge(std::mem::take(&mut column.children));
        column.children.extend(cells.map(|all| {
            let values = all.values.map(|values| Values { last_slot: rows, ..values });
            Node { values, ..Node::new(Edge::AnyKey, all.count, 1) }
        }));
    }
}

/// Whether nearly all have one key in common, or half if their own keys look made up. Lists count only then.
fn are_alike(nodes: &[&Node], are_made_up: bool) -> bool {
    let mut counts = FxHashMap::default();
    for node in nodes {
        let steps = node.children.iter().filter_map(|child| match &child.step {
            Edge::Key(key) => Some(key.text.as_str()),
            _ => (are_made_up || nodes.len() >= FEWEST_ENTRIES).then_some(""),
        });
        for step in steps.collect::<FxHashSet<_>>() {
            *counts.entry(step).or_insert(0) += 1;
        }
    }
    counts.into_values().any(|count| 10 * count >= if are_made_up { 5 } else { 9 } * nodes.len())
}

/// One node for several that are all values or all containers.
fn merge(nodes: Vec<Node>) -> Option<Node> {
    let mut all = nodes.into_iter().reduce(|mut all, node| {
        all.count += node.count;
        all.holders += node.holders;
        all.values = all.values.zip(node.values).map(|(mut one, other)| Values {
            classes: one.classes | other.classes,
            cast: if one.cast == other.cast { one.cast } else { None },
            empty: one.empty + other.empty,
            has_fractions: one.has_fractions || other.has_fractions,
            census: {
                one.census.absorb(&other.census);
                one.census
            },
            distinct: one.distinct,
            is_doubtful: one.is_doubtful || other.is_doubtful,
            examples: one.examples.into_iter().chain(other.examples).take(3).collect(),
            last_slot: one.last_slot.max(other.last_slot),
            has_null: one.has_null || other.has_null,
        });
        all.children.extend(node.children);
        all
    })?;
    let children = std::mem::take(&mut all.children).into_iter();
    let groups = grouped(children.map(|child| ((child.step.clone(), child.is_value()), child)));
    all.children = groups.into_iter().filter_map(|(_, group)| merge(group)).collect();
    Some(all)
}

/// A copy with at most so many nodes, from the top down. `widest` limits the children of one node.
pub fn cut(top: &Node, mut most: usize, widest: usize) -> Node {
    let (mut kept, mut pending) = (FxHashMap::default(), VecDeque::from([top]));
    while let Some(node) = pending.pop_front() {
        let count = node.children.len().min(widest).min(most);
        most -= count;
        kept.insert(std::ptr::from_ref(node), count);
        pending.extend(&node.children[..count]);
    }
    fn copy(node: &Node, kept: &FxHashMap<*const Node, usize>) -> Node {
        let (inside, outside) = node.children.split_at(kept[&std::ptr::from_ref(node)]);
        Node {
            step: node.step.clone(),
            values: node.values.clone(),
            label: node.label.clone(),
            children: inside.iter().map(|child| copy(child, kept)).collect(),
            unread: node.unread.iter().chain(outside.iter().filter(|it| !it.is_value())).map(Node::stub).collect(),
            left_out: node.left_out + outside.iter().map(Node::size).sum::<usize>(),
            ..*node
        }
    }
    copy(top, &kept)
}
