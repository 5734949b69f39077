//! The paper's two searches, for comparison. They use the theory, and never the CNF.

mod bottom_up;
mod check;
mod top_down;

use self::bottom_up::BottomUp;
use self::check::{Progress, Rules};
use self::top_down::TopDown;
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::model::theory::paper::{self};
use crate::model::theory::{PatternGraph, Role, Roles, Theory, cycles};

/// How solutions are searched for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// Compile to CNF and ask a SAT solver.
    #[default]
    Sat,
    /// The paper's test of every combination of roles. It implies `paper` and `generic`.
    BottomUp,
    /// The paper's specialisation of general terms. It implies `paper` and `generic`.
    TopDown,
}

enum Strategy {
    BottomUp(BottomUp),
    TopDown(TopDown),
}

pub struct Search {
    rules: Rules,
    strategy: Strategy,
    /// The term of each place in the annotation at hand.
    terms: Vec<Roles>,
    /// The places that solutions show come first in the search, so equal solutions are neighbours.
    last: Option<Vec<Role>>,
    budget: Budget,
    steps: usize,
}

impl Search {
    /// Gives `None` for a pattern with a cycle or an unsupported join, which both reject first.
    pub fn new(graph: PatternGraph, theory: &Theory, top_down: bool, budget: Budget) -> Result<Option<Self>> {
        budget.check()?;
        let terms: Vec<_> = graph.places.iter().map(|place| place.by_position).collect();
        if terms.contains(&Roles::empty()) || !cycles::find(&graph, |place| place).edges.is_empty() {
            return Ok(None);
        }
        let mut order: Vec<_> = (0..terms.len()).collect();
        order.sort_by_key(|&place| graph.places[place].is_hidden);
        let strategy = if top_down {
            Strategy::TopDown(TopDown::new(order))
        } else {
            Strategy::BottomUp(BottomUp::new(&graph, theory, order))
        };
        let rules = Rules { forbidden: paper::forbidden(&graph, theory, budget)?, theory: theory.clone(), graph };
        Ok(Some(Self { rules, strategy, terms, last: None, budget, steps: 0 }))
    }

    pub fn graph(&self) -> &PatternGraph {
        &self.rules.graph
    }

    /// The role of each place in the next solution.
    pub fn next(&mut self) -> Result<Option<&[Role]>> {
        loop {
            self.steps += 1;
            self.budget.check_at(self.steps)?;
            let step = match &mut self.strategy {
                Strategy::BottomUp(search) => search.step(&self.rules, &mut self.terms),
                Strategy::TopDown(search) => search.step(&self.rules, &mut self.terms),
            };
            match step {
                Progress::Searching => {}
                Progress::Finished => return Ok(None),
                Progress::Solution if self.repeats_last() => {}
                Progress::Solution => {
                    let last = self.last.get_or_insert_default();
                    last.clear();
                    last.extend(self.terms.iter().filter_map(|term| term.only()));
                    return Ok(self.last.as_deref());
                }
            }
        }
    }

    fn repeats_last(&self) -> bool {
        let is_same =
            |last: &Vec<Role>, &(_, place): &(_, u32)| self.terms[place as usize] == last[place as usize].into();
        self.last.as_ref().is_some_and(|last| self.rules.graph.shown.iter().rev().all(|shown| is_same(last, shown)))
    }
}
