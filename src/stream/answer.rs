//! What is said of one block.

use std::fmt;

use super::example::Example;
use crate::base::gap::Reason;
use crate::base::text::Span;

/// Whether a block gives the same rows with `slice=true` as without.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sliceable {
    /// It does, on every ordinary source of its format that meets the stated conditions.
    Yes,
    /// Its triples and operators allow a source on which it does not.
    No,
    /// Something in it is not understood.
    Unknown,
}

impl fmt::Display for Sliceable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Sliceable::Yes => "yes",
            Sliceable::No => "no",
            Sliceable::Unknown => "unknown",
        })
    }
}

#[derive(Clone, Debug)]
pub struct Answer {
    pub sliceable: Sliceable,
    pub reason: String,
    /// What is to blame, the chief thing first.
    pub labels: Vec<(Span, String)>,
    pub help: Option<String>,
    /// The options to set, and the changes to the pattern that go with them.
    pub options: Vec<(&'static str, String)>,
    pub edits: Vec<(Span, String)>,
    /// What the source has to be like.
    pub conditions: Vec<String>,
    pub example: Option<Example>,
    pub harm: Harm,
    /// The limit that left it unknown.
    pub gap: Option<Reason>,
}

/// What the engine does with `slice=true`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Harm {
    None,
    /// It finds nothing either way.
    NeverMatches,
    Ignored,
    /// The same rows, but some of them more often.
    Repeats,
    OtherRows,
    /// Other rows, since the blamed triples cannot match in one slice.
    Clash,
    /// Other rows, unless the blocks that it is joined with are relabelled alike.
    Relabels,
    Stops,
    /// It stops on the source that was read.
    StopsOnSource,
    /// It stops on some sources on which it would run unsliced.
    MayStop,
    /// The source has a fault, sliced or not.
    ToldElsewhere,
}

impl Answer {
    pub fn new(sliceable: Sliceable, harm: Harm, reason: impl Into<String>) -> Self {
        let (labels, options, edits, conditions, gap) = Default::default();
        Self {
            sliceable,
            reason: reason.into(),
            labels,
            help: None,
            options,
            edits,
            conditions,
            example: None,
            harm,
            gap,
        }
    }
}
