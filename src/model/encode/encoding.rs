//! A formula together with what its variables say of the pattern.

use super::formula::{Cause, Formula, Lit, Origin};
use super::kinds::KindLits;
use super::roles::RoleLits;
use crate::model::bgp::Classes;
use crate::model::theory::paper::Forbidden;
use crate::model::theory::{Laws, PatternGraph, Role, Theory, cycles};

/// A formula whose models, seen on the role variables alone, are the solution patterns.
#[derive(Debug)]
pub struct Encoding {
    pub graph: PatternGraph,
    pub formula: Formula,
    pub roles: RoleLits,
    pub kinds: KindLits,
}

impl Encoding {
    /// A place for the root, past those of the pattern, which need not mention it.
    pub fn root(&self) -> u32 {
        self.graph.places.len() as u32
    }

    /// The classes of term that propagation leaves to a place. Solving could only narrow them.
    pub fn classes(&self, place: u32, theory: &Theory) -> Classes {
        self.roles.open(place).each().map(|role| self.classes_as(place, role, theory)).collect()
    }

    pub fn classes_as(&self, place: u32, role: Role, theory: &Theory) -> Classes {
        let of_role = match role {
            Role::Value => theory.terms_of(role) & self.kinds.values(place),
            Role::Container if theory.shape.is_some() && self.kinds.open(place).is_empty() => Classes::empty(),
            _ => theory.terms_of(role),
        };
        of_role & self.graph.place(place).classes
    }

    /// A cycle among places that are certainly merged holds under every annotation.
    pub(super) fn forbid_cycles(&mut self, theory: &Theory, class: impl Fn(u32) -> u32) {
        if theory.has(Laws::NO_CYCLE)
            && let Some(edge) = cycles::find(&self.graph, class).edges.last()
        {
            self.formula
                .add(Origin::new(Cause::Law(Laws::NO_CYCLE), [edge.triple.unwrap_or(Origin::NO_TRIPLE); 2]), []);
        }
    }
}

pub fn forbid(formula: &mut Formula, roles: &RoleLits, forbidden: Forbidden) {
    let [a, b] = forbidden.roles.map(|(place, role)| !roles.lit(place, role));
    let origin = Origin::new(Cause::Law(forbidden.law), forbidden.triples);
    formula.add(origin, [a, if a == b { Lit::FALSE } else { b }]);
}
