//! Whole queries through the library: reading them, their parts, formats, lints and sources.

mod cnf;
mod conditions;
mod directives;
mod embedded;
mod formats;
pub mod fuzz;
mod lints;
mod parts;
mod repairs;
mod scope;
mod slicing;
mod soundness;
mod sources;
mod syntax;
mod unchecked;

use crate::support::{check, codes};

/// Asserts the findings of each text, and shows all that differ at once.
fn assert_findings<'a>(cases: impl IntoIterator<Item = (String, &'a str)>) {
    let differs = |(text, expected): (String, &str)| {
        let found = codes(&check(&text));
        (found != expected).then(|| format!("{text}\n    expected [{expected}], found [{found}]\n"))
    };
    let wrong: String = cases.into_iter().filter_map(differs).collect();
    assert!(wrong.is_empty(), "{wrong}");
}
