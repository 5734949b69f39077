//! Hands the solver what a partial assignment leaves of some clauses.

use smallvec::SmallVec;

use super::model::Model;
use super::propagate::Assignment;
use super::solver::Solver;
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::model::encode::Bit;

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
    ) -> Result<Option<Vec<Bit>>> {
        if clauses.is_empty() {
            return budget.check().map(|()| Some(Vec::new()));
        }
        let mut possible = Vec::new();
        // The solver tries false first, so that stands for no change.
        let mut renumber = |bit: Bit| {
            let number = &mut numbers[bit.variable()];
            if *number == 0 {
                possible.push(if start.holds(bit) { !bit } else { bit });
                *number = possible.len() as u32;
            }
            let change = Bit::positive(*number as usize);
            if start.holds(bit) { !change } else { change }
        };
        let renumbered =
            clauses.iter().map(|&index| SmallVec::<[_; 8]>::from_iter(self.free_bits(index).map(&mut renumber)));
        let solved = Solver::once(renumbered, budget);
        for bit in &possible {
            numbers[bit.variable()] = 0;
        }
        let Some(found) = solved?.map(|solver| solver.model()) else { return Ok(None) };
        Ok(Some(
            (1..).zip(possible).filter(|&(number, _)| found.holds(Bit::positive(number))).map(|(_, bit)| bit).collect(),
        ))
    }
}
