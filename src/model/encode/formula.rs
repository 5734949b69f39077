//! A formula in conjunctive normal form, where every clause knows where it came from.

use std::ops::Not;

use crate::model::theory::shape::KindId;
use crate::model::theory::{Laws, Role};

/// A literal, or a constant that is simplified away when a clause is added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(u32);

impl Lit {
    pub const TRUE: Lit = Lit(0);
    pub const FALSE: Lit = Lit(1);

    pub fn constant(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    /// Variables count from 1, as in DIMACS. Variable 0 is the constant.
    pub fn positive(variable: usize) -> Self {
        Self(2 * variable as u32)
    }

    pub fn variable(self) -> usize {
        (self.0 / 2) as usize
    }

    pub fn is_positive(self) -> bool {
        self.0.is_multiple_of(2)
    }

    /// An index for tables that have an entry for each literal.
    pub fn code(self) -> usize {
        self.0 as usize
    }

    pub fn to_dimacs(self) -> isize {
        let variable = self.variable() as isize;
        if self.is_positive() { variable } else { -variable }
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

/// What a variable says of the places of a pattern's graph.
#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    Role(u32, Role),
    Kind(u32, KindId),
    /// Its kind is this one or an earlier one.
    KindUpTo(u32, KindId),
    Same(u32, u32),
    Above(u32, u32),
    /// One binary digit of the number of the constant that it equals.
    Identity(u32, u32),
    /// Where something lies among the items of a source.
    Item,
}

/// The rule behind a clause. A clash is blamed on the last one here that it needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cause {
    /// A node has exactly one of the roles that its term and positions allow.
    Role,
    /// A triple has one of the six shapes.
    Shape,
    /// Equality is transitive, and equal nodes are alike.
    Equality,
    Law(Laws),
    /// The kinds of container in the format or the file.
    Format,
    /// A graph has at most one container of this kind.
    SingleKind(KindId),
    SingleSlot,
    SingleType,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    pub cause: Cause,
    /// Indexes into the triples of the pattern's graph.
    triples: [u32; 2],
}

impl Origin {
    /// For clauses that follow from the pattern as a whole.
    pub const NO_TRIPLE: u32 = u32::MAX;

    pub fn new(cause: Cause, triples: [u32; 2]) -> Self {
        Self { cause, triples }
    }

    pub fn general(cause: Cause) -> Self {
        Self::new(cause, [Self::NO_TRIPLE; 2])
    }

    pub fn triples(self) -> Vec<usize> {
        let mut triples: Vec<_> = self.triples.iter().filter(|&&t| t != Self::NO_TRIPLE).map(|&t| t as usize).collect();
        triples.sort_unstable();
        triples.dedup();
        triples
    }
}

#[derive(Debug, Default)]
pub struct Formula {
    lits: Vec<Lit>,
    /// Where each clause ends in `lits`, and its origin.
    clauses: Vec<(u32, Origin)>,
    meanings: Vec<Meaning>,
    has_empty_clause: bool,
}

impl Formula {
    /// Makes room for the role variables and clauses of so many open choices.
    pub fn reserve(&mut self, variables: usize) {
        self.meanings.reserve(variables);
        self.clauses.reserve(3 * variables);
        self.lits.reserve(6 * variables);
    }

    pub fn new_variable(&mut self, meaning: Meaning) -> Lit {
        self.meanings.push(meaning);
        Lit::positive(self.meanings.len())
    }

    pub fn add(&mut self, origin: Origin, clause: impl IntoIterator<Item = Lit>) {
        let start = self.lits.len();
        for lit in clause {
            match lit {
                Lit::TRUE => return self.lits.truncate(start),
                Lit::FALSE => {}
                _ => self.lits.push(lit),
            }
        }
        self.has_empty_clause |= self.lits.len() == start;
        self.clauses.push((self.lits.len() as u32, origin));
    }

    /// If `condition` holds, `a` and `b` have the same value.
    pub fn add_equivalence(&mut self, origin: Origin, condition: Lit, a: Lit, b: Lit) {
        if a != b {
            self.add(origin, [!condition, !a, b]);
            self.add(origin, [!condition, a, !b]);
        }
    }

    /// Further clauses would change nothing, so the encoder stops adding them.
    pub fn has_empty_clause(&self) -> bool {
        self.has_empty_clause
    }

    pub fn variable_count(&self) -> usize {
        self.meanings.len()
    }

    /// Each variable with its meaning.
    pub fn variables(&self) -> impl Iterator<Item = (usize, Meaning)> {
        (1..).zip(self.meanings.iter().copied())
    }

    pub fn len(&self) -> usize {
        self.clauses.len()
    }

    pub fn clause(&self, index: usize) -> &[Lit] {
        let start = index.checked_sub(1).map_or(0, |previous| self.clauses[previous].0);
        &self.lits[start as usize..self.clauses[index].0 as usize]
    }

    pub fn origin(&self, index: usize) -> Origin {
        self.clauses[index].1
    }

    /// What a solver needs to see. With the empty clause, that is enough.
    pub fn essential_clauses(&self) -> impl Iterator<Item = &[Lit]> {
        self.clauses().filter(|clause| !self.has_empty_clause || clause.is_empty())
    }

    pub fn clauses(&self) -> impl Iterator<Item = &[Lit]> {
        (0..self.len()).map(|index| self.clause(index))
    }
}
