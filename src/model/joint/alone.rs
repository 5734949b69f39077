//! One pattern by itself, where stating all its possible merges would take too many clauses.

use super::ask::{Oracle, Question};
use super::runs::Run;
use super::terms::Joint;
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::model::bgp::Store;
use crate::model::theory::{PatternGraph, Theory};

/// `None` if the limit on work left it open.
pub fn can_match(store: &Store, pattern: PatternGraph, theory: &Theory, budget: Budget) -> Result<Option<bool>> {
    let mut joint = Joint::new(pattern.triples.len(), budget);
    let terms = pattern.places.iter().map(|place| match place.is_constant {
        true => joint.unique(place.classes),
        false => joint.variable(place.classes),
    });
    let terms = terms.collect();
    let (selector, _) = joint.add_run(Run { store, pattern, terms, graph: 0, theory })?;
    Ok(Oracle::new(joint, []).can_hold(&[Question::from_slice(&[selector])])[0])
}
