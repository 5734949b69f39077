//! What `fxsat stream` and the rules on slicing share.

use std::time::Duration;

use crate::algebra::{Algebra, Block, Pattern};
use crate::base::budget::Budget;
use crate::base::text::Span;
use crate::engine::formats::{CSV, JSON, XML};
use crate::rules::repairs::Repairs;
use crate::source::Loaded;
use crate::stream::{Answer, Subject, Work};

/// What one rule of `check` spends on a query. The work is bounded anyway.
pub fn patience() -> Work {
    Work::new(Budget::start(Some(Duration::from_secs(10))))
}

pub fn answer(
    repairs: Repairs,
    algebra: &Algebra,
    (block, body): (&Block, &Pattern),
    sources: &[Loaded],
    work: &Work,
) -> Answer {
    Subject { algebra, query: repairs.query, block, body, sources, work, iri: &|iri| repairs.iri(iri) }.answer()
}

/// The blocks of the engine, each with its index and its pattern.
pub fn blocks<'a>(algebra: &'a Algebra<'a>) -> impl Iterator<Item = (usize, (&'a Block<'a>, &'a Pattern<'a>))> {
    algebra.blocks.iter().zip(algebra.whole.bodies()).enumerate().filter(|(_, (block, _))| block.is_engine)
}

/// Whether the source has a say in the answer.
pub fn needs_source(block: &Block) -> bool {
    block.theories.format.is_some_and(|format| [&CSV, &JSON, &XML].iter().any(|sliced| format.is(sliced)))
}

pub fn provisos(conditions: &[String]) -> Vec<String> {
    conditions.iter().map(|condition| format!("the rows stay the same provided that {condition}")).collect()
}

pub fn place(block: &Block, body: &Pattern) -> Span {
    block.name.map_or(Span::new(body.span.start, body.span.start), |name| name.span)
}

/// The edits that set the options of an answer. Those at one place become one.
pub fn option_edits(answer: &Answer, block: &Block, repairs: Repairs) -> Vec<(Span, String)> {
    let mut edits: Vec<_> =
        answer.options.iter().filter_map(|(key, value)| repairs.set_option(block, key, value)).collect();
    edits.dedup_by(|later, earlier| {
        let is_together = later.0 == earlier.0;
        earlier.1 += if is_together { &later.1 } else { "" };
        is_together
    });
    edits
}
