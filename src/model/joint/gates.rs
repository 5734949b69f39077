//! Boolean gates over one set of clauses. Constants are folded away.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::base::budget::Budget;
use crate::model::encode::Bit;
use crate::model::solve::Residual;

pub struct Gates {
    pub(super) cnf: Residual,
    /// The gates of two bits, which are often wanted again.
    pairs: FxHashMap<[Bit; 2], Bit>,
    scratch: Vec<Bit>,
}

/// Bits of which at most one holds. Each implies one of these few, so that the clauses grow in line with them.
#[derive(Default)]
pub struct AtMostOne(pub(super) SmallVec<[Bit; FEW]>);

const FEW: usize = 4;

impl Gates {
    pub(super) fn new(variables: usize, budget: Budget) -> Self {
        Self { cnf: Residual::new(variables, budget), pairs: FxHashMap::default(), scratch: Vec::new() }
    }

    /// A bit of which nothing is known.
    pub fn free(&mut self) -> Bit {
        self.cnf.new_variable(false)
    }

    pub fn clause(&mut self, bits: impl IntoIterator<Item = Bit>) {
        self.scratch.clear();
        for bit in bits {
            // A clause of two or three is worth a look for a bit and its opposite.
            if bit == Bit::TRUE || self.scratch.iter().take(2).any(|&known| known == !bit) {
                return;
            }
            self.scratch.extend((bit != Bit::FALSE).then_some(bit));
        }
        self.cnf.add(&self.scratch);
    }

    pub fn imply(&mut self, premises: impl IntoIterator<Item = Bit>, conclusion: Bit) {
        self.clause(premises.into_iter().map(|premise| !premise).chain([conclusion]));
    }

    pub fn and(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        let mut bits: SmallVec<[Bit; 8]> = bits.into_iter().filter(|&bit| bit != Bit::TRUE).collect();
        bits.sort_unstable();
        bits.dedup();
        match bits[..] {
            [] => Bit::TRUE,
            [only] => only,
            _ if bits[0] == Bit::FALSE || bits.windows(2).any(|pair| pair[0] == !pair[1]) => Bit::FALSE,
            [a, b] if let Some(&known) = self.pairs.get(&[a, b]) => known,
            _ => {
                let all = self.cnf.new_variable(bits.iter().all(|&bit| self.cnf.held_last(bit)));
                self.pairs.extend(<[Bit; 2]>::try_from(&bits[..]).ok().map(|pair| (pair, all)));
                for &bit in &bits {
                    self.imply([all], bit);
                }
                self.imply(bits, all);
                all
            }
        }
    }

    pub fn or(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        !self.and(bits.into_iter().map(|bit| !bit))
    }

    /// A bit that can hold only if `needed` does, and can always fail.
    pub fn maybe(&mut self, needed: Bit) -> Bit {
        if needed == Bit::FALSE {
            return needed;
        }
        let bit = self.free();
        self.imply([bit], needed);
        bit
    }

    pub fn exclude(&mut self, AtMostOne(covers): &mut AtMostOne, bit: Bit) {
        if covers.len() == FEW {
            let any = self.free();
            for cover in covers.drain(..) {
                self.imply([cover], any);
            }
            covers.push(any);
        }
        for &cover in covers.iter() {
            self.imply([cover], !bit);
        }
        covers.push(bit);
    }
}
