//! Congruence closure over the rows of the dependencies, in time near their number.

use std::collections::hash_map::Entry;

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::dependencies::Row;

pub struct Closure {
    /// For each place and the root, the one that stands for its class.
    pub classes: Vec<u32>,
    /// The pairs of rows whose values joined two classes, in order.
    pub merges: Vec<(usize, usize)>,
}

const END: u32 = u32::MAX;

/// For each class, a linked list of the keys that mention it. Entry `2 * row + i` is key `i` of a row.
struct Uses {
    first: Vec<u32>,
    next: Vec<u32>,
}

impl Uses {
    fn push(&mut self, class: u32, entry: u32) {
        self.next[entry as usize] = std::mem::replace(&mut self.first[class as usize], entry);
    }
}

/// Closes the equalities that follow from the rows that `holds` accepts.
pub fn close(rows: &[Row], root: u32, holds: impl Fn(&Row) -> bool) -> Closure {
    let mut pending: Vec<_> = (0..rows.len()).rev().filter(|&index| holds(&rows[index])).collect();
    let mut merges = Vec::new();
    if pending.len() < 2 {
        return Closure { classes: (0..=root).collect(), merges };
    }
    let mut sets = UnionFind::<u32>::new(root as usize + 1);
    let mut uses = Uses { first: vec![END; root as usize + 1], next: vec![END; 2 * rows.len()] };
    for &index in &pending {
        for part in 0..2 {
            uses.push(rows[index].key[part], (2 * index + part) as u32);
        }
    }
    let mut by_key = FxHashMap::with_capacity_and_hasher(pending.len(), FxBuildHasher);
    while let Some(index) = pending.pop() {
        let row = &rows[index];
        let other = match by_key.entry((row.cause, row.graph, row.key.map(|place| sets.find_mut(place)))) {
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(entry) => *entry.insert(index),
        };
        let (a, b) = (sets.find_mut(rows[other].value), sets.find_mut(row.value));
        if !sets.union(a, b) {
            continue;
        }
        merges.push((other, index));
        let (kept, gone) = if sets.find_mut(a) == a { (a, b) } else { (b, a) };
        let mut entry = std::mem::replace(&mut uses.first[gone as usize], END);
        while entry != END {
            let next = uses.next[entry as usize];
            uses.push(kept, entry);
            pending.push(entry as usize / 2);
            entry = next;
        }
    }
    Closure { classes: sets.into_labeling(), merges }
}
