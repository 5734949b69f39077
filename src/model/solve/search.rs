//! A depth-first search over the roles of some places, with unit propagation.
//!
//! Wherever that leaves doubt, at a dead end or a leaf with open helpers, the solver decides, so no subtree is
//! searched in vain.

use smallvec::SmallVec;

use super::propagate::Assignment;
use super::solver::Solver;
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::model::encode::Encoding;
use crate::model::theory::{Role, Roles};

/// A place with more than one role to choose from.
pub struct Level {
    place: u32,
    untried: Roles,
    trail_length: usize,
}

impl Level {
    pub fn new(place: u32) -> Self {
        Self { place, untried: Roles::empty(), trail_length: 0 }
    }
}

/// Where one search stands. Several can share an assignment, if a later one ends before an earlier one goes on.
#[derive(Default)]
pub struct Walk {
    pub levels: SmallVec<[Level; 2]>,
    /// The clauses that choosing all its roles may leave open.
    pub helper_clauses: Vec<u32>,
    /// How many levels have a role.
    depth: usize,
}

pub struct Search {
    pub encoding: Encoding,
    pub solver: Solver,
    pub assignment: Assignment,
    pub budget: Budget,
    pub steps: usize,
}

impl Search {
    /// Writes the walk's next solution into `roles`. After the last it gives false, and then starts again.
    pub fn next(&mut self, walk: &mut Walk, roles: &mut [Role]) -> Result<bool> {
        let mut goes_down = walk.depth == 0;
        loop {
            self.steps += 1;
            self.budget.check_at(self.steps)?;
            if goes_down {
                if let Some(level) = walk.levels.get_mut(walk.depth) {
                    level.untried = self.encoding.roles.open(level.place);
                    level.trail_length = self.assignment.trail().len();
                    walk.depth += 1;
                } else if self.assignment.is_finished_by_false(&walk.helper_clauses)
                    || self.solver.solve(self.assignment.trail())?
                {
                    return Ok(true);
                } else {
                    self.back_out(walk)?;
                }
            }
            if walk.depth == 0 {
                return Ok(false);
            }
            let is_fresh = goes_down;
            goes_down = self.choose_next(&mut walk.levels[walk.depth - 1], roles);
            if !goes_down {
                walk.depth -= 1;
                if is_fresh {
                    self.back_out(walk)?;
                }
            }
        }
    }

    /// Gives a level its next role that causes no conflict.
    fn choose_next(&mut self, level: &mut Level, roles: &mut [Role]) -> bool {
        for role in level.untried.each() {
            level.untried -= role.into();
            self.assignment.undo_to(level.trail_length);
            if self.assignment.assume(self.encoding.roles.lit(level.place, role)) {
                roles[level.place as usize] = role;
                return true;
            }
        }
        self.assignment.undo_to(level.trail_length);
        false
    }

    /// After a dead end, goes up to the deepest level that the choices before it leave a solution at.
    fn back_out(&mut self, walk: &mut Walk) -> Result<()> {
        while walk.depth > 1
            && !self.solver.solve(&self.assignment.trail()[..walk.levels[walk.depth - 1].trail_length])?
        {
            walk.depth -= 1;
        }
        Ok(())
    }
}
