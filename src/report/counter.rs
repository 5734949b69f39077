//! Counts a query's rows for the rules, once for all the releases and repairs that cannot differ.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use super::options::Options;
use crate::algebra::Algebra;
use crate::base::budget::Budget;
use crate::base::gap::{Gap, Reason};
use crate::base::limits;
use crate::engine::Build;
use crate::eval::count::{Allowance, Counting, count};
use crate::eval::run::RunOptions;
use crate::eval::tally::Tally;
use crate::source::{Loaded, Sources};
use crate::syntax::ast::Query;

pub struct Counter<'a> {
    sources: Option<&'a dyn Sources>,
    options: &'a Options,
    /// For `why`, which knows how the query is run.
    run: Option<&'a RunOptions>,
    known: RefCell<Vec<(Asked, Build, Rc<Tally>)>>,
}

/// The text, the place of the query in it, and the files that stand in for its sources.
type Asked = (String, usize, Vec<Option<String>>);

impl<'a> Counter<'a> {
    pub fn new(sources: Option<&'a dyn Sources>, options: &'a Options, run: Option<&'a RunOptions>) -> Self {
        Self { sources, options, run, known: RefCell::default() }
    }

    pub fn is_for_why(&self) -> bool {
        self.run.is_some()
    }

    fn allowance(&self, budget: Budget) -> Allowance {
        use limits::count::*;
        let chain = &limits::run::OPERATORS;
        match self.run {
            Some(run) if run.reads_all => Allowance { reading: None, work: None, chain, budget },
            Some(_) => {
                let most = Duration::from_secs(EXPLAINED_SECONDS.most as u64);
                let budget = Budget::start(Some(budget.left().map_or(most, |left| left.min(most))));
                Allowance { reading: Some([&EXPLAINED_SOURCE, &EXPLAINED_PART]), work: None, chain, budget }
            }
            None => {
                // The rules need time too.
                let share = |left: Duration| (left / 2).min(Duration::from_secs(CHECKED_SECONDS.most as u64));
                let budget = Budget::start(budget.left().map(share));
                Allowance {
                    reading: Some([&CHECKED_SOURCE, &CHECKED_PART]),
                    work: Some(&CHECKED_WORK),
                    chain: &CHECKED_CHAIN,
                    budget,
                }
            }
        }
    }

    /// `None` if a check has read no source, or has counted too often. The gaps say what was not counted.
    pub fn tally(
        &self,
        (algebra, query): (&Algebra, &Query),
        sources: &[Loaded],
        build: &Build,
        budget: Budget,
    ) -> (Option<Rc<Tally>>, Vec<Gap>) {
        if self.run.is_none() && sources.iter().all(|source| source.survey.is_none()) {
            return (None, Vec::new());
        }
        let triples: usize = algebra.blocks.iter().map(|block| block.triples.len()).sum();
        if self.run.is_none() && triples > limits::count::CHECKED_TRIPLES.most {
            return (None, vec![Gap::limit(algebra.top.span, &limits::count::CHECKED_TRIPLES)]);
        }
        let stand_ins: Vec<_> = sources.iter().map(|source| source.stand_in.clone()).collect();
        let (asked, mut known) = ((algebra.text.into(), algebra.top.span.start, stand_ins), self.known.borrow_mut());
        let is_repair = known.first().is_some_and(|((first, ..), ..)| first != algebra.text);
        let work: usize = known.iter().map(|(.., tally)| tally.work).sum();
        let at = match known.iter().position(|(other, own, _)| *other == asked && build.answers_as(own)) {
            Some(at) => at,
            None if known.len() == limits::count::CHECKED_COUNTS.most => {
                return (None, vec![Gap::limit(algebra.top.span, &limits::count::CHECKED_COUNTS)]);
            }
            None if is_repair && work > limits::count::REPAIRS_WORK.most => {
                return (None, vec![Gap::limit(algebra.top.span, &limits::count::REPAIRS_WORK)]);
            }
            None => {
                let (own, engine_options, allowance) =
                    (build.unasked(), &self.options.engine_options, self.allowance(budget));
                let counting = Counting {
                    build: &own,
                    engine_options,
                    sources: self.sources,
                    stand_ins: &asked.2,
                    run: self.run,
                    allowance,
                };
                let tally = count(algebra, query, &counting).into();
                known.push((asked, own, tally));
                known.len() - 1
            }
        };
        let (_, own, tally) = &known[at];
        build.ask_lazily_as(own);
        // That a source was not read is said with the sources.
        let blocks =
            algebra.blocks.iter().zip(sources).filter(|(_, source)| source.survey.is_none() && self.run.is_none());
        let unread: Vec<_> = blocks.filter_map(|(block, _)| Some(block.name?.span)).collect();
        let is_said = |gap: &&Gap| matches!(gap.reason, Reason::NotRun(_)) && unread.contains(&gap.span);
        (Some(tally.clone()), tally.gaps.iter().filter(|gap| !is_said(gap)).cloned().collect())
    }
}
