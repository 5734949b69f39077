//! Counts the values that differ, and finds those that tell a record from all others.

use super::tree::{Distinct, Edge, Node};
use super::variables::{self, without_key_word};
use crate::model::bgp::Classes;

/// A longer text is prose, though no two are alike.
const LONGEST_KEY: usize = 60;

/// Fills in [`Distinct`] for each value under a node. `is_own` says that a record has the node, always and once.
pub fn count(node: &mut Node, is_own: bool) {
    let is_in_record = is_own || node.is_repeated();
    let owned: Vec<_> =
        node.children.iter().map(|child| is_in_record && node.always_has(child) && !child.is_repeated()).collect();
    for (child, is_own) in node.children.iter_mut().zip(owned) {
        let is_telling = child.count > 1 || child.name().is_some_and(|name| variables::from_key(name, "") == "id");
        let Some(values) = &mut child.values else {
            count(child, is_own);
            continue;
        };
        let (seen, differing) = values.census.count();
        // Any more than were counted are those of a title, and may each have added one.
        let (count, is_exact) = (differing.saturating_sub(seen.saturating_sub(child.count)), seen == child.count);
        // Measurements differ by chance.
        let can_identify =
            values.empty == 0 && !values.has_fractions && !values.classes.intersects(Classes::BOOLEAN) && is_telling;
        let is_key = is_own && is_exact && count == child.count && can_identify;
        values.distinct = Distinct { count, is_exact, is_key };
    }
}

/// The key of a record that is fittest to name it. Any number or date can happen to be one, and so needs a name or
/// the first place to speak for it.
pub fn identifier(record: &Node) -> Option<&Node> {
    let own = record.children.iter().filter(|child| child.is_flat() && !child.is_text());
    let ranked = own.enumerate().filter_map(|(index, child)| {
        let node = if child.is_value() { child } else { child.children.first()? };
        let values = node.values.as_ref().filter(|values| values.distinct.is_key)?;
        // Beside strings, the numbers of a sheet cannot be cast, and would keep their `.0`.
        if values.classes.contains(Classes::STRING | Classes::NUMBER) {
            return None;
        }
        let name = variables::from_key(child.name().unwrap_or_default(), "");
        let is_word = values.classes == Classes::STRING && values.cast.is_none();
        let rank = match without_key_word(&name) {
            Some("") => usize::from(name != "id"),
            _ if values.examples.iter().any(|example| example.len() > LONGEST_KEY) => return None,
            Some(_) => 2,
            None if index == 0 => 3 - usize::from(is_word),
            None if is_word => 4,
            None => return None,
        };
        Some((rank, node))
    });
    // A folded key is the record's own name.
    ranked
        .min_by_key(|(rank, _)| *rank)
        .filter(|(rank, _)| *rank == 0 || record.step != Edge::AnyKey)
        .map(|(_, node)| node)
}
