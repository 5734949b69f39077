//! What `fxsat stream` and the rules on slicing share.

use std::time::Duration;

use crate::algebra::Block;
use crate::base::text::Span;
use crate::engine::formats::{JSON, XML};
use crate::rules::repairs::Repairs;
use crate::source::Survey;
use crate::stream::{Answer, Subject};

/// How long `check` spends on one block. The work is bounded anyway.
pub const PATIENCE: Option<Duration> = Some(Duration::from_secs(10));

pub fn answer(repairs: Repairs, block: &Block, survey: Option<&Survey>, timeout: Option<Duration>) -> Answer {
    let Repairs { text, query } = repairs;
    // Only a summary with all its paths in their places can show where the items are.
    let survey = survey.filter(|survey| !survey.summary.is_cut && !survey.summary.is_shuffled);
    Subject { text, query, block, survey, timeout, iri: &|iri| repairs.iri(iri) }.answer()
}

/// Whether the source has a say in what an item is.
pub fn needs_source(block: &Block) -> bool {
    let lacks_path = |prefix| !block.settings.may_be_set(&format!("{prefix}path"));
    block
        .theories
        .format
        .is_some_and(|format| (format.is(&JSON) || format.is(&XML)) && lacks_path(format.option_prefix))
}

pub fn provisos(conditions: &[String]) -> Vec<String> {
    conditions.iter().map(|condition| format!("the rows stay the same provided that {condition}")).collect()
}

pub fn place(block: &Block) -> Span {
    block.name.map_or(Span::new(block.body.span.start, block.body.span.start), |name| name.span)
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
