//! What a check gives back.

use std::fmt;

use crate::base::error::Result;
use crate::base::gap::Gap;
use crate::base::text::{Lines, Location, Span, printable};
use crate::model::bgp::{StatementId, Store};
use crate::report::finding::Finding;
use crate::report::reading::SourceReport;
use crate::rules::Diagnostic;
use crate::rules::input::unreadable_file::UNREADABLE_FILE;

/// Whether a pattern or a whole query can match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Nothing rules a match out.
    Satisfiable,
    /// It certainly has no solution.
    Unsatisfiable,
    /// It is not over Façade-X.
    Skipped,
    /// A limit on time or size passed first.
    Unknown,
    /// The query could not be read.
    Error,
}

impl Verdict {
    pub(crate) fn of(can_match: &Result<bool>) -> Self {
        match can_match {
            Ok(true) => Verdict::Satisfiable,
            Ok(false) => Verdict::Unsatisfiable,
            Err(_) => Verdict::Unknown,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Verdict::Satisfiable => "satisfiable",
            Verdict::Unsatisfiable => "unsatisfiable",
            Verdict::Skipped => "skipped",
            Verdict::Unknown => "unknown",
            Verdict::Error => "error",
        })
    }
}

/// All that is known of one query.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// [`Verdict::Unsatisfiable`] only if the WHERE clause certainly has no solution. A dead OPTIONAL
    /// or one dead UNION branch is a finding, but leaves the query satisfiable.
    pub verdict: Verdict,
    /// In the order of the text. Those that are not skipped are the ones that [`crate::patterns`] gives.
    pub patterns: Vec<PatternReport>,
    /// In the order of the text.
    pub findings: Vec<Finding>,
    /// One for each block of the engine, in the order of the text.
    pub sources: Vec<SourceReport>,
    /// The local files that [`crate::check_with_sources`] would have read.
    pub unread_sources: Vec<String>,
    /// Whether something is wrong on some releases only, so that [`crate::Options::engine`] would settle it.
    pub depends_on_release: bool,
    /// The parts that a limit or a lack of understanding left unchecked, in the order of the text.
    pub unchecked: Vec<Unchecked>,
    /// How many more findings [`crate::Options::hints`] would give.
    pub hidden_hints: usize,
    /// How many queries the text held. Only one that [`crate::Host::check`] searched can hold more than one.
    pub queries: usize,
}

/// A part of a query in which a mistake could go unseen.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unchecked {
    /// Where it is.
    pub location: Location,
    /// Why it was left out.
    pub reason: String,
}

impl Unchecked {
    pub(crate) fn list(mut gaps: Vec<Gap>, lines: &Lines) -> Vec<Self> {
        gaps.sort();
        gaps.dedup();
        gaps.iter().map(|gap| Self { location: lines.locate(gap.span), reason: gap.reason.to_string() }).collect()
    }
}

impl Report {
    /// The report for a file whose text could not be had, with the cause.
    pub fn unreadable(cause: &str) -> Self {
        let why = Diagnostic::new(&UNREADABLE_FILE, Span::default(), printable(cause));
        Self { queries: 0, ..Self::failed(why, &Lines::new("")) }
    }

    pub(crate) fn failed(why: Diagnostic, lines: &Lines) -> Self {
        Self { verdict: Verdict::Error, findings: vec![why.finish(lines)], queries: 1, ..Self::empty() }
    }

    pub(crate) fn empty() -> Self {
        Self {
            verdict: Verdict::Skipped,
            patterns: Vec::new(),
            findings: Vec::new(),
            sources: Vec::new(),
            unread_sources: Vec::new(),
            depends_on_release: false,
            unchecked: Vec::new(),
            hidden_hints: 0,
            queries: 0,
        }
    }
}

/// What is known of one pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PatternReport {
    /// The line where its own triples begin.
    pub line: usize,
    /// The same in bytes of the query.
    pub(crate) start: usize,
    /// Its distinct triples, with those of the part that it extends.
    pub triples: usize,
    /// Its distinct variables, blank nodes and placeholders.
    pub variables: usize,
    /// `generic` or a format; else `unknown`, `none` for no source, or `rdf` and `plug-in` for other data.
    pub profile: &'static str,
    /// Whether it can match.
    pub verdict: Verdict,
    /// If it cannot, triples that cannot match together.
    pub core: Vec<CoreTriple>,
    /// Whether each of those is shown to be needed. Only a very large core is not.
    pub is_core_minimal: bool,
}

/// A member of a core: a triple, a property path, or a condition from FILTER, BIND or VALUES.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CoreTriple {
    /// In the user's own words.
    pub text: String,
    /// Its index among the triples given to [`crate::Pattern::from_triples`]. For a query, it only
    /// tells members apart.
    pub index: usize,
    /// Where it is written. Triples that came without text are all at line 1, column 1.
    pub location: Location,
}

impl CoreTriple {
    pub(crate) fn list(store: &Store, core: &[StatementId], lines: &Lines) -> Vec<Self> {
        let member = |&id: &StatementId| Self {
            text: store.text(id),
            index: id.index(),
            location: lines.locate(store.statement(id).span),
        };
        let mut members: Vec<_> = core.iter().map(member).collect();
        members.sort_by_key(|member| (member.location.bytes.start, member.index));
        members
    }
}
