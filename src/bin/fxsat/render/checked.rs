//! What every format is written from.

use fxsat::Report;

/// One input, after any repairs.
pub struct Checked {
    pub name: String,
    pub text: String,
    pub report: Report,
    /// What is worth knowing, but is no result.
    pub notes: Vec<String>,
    /// Whether it has nothing but white space and comments.
    pub is_empty: bool,
    /// How many repairs were written.
    pub fixed: usize,
    /// Why they could not be.
    pub unfixed: Option<String>,
}

impl Checked {
    pub fn new(name: String, report: Report, text: String) -> Self {
        Self { name, text, report, notes: Vec::new(), is_empty: false, fixed: 0, unfixed: None }
    }

    pub fn unreadable(name: String, cause: &str) -> Self {
        Self::new(name, Report::unreadable(cause), String::new())
    }
}
