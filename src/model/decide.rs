//! One question to one algorithm: can these statements hold together under this theory?

use std::time::Duration;

use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::model::baseline::{Algorithm, Search};
use crate::model::bgp::{StatementId, Store};
use crate::model::encode::Encoding;
use crate::model::joint;
use crate::model::solve::{self, Core};
use crate::model::theory::{PatternGraph, Semantics, Theory};

/// Under a format any two subjects may be one, so past this size merges are stated only as models need them.
const MOST_EAGER: usize = 40;

#[derive(Clone, Copy, Debug)]
pub struct Method {
    pub semantics: Semantics,
    pub algorithm: Algorithm,
    pub timeout: Option<Duration>,
}

impl Method {
    /// Whether its verdicts are those of real graphs, which the formula of a whole query has too.
    pub fn is_exact(self) -> bool {
        self.semantics == Semantics::Exact && self.algorithm == Algorithm::Sat
    }
}

/// Questions that share one time limit.
#[derive(Clone, Copy)]
pub struct Decider<'a> {
    pub store: &'a Store,
    pub budget: Budget,
    method: Method,
}

impl<'a> Decider<'a> {
    pub fn new(store: &'a Store, method: Method) -> Self {
        Self::within(store, method, Budget::start(method.timeout))
    }

    pub fn within(store: &'a Store, method: Method, budget: Budget) -> Self {
        Self { store, budget, method }
    }

    /// The solver, on real graphs.
    pub fn exact(store: &'a Store, budget: Budget) -> Self {
        Self::within(store, Method { semantics: Semantics::Exact, algorithm: Algorithm::Sat, timeout: None }, budget)
    }

    pub fn uses_solver(&self) -> bool {
        self.method.algorithm == Algorithm::Sat
    }

    pub fn encode(&self, statements: &[StatementId], theory: &Theory) -> Result<Encoding> {
        self.encode_graph(PatternGraph::new(self.store, statements, theory), theory)
    }

    pub fn encode_graph(&self, graph: PatternGraph, theory: &Theory) -> Result<Encoding> {
        Encoding::new(self.store, graph, theory, self.method.semantics, self.budget)
    }

    /// One of the paper's searches.
    pub fn search(&self, statements: &[StatementId], theory: &Theory) -> Result<Option<Search>> {
        let top_down = self.method.algorithm == Algorithm::TopDown;
        Search::new(PatternGraph::new(self.store, statements, theory), theory, top_down, self.budget)
    }

    pub fn can_match(&self, statements: &[StatementId], theory: &Theory) -> Result<bool> {
        if self.method.is_exact()
            && theory.shape.is_some()
            && statements.len() > MOST_EAGER
            && let Some(can_match) =
                joint::can_match(self.store, PatternGraph::new(self.store, statements, theory), theory, self.budget)?
        {
            return Ok(can_match);
        }
        if self.uses_solver() {
            return solve::is_satisfiable(&self.encode(statements, theory)?.formula, self.budget);
        }
        self.search(statements, theory)?.map_or(Ok(false), |mut search| Ok(search.next()?.is_some()))
    }

    /// A core of the statements, or `None` if they can match.
    pub fn core(&self, statements: &[StatementId], theory: &Theory) -> Result<Option<Core<StatementId>>> {
        let clashes = !self.can_match(statements, theory)?;
        Ok(clashes.then(|| solve::minimize(statements, |part| self.can_match(part, theory))))
    }
}
