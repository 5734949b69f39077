//! A set of any number of texts in a fixed space: a Bloom filter.

use std::fmt;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

/// With a million texts, one in thirty of the others passes for one of them.
const BITS: usize = 1 << 23;

#[derive(Clone, Default)]
pub struct Sieve(Vec<u64>);

fn positions(text: &str) -> [usize; 3] {
    let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(text);
    [0, 20, 41].map(|shift| (hash >> shift) as usize % BITS)
}

impl Sieve {
    pub fn insert(&mut self, text: &str) {
        self.0.resize(BITS / 64, 0);
        for bit in positions(text) {
            self.0[bit / 64] |= 1 << (bit % 64);
        }
    }

    /// Where this says no, it is right.
    pub fn may_contain(&self, text: &str) -> bool {
        positions(text).into_iter().all(|bit| self.0.get(bit / 64).is_some_and(|word| word >> (bit % 64) & 1 == 1))
    }
}

impl fmt::Debug for Sieve {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Sieve")
    }
}
