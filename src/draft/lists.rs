//! Finds the lists in which a value's place gives it its meaning: tuples, and the columns of a table.

use super::spelling::can_be_written;
use super::tree::{Edge, Node, Values};
use super::variables::joined;
use crate::model::bgp::Classes;

/// A box in three dimensions has so many numbers.
const LONGEST_POINT: u64 = 6;
/// A list of longer lists is a matrix, whose cells are better read one by one.
const LONGEST_ROW: u64 = 100;
/// Shorter lists beside other keys are often of one length by chance.
const SHORTEST_COLUMN: u64 = 3;

/// Gives each place of a tuple a node of its own, and puts lists that run side by side under one [`Edge::Place`].
pub fn arrange(node: &mut Node) {
    arrange_under(node, false, false);
}

/// The flags tell the coordinates and the box of GeoJSON.
fn arrange_under(node: &mut Node, is_geometry: bool, is_box: bool) {
    let is_key = |node: &Node, text: &str| matches!(&node.step, Edge::Key(key) if key.text == text);
    let has_type = node.all_children().any(|child| is_key(child, "type"));
    for child in &mut node.children {
        let is_geometry = (is_geometry && child.step == Edge::Item) || (has_type && is_key(child, "coordinates"));
        arrange_under(child, is_geometry, has_type && is_key(child, "bbox"));
    }
    if let Some(index) =
        node.children.iter().position(|items| items.step == Edge::Item && is_tuple(node, items, is_geometry || is_box))
    {
        let items = node.children.remove(index);
        let places = (1..=length(&items)).map(|number| place(node, &items, number, is_geometry)).collect::<Vec<_>>();
        node.children.splice(index..index, places);
    }
    if let Some(index) = node.children.iter().position(|list| is_leading_column(node, list)) {
        let leader = node.children.remove(index);
        let (count, wanted) = (leader.children[0].count, column_length(&leader));
        let others = node.children.extract_if(.., |list| column_length(list) == wanted);
        let children = [leader].into_iter().chain(others).collect();
        node.children
            .insert(index.min(node.children.len()), Node { children, ..Node::new(Edge::Place, count, node.count) });
    }
}

fn length(items: &Node) -> u64 {
    match (&items.step, &items.values) {
        (Edge::Item | Edge::AnyKey, Some(values)) if items.count > 0 => values.last_slot,
        _ => 0,
    }
}

/// Whether each list that has these items has as many as the longest.
fn is_full(items: &Node) -> bool {
    items.holders.checked_mul(length(items)) == Some(items.count)
}

/// A point of GeoJSON is one. So are short lists of numbers, and the lists in a list, if all are of one length.
fn is_tuple(list: &Node, items: &Node, is_geometry: bool) -> bool {
    let are_numbers = items.values.as_ref().is_some_and(|values| values.classes == Classes::NUMBER);
    let is_point = are_numbers && (2..=LONGEST_POINT).contains(&length(items));
    let is_row = list.step == Edge::Item && (2..=LONGEST_ROW).contains(&length(items));
    let is_even = (items.holders > 1 || is_row)
        && list.children.len() == 1
        && (is_full(items) || (is_row && is_nearly_full(items)));
    (is_point && is_geometry) || ((is_point || is_row) && is_even)
}

/// The same but for some nulls.
fn is_nearly_full(items: &Node) -> bool {
    let has_null = items.values.as_ref().is_some_and(|values| values.has_null);
    has_null && 2 * items.count > items.holders.saturating_mul(length(items))
}

fn place(list: &Node, items: &Node, number: u64, is_geometry: bool) -> Node {
    let label = match (&list.step, ["longitude", "latitude", "altitude"].get(number as usize - 1)) {
        (_, Some(axis)) if is_geometry => Some((*axis).into()),
        (Edge::Key(key), _) => Some(joined(&key.text, &number.to_string())),
        _ => None,
    };
    let values =
        items.values.clone().map(|values| Values { is_doubtful: values.is_doubtful || !is_full(items), ..values });
    Node { id: items.id, values, label, ..Node::new(Edge::Column(number), items.holders, items.holders) }
}

/// The length of a list of values under a key, or else 0.
fn column_length(list: &Node) -> u64 {
    match (&list.step, &list.children[..]) {
        (Edge::Key(key), [items]) if !list.is_repeated() && can_be_written(&key.iri) => length(items),
        _ => 0,
    }
}

/// Whether it has a value in every place, and another list is as long.
fn is_leading_column(owner: &Node, list: &Node) -> bool {
    let length = column_length(list);
    if length < 2 || !owner.always_has(list) || !list.always_has(&list.children[0]) || !is_full(&list.children[0]) {
        return false;
    }
    let columns = || owner.children.iter().filter(|other| column_length(other) == length);
    columns().count() > 1
        && (length >= SHORTEST_COLUMN || columns().count() == owner.children.len())
        && columns().all(|column| !owner.shares_step(column))
}
