//! A fingerprint of each value at one path, from which `shape` counts those that differ.

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::source::traits::Traits;

/// It lacks the values whose text is not known, and those past a limit.
#[derive(Clone, Debug, Default)]
pub struct Census {
    prints: Vec<u64>,
    /// Whether one has a control character other than a tab or a line end. `ENCODE_FOR_URI` lets those pass.
    pub has_controls: bool,
}

/// Two things whose fingerprints differ are surely different.
pub fn fingerprint(thing: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    thing.hash(&mut hasher);
    hasher.finish()
}

impl Census {
    /// `room` is how many more values of the whole source are taken.
    pub(super) fn add(&mut self, text: &str, sort: Traits, room: &mut usize) {
        if *room > 0 && !sort.contains(Traits::OPAQUE) {
            *room -= 1;
            self.prints.push(fingerprint(text));
            self.has_controls |= text.bytes().any(|byte| byte.is_ascii_control() && !b"\t\n\r".contains(&byte));
        }
    }

    pub fn absorb(&mut self, other: &Self) {
        self.prints.extend(&other.prints);
        self.has_controls |= other.has_controls;
    }

    /// Takes out the first value that has this text.
    pub fn forget(&mut self, text: &str) {
        let print = fingerprint(text);
        if let Some(index) = self.prints.iter().position(|&known| known == print) {
            self.prints.swap_remove(index);
        }
    }

    /// How many values it has, and how many of them differ. That leaves it empty.
    pub fn count(&mut self) -> (u64, u64) {
        let mut prints = std::mem::take(&mut self.prints);
        prints.sort_unstable();
        (prints.len() as u64, prints.chunk_by(u64::eq).count() as u64)
    }
}
