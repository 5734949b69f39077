//! The time and the work that are left for all the blocks of a query.

use std::cell::Cell;

use super::breach::Doubt;
use crate::base::budget::Budget;
use crate::base::limits::stream::WORK;

/// What any block may take, so that a heavy one does not leave the small ones after it undecided.
const ALLOWANCE: usize = 500;

pub struct Work {
    pub budget: Budget,
    left: Cell<usize>,
}

impl Work {
    pub fn new(budget: Budget) -> Self {
        Self { budget, left: Cell::new(WORK.most) }
    }

    pub(super) fn begin_block(&self) -> Result<(), Doubt> {
        self.left.set(self.left.get().max(ALLOWANCE));
        Ok(self.budget.check()?)
    }

    pub(super) fn spend(&self, steps: usize) -> Result<(), Doubt> {
        let left = self.left.get().checked_sub(steps + 1);
        self.left.set(left.unwrap_or(0));
        Ok(self.budget.check_at(left.ok_or_else(|| Doubt::past(&WORK))?)?)
    }
}
