//! The formats of a result.

use std::fmt;
use std::str::FromStr;

use crate::base::error::Error;
use crate::base::text::quote;

/// How a result is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ResultFormat {
    /// Rows as CSV, which keeps only the text of each term.
    Csv,
    /// Rows as SPARQL's TSV.
    Tsv,
    /// Rows as SPARQL's JSON.
    Json,
    /// Rows as SPARQL's XML.
    Xml,
    /// Rows as a table for people. It is held in memory until the last row.
    Text,
    /// A graph as Turtle, with the query's prefixes.
    Turtle,
    /// A graph as N-Triples.
    NTriples,
    /// Graphs as N-Quads. Only this one has the triples of named graphs.
    NQuads,
}

const NAMES: [(&str, ResultFormat); 8] = [
    ("csv", ResultFormat::Csv),
    ("tsv", ResultFormat::Tsv),
    ("json", ResultFormat::Json),
    ("xml", ResultFormat::Xml),
    ("text", ResultFormat::Text),
    ("ttl", ResultFormat::Turtle),
    ("nt", ResultFormat::NTriples),
    ("nq", ResultFormat::NQuads),
];

impl ResultFormat {
    /// Whether it is for a CONSTRUCT. The others are for a SELECT or an ASK.
    pub fn is_for_graphs(self) -> bool {
        matches!(self, Self::Turtle | Self::NTriples | Self::NQuads)
    }
}

impl fmt::Display for ResultFormat {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(NAMES[*self as usize].0)
    }
}

impl FromStr for ResultFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        found.map(|&(_, format)| format).ok_or_else(|| {
            let known = NAMES.map(|(name, _)| name).join("`, `");
            Error::BadSetting(format!("fxsat does not write {}, only `{known}`", quote(name)))
        })
    }
}
