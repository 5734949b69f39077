//! A finding as one text.

use fxsat::{Finding, Unchecked};

/// The message with its notes and help, for the formats that have one field for all of them.
pub fn full_message(finding: &Finding) -> String {
    let notes = finding.notes.iter().map(|note| format!("\nnote: {note}"));
    [finding.message.clone()]
        .into_iter()
        .chain(notes)
        .chain(finding.help.iter().map(|help| format!("\nhelp: {help}")))
        .collect()
}

pub fn unchecked_message(part: &Unchecked) -> String {
    format!("this part is not fully checked: {}", part.reason)
}
