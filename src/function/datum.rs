//! A term as a value of a programming language.

use super::term::Term;
use super::value::number::Number;
use super::value::{Value, collapsed};

/// What a program would make of a term in a row. The formats of [`crate::ResultFormat`] keep all of a term.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Datum {
    /// An IRI, the text of any literal that is none of the below, or a blank node or quoted triple as in N-Triples.
    Text(String),
    /// An integer of any size and type, as it is spelt.
    Integer(String),
    /// An `xsd:decimal`, as it is spelt.
    Decimal(String),
    /// An `xsd:double` or `xsd:float`.
    Double(f64),
    /// An `xsd:boolean`.
    Boolean(bool),
}

impl Datum {
    pub(crate) fn of(term: &Term) -> Self {
        let spelling = || collapsed(term.text());
        match Value::of(term) {
            Ok(Value::Number(Number::Integer(_))) => Self::Integer(spelling().into()),
            Ok(Value::Number(Number::Decimal(_))) => Self::Decimal(spelling().into()),
            // Widened, the float 0.1 would be 0.10000000149.
            Ok(Value::Number(Number::Float(number))) => Self::Double(spelling().parse().unwrap_or(number.into())),
            Ok(Value::Number(Number::Double(number))) => Self::Double(number),
            Ok(Value::Boolean(truth)) => Self::Boolean(truth),
            Ok(Value::Blank | Value::Triple) => Self::Text(term.to_string()),
            _ => Self::Text(term.text().into()),
        }
    }
}
