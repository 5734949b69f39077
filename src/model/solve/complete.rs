//! Hands the solver what a partial assignment leaves of some clauses.

use smallvec::SmallVec;

use super::model::Model;
use super::propagate::Assignment;
use super::solver::Solver;
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::model::encode::Lit;

impl Assignment {
    /// The changes to `start` that make these open clauses hold, or `None` if none do.
    ///
    /// A solver costs as much as its highest variable, so they are numbered afresh in `numbers`. That has an entry for
    /// each variable, and is all zero before and after.
    pub fn complete(
        &self,
        clauses: &[u32],
        start: &Model,
        numbers: &mut [u32],
        budget: Budget,
    ) -> Result<Option<Vec<Lit>>> {
        if clauses.is_empty() {
            return budget.check().map(|()| Some(Vec::new()));
        }
        let mut possible = Vec::new();
        // The solver tries false first, so that stands for no change.
        let mut renumber = |lit: Lit| {
            let number = &mut numbers[lit.variable()];
            if *number == 0 {
                possible.push(if start.holds(lit) { !lit } else { lit });
                *number = possible.len() as u32;
            }
            let change = Lit::positive(*number as usize);
            if start.holds(lit) { !change } else { change }
        };
        let renumbered =
            clauses.iter().map(|&index| SmallVec::<[_; 8]>::from_iter(self.free_lits(index).map(&mut renumber)));
        let solved = Solver::once(renumbered, budget);
        for lit in &possible {
            numbers[lit.variable()] = 0;
        }
        let Some(found) = solved?.map(|solver| solver.model()) else { return Ok(None) };
        Ok(Some(
            (1..).zip(possible).filter(|&(number, _)| found.holds(Lit::positive(number))).map(|(_, lit)| lit).collect(),
        ))
    }
}
