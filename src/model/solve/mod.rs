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
use crate::model::encode::{Encoding, Formula, Lit, Origin};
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

/// A model in which many of `preferences` hold, the earlier ones first.
pub fn model(formula: &Formula, preferences: &[Lit], budget: Budget) -> Result<Option<Model>> {
    let mut solver = Solver::new(formula.essential_clauses(), budget)?;
    if !solver.solve(&[])? {
        return Ok(None);
    }
    let mut model = solver.model();
    let (mut assumed, mut pending) = (Vec::new(), vec![preferences]);
    // A preference is a nicety, so only so many tries go to them.
    for _ in 0..200 {
        let Some(preferences) = pending.pop() else { break };
        let before = assumed.len();
        assumed.extend(preferences);
        if solver.solve(&assumed)? {
            model = solver.model();
        } else {
            assumed.truncate(before);
            pending.extend(halves(preferences).into_iter().flatten().rev());
        }
    }
    Ok(Some(model))
}

fn halves<T>(items: &[T]) -> Option<[&[T]; 2]> {
    (items.len() > 1).then(|| items.split_at(items.len() / 2).into())
}

/// For each of `lits`, whether it holds in some model.
pub fn can_hold(formula: &Formula, lits: &[Lit], budget: Budget) -> Result<Vec<bool>> {
    let mut solver = Solver::new(formula.essential_clauses(), budget)?;
    let mut possible = vec![false; lits.len()];
    let all: Vec<_> = (0..lits.len()).filter(|&index| lits[index] != Lit::FALSE).collect();
    // Most can hold together, so ask for many at once and split only on a refusal.
    let mut pending = vec![all.as_slice()];
    while let Some(group) = pending.pop() {
        let assumptions: Vec<_> = group.iter().map(|&index| lits[index]).collect();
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
        let lits: Vec<_> = places.iter().map(|&place| encoding.roles.lit(place, role)).collect();
        if lits.iter().any(|&lit| lit != Lit::FALSE) {
            let possible = can_hold(&encoding.formula, &lits, budget)?;
            for (roles, possible) in roles.iter_mut().zip(possible) {
                roles.set(role.into(), possible);
            }
        }
    }
    Ok(roles)
}

/// The kinds that a place has in some solution. Kinds exclude each other, so each takes a solve; where they
/// are many, all that propagation left are given.
pub fn possible_kinds(encoding: &Encoding, place: u32, budget: Budget) -> Result<Vec<KindId>> {
    let (kinds, lits): (Vec<_>, Vec<_>) = encoding.kinds.open(place).iter().copied().unzip();
    if lits.len() > TRIED_KINDS.most {
        return Ok(kinds);
    }
    let possible = can_hold(&encoding.formula, &lits, budget)?;
    Ok(kinds.into_iter().zip(possible).filter_map(|(kind, is_possible)| is_possible.then_some(kind)).collect())
}
