//! Why an expression has no value.

use super::term::Term;
use crate::base::limits::Limit;
use crate::base::limits::function::STRING;

pub type Outcome = Result<Term, Failure>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// SPARQL's own error: a BIND leaves its variable unbound.
    Error,
    /// Java throws, for this reason. That stops the engine, or in a filter drops the row.
    Stop(Box<str>),
    /// What fxsat does not run, as a noun phrase.
    Refused(Box<str>),
}

pub(super) fn stop<T>(reason: impl Into<Box<str>>) -> Result<T, Failure> {
    Err(Failure::Stop(reason.into()))
}

pub(super) fn refuse<T>(what: impl Into<Box<str>>) -> Result<T, Failure> {
    Err(Failure::Refused(what.into()))
}

pub(super) fn within(limit: &Limit, amount: usize) -> Result<(), Failure> {
    if amount > limit.most { refuse(format!("a call past {limit}")) } else { Ok(()) }
}

/// Appends to a result that could otherwise outgrow its arguments many times.
pub(super) fn append(text: &mut String, more: &str) -> Result<(), Failure> {
    within(&STRING, text.len() + more.len()).map(|()| text.push_str(more))
}
