//! "Same" and "above" between places, made transitive over a sparse graph.
//!
//! Only the pairs that some clause mentions get a variable. Removing places one by one, each time
//! joining the neighbours of the one removed, makes that graph chordal. Then a clause for each of its
//! triangles is as strong as one for every three places.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use rustc_hash::FxHashMap;

use super::effort::Effort;
use super::formula::{Cause, Formula, Lit, Meaning, Origin};
use crate::base::error::Result;
use crate::model::theory::Laws;
use crate::model::theory::cycles::Edge;

pub struct Relations {
    certain: Vec<u32>,
    possible: Vec<u32>,
    /// For each possible class, the tangle of cycles that it is in. Empty if there are none.
    loops: Vec<Option<u32>>,
    /// By pair of certain classes, smaller first. The flag tells whether a law concludes it.
    same: FxHashMap<(u32, u32), (Lit, bool)>,
    above: FxHashMap<(u32, u32), Lit>,
    /// Whether any clause reads an equality. If none does, transitivity cannot matter.
    is_asked: bool,
}

impl Relations {
    pub fn new(certain: Vec<u32>, possible: Vec<u32>, loops: Vec<Option<u32>>) -> Self {
        Self { certain, possible, loops, same: FxHashMap::default(), above: FxHashMap::default(), is_asked: false }
    }

    /// The class of the places that are merged with this one under every annotation.
    pub fn certain(&self, place: u32) -> u32 {
        self.certain[place as usize]
    }

    /// The class of the places that some annotation may merge with this one.
    pub fn possible(&self, place: u32) -> u32 {
        self.possible[place as usize]
    }

    fn tangle(&self, place: u32) -> Option<u32> {
        *self.loops.get(self.possible(place) as usize)?
    }

    pub fn may_loop(&self, place: u32) -> bool {
        self.tangle(place).is_some()
    }

    /// An equality for the premise of a clause.
    pub fn asked(&mut self, a: u32, b: u32, formula: &mut Formula) -> Lit {
        let same = self.same(self.certain(a), self.certain(b), formula);
        self.is_asked |= same.variable() != 0;
        same
    }

    /// An equality for the conclusion of a clause, and whether it is the first such.
    pub fn concluded(&mut self, a: u32, b: u32, formula: &mut Formula) -> (Lit, bool) {
        let same = self.same(a, b, formula);
        let entry = self.same.get_mut(&(a.min(b), a.max(b)));
        (same, entry.is_some_and(|(_, is_concluded)| !std::mem::replace(is_concluded, true)))
    }

    fn same(&mut self, a: u32, b: u32, formula: &mut Formula) -> Lit {
        if a == b || self.possible(a) != self.possible(b) {
            return Lit::constant(a == b);
        }
        let (a, b) = (a.min(b), a.max(b));
        self.same.entry((a, b)).or_insert_with(|| (formula.new_variable(Meaning::Same(a, b)), false)).0
    }

    fn above(&mut self, upper: u32, lower: u32, formula: &mut Formula) -> Lit {
        if upper == lower || self.tangle(upper).is_none_or(|tangle| self.tangle(lower) != Some(tangle)) {
            return Lit::FALSE;
        }
        *self.above.entry((upper, lower)).or_insert_with(|| formula.new_variable(Meaning::Above(upper, lower)))
    }

    /// Adds transitivity, and forbids a cycle through `edges` and the equalities.
    pub fn close(&mut self, edges: &[Edge], formula: &mut Formula, effort: &mut Effort) -> Result<()> {
        if !self.is_asked && edges.is_empty() {
            return Ok(());
        }
        for edge in edges {
            let above = self.above(self.certain(edge.upper), self.certain(edge.lower), formula);
            formula
                .add(Origin::new(Cause::Law(Laws::NO_CYCLE), [edge.triple.unwrap_or(Origin::NO_TRIPLE); 2]), [above]);
        }
        let mut graph = BTreeMap::<u32, BTreeSet<u32>>::new();
        for &(a, b) in self.same.keys().chain(self.above.keys()) {
            graph.entry(a).or_default().insert(b);
            graph.entry(b).or_default().insert(a);
        }
        let mut by_degree: BinaryHeap<_> = graph.iter().map(|(&place, near)| Reverse((near.len(), place))).collect();
        while let Some(Reverse((degree, place))) = by_degree.pop() {
            if graph.get(&place).is_none_or(|near| near.len() != degree) {
                continue;
            }
            let near: Vec<_> = graph.remove(&place).into_iter().flatten().collect();
            for (index, &a) in near.iter().enumerate() {
                self.forbid_short_cycles(place, a, formula);
                for &b in &near[..index] {
                    effort.step(formula)?;
                    self.add_triangle(a, place, b, formula);
                }
                let others = graph.entry(a).or_default();
                others.remove(&place);
                others.extend(near.iter().filter(|&&b| b != a));
                by_degree.push(Reverse((others.len(), a)));
            }
        }
        Ok(())
    }

    fn forbid_short_cycles(&mut self, a: u32, b: u32, formula: &mut Formula) {
        let (down, up, same) = (self.above(a, b, formula), self.above(b, a, formula), self.same(a, b, formula));
        for (first, second) in [(down, up), (down, same), (up, same)] {
            formula.add(Origin::general(Cause::Equality), [!first, !second]);
        }
    }

    /// Carries what passes through `middle` over to the pair of `a` and `b`.
    fn add_triangle(&mut self, a: u32, middle: u32, b: u32, formula: &mut Formula) {
        let origin = Origin::general(Cause::Equality);
        let sides = [(a, middle), (middle, b), (a, b)].map(|(from, to)| self.same(from, to, formula));
        for last in 0..3 {
            formula.add(origin, [!sides[(last + 1) % 3], !sides[(last + 2) % 3], sides[last]]);
        }
        for (upper, lower, same) in [(a, b, [sides[0], sides[1]]), (b, a, [sides[1], sides[0]])] {
            let [first, second, both] =
                [(upper, middle), (middle, lower), (upper, lower)].map(|(from, to)| self.above(from, to, formula));
            for (first, second) in [(first, second), (first, same[1]), (same[0], second)] {
                formula.add(origin, [!first, !second, both]);
            }
        }
    }
}
