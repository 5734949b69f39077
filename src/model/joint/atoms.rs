//! What the formula's lits say of terms. To the solver they are plain Booleans.

use smallvec::SmallVec;

use super::gates::AtMostOne;
use super::ordinal::Bound;
use crate::model::bgp::Classes;
use crate::model::encode::{Lit, Row};

/// An RDF term, up to value: `1` and `1.0` are one, as they are to Jena.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(pub(super) u32);

pub struct Known {
    pub classes: Classes,
    /// No two constants are equal.
    pub is_constant: bool,
    /// Each lit holds exactly if the term is of one of those classes.
    pub sorts: SmallVec<[(Classes, Lit); 2]>,
    /// Its equalities with constants.
    pub constants: AtMostOne,
}

/// Something that a term has only one of in a graph.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Aspect {
    Role(u32),
    Kind(u32),
}

pub struct Choices {
    pub term: Term,
    pub aspect: Aspect,
    pub lits: SmallVec<[(u32, Lit); 2]>,
    pub set: AtMostOne,
}

/// If the lits hold, `lower` is a container somewhere below `upper`.
pub struct Descent {
    pub lits: [Lit; 2],
    pub graph: u32,
    pub upper: Term,
    pub lower: Term,
}

#[derive(Default)]
pub struct Atoms {
    pub terms: Vec<Known>,
    /// Each lit holds exactly if the two are equal.
    pub equalities: Vec<(Term, Term, Lit)>,
    /// If the lit holds, the term is within the bound.
    pub bounds: Vec<(Term, Bound, Lit)>,
    pub choices: Vec<Choices>,
    /// The uses of the laws that merge, over terms. Each counts only if its selector holds.
    pub rows: Vec<(Row, Lit)>,
    /// Where the laws forbid cycles.
    pub descents: Vec<Descent>,
    /// If the lits hold, a slot holds the first term, so it is not the second, the root.
    pub held: Vec<([Lit; 2], Term, Term)>,
}

impl Atoms {
    pub fn with_room(statements: usize) -> Self {
        let (terms, rows) = (Vec::with_capacity(2 * statements), Vec::with_capacity(2 * statements));
        Self { terms, rows, choices: Vec::with_capacity(2 * statements), ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.terms.len() + self.equalities.len() + self.bounds.len() + self.choices.len() + self.rows.len()
    }
}
