//! Which containers of a streamed source a block's triples can touch, known as each one opens.
//!
//! Each container of the pattern is a state. A container of the file has the states that it may play.

use super::keep::is_slot;
use crate::base::vocabulary::slot_number;

/// A set of states.
pub type States = u128;

#[derive(Default)]
pub struct Reach {
    pub edges: Vec<Edge>,
    /// For a path that may take no step: who has the first state has the second.
    pub jumps: Vec<(States, States)>,
    /// The top of the pattern, which may be anywhere in the file.
    pub top: States,
    /// None if the item is a single slot.
    pub item: States,
    /// The types that states have in every solution.
    pub types: Vec<(States, String)>,
    /// The states that no value can play.
    pub containers: States,
}

pub struct Edge {
    pub from: States,
    pub key: Key,
    /// None if nothing is asked of the object.
    pub to: States,
    pub role: Role,
}

#[derive(Clone)]
pub enum Key {
    Any,
    Numbered,
    Iri(String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It leads down to the item, or types what does.
    Above,
    Inside,
    /// It is the item.
    Item,
}

/// What one triple of the file is to the pattern.
#[derive(Clone, Copy, Default)]
pub struct Touch {
    pub is_above: bool,
    pub is_inside: bool,
    pub is_item: bool,
    /// Those of its object.
    pub states: States,
}

impl Reach {
    pub fn edges_of(&self, predicate: &str) -> Vec<&Edge> {
        let fits = |edge: &&Edge| match &edge.key {
            Key::Any => true,
            Key::Numbered => is_slot(predicate),
            Key::Iri(iri) => iri == predicate,
        };
        self.edges.iter().filter(fits).collect()
    }

    /// The `n` of each `rdf:_n` that it names.
    pub fn numbers(&self) -> impl Iterator<Item = u64> {
        self.edges.iter().filter_map(|edge| if let Key::Iri(iri) = &edge.key { slot_number(iri) } else { None })
    }

    /// The states that a container with these types may have.
    pub fn allowed(&self, types: &[&str]) -> States {
        !self.types.iter().filter(|(_, needed)| !types.contains(&&**needed)).fold(0, |all, (states, _)| all | states)
    }

    pub fn with_jumps(&self, mut states: States) -> States {
        while let Some((_, to)) = self.jumps.iter().find(|(from, to)| states & from != 0 && !states & to != 0) {
            states |= to;
        }
        states
    }
}

impl Touch {
    /// `edges` are those of the triple's predicate, and `allowed` the states that its object may have.
    #[inline]
    pub fn of(edges: &[&Edge], subject: States, allowed: States) -> Self {
        let mut touch = Self::default();
        for edge in edges.iter().filter(|edge| edge.from & subject != 0 && (edge.to == 0 || edge.to & allowed != 0)) {
            touch.states |= edge.to;
            *match edge.role {
                Role::Above => &mut touch.is_above,
                Role::Inside => &mut touch.is_inside,
                Role::Item => &mut touch.is_item,
            } = true;
        }
        touch
    }
}
