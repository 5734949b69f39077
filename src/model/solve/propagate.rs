//! Clauses, and a partial assignment to them with unit propagation.

use crate::model::encode::{Bit, Formula};

const END: u32 = u32::MAX;

/// One literal of one clause.
struct Occurrence {
    clause: u32,
    /// The next one of the same literal.
    next: u32,
    /// In a clause of two, the other literal, and else the constant. Most clauses are such.
    partner: Bit,
}

pub struct Assignment {
    bits: Vec<Bit>,
    /// Where each clause begins in `bits`, and where the last one ends.
    bounds: Vec<u32>,
    /// Beside `bits`. They are linked, so that clauses can be added at any time.
    occurrences: Vec<Occurrence>,
    /// For each literal, the first of its occurrences.
    first: Vec<u32>,
    /// For each literal, whether it holds. Neither of a free variable's two does.
    holds: Vec<bool>,
    trail: Vec<Bit>,
    /// How often propagation has looked at a clause.
    pub looks: usize,
}

impl Assignment {
    /// With room for so many variables, clauses and bits in clauses.
    pub fn empty(variables: usize, clauses: usize, bits: usize) -> Self {
        let mut assignment = Self {
            bits: Vec::with_capacity(bits),
            bounds: Vec::with_capacity(clauses + 1),
            occurrences: Vec::with_capacity(bits),
            first: Vec::new(),
            holds: Vec::new(),
            trail: Vec::with_capacity(variables),
            looks: 0,
        };
        assignment.make_room(variables);
        assignment.bounds.push(0);
        assignment.holds[Bit::TRUE.code()] = true;
        assignment
    }

    /// Starts from what the unit clauses give. The formula must be satisfiable.
    pub fn new(formula: &Formula) -> Self {
        let mut assignment =
            Self::empty(formula.variable_count(), formula.len(), formula.clauses().map(<[_]>::len).sum());
        for clause in formula.clauses() {
            assignment.add(clause);
        }
        for clause in formula.clauses() {
            if let [unit] = *clause {
                assignment.assume(unit);
            }
        }
        assignment
    }

    pub fn make_room(&mut self, variables: usize) {
        if self.holds.len() <= 2 * variables {
            let literals = (2 * variables + 2).max(2 * self.holds.len());
            self.holds.resize(literals, false);
            self.first.resize(literals, END);
        }
    }

    /// Gives the clause's index. It has no say in what holds already.
    pub fn add(&mut self, clause: &[Bit]) -> u32 {
        let index = self.bounds.len() as u32 - 1;
        for (position, &bit) in clause.iter().enumerate() {
            let next = std::mem::replace(&mut self.first[bit.code()], self.bits.len() as u32);
            let partner = if clause.len() == 2 { clause[1 - position] } else { Bit::TRUE };
            self.occurrences.push(Occurrence { clause: index, next, partner });
            self.bits.push(bit);
        }
        self.bounds.push(self.bits.len() as u32);
        index
    }

    pub fn clause(&self, index: u32) -> &[Bit] {
        &self.bits[self.bounds[index as usize] as usize..self.bounds[index as usize + 1] as usize]
    }

    pub fn holds(&self, bit: Bit) -> bool {
        self.holds[bit.code()]
    }

    pub fn is_free(&self, bit: Bit) -> bool {
        !self.holds(bit) && !self.holds(!bit)
    }

    pub fn satisfies(&self, clause: &[Bit]) -> bool {
        clause.iter().any(|&bit| self.holds(bit))
    }

    pub fn free_bits(&self, clause: u32) -> impl Iterator<Item = Bit> {
        self.clause(clause).iter().copied().filter(|&bit| self.is_free(bit))
    }

    fn occurrences_of(&self, bit: Bit) -> impl Iterator<Item = &Occurrence> {
        let at = |position: u32| self.occurrences.get(position as usize);
        std::iter::successors(at(self.first[bit.code()]), move |occurrence| at(occurrence.next))
    }

    pub fn clauses_with(&self, bit: Bit) -> impl Iterator<Item = u32> {
        self.occurrences_of(bit).map(|occurrence| occurrence.clause)
    }

    /// Those that have the bit, and that nothing satisfies yet.
    pub fn open_clauses_with(&self, bit: Bit) -> impl Iterator<Item = u32> {
        let is_open = |one: &&Occurrence| match one.partner {
            Bit::TRUE => !self.satisfies(self.clause(one.clause)),
            partner => !self.holds(partner),
        };
        self.occurrences_of(bit).filter(is_open).map(|occurrence| occurrence.clause)
    }

    /// All that holds, in the order it was set. Its length is a point to go back to.
    pub fn trail(&self) -> &[Bit] {
        &self.trail
    }

    pub fn undo_to(&mut self, length: usize) {
        for bit in self.trail.drain(length..) {
            self.holds[bit.code()] = false;
        }
    }

    /// Sets `bit` and all that follows from it. After a conflict, which gives false, undo it.
    pub fn assume(&mut self, bit: Bit) -> bool {
        if !self.is_free(bit) {
            return self.holds(bit);
        }
        let mut done = self.trail.len();
        self.set(bit);
        while let Some(&holding) = self.trail.get(done) {
            done += 1;
            let mut position = self.first[(!holding).code()];
            while let Some(&Occurrence { clause, next, partner }) = self.occurrences.get(position as usize) {
                (position, self.looks) = (next, self.looks + 1);
                let last = if partner == Bit::TRUE { self.last_hope(clause) } else { partner };
                if self.holds(!last) {
                    return false;
                } else if !self.holds(last) {
                    self.set(last);
                }
            }
        }
        true
    }

    /// The only literal of a clause that can still hold. With none it is false, and with several true.
    fn last_hope(&self, index: u32) -> Bit {
        let mut alive = self.clause(index).iter().filter(|&&bit| !self.holds(!bit));
        let first = alive.next().copied().unwrap_or(Bit::FALSE);
        if alive.next().is_some() { Bit::TRUE } else { first }
    }

    fn set(&mut self, bit: Bit) {
        self.holds[bit.code()] = true;
        self.trail.push(bit);
    }

    /// Whether making every free variable false satisfies these clauses. Merges only add clashes, so
    /// once the roles are chosen it mostly does, and the solver need not be asked.
    pub fn is_finished_by_false(&self, clauses: &[u32]) -> bool {
        let is_met = |&bit: &Bit| self.holds(bit) || (!bit.is_positive() && !self.holds(!bit));
        clauses.iter().all(|&index| self.clause(index).iter().any(is_met))
    }
}
