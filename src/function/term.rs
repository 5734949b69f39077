//! An RDF term as Jena has it: a literal keeps its spelling.

use std::fmt::{self, Write};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use compact_str::{CompactString, ToCompactString};

use super::datatype::{Datatype, Xsd};

/// `==` is the sameness of terms, which joins and DISTINCT go by. It prints as in N-Triples.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    /// Any text: nothing is checked.
    Iri(CompactString),
    /// Its label, which may be any text.
    Blank(CompactString),
    Literal(CompactString, Datatype),
    Triple(Arc<[Term; 3]>),
}

const _: () = assert!(size_of::<Option<Term>>() <= 48);

impl Term {
    pub const TRUE: Self = Self::Literal(CompactString::const_new("true"), Datatype::Xsd(Xsd::Boolean));
    pub const FALSE: Self = Self::Literal(CompactString::const_new("false"), Datatype::Xsd(Xsd::Boolean));

    pub fn iri(iri: impl Into<CompactString>) -> Self {
        Self::Iri(iri.into())
    }

    pub fn blank(label: impl Into<CompactString>) -> Self {
        Self::Blank(label.into())
    }

    pub fn string(text: impl Into<CompactString>) -> Self {
        Self::xsd(text, Xsd::String)
    }

    pub fn xsd(text: impl Into<CompactString>, datatype: Xsd) -> Self {
        Self::Literal(text.into(), Datatype::Xsd(datatype))
    }

    pub fn typed(text: impl Into<CompactString>, datatype: &str) -> Self {
        Self::Literal(text.into(), Datatype::of_iri(datatype))
    }

    /// The tag gets its usual letter case, as in `en-GB`.
    pub fn tagged(text: impl Into<CompactString>, tag: &str) -> Self {
        Self::Literal(text.into(), Datatype::of_language(tag))
    }

    pub fn boolean(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    pub fn integer(value: i64) -> Self {
        Self::xsd(value.to_compact_string(), Xsd::Integer)
    }

    pub fn triple(subject: Self, predicate: Self, object: Self) -> Self {
        Self::Triple(Arc::new([subject, predicate, object]))
    }

    /// An IRI's text, a blank node's label or a literal's spelling. That of a triple is empty.
    pub fn text(&self) -> &str {
        match self {
            Self::Iri(text) | Self::Blank(text) | Self::Literal(text, _) => text,
            Self::Triple(_) => "",
        }
    }

    pub fn as_iri(&self) -> Option<&str> {
        if let Self::Iri(iri) = self { Some(iri) } else { None }
    }

    /// The text of an `xsd:string`.
    pub fn as_string(&self) -> Option<&str> {
        if let Self::Literal(text, Datatype::Xsd(Xsd::String)) = self { Some(text) } else { None }
    }

    pub fn datatype(&self) -> Option<&Datatype> {
        if let Self::Literal(_, datatype) = self { Some(datatype) } else { None }
    }

    pub fn language(&self) -> Option<&str> {
        self.datatype()?.language()
    }

    pub fn is_iri(&self) -> bool {
        matches!(self, Self::Iri(_))
    }

    pub fn is_blank(&self) -> bool {
        matches!(self, Self::Blank(_))
    }

    pub fn is_literal(&self) -> bool {
        matches!(self, Self::Literal(..))
    }
}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Iri(text) | Self::Blank(text) | Self::Literal(text, Datatype::Xsd(_)) => state.write(text.as_bytes()),
            Self::Literal(text, datatype) => {
                state.write(text.as_bytes());
                datatype.hash(state);
            }
            Self::Triple(terms) => terms.hash(state),
        }
    }
}

impl From<&spargebra::term::Literal> for Term {
    fn from(literal: &spargebra::term::Literal) -> Self {
        match literal.language() {
            Some(tag) => Self::tagged(literal.value(), tag),
            None => Self::typed(literal.value(), literal.datatype().as_str()),
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Iri(iri) => write!(out, "<{iri}>"),
            Self::Blank(label) => write!(out, "_:{label}"),
            Self::Triple(terms) => write!(out, "<< {} {} {} >>", terms[0], terms[1], terms[2]),
            Self::Literal(text, datatype) => {
                out.write_char('"')?;
                for c in text.chars() {
                    match c {
                        '"' | '\\' | '\n' | '\r' | '\t' => write!(out, "{}", c.escape_default())?,
                        _ => out.write_char(c)?,
                    }
                }
                match datatype {
                    Datatype::Xsd(Xsd::String) => out.write_char('"'),
                    Datatype::Language(tag) => write!(out, "\"@{tag}"),
                    _ => write!(out, "\"^^<{}>", datatype.iri()),
                }
            }
        }
    }
}
