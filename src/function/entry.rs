//! What the table says of one function.

use super::signature::Signature;
use crate::model::bgp::Classes;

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

/// What an argument has to be for Java not to throw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    Any,
    Literal,
    /// A string without a language.
    Text,
    Integer,
    /// An integer is then a code point.
    TextOrInteger,
}

impl Parameter {
    /// All classes that have some term that will do.
    pub fn classes(self) -> Classes {
        match self {
            Self::Any => Classes::all(),
            Self::Literal => Classes::LITERAL,
            Self::Text => Classes::STRING | Classes::OTHER_LITERAL,
            Self::Integer => Classes::NUMBER,
            Self::TextOrInteger => Self::Text.classes() | Classes::NUMBER,
        }
    }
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
    /// Where it is not empty, a wrong argument throws instead of failing.
    pub strict: &'static [Parameter],
    /// Whether it is a method of Java's, whose arguments are counted only when it is called.
    pub is_method: bool,
    /// Whether release 1.0 lacks it.
    pub is_later: bool,
}

impl Function {
    pub(super) const fn new(kind: Kind, name: &'static str, fewest: usize, most: usize) -> Self {
        Self { kind, name, fewest, most, signature: None, strict: &[], is_method: false, is_later: false }
    }

    pub(super) const fn is(self, signature: Signature) -> Self {
        Self { signature: Some(signature), ..self }
    }

    pub(super) const fn with(self, strict: &'static [Parameter]) -> Self {
        Self { strict, ..self }
    }

    pub(super) const fn later(self) -> Self {
        Self { is_later: true, ..self }
    }

    pub fn takes(&self, count: usize) -> bool {
        (self.fewest..=self.most).contains(&count)
    }
}
