//! What the planner keeps track of for a counted run.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::gap::{Gap, Reason};
use crate::base::limits::Limit;
use crate::base::text::Span;
use crate::eval::halt::Halt;
use crate::eval::table::Var;
use crate::eval::tally::{Probe, ProbeId, Tally};

#[derive(Default)]
pub struct Watching<'a> {
    pub tally: Tally,
    /// By block, a file to read in place of the one that it names.
    pub(super) stand_ins: &'a [Option<String>],
    /// Whether the data outside every block is known.
    pub(super) has_outside: bool,
    /// Whether filters stand where they are written, and not where the engine runs them.
    pub(super) is_as_written: bool,
    /// How many steps a row has passed at most, and how many it may.
    pub(super) chain: usize,
    pub(super) most_chain: Option<&'static Limit>,
    pub(super) parent: Option<ProbeId>,
    pub(super) end: ProbeId,
    /// The variables of steps that were left out.
    pub(super) unknown: BTreeSet<Var>,
    pub(super) skipped: usize,
    said: FxHashSet<Reason>,
    /// The last triple that found each variable, from the container above it or by a key.
    pub(super) finders: FxHashMap<Var, ProbeId>,
}

impl<'a> Watching<'a> {
    pub fn new(
        stand_ins: &'a [Option<String>],
        has_outside: bool,
        is_as_written: bool,
        most_chain: &'static Limit,
    ) -> Self {
        Self { stand_ins, has_outside, is_as_written, most_chain: Some(most_chain), ..Self::default() }
    }

    pub(super) fn add(&mut self, probe: Probe, block: usize) -> ProbeId {
        let (probes, parent) = (&mut self.tally.probes, self.parent);
        let id = probes.len();
        probes.push(Probe { parent, block, end: self.end, ..probe });
        if let Some(parent) = parent {
            probes[parent].children.push(id);
        }
        id
    }

    /// Notes why something is not run. One reason is said once.
    pub fn leave_out(&mut self, span: Span, halt: Halt) {
        match halt {
            Halt::Stop(cause) => _ = self.tally.stop.get_or_insert(*cause),
            Halt::Refused(cause) => {
                let reason = Reason::NotRun(cause.message);
                if self.said.insert(reason.clone()) {
                    self.tally.gaps.push(Gap { span: cause.span.unwrap_or(span), reason });
                }
            }
            Halt::Enough => {}
        }
    }
}
