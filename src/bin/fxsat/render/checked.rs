//! What every format is written from.

use fxsat::Report;

/// One input, after any repairs.
pub struct Checked {
    pub name: String,
    pub text: String,
    pub report: Report,
    /// What is worth knowing, but is no result.
    pub notes: Vec<String>,
    /// For a program or a document, the queries in it.
    pub inner: Option<Vec<String>>,
    /// How many repairs were written.
    pub fixed: usize,
    /// Why they could not be.
    pub unfixed: Option<String>,
}

impl Checked {
    pub fn new(name: String, report: Report, text: String) -> Self {
        Self { name, text, report, notes: Vec::new(), inner: None, fixed: 0, unfixed: None }
    }

    pub fn queries(&self) -> impl Iterator<Item = &str> {
        self.inner.as_deref().unwrap_or(std::slice::from_ref(&self.text)).iter().map(String::as_str)
    }

    pub fn unreadable(name: String, cause: &str) -> Self {
        Self::new(name, Report::unreadable(cause), String::new())
    }
}
