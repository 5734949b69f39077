//! A pattern for a block of a query that exists already.

use std::time::Duration;

use super::look::Look;
use super::pattern::Pattern;
use super::query;
use super::spelling::Speller;
use super::variables::Variables;
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::engine::{Engine, Settings};
use crate::source::{Loader, Sources};

/// What the pattern has to fit in with.
pub struct InQuery<'a> {
    pub engine: Engine,
    /// The names of the variables that it must not join.
    pub taken: Vec<&'a str>,
    /// Writes an IRI with the query's prefixes.
    pub spell: &'a dyn Fn(&str) -> String,
    pub may_set_options: bool,
}

impl InQuery<'_> {
    /// The lines to add to a block with these settings.
    pub fn pattern(self, settings: Settings, timeout: Option<Duration>, sources: &dyn Sources) -> Result<Vec<String>> {
        let budget = Budget::start(timeout);
        let loader = Loader::within(sources, budget);
        let look = Look::new(settings, &loader, sources, budget);
        let reading = if self.may_set_options { look } else { look.keeping_options() }.read()?;
        let speller = Speller::new(self.engine, reading.settings.namespace(), Some(self.spell));
        let Pattern { mut group, fields, .. } =
            Pattern::of(&reading, &reading.drafted(), &speller, Variables::apart_from(self.taken), false)?;
        group.triples.splice(..0, query::option_triples(&reading.options, &speller));
        group.parts.extend(query::worked_out(&fields));
        Ok(group.lines())
    }
}
