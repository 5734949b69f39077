//! The order in which the counter branches.
//!
//! It finishes one neighbourhood of the formula before it starts the next. What is then left differs
//! in few ways from branch to branch, so the cache keeps meeting it again.

use super::propagate::Assignment;
use crate::model::encode::{Formula, Lit};

/// For each variable, its turn. Helpers, which are never branched on, have none.
pub fn turns(formula: &Formula, assignment: &Assignment, is_counted: &[bool]) -> Vec<Option<u32>> {
    let mut turns = vec![None; is_counted.len()];
    let (mut is_met, mut is_read) = (vec![false; is_counted.len()], vec![false; formula.len()]);
    // A helper such as the root's identity ties distant nodes, so what lies behind one has to wait.
    let (mut near, mut far): (Vec<usize>, Vec<usize>) = (Vec::new(), (1..is_counted.len()).rev().collect());
    let mut turn = 0;
    while let Some(variable) = near.pop().or_else(|| far.pop()) {
        if std::mem::replace(&mut is_met[variable], true) {
            continue;
        }
        turn += 1;
        turns[variable] = is_counted[variable].then_some(turn);
        let lit = Lit::positive(variable);
        for index in assignment.clauses_with(lit).chain(assignment.clauses_with(!lit)) {
            if std::mem::replace(&mut is_read[index as usize], true) {
                continue;
            }
            for other in formula.clause(index as usize).iter().map(|lit| lit.variable()) {
                if is_counted[variable] && is_counted[other] { near.push(other) } else { far.push(other) }
            }
        }
    }
    turns
}
