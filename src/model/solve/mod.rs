//! Questions about a formula: a verdict, a core, a count, a list, the roles that a node can have.

mod complete;
mod core;
mod count;
mod list;
mod model;
mod order;
mod propagate;
mod residual;
mod search;
mod solver;

pub use self::core::{Core, minimize};
pub use self::count::count;
pub use self::list::Lister;
pub use self::model::Model;
pub use self::residual::Residual;
pub use self::solver::{Solver, is_satisfiable};
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::base::limits::model::TRIED_KINDS;
use crate::model::encode::{Bit, Encoding, Formula, Origin};
use crate::model::theory::shape::KindId;
use crate::model::theory::{Role, Roles};

/// The origin of the clause that completes the contradiction, when clauses come in order of cause.
pub fn blame(formula: &Formula, budget: Budget) -> Result<Option<Origin>> {
    let mut order: Vec<_> = (0..formula.len()).collect();
    order.sort_by_key(|&index| formula.origin(index).cause);
    let (mut satisfiable, mut contradictory) = (0, order.len());
    while contradictory - satisfiable > 1 {
        let middle = satisfiable.midpoint(contradictory);
        if Solver::new(order[..middle].iter().map(|&index| formula.clause(index)), budget)?.solve(&[])? {
            satisfiable = middle;
        } else {
            contradictory = middle;
        }
    }
    Ok(order.get(satisfiable).map(|&index| formula.origin(index)))
}

/// A model in which many of `wishes` hold, the earlier ones first.
pub fn model(formula: &Formula, wishes: &[Bit], budget: Budget) -> Result<Option<Model>> {
    let mut solver = Solver::new(formula.essential_clauses(), budget)?;
    if !solver.solve(&[])? {
        return Ok(None);
    }
    let mut model = solver.model();
    let (mut granted, mut pending) = (Vec::new(), vec![wishes]);
    // A wish is a nicety, so only so many tries go to them.
    for _ in 0..200 {
        let Some(wishes) = pending.pop() else { break };
        let before = granted.len();
        granted.extend(wishes);
        if solver.solve(&granted)? {
            model = solver.model();
        } else {
            granted.truncate(before);
            pending.extend(halves(wishes).into_iter().flatten().rev());
        }
    }
    Ok(Some(model))
}

fn halves<T>(items: &[T]) -> Option<[&[T]; 2]> {
    (items.len() > 1).then(|| items.split_at(items.len() / 2).into())
}

/// For each of `bits`, whether it holds in some model.
pub fn can_hold(formula: &Formula, bits: &[Bit], budget: Budget) -> Result<Vec<bool>> {
    let mut solver = Solver::new(formula.essential_clauses(), budget)?;
    let mut possible = vec![false; bits.len()];
    let all: Vec<_> = (0..bits.len()).filter(|&index| bits[index] != Bit::FALSE).collect();
    // Most can hold together, so ask for many at once and split only on a refusal.
    let mut pending = vec![all.as_slice()];
    while let Some(group) = pending.pop() {
        let assumptions: Vec<_> = group.iter().map(|&index| bits[index]).collect();
        if solver.solve(&assumptions)? {
            for &index in group {
                possible[index] = true;
            }
        } else {
            pending.extend(halves(group).into_iter().flatten());
        }
    }
    Ok(possible)
}

/// For each of `places`, the roles that it has in some solution.
pub fn possible_roles(encoding: &Encoding, places: &[u32], budget: Budget) -> Result<Vec<Roles>> {
    let mut roles = vec![Roles::empty(); places.len()];
    for role in Role::ALL {
        let bits: Vec<_> = places.iter().map(|&place| encoding.roles.bit(place, role)).collect();
        if bits.iter().any(|&bit| bit != Bit::FALSE) {
            let possible = can_hold(&encoding.formula, &bits, budget)?;
            for (roles, possible) in roles.iter_mut().zip(possible) {
                roles.set(role.into(), possible);
            }
        }
    }
    Ok(roles)
}

/// The kinds that a place has in some solution. Kinds exclude each other, so each takes a solve; where they
/// are many, all that folding left are given.
pub fn possible_kinds(encoding: &Encoding, place: u32, budget: Budget) -> Result<Vec<KindId>> {
    let (kinds, bits): (Vec<_>, Vec<_>) = encoding.kinds.open(place).iter().copied().unzip();
    if bits.len() > TRIED_KINDS.most {
        return Ok(kinds);
    }
    let possible = can_hold(&encoding.formula, &bits, budget)?;
    Ok(kinds.into_iter().zip(possible).filter_map(|(kind, is_possible)| is_possible.then_some(kind)).collect())
}
