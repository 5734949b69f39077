//! What the table says of one function.

use super::signature::Signature;

/// As the most arguments: no bound.
pub const ANY: usize = usize::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    BuiltIn,
    Aggregate,
    /// In `xsd:`.
    Cast,
    /// In `fx:`.
    Engine,
}

#[derive(Clone, Copy)]
pub struct Function {
    pub kind: Kind,
    /// A keyword in upper case, or the local name of an IRI.
    pub name: &'static str,
    pub fewest: usize,
    pub most: usize,
    /// `None` where the formula has a rule of its own, or takes the result to be anything.
    pub signature: Option<Signature>,
    /// Whether release 1.0 lacks it.
    pub is_later: bool,
}

impl Function {
    pub(super) const fn new(kind: Kind, name: &'static str, fewest: usize, most: usize) -> Self {
        Self { kind, name, fewest, most, signature: None, is_later: false }
    }

    pub(super) const fn is(self, signature: Signature) -> Self {
        Self { signature: Some(signature), ..self }
    }

    pub(super) const fn later(self) -> Self {
        Self { is_later: true, ..self }
    }

    pub fn takes(&self, count: usize) -> bool {
        (self.fewest..=self.most).contains(&count)
    }
}
