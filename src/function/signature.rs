//! The classes of term that a function takes and gives, as Jena and the engine evaluate it.

use crate::model::bgp::Classes;

#[derive(Clone, Copy)]
pub struct Signature {
    /// It fails unless so many of its first arguments are of these classes.
    needs: (usize, Classes),
    pub gives: Classes,
    /// It cannot fail if all its arguments are of these classes. `None` if it always can.
    pub sure: Option<Classes>,
    /// Whether the same arguments give the same result.
    pub is_pure: bool,
}

impl Signature {
    pub(super) const fn giving(gives: Classes) -> Self {
        Self { needs: (0, Classes::all()), gives, sure: None, is_pure: true }
    }

    pub(super) const fn needing(self, count: usize, classes: Classes) -> Self {
        Self { needs: (count, classes), ..self }
    }

    pub(super) const fn sure_of(self, classes: Classes) -> Self {
        Self { sure: Some(classes), ..self }
    }

    pub(super) const fn varying(self) -> Self {
        Self { is_pure: false, ..self }
    }

    pub fn need(&self, position: usize) -> Option<Classes> {
        (position < self.needs.0).then_some(self.needs.1)
    }
}

/// Jena takes `xsd:token` and its like for strings.
pub const WORDS: Classes = Classes::TEXT.union(Classes::OTHER_LITERAL);
/// What arithmetic takes and gives. A duration is among the other literals.
pub const QUANTITY: Classes = Classes::NUMBER.union(Classes::DATE).union(Classes::OTHER_LITERAL);
pub const TIME: Classes = Classes::DATE.union(Classes::OTHER_LITERAL);
