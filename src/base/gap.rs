//! What a check left out. It is always said, so that silence is never taken for a pass.

use std::fmt;

use crate::base::limits::Limit;
use crate::base::text::{Span, printable};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Gap {
    pub span: Span,
    pub reason: Reason,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reason {
    Limit(&'static Limit),
    /// What it is that we cannot follow, such as "the property function `apf:strSplit`".
    NotUnderstood(String),
    /// Why rows could not be counted here.
    NotRun(String),
    /// How much of a source was counted, as a sentence.
    Part(String),
    Timeout,
}

impl Gap {
    pub fn limit(span: Span, limit: &'static Limit) -> Self {
        Self { span, reason: Reason::Limit(limit) }
    }

    pub fn not_understood(span: Span, what: impl Into<String>) -> Self {
        Self { span, reason: Reason::NotUnderstood(what.into()) }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reason::Limit(limit) => write!(formatter, "it is past {limit}"),
            Reason::NotUnderstood(what) => write!(formatter, "fxsat does not understand {what}"),
            Reason::NotRun(why) => write!(formatter, "rows were not counted past this: {}", printable(why)),
            Reason::Part(extent) => formatter.write_str(&printable(extent)),
            Reason::Timeout => formatter.write_str("the time limit passed"),
        }
    }
}
