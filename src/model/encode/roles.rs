//! One variable per node and role, exactly one role per node, and the six shapes (R1 to R16).

use super::formula::{Cause, Formula, Lit, Meaning, Origin};
use crate::model::theory::{PatternGraph, Role, Roles, Theory};

#[derive(Clone, Copy, Debug)]
struct Choice {
    roles: Roles,
    /// The variable of its first role. The others follow it. With one role there is none.
    first: u32,
}

#[derive(Debug)]
pub struct RoleLits(Vec<Choice>);

impl RoleLits {
    /// The roles that propagation left to a place. The root, which is past the last, is a Container.
    pub fn open(&self, place: u32) -> Roles {
        self.0.get(place as usize).map_or(Roles::CONTAINER, |choice| choice.roles)
    }

    pub fn lit(&self, place: u32, role: Role) -> Lit {
        let roles = self.open(place);
        if !roles.has(role) || roles == role.into() {
            return Lit::constant(roles.has(role));
        }
        let earlier = roles.bits() & (Roles::from(role).bits() - 1);
        Lit::positive((self.0[place as usize].first + earlier.count_ones()) as usize)
    }

    /// True when the place has one of `wanted`, which must hold one of its roles or all but one.
    pub fn any(&self, place: u32, wanted: Roles) -> Lit {
        let open = self.open(place);
        match ((open & wanted).only(), (open - wanted).only()) {
            _ if !open.intersects(wanted) => Lit::FALSE,
            (Some(role), _) => self.lit(place, role),
            (_, Some(other)) => !self.lit(place, other),
            _ => Lit::TRUE,
        }
    }
}

pub fn encode(graph: &PatternGraph, theory: &Theory, formula: &mut Formula) -> RoleLits {
    let mut lits = RoleLits(graph.places.iter().map(|place| Choice { roles: place.roles(), first: 0 }).collect());
    if let Err(origin) = prune(graph, theory, &mut lits) {
        formula.add(origin, []);
        for choice in &mut lits.0 {
            choice.roles = Roles::empty();
        }
        return lits;
    }
    let variables =
        |choice: &Choice| if choice.roles.only().is_some() { 0 } else { choice.roles.bits().count_ones() as usize };
    formula.reserve(lits.0.iter().map(variables).sum());
    for (index, triple) in graph.numbered() {
        for place in [triple.predicate, triple.object] {
            if lits.0[place as usize].first == 0 && lits.open(place).only().is_none() {
                choose_one(place, Origin::new(Cause::Role, [index; 2]), &mut lits, formula);
            }
        }
        for (object, predicates) in theory.shapes() {
            if lits.open(triple.object).has(object) && !predicates.contains(lits.open(triple.predicate)) {
                let clause = [!lits.lit(triple.object, object), lits.any(triple.predicate, predicates)];
                formula.add(Origin::new(Cause::Shape, [index; 2]), clause);
            }
        }
    }
    lits
}

/// Drops the roles that a triple rules out by itself. It fails where that leaves a node none.
fn prune(graph: &PatternGraph, theory: &Theory, lits: &mut RoleLits) -> Result<(), Origin> {
    for (index, triple) in graph.numbered() {
        if [triple.subject, triple.predicate, triple.object].iter().any(|&place| lits.open(place).is_empty()) {
            return Err(Origin::new(Cause::Role, [index; 2]));
        }
        let (predicate, object) = theory.fitting(lits.open(triple.predicate), lits.open(triple.object));
        if object.is_empty() {
            return Err(Origin::new(Cause::Shape, [index; 2]));
        }
        lits.0[triple.predicate as usize].roles = predicate;
        lits.0[triple.object as usize].roles = object;
    }
    Ok(())
}

/// The roles are disjoint, and a node has one.
fn choose_one(place: u32, origin: Origin, lits: &mut RoleLits, formula: &mut Formula) {
    let first = formula.variable_count() + 1;
    lits.0[place as usize].first = first as u32;
    for role in lits.open(place).each() {
        formula.new_variable(Meaning::Role(place, role));
    }
    let end = formula.variable_count() + 1;
    formula.add(origin, (first..end).map(Lit::positive));
    for a in first..end {
        for b in a + 1..end {
            formula.add(origin, [!Lit::positive(a), !Lit::positive(b)]);
        }
    }
}
