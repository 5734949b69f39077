//! Why a path or a selector has no tree.

use crate::base::limits::source::{SELECTION_BRACKETS, SELECTION_LENGTH};
use crate::base::text::quote;

#[derive(Debug, PartialEq, Eq)]
pub enum Unparsed {
    /// The engine stops on it, for this reason.
    Stops(String),
    /// The engine may well take it.
    NotUnderstood,
}

pub type Parsed<T> = Result<T, Unparsed>;

pub fn stops<T>(why: impl Into<String>) -> Parsed<T> {
    Err(Unparsed::Stops(why.into()))
}

/// `rest` is the text from the place on.
pub fn unexpected<T>(rest: &str) -> Parsed<T> {
    stops(if rest.is_empty() { "it ends too soon".into() } else { format!("it cannot go on with {}", quote(rest)) })
}

pub fn check_length(text: &str) -> Parsed<()> {
    let is_long = text.len() > SELECTION_LENGTH.most || text.matches(['(', '[']).count() > SELECTION_BRACKETS.most;
    if is_long { Err(Unparsed::NotUnderstood) } else { Ok(()) }
}
