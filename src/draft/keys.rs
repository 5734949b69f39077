//! Counts the values that differ, and finds those that tell a record from all others.

use super::tree::{Distinct, Node};
use super::variables;
use crate::model::bgp::Classes;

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
