//! The test that both searches put an annotation to.

use crate::model::theory::paper::Forbidden;
use crate::model::theory::{PatternGraph, Roles, Theory, Triple};

/// The rules R1 to R19 for one pattern.
pub struct Rules {
    pub graph: PatternGraph,
    pub theory: Theory,
    /// R17 to R19 walk the pattern, which no annotation changes, so they do it once.
    pub forbidden: Vec<Forbidden>,
}

impl Rules {
    /// The paper's `check`: whether no rule clashes with these terms, which need not be ground.
    pub fn check(&self, terms: &[Roles]) -> bool {
        let allowed = |place: u32| terms[place as usize] & self.graph.place(place).roles();
        let has_shape = |triple: &Triple| {
            !allowed(triple.subject).is_empty()
                && !self.theory.fitting(allowed(triple.predicate), allowed(triple.object)).1.is_empty()
        };
        let applies = |rule: &Forbidden| rule.roles.iter().all(|&(place, role)| terms[place as usize] == role.into());
        self.graph.triples.iter().all(has_shape) && !self.forbidden.iter().any(applies)
    }
}

/// What came of trying one annotation.
pub enum Progress {
    Searching,
    Solution,
    Finished,
}
