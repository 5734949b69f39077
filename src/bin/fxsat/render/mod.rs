//! Each output format is a function from the same reports to a writer.

pub mod github;
pub mod json;
pub mod sarif;
pub mod text;

use fxsat::{Finding, Report};

/// One input, after any repairs.
pub struct Checked {
    pub name: String,
    /// Empty if nothing in it is to be shown.
    pub text: String,
    pub report: Report,
    pub is_encoding_guessed: bool,
    /// How many repairs were written.
    pub fixed: usize,
    /// Why they could not be.
    pub unfixed: Option<String>,
}

impl Checked {
    pub fn new(name: String, report: Report, text: String) -> Self {
        Self { name, text, report, is_encoding_guessed: false, fixed: 0, unfixed: None }
    }

    pub fn unreadable(name: String, cause: &str) -> Self {
        Self::new(name, Report::unreadable(cause), String::new())
    }
}

/// The message with its notes and help, for the formats that have one field for all of them.
pub fn full_message(finding: &Finding) -> String {
    let notes = finding.notes.iter().map(|note| format!("\nnote: {note}"));
    [finding.message.clone()]
        .into_iter()
        .chain(notes)
        .chain(finding.help.iter().map(|help| format!("\nhelp: {help}")))
        .collect()
}
