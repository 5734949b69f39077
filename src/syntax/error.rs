//! Why a text could not be read.

use crate::base::limits::Limit;
use crate::base::text::Span;

#[derive(Debug)]
pub struct SyntaxError {
    pub span: Span,
    pub message: String,
    /// The text may be sound, but it is past one of our limits.
    pub is_limit: bool,
}

impl SyntaxError {
    pub(super) fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), is_limit: false }
    }

    pub fn limit(span: Span, limit: &Limit) -> Self {
        Self { span, message: format!("this is past {limit}"), is_limit: true }
    }
}
