//! Why evaluation ends before its last row.

use crate::base::limits::Limit;
use crate::base::text::Span;
use crate::function::failure::Failure;

pub type Flow<T = ()> = Result<T, Halt>;

#[derive(Clone, Debug)]
pub enum Halt {
    /// Whoever takes the rows wants no more.
    Enough,
    /// The engine stops here too.
    Stop(Box<Cause>),
    /// We do not run it, or it is past a limit.
    Refused(Box<Cause>),
}

#[derive(Clone, Debug)]
pub struct Cause {
    pub span: Option<Span>,
    pub message: String,
}

impl Halt {
    pub fn stop(span: Span, message: impl Into<String>) -> Self {
        Halt::Stop(Cause { span: Some(span), message: message.into() }.into())
    }

    pub fn refused(span: impl Into<Option<Span>>, message: impl Into<String>) -> Self {
        Halt::Refused(Cause { span: span.into(), message: message.into() }.into())
    }

    /// `what` is something that the engine has.
    pub fn lacking(span: Span, what: &str) -> Self {
        Self::refused(span, format!("fxsat does not run {what}"))
    }

    pub fn past(span: Span, limit: &Limit) -> Self {
        Self::refused(span, format!("this is past {limit}"))
    }

    /// `None` for an expression that merely fails.
    pub fn of(failure: Failure, span: Span) -> Option<Self> {
        match failure {
            Failure::Error => None,
            Failure::Stop(message) => Some(Self::stop(span, message)),
            Failure::Refused(what) => Some(Self::lacking(span, &what)),
        }
    }

    /// For what is prepared before any row, where even a plain failure is the end.
    pub fn of_any(failure: Failure, span: Span) -> Self {
        Self::of(failure, span).unwrap_or_else(|| Self::stop(span, "this cannot be evaluated"))
    }
}

/// Whether the rows were cut short by [`Halt::Enough`].
pub fn had_enough(flow: Flow) -> Flow<bool> {
    match flow {
        Err(Halt::Enough) => Ok(true),
        other => other.map(|()| false),
    }
}
