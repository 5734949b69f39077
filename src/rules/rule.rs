//! What a rule is.

use std::fmt;

/// How sure a finding is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// This part of the query can never match, or the query cannot run.
    Error,
    /// Very likely a mistake, but not certain.
    Warning,
    /// A likely slip that can be meant, or advice. It is reported only if [`crate::Options::hints`] asks.
    Hint,
}

impl fmt::Display for Severity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Hint => "hint",
        })
    }
}

/// A kind of finding, with its manual.
///
/// ```
/// let rule = fxsat::Rule::named("root-in-slot")?;
/// let report = fxsat::check(rule.wrong, &fxsat::Options::default());
/// assert_eq!(report.findings[0].rule, rule);
/// # Ok::<(), fxsat::Error>(())
/// ```
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// Its name, which never changes.
    pub name: &'static str,
    /// The heading that it is listed under.
    pub topic: &'static str,
    /// The severity of its findings, unless a finding is less or more certain than usual.
    pub severity: Severity,
    /// What it finds, in a line.
    pub summary: &'static str,
    /// Why that is a mistake.
    pub reason: &'static str,
    /// A query, a bare pattern or an `fxsat` command that it reports.
    pub wrong: &'static str,
    /// The same, repaired.
    pub right: &'static str,
    /// The name and the text of each file that the examples read with `--sources`.
    pub files: &'static [(&'static str, &'static str)],
}

impl Rule {
    /// Whether it says that something could not be checked. Such a rule cannot be silenced.
    pub fn is_failure(&self) -> bool {
        self.topic == topic::INPUT
    }

    /// Whether its findings are about the data, so that those of two queries with one message have one cause.
    pub fn is_about_data(&self) -> bool {
        [topic::DATA, topic::VALUES].contains(&self.topic)
    }
}

/// The headings of the manual.
pub mod topic {
    pub const MODEL: &str = "The model";
    pub const FORMAT: &str = "Formats";
    pub const PARTS: &str = "Dead parts";
    pub const ROWS: &str = "Rows and scope";
    pub const OPTIONS: &str = "Options";
    pub const NAMES: &str = "Names, variables and values";
    pub const OUTPUT: &str = "Slips in the output";
    pub const DATA: &str = "Sources";
    pub const SLICING: &str = "Slicing";
    pub const VALUES: &str = "The values of a source";
    pub const RELEASES: &str = "Releases";
    pub const DIRECTIVES: &str = "Directives";
    pub const INPUT: &str = "Not checked";
}
