//! A row that is kept as evidence.

use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;

use crate::eval::graph::Dataset;
use crate::eval::table::Var;
use crate::function::term::Term;

/// Those of one block, by their addresses: one, or one for each slice or each set of options.
pub type Graphs = IndexMap<usize, Arc<Dataset>>;

pub struct Sample {
    /// Those that are bound, in order.
    pub cells: Vec<(Var, Term)>,
    /// The values of an expression and of its operands, but for variables and constants.
    pub(super) values: Vec<(usize, Term)>,
    /// By block, the graph that it read last.
    pub(super) graphs: Rc<Vec<Option<Arc<Dataset>>>>,
    /// The first expression to fail.
    pub culprit: Option<usize>,
    /// Whether the row got to the end of its pattern.
    pub has_arrived: bool,
}

impl Sample {
    pub fn get(&self, variable: impl Into<Option<Var>>) -> Option<&Term> {
        let at = self.cells.binary_search_by_key(&variable.into()?, |(known, _)| *known).ok()?;
        Some(&self.cells[at].1)
    }

    pub fn graph(&self, block: usize) -> Option<&Dataset> {
        self.graphs.get(block)?.as_deref()
    }
}
