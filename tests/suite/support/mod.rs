//! What tests of several topics need.

pub mod evaluate;
pub mod families;
pub mod graph;
pub mod queries;
pub mod random;

use std::io::{self, Read};

use fxsat::{Options, Pattern, Profile, Report, Semantics};

/// On one line, so that a query after it keeps its line numbers.
pub const PREFIXES: &str = "BASE <http://example.org/> PREFIX fx: <http://sparql.xyz/facade-x/ns/> \
    PREFIX xyz: <http://sparql.xyz/facade-x/data/> PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> \
    PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> \
    PREFIX xhtml: <http://www.w3.org/1999/xhtml#> ";

pub const SEMANTICS: [Semantics; 2] = [Semantics::Paper, Semantics::Exact];

pub fn select(body: &str) -> String {
    format!("{PREFIXES}SELECT * {{ {body} }}")
}

/// A SERVICE block with these options in its IRI.
pub fn service(options: &str, body: &str) -> String {
    format!("SERVICE <x-sparql-anything:{options}> {{ {body} }}")
}

pub fn generic(semantics: Semantics) -> Options {
    let mut options = Options::default();
    (options.profile, options.semantics) = (Profile::GENERIC, semantics);
    options
}

/// The only pattern of a text.
pub fn pattern(text: &str, options: &Options) -> Pattern {
    let mut patterns = fxsat::patterns(text, options).unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_eq!(patterns.len(), 1, "{text}");
    patterns.remove(0)
}

pub fn check(text: &str) -> Report {
    fxsat::check(text, &Options::default())
}

/// The findings as `error rule, warning rule`.
pub fn codes(report: &Report) -> String {
    let codes: Vec<_> = report.findings.iter().map(|found| format!("{} {}", found.severity, found.rule.name)).collect();
    codes.join(", ")
}

/// The text with the repairs of its findings, guesses included.
pub fn repaired(text: &str, report: &Report) -> String {
    let edits = report.findings.iter().filter_map(|finding| finding.fix.as_ref()).flat_map(|fix| &fix.edits);
    let mut edits: Vec<_> = edits.collect();
    edits.sort_by_key(|edit| edit.location.bytes.start);
    let mut text = text.to_owned();
    edits.iter().rev().for_each(|edit| text.replace_range(edit.location.bytes.clone(), &edit.replacement));
    text
}

/// The rows of a table, without its header.
pub fn rows<const N: usize>(tsv: &str) -> impl Iterator<Item = [&str; N]> {
    tsv.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>().try_into().unwrap())
}

/// Sources in memory, by name.
pub struct Files<'a>(pub &'a [(&'a str, &'a [u8])]);

impl fxsat::Sources for Files<'_> {
    fn open(&self, path: &str) -> io::Result<Box<dyn Read + '_>> {
        let (_, bytes) = self.0.iter().find(|(name, _)| *name == path).ok_or(io::ErrorKind::NotFound)?;
        Ok(Box::new(*bytes))
    }

    fn size(&self, path: &str) -> Option<u64> {
        self.0.iter().find(|(name, _)| *name == path).map(|(_, bytes)| bytes.len() as u64)
    }
}
