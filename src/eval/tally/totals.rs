//! The outcome of a counted run.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::probe::{Kind, Probe, ProbeId};
use super::sample::{Graphs, Sample};
use crate::base::gap::Gap;
use crate::base::text::Span;
use crate::eval::graph::Records;
use crate::eval::halt::Cause;
use crate::eval::table::Var;
use crate::function::term::Term;

#[derive(Default)]
pub struct Tally {
    /// In the order in which a reader meets them, each before those inside it.
    pub probes: Vec<Probe>,
    /// The end of the WHERE clause, or of the modifiers of its groups.
    pub end: ProbeId,
    /// By where they are written, outside the triples of patterns.
    pub variables: FxHashMap<Span, Var>,
    pub names: Vec<Option<String>>,
    /// Those of the steps that were left out.
    pub unknown: BTreeSet<Var>,
    /// By block, unless they are too many.
    pub graphs: Vec<Option<Graphs>>,
    /// Each variable of the results.
    pub columns: Vec<(Var, Filled)>,
    /// Each triple of the template, by its object.
    pub template: Vec<Filled>,
    /// The results before OFFSET and LIMIT, and after.
    pub results: [u64; 2],
    /// The distinct triples, if they were asked for.
    pub triples: Option<u64>,
    /// The steps of work that it took.
    pub work: usize,
    /// Where the engine would stop.
    pub stop: Option<Cause>,
    /// What was not read or not run. With any, the counts are those of a part.
    pub gaps: Vec<Gap>,
    /// Whether a step that drops rows was left out, so that a row here may be none of the real run.
    pub has_extra_rows: bool,
    /// Whether the real run may have rows at some step that this one has not, so that "never" proves nothing.
    pub lacks_rows: bool,
    /// Whether that is because the data was not read or not run to its end.
    pub is_cut: bool,
    /// Where the engine may do otherwise.
    pub notes: Vec<(Span, String)>,
}

/// How often something of the output had a value, and how often that was a blank node.
#[derive(Clone, Copy, Default)]
pub struct Filled {
    pub count: u64,
    pub blank: u64,
}

impl Filled {
    pub fn add(&mut self, value: Option<&Term>) {
        self.count += u64::from(value.is_some());
        self.blank += u64::from(value.is_some_and(Term::is_blank));
    }
}

impl Tally {
    /// The value of an expression in a sample of it, or of the one that it is an operand of.
    pub fn value<'s>(&self, id: ProbeId, sample: &'s Sample) -> Option<&'s Term> {
        match self.probes[id].variable {
            Some(variable) => sample.get(variable),
            None => sample.values.iter().find(|(node, _)| *node == id).map(|(_, term)| term),
        }
    }

    /// All that a block has read, if that was kept.
    pub fn records(&self, block: usize) -> Option<impl Iterator<Item = Records<'_>>> {
        Some(self.graphs.get(block)?.as_ref()?.values().filter_map(|dataset| dataset.records()))
    }

    /// The probes around one, from the nearest on.
    pub fn around(&self, probe: &Probe) -> impl Iterator<Item = &Probe> {
        std::iter::successors(probe.parent, |&id| self.probes[id].parent).map(|id| &self.probes[id])
    }

    /// Those that rows pass through.
    pub fn steps(&self) -> impl Iterator<Item = (ProbeId, &Probe)> {
        let is_step = |probe: &Probe| !matches!(probe.kind, Kind::End | Kind::Expression { .. } | Kind::Skipped);
        self.probes.iter().enumerate().filter(move |(_, probe)| is_step(probe))
    }
}
