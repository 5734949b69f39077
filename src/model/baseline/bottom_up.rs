//! Bottom-up: list the ground roles of each node, and test every combination.

use super::check::{Progress, Rules};
use crate::model::theory::{PatternGraph, Roles, Theory};

pub struct BottomUp {
    /// Each place with the roles that it is tried with. The last turns fastest.
    wheels: Vec<(usize, Roles)>,
    is_started: bool,
}

impl BottomUp {
    pub fn new(graph: &PatternGraph, theory: &Theory, order: Vec<usize>) -> Self {
        let mut roles: Vec<_> = graph.places.iter().map(|place| place.by_position).collect();
        // As in the paper, only a constant predicate narrows the lists before the product is taken.
        for triple in &graph.triples {
            let (predicate, object) = (triple.predicate as usize, triple.object as usize);
            if graph.places[predicate].is_constant {
                roles[predicate] &= graph.places[predicate].by_term;
                roles[object] = theory.fitting(roles[predicate], roles[object]).1;
            }
        }
        Self { wheels: order.into_iter().map(|place| (place, roles[place])).collect(), is_started: false }
    }

    pub(super) fn step(&mut self, rules: &Rules, terms: &mut [Roles]) -> Progress {
        let later =
            |roles: Roles, current: Roles| roles.each().map(Roles::from).find(|role| role.bits() > current.bits());
        let mut reset_from = 0;
        if std::mem::replace(&mut self.is_started, true) {
            let mut wheels = self.wheels.iter().enumerate().rev();
            let turning = wheels.find_map(|(index, &(place, roles))| Some((index, place, later(roles, terms[place])?)));
            let Some((index, place, role)) = turning else { return Progress::Finished };
            terms[place] = role;
            reset_from = index + 1;
        }
        for &(place, roles) in &self.wheels[reset_from..] {
            let Some(first) = later(roles, Roles::empty()) else { return Progress::Finished };
            terms[place] = first;
        }
        if rules.check(terms) { Progress::Solution } else { Progress::Searching }
    }
}
