//! Top-down: start every node at its general term, and specialise one step at a time.
//!
//! The paper's listing specialises any node next, so it reaches one annotation by many routes. This
//! takes the nodes in a fixed order, which finds the same solutions and each of them once.

use super::check::{Progress, Rules};
use crate::model::theory::Roles;

/// The terms one step below a general one, in the paper's hierarchy.
fn specialisations(term: Roles) -> Vec<Roles> {
    if term == Roles::PROPERTY {
        vec![Roles::TYPE_PROPERTY, Roles::SLOT]
    } else {
        term.each().map(Roles::from).collect()
    }
}

struct Choice {
    /// An index into the order.
    position: usize,
    general: Roles,
    untried: std::vec::IntoIter<Roles>,
}

pub struct TopDown {
    order: Vec<usize>,
    choices: Vec<Choice>,
    is_started: bool,
}

impl TopDown {
    pub fn new(order: Vec<usize>) -> Self {
        Self { order, choices: Vec::new(), is_started: false }
    }

    pub(super) fn step(&mut self, rules: &Rules, terms: &mut [Roles]) -> Progress {
        let mut from = 0;
        if std::mem::replace(&mut self.is_started, true) {
            let Some(choice) = self.choices.last_mut() else { return Progress::Finished };
            let term = choice.untried.next();
            from = choice.position;
            terms[self.order[from]] = term.unwrap_or(choice.general);
            if term.is_none() {
                self.choices.pop();
                return Progress::Searching;
            }
        }
        if !rules.check(terms) {
            return Progress::Searching;
        }
        let Some(position) = (from..self.order.len()).find(|&position| terms[self.order[position]].only().is_none())
        else {
            return Progress::Solution;
        };
        let general = terms[self.order[position]];
        self.choices.push(Choice { position, general, untried: specialisations(general).into_iter() });
        Progress::Searching
    }
}
