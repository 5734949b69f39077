//! What can be wrong with a source.

use std::fmt;
use std::ops::Deref;

use crate::base::gap::Reason;
use crate::base::limits::Limit;

/// An option, and the value of it that would end a fault.
pub type Mend = (&'static str, String);

#[derive(Clone, Debug)]
pub enum Fault {
    Missing(String),
    /// The engine lists its entries, so this is no finding.
    Folder,
    /// The engine stops on it, or reads only a part.
    Malformed(Cause, Option<Mend>),
    /// With the `charset` that would mend it, if there is evidence of one.
    Encoding(String, Option<&'static str>),
    /// The engine may well read it, but we cannot.
    NotRead(String),
    TooLarge(&'static Limit),
    Timeout,
    NothingSelected(Idle),
    Shifted(Shift),
}

/// What is wrong with a malformed source.
#[derive(Clone, Debug)]
pub struct Cause {
    pub text: String,
    /// Whether the engine is certain to stop on it.
    pub is_certain: bool,
}

impl From<String> for Cause {
    fn from(text: String) -> Self {
        Self { text, is_certain: true }
    }
}

impl Deref for Cause {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

/// The rows of a workbook that begin in another column than they should, with the first of them.
#[derive(Clone, Debug)]
pub struct Shift {
    pub rows: u64,
    pub sheet: String,
    pub row: u64,
    /// Counting from 0.
    pub column: u32,
}

/// A path or a selector that selects nothing.
#[derive(Clone, Debug)]
pub struct Idle {
    pub option: &'static str,
    pub expression: String,
    /// The step that leads nowhere, and those that could be taken in its place.
    pub dead_end: Option<(String, Vec<String>)>,
}

impl Fault {
    /// The engine stops on it.
    pub fn malformed(cause: impl Into<String>) -> Self {
        Fault::Malformed(cause.into().into(), None)
    }

    /// The engine stops on it unless this option is set so.
    pub fn mended_by(cause: impl Into<String>, key: &'static str, value: impl Into<String>) -> Self {
        Fault::Malformed(cause.into().into(), Some((key, value.into())))
    }

    /// The engine reads only a part of it, or is only likely to stop.
    pub fn doubtful(cause: impl Into<String>) -> Self {
        Fault::Malformed(Cause { text: cause.into(), is_certain: false }, None)
    }

    pub fn unsure_of(what: &str) -> Self {
        Fault::NotRead(format!("we cannot tell what the engine makes of {what}"))
    }

    /// Whether the engine is certain to fail too.
    pub fn stops_engine(&self) -> bool {
        matches!(self, Fault::Missing(_) | Fault::Malformed(Cause { is_certain: true, .. }, _))
    }

    /// Says where a malformed source is so.
    pub fn on_line(mut self, line: u64) -> Self {
        if let Fault::Malformed(cause, _) = &mut self {
            cause.text += &format!(", on line {line}");
        }
        self
    }

    /// Why the source is left unchecked, if the fault is ours and not its own.
    pub fn reason(&self) -> Option<Reason> {
        match self {
            Fault::NotRead(cause) => Some(Reason::NotUnderstood(format!("its source: {cause}"))),
            Fault::TooLarge(limit) => Some(Reason::Limit(limit)),
            Fault::Timeout => Some(Reason::Timeout),
            _ => None,
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Fault::Missing(text) | Fault::NotRead(text) | Fault::Malformed(Cause { text, .. }, _) => {
                formatter.write_str(text)
            }
            Fault::Encoding(cause, _) => write!(formatter, "it {cause}"),
            Fault::Folder => formatter.write_str("it is a folder"),
            Fault::TooLarge(limit) => Reason::Limit(limit).fmt(formatter),
            Fault::Timeout => Reason::Timeout.fmt(formatter),
            Fault::NothingSelected(idle) => write!(formatter, "`{}` selects nothing", idle.option),
            Fault::Shifted(shift) => write!(formatter, "row {} begins in another column than it should", shift.row),
        }
    }
}
