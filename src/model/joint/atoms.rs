//! What the formula's bits say of terms. To the solver they are plain Booleans.

use smallvec::SmallVec;

use super::gates::AtMostOne;
use super::ordinal::Limit;
use crate::model::bgp::Classes;
use crate::model::encode::{Bit, Row};

/// An RDF term, up to value: `1` and `1.0` are one, as they are to Jena.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(pub(super) u32);

pub struct Known {
    pub classes: Classes,
    /// No two constants are equal.
    pub is_constant: bool,
    /// Each bit holds exactly if the term is of one of those classes.
    pub sorts: SmallVec<[(Classes, Bit); 2]>,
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
    pub bits: SmallVec<[(u32, Bit); 2]>,
    pub set: AtMostOne,
}

/// If the bits hold, `lower` is a container somewhere below `upper`.
pub struct Descent {
    pub bits: [Bit; 2],
    pub graph: u32,
    pub upper: Term,
    pub lower: Term,
}

#[derive(Default)]
pub struct Atoms {
    pub terms: Vec<Known>,
    /// Each bit holds exactly if the two are equal.
    pub equalities: Vec<(Term, Term, Bit)>,
    /// If the bit holds, the term is within the limit.
    pub limits: Vec<(Term, Limit, Bit)>,
    pub choices: Vec<Choices>,
    /// The uses of the laws that merge, over terms. Each counts only if its selector holds.
    pub rows: Vec<(Row, Bit)>,
    /// Where the laws forbid cycles.
    pub descents: Vec<Descent>,
    /// If the bits hold, a slot holds the first term, so it is not the second, the root.
    pub held: Vec<([Bit; 2], Term, Term)>,
}

impl Atoms {
    pub fn with_room(statements: usize) -> Self {
        let (terms, rows) = (Vec::with_capacity(2 * statements), Vec::with_capacity(2 * statements));
        Self { terms, rows, choices: Vec::with_capacity(2 * statements), ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.terms.len() + self.equalities.len() + self.limits.len() + self.choices.len() + self.rows.len()
    }
}
