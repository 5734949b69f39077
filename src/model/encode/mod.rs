//! A pattern and a theory to CNF. `docs/encoding.md` gives the idea of each part.

mod chordal;
mod dependencies;
mod dimacs;
mod effort;
mod encoding;
mod exact;
mod formula;
mod kinds;
pub mod merging;
mod roles;

pub use self::dependencies::Row;
pub use self::encoding::Encoding;
use self::encoding::forbid;
pub use self::formula::{Cause, Formula, Lit, Meaning, Origin};
use self::kinds::KindLits;
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::model::bgp::Store;
use crate::model::theory::paper::{self};
use crate::model::theory::{PatternGraph, Semantics, Theory};

impl Encoding {
    /// The roles and kinds alone.
    fn of_shapes(store: &Store, graph: PatternGraph, theory: &Theory, budget: Budget) -> Result<Self> {
        budget.check()?;
        let mut formula = Formula::default();
        let roles = roles::encode(&graph, theory, &mut formula);
        let mut encoding = Self { graph, formula, roles, kinds: KindLits::default() };
        if let Some(shape) = &theory.shape
            && !encoding.formula.has_empty_clause()
        {
            encoding.kinds =
                kinds::encode(store, &encoding.graph, &encoding.roles, &mut encoding.formula, theory, shape, budget)?;
        }
        Ok(encoding)
    }

    pub fn new(
        store: &Store,
        graph: PatternGraph,
        theory: &Theory,
        semantics: Semantics,
        budget: Budget,
    ) -> Result<Self> {
        let mut encoding = Self::of_shapes(store, graph, theory, budget)?;
        if !encoding.formula.has_empty_clause() {
            match semantics {
                Semantics::Paper => encoding.add_paper_rules(theory, budget)?,
                Semantics::Exact => exact::encode(&mut encoding, theory, budget)?,
            }
        }
        Ok(encoding)
    }

    /// The exact semantics but for its merges, which [`Encoding::dependencies`] describes.
    pub fn unmerged(store: &Store, graph: PatternGraph, theory: &Theory, budget: Budget) -> Result<Self> {
        let mut encoding = Self::of_shapes(store, graph, theory, budget)?;
        for forbidden in paper::r18_root_on_top(&encoding.graph, theory) {
            forbid(&mut encoding.formula, &encoding.roles, forbidden);
        }
        Ok(encoding)
    }

    pub fn dependencies(&self, theory: &Theory) -> Vec<Row> {
        dependencies::rows(self, theory)
    }

    /// For each place and the root, one that stands for all that a model makes equal to it.
    pub fn merged_by(&self, theory: &Theory, is_true: impl Fn(Lit) -> bool) -> Vec<u32> {
        let rows = dependencies::rows(self, theory);
        merging::close(&rows, self.root(), |row| row.guard.into_iter().all(&is_true)).classes
    }

    fn add_paper_rules(&mut self, theory: &Theory, budget: Budget) -> Result<()> {
        self.forbid_cycles(theory, |place| place);
        for forbidden in paper::forbidden(&self.graph, theory, budget)? {
            forbid(&mut self.formula, &self.roles, forbidden);
        }
        Ok(())
    }
}
