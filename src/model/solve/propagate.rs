//! Clauses, and a partial assignment to them with unit propagation.

use crate::model::encode::{Formula, Lit};

const END: u32 = u32::MAX;

/// One literal of one clause.
struct Occurrence {
    clause: u32,
    /// The next one of the same literal.
    next: u32,
    /// In a clause of two, the other literal, and else the constant. Most clauses are such.
    partner: Lit,
}

pub struct Assignment {
    lits: Vec<Lit>,
    /// Where each clause begins in `lits`, and where the last one ends.
    bounds: Vec<u32>,
    /// Beside `lits`. They are linked, so that clauses can be added at any time.
    occurrences: Vec<Occurrence>,
    /// For each literal, the first of its occurrences.
    first: Vec<u32>,
    /// For each literal, whether it holds. Neither of a free variable's two does.
    holds: Vec<bool>,
    trail: Vec<Lit>,
    /// How often propagation has looked at a clause.
    pub looks: usize,
}

impl Assignment {
    /// With room for so many variables, clauses and lits in clauses.
    pub fn empty(variables: usize, clauses: usize, lits: usize) -> Self {
        let mut assignment = Self {
            lits: Vec::with_capacity(lits),
            bounds: Vec::with_capacity(clauses + 1),
            occurrences: Vec::with_capacity(lits),
            first: Vec::new(),
            holds: Vec::new(),
            trail: Vec::with_capacity(variables),
            looks: 0,
        };
        assignment.make_room(variables);
        assignment.bounds.push(0);
        assignment.holds[Lit::TRUE.code()] = true;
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
    pub fn add(&mut self, clause: &[Lit]) -> u32 {
        let index = self.bounds.len() as u32 - 1;
        for (position, &lit) in clause.iter().enumerate() {
            let next = std::mem::replace(&mut self.first[lit.code()], self.lits.len() as u32);
            let partner = if clause.len() == 2 { clause[1 - position] } else { Lit::TRUE };
            self.occurrences.push(Occurrence { clause: index, next, partner });
            self.lits.push(lit);
        }
        self.bounds.push(self.lits.len() as u32);
        index
    }

    pub fn clause(&self, index: u32) -> &[Lit] {
        &self.lits[self.bounds[index as usize] as usize..self.bounds[index as usize + 1] as usize]
    }

    pub fn holds(&self, lit: Lit) -> bool {
        self.holds[lit.code()]
    }

    pub fn is_free(&self, lit: Lit) -> bool {
        !self.holds(lit) && !self.holds(!lit)
    }

    pub fn satisfies(&self, clause: &[Lit]) -> bool {
        clause.iter().any(|&lit| self.holds(lit))
    }

    pub fn free_lits(&self, clause: u32) -> impl Iterator<Item = Lit> {
        self.clause(clause).iter().copied().filter(|&lit| self.is_free(lit))
    }

    fn occurrences_of(&self, lit: Lit) -> impl Iterator<Item = &Occurrence> {
        let at = |position: u32| self.occurrences.get(position as usize);
        std::iter::successors(at(self.first[lit.code()]), move |occurrence| at(occurrence.next))
    }

    pub fn clauses_with(&self, lit: Lit) -> impl Iterator<Item = u32> {
        self.occurrences_of(lit).map(|occurrence| occurrence.clause)
    }

    /// Those that have the lit, and that nothing satisfies yet.
    pub fn open_clauses_with(&self, lit: Lit) -> impl Iterator<Item = u32> {
        let is_open = |one: &&Occurrence| match one.partner {
            Lit::TRUE => !self.satisfies(self.clause(one.clause)),
            partner => !self.holds(partner),
        };
        self.occurrences_of(lit).filter(is_open).map(|occurrence| occurrence.clause)
    }

    /// All that holds, in the order it was set. Its length is a point to go back to.
    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    pub fn undo_to(&mut self, length: usize) {
        for lit in self.trail.drain(length..) {
            self.holds[lit.code()] = false;
        }
    }

    /// Sets `lit` and all that follows from it. After a conflict, which gives false, undo it.
    pub fn assume(&mut self, lit: Lit) -> bool {
        if !self.is_free(lit) {
            return self.holds(lit);
        }
        let mut done = self.trail.len();
        self.set(lit);
        while let Some(&holding) = self.trail.get(done) {
            done += 1;
            let mut position = self.first[(!holding).code()];
            while let Some(&Occurrence { clause, next, partner }) = self.occurrences.get(position as usize) {
                (position, self.looks) = (next, self.looks + 1);
                let last = if partner == Lit::TRUE { self.last_hope(clause) } else { partner };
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
    fn last_hope(&self, index: u32) -> Lit {
        let mut alive = self.clause(index).iter().filter(|&&lit| !self.holds(!lit));
        let first = alive.next().copied().unwrap_or(Lit::FALSE);
        if alive.next().is_some() { Lit::TRUE } else { first }
    }

    fn set(&mut self, lit: Lit) {
        self.holds[lit.code()] = true;
        self.trail.push(lit);
    }

    /// Whether making every free variable false satisfies these clauses. Merges only add clashes, so
    /// once the roles are chosen it mostly does, and the solver need not be asked.
    pub fn is_finished_by_false(&self, clauses: &[u32]) -> bool {
        let is_met = |&lit: &Lit| self.holds(lit) || (!lit.is_positive() && !self.holds(!lit));
        clauses.iter().all(|&index| self.clause(index).iter().any(is_met))
    }
}
