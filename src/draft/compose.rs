//! Makes a draft of the patterns of one file, or of two that are joined.

use std::time::Duration;

use super::audit::{Audit, DraftCheck};
use super::group::{Group, Part};
use super::look::Reading;
use super::mapping::Mapping;
use super::pattern::Pattern;
use super::query;
use super::spelling::Speller;
use super::trial::Trial;
use crate::base::budget::Budget;
use crate::engine::Engine;
use crate::source::Sources;

/// What a draft gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DraftForm {
    /// Every record with its values.
    Select,
    /// A mapping, with an IRI for each record and a cast for each value that survives one.
    Construct,
}

/// A query to start from, which can be checked against its files.
pub struct Draft {
    text: String,
    pub(super) notes: Vec<String>,
    engine: Engine,
    /// The same WHERE clause, with the columns that the audit counts.
    audited: String,
    audit: Audit,
}

impl Draft {
    /// The query.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What has to be known of it, such as a guess.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Runs it, and compares the records and values that it gives with those that were counted in its files.
    pub fn check(&self, timeout: Option<Duration>, sources: &(dyn Sources + Sync)) -> DraftCheck {
        self.audit.run(&self.audited, Trial { engine: self.engine, budget: Budget::start(timeout), sources })
    }
}

/// All that a draft has for one file.
pub struct Block<'a> {
    reading: &'a Reading,
    pub pattern: Pattern,
    pub mapping: Option<Mapping>,
}

impl<'a> Block<'a> {
    pub fn new(reading: &'a Reading, mut pattern: Pattern, form: DraftForm, speller: &Speller) -> Self {
        let mapping = (form == DraftForm::Construct).then(|| Mapping::of(&mut pattern, &reading.location, speller));
        Self { reading, pattern, mapping }
    }

    /// Takes out its SERVICE, and then the BINDs that follow from that.
    pub fn parts(&mut self, speller: &Speller) -> Vec<Part> {
        let mut parts = vec![query::service(&mut self.pattern, &self.reading.options, speller)];
        parts.extend(query::worked_out(&self.pattern.fields));
        parts.extend(self.mapping.iter_mut().flat_map(|mapping| std::mem::take(&mut mapping.binds)));
        parts
    }
}

/// `parts` make the WHERE clause. The first block gives all that it has, and a second what the first leads to.
pub fn draft(blocks: Vec<Block>, parts: Vec<Part>, speller: &Speller) -> Draft {
    let (mut audit, mut template, mut variables, mut left_out) = (Audit::default(), Group::default(), Vec::new(), 0);
    let mut first = None;
    for Block { reading, pattern, mapping } in blocks {
        audit.add(reading, &pattern, first);
        first.get_or_insert(reading.location.as_str());
        left_out += pattern.left_out;
        template.triples.extend(mapping.into_iter().flat_map(|mapping| mapping.template.triples));
        for field in pattern.fields {
            if !variables.contains(&field.variable) {
                variables.push(field.variable);
            }
        }
    }
    let body = Group { parts, ..Group::default() };
    let form = if template.triples.is_empty() { query::select(&variables) } else { template.braced("CONSTRUCT ") };
    Draft {
        text: query::text(speller, left_out, &form, &body),
        notes: Vec::new(),
        engine: query::engine(speller),
        audited: query::text(speller, 0, &query::select(&audit.variables), &body),
        audit,
    }
}
