//! What the table says of one function.

use std::fmt;

use super::context::Context;
use super::failure::Outcome;
use super::signature::Signature;
use super::term::Term;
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
    /// In `afn:`, `fn:` or `math:`. Its name has that prefix.
    Jena,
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

/// How a call is run.
#[derive(Clone, Copy)]
pub(super) enum Code {
    /// By the evaluator itself, as a cast, or not at all.
    None,
    Pure(fn(&[&Term]) -> Outcome),
    InContext(fn(&[&Term], &mut Context) -> Outcome),
    Regex,
    Replace,
    Aggregate(Aggregate),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aggregate {
    Count,
    Sum,
    Average,
    Least,
    Greatest,
    Sample,
    Concat,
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
    pub(super) code: Code,
}

impl Function {
    pub(super) const fn new(kind: Kind, name: &'static str, fewest: usize, most: usize) -> Self {
        Self {
            kind,
            name,
            fewest,
            most,
            signature: None,
            strict: &[],
            is_method: false,
            is_later: false,
            code: Code::None,
        }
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

    pub(super) const fn code(self, code: Code) -> Self {
        Self { code, ..self }
    }

    pub(super) const fn runs(self, code: fn(&[&Term]) -> Outcome) -> Self {
        self.code(Code::Pure(code))
    }

    pub fn takes(&self, count: usize) -> bool {
        (self.fewest..=self.most).contains(&count)
    }
}

/// Its name with the usual prefix, in quotes.
impl fmt::Display for Function {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let prefix = match self.kind {
            Kind::BuiltIn | Kind::Aggregate | Kind::Jena => "",
            Kind::Cast => "xsd:",
            Kind::Engine => "fx:",
        };
        write!(out, "`{prefix}{}`", self.name)
    }
}
