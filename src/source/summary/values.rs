//! The values at one path, in a bounded space.

use rustc_hash::FxHashSet;

use crate::base::limits::source::{DISTINCT_VALUES, VALUE_LENGTH};
use crate::model::bgp::Classes;
use crate::source::traits::Traits;

const MOST_EXAMPLES: usize = 3;

#[derive(Clone, Debug)]
pub struct Example {
    pub text: Box<str>,
    /// In a sheet, the row. It is 0 where the reader cannot tell.
    pub line: u64,
}

impl Example {
    pub fn new(text: &str, line: u64) -> Self {
        Self { text: text[..text.floor_char_boundary(VALUE_LENGTH.most)].into(), line }
    }
}

/// The values that are alike in all their traits.
#[derive(Clone, Debug)]
struct Tally {
    traits: Traits,
    count: u64,
    first: Example,
}

#[derive(Clone, Debug, Default)]
pub struct Values {
    tallies: Vec<Tally>,
    /// The first few that differ and are not empty.
    pub examples: Vec<Example>,
    distinct: FxHashSet<Box<str>>,
    are_many: bool,
}

impl Values {
    /// Adds a value of this `sort`. `room` is the bytes left for the distinct values of the whole source.
    pub(super) fn add(&mut self, text: &str, sort: Traits, line: u64, room: &mut usize) {
        let is_opaque = sort.contains(Traits::OPAQUE);
        let traits = if is_opaque { sort } else { sort | Traits::of(text) };
        match self.tallies.iter_mut().find(|tally| tally.traits == traits) {
            Some(tally) => tally.count += 1,
            None => {
                self.tallies.reserve_exact(1);
                self.tallies.push(Tally { traits, count: 1, first: Example::new(text, line) });
            }
        }
        if self.are_many || self.distinct.contains(text) {
            return;
        }
        if self.examples.len() < MOST_EXAMPLES && !text.is_empty() {
            self.examples.reserve_exact(1);
            self.examples.push(Example::new(text, line));
        }
        let cost = |text: &str| text.len() + 64;
        let is_full = self.distinct.len() == DISTINCT_VALUES.most || cost(text) > *room;
        if is_opaque || is_full || text.len() > VALUE_LENGTH.most {
            *room += std::mem::take(&mut self.distinct).iter().map(|text| cost(text)).sum::<usize>();
            self.are_many = true;
        } else {
            *room -= cost(text);
            self.distinct.insert(text.into());
        }
    }

    /// Strings of which nothing is known.
    pub fn opaque() -> Self {
        let mut values = Self::default();
        values.add("", Traits::OPAQUE, 0, &mut 0);
        values
    }

    pub fn absorb(&mut self, other: &Self) {
        for added in &other.tallies {
            match self.tallies.iter_mut().find(|tally| tally.traits == added.traits) {
                Some(tally) => tally.count += added.count,
                None => self.tallies.push(added.clone()),
            }
        }
        for example in &other.examples {
            if self.examples.len() < MOST_EXAMPLES && self.examples.iter().all(|known| known.text != example.text) {
                self.examples.push(example.clone());
            }
        }
        if !self.are_many {
            self.distinct.extend(other.distinct.iter().cloned());
        }
        if other.are_many || self.distinct.len() > DISTINCT_VALUES.most {
            (self.distinct, self.are_many) = (FxHashSet::default(), true);
        }
    }

    pub fn count(&self) -> u64 {
        self.tallies.iter().map(|tally| tally.count).sum()
    }

    /// How many values have traits that pass `test`, and the first of them. `None` if none has.
    pub fn those(&self, test: impl Fn(Traits) -> bool) -> Option<(u64, &Example)> {
        let found = self.tallies.iter().filter(|tally| test(tally.traits));
        let first = found.clone().map(|tally| &tally.first).min_by_key(|example| example.line)?;
        Some((found.map(|tally| tally.count).sum(), first))
    }

    /// Each combination of traits that some value has.
    pub fn traits(&self) -> impl Iterator<Item = Traits> {
        self.tallies.iter().map(|tally| tally.traits)
    }

    pub fn classes(&self) -> Classes {
        self.traits().map(Traits::classes).collect()
    }

    /// The text of every value, if they are few.
    pub fn distinct(&self) -> Option<&FxHashSet<Box<str>>> {
        (!self.are_many).then_some(&self.distinct)
    }
}
