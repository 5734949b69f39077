//! Why slicing can change the rows of a block, and why that may not be known.

use crate::base::error::Error;
use crate::base::gap::Reason;
use crate::base::limits::{self, Limit};
use crate::base::text::Span;
use crate::model::bgp::StatementId;

/// What looks at other solutions than the one at hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Optional,
    Minus,
    Exists,
    NotExists,
    /// An aggregate with no GROUP BY.
    Aggregate,
    GroupBy,
    Distinct,
    Limit,
    /// A path with `*`, `+` or `?`, which gives each pair of ends once.
    Repeat,
}

impl Operator {
    /// Whether its side is more rows of the same pattern.
    pub fn compares_rows(self) -> bool {
        !matches!(self, Self::Optional | Self::Minus | Self::Exists | Self::NotExists)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    TwoItems,
    /// The same, but only because a subject that can be an item can also be the root.
    AlsoRoot,
    NoItem,
    /// A path of no steps whose ends nothing else binds.
    EveryNode,
    /// Under `use-rdfs-member`, equal values at the top are one triple.
    EqualMembers,
    /// `detached-slice`: the row hangs from a second node, ...
    DetachedRoot,
    /// ... counts from 0 after a header, ...
    Renumbered,
    /// ... and has another IRI. So has a container under a new path.
    Renamed,
    /// The same for the label of a blank node, which only a function or another block can tell.
    Relabelled,
    /// The rows on either side of a header that is not the first row get one label.
    MergedRows,
    /// The pattern needs an object at the top of a JSON file.
    TopObject,
    /// A triple can lie outside the container that a path would select.
    Outside,
    NestedAttribute,
}

#[derive(Clone, Debug)]
pub struct Breach {
    pub cause: Cause,
    /// The operator that brings it about, if the triples alone do not.
    pub operator: Option<(Operator, Span)>,
    pub blamed: Vec<StatementId>,
    /// All that holds where it happens.
    pub statements: Vec<StatementId>,
}

/// What is not understood.
#[derive(Clone, Debug)]
pub struct Doubt {
    pub reason: String,
    pub span: Option<Span>,
    pub gap: Option<Reason>,
}

impl Doubt {
    pub fn new(reason: impl Into<String>) -> Self {
        Self { reason: reason.into(), span: None, gap: None }
    }

    pub fn at(span: Span, reason: impl Into<String>) -> Self {
        Self { span: Some(span), ..Self::new(reason) }
    }

    pub fn past(limit: &'static Limit) -> Self {
        Self::left_out(Reason::Limit(limit))
    }

    fn left_out(reason: Reason) -> Self {
        Self { gap: Some(reason.clone()), ..Self::new(reason.to_string()) }
    }
}

impl From<Error> for Doubt {
    fn from(error: Error) -> Self {
        match error {
            Error::Timeout => Self::left_out(Reason::Timeout),
            Error::TooLarge => Self::past(&limits::query::CLAUSES),
            _ => Self::new(error.to_string()),
        }
    }
}
