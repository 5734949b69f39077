//! The limits on an encoder.

use super::formula::Formula;
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::base::limits;

/// The limits on an encoder's loop that can run for longer than the pattern is long.
pub struct Effort {
    budget: Budget,
    steps: usize,
}

impl Effort {
    pub fn new(budget: Budget) -> Self {
        Self { budget, steps: 0 }
    }

    pub fn step(&mut self, formula: &Formula) -> Result<()> {
        self.steps += 1;
        if formula.len() > limits::query::CLAUSES.most || self.steps > limits::model::ENCODER_STEPS.most {
            return Err(Error::TooLarge);
        }
        self.budget.check_at(self.steps)
    }
}
