//! A format's shape as clauses: each container has a kind, and its triples fit that kind.

use smallvec::SmallVec;

use super::effort::Effort;
use super::formula::{Cause, Formula, Lit, Meaning, Origin};
use super::roles::RoleLits;
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::base::limits;
use crate::base::vocabulary::slot_number;
use crate::model::bgp::{Classes, Store};
use crate::model::theory::shape::{Holds, IsRoot, Kind, KindId, Name, Shape};
use crate::model::theory::{PatternGraph, Role, Roles, Theory, Triple};

/// A format has few.
type Kinds = SmallVec<[KindId; 4]>;

#[derive(Debug, Default)]
pub struct KindLits {
    /// For each place and the root, the kinds that propagation left to it, in order.
    open: Vec<SmallVec<[(KindId, Lit); 2]>>,
    /// For each place, the literals that it can be in all the slots that hold it.
    values: Vec<Classes>,
}

impl KindLits {
    pub fn open(&self, place: u32) -> &[(KindId, Lit)] {
        self.open.get(place as usize).map_or(&[], SmallVec::as_slice)
    }

    pub fn lit(&self, place: u32, kind: KindId) -> Lit {
        let open = self.open(place);
        open.binary_search_by_key(&kind, |&(kind, _)| kind).map_or(Lit::FALSE, |found| open[found].1)
    }

    pub fn values(&self, place: u32) -> Classes {
        self.values.get(place as usize).copied().unwrap_or(Classes::all())
    }
}

/// What one triple asks of its subject's kind.
struct Demand<'a> {
    triple: Triple,
    key: Option<Name<'a>>,
    object_name: Option<Name<'a>>,
    object_classes: Classes,
    /// The roles that its predicate and object can have together.
    pairs: SmallVec<[(Role, Role); 8]>,
    types_hold_values: bool,
}

/// How a kind meets a demand in one pair of roles.
#[derive(Default)]
struct Fit {
    is_possible: bool,
    values: Classes,
    kinds: Kinds,
}

impl Demand<'_> {
    fn fit(&self, kind: &Kind, (predicate, object): (Role, Role)) -> Fit {
        let possible = |is_possible| Fit { is_possible, ..Fit::default() };
        let mut fit = Fit::default();
        let mut include = |holds: &Holds| match object {
            Role::Value => fit.values |= holds.values & self.object_classes,
            _ => fit.kinds.extend_from_slice(&holds.kinds),
        };
        match (predicate, object) {
            (_, Role::FxRoot) => return possible(kind.is_root != IsRoot::Never),
            (_, Role::Type) => return possible(kind.can_have_type(self.object_name.as_ref())),
            (Role::SlotNumber, _) => {
                if let Some(holds) = kind.in_numbered(self.key.as_ref().and_then(|key| slot_number(key.iri))) {
                    include(holds);
                }
            }
            (Role::TypeProperty, _) if !self.types_hold_values => {}
            _ => {
                for holds in kind.in_named(self.key.as_ref()) {
                    include(holds);
                }
            }
        }
        Fit { is_possible: !fit.values.is_empty() || !fit.kinds.is_empty(), ..fit }
    }
}

pub fn encode(
    store: &Store,
    graph: &PatternGraph,
    roles: &RoleLits,
    formula: &mut Formula,
    theory: &Theory,
    shape: &Shape,
    budget: Budget,
) -> Result<KindLits> {
    let demands: Vec<_> = graph.triples.iter().map(|triple| demand(store, graph, roles, theory, *triple)).collect();
    let mut effort = Effort::new(budget);
    let open = prune(graph, roles, formula, shape, &demands, &mut effort)?;

    let mut lits = KindLits { open: Vec::with_capacity(open.len()), values: vec![Classes::all(); open.len()] };
    for (place, kinds) in (0..).zip(open) {
        // The root needs no kind of its own until something is merged with it.
        let is_needed = place < graph.places.len() as u32 || !kinds.is_empty();
        let container = if is_needed { roles.lit(place, Role::Container) } else { Lit::FALSE };
        lits.open.push(choose_one(place, container, &kinds, formula));
        effort.step(formula)?;
    }
    for (index, demand) in (0..).zip(&demands) {
        let Triple { subject, predicate, object, .. } = demand.triple;
        let mut values = Classes::empty();
        for &(kind, has_kind) in lits.open(subject) {
            for &pair in &demand.pairs {
                effort.step(formula)?;
                let fit = demand.fit(shape.kind(kind), pair);
                values |= fit.values;
                if !fit.is_possible || pair.1 == Role::Container {
                    let premises = [!has_kind, !roles.lit(predicate, pair.0), !roles.lit(object, pair.1)];
                    let kinds = fit.kinds.iter().map(|&kind| lits.lit(object, kind));
                    formula.add(Origin::new(Cause::Format, [index; 2]), premises.into_iter().chain(kinds));
                }
            }
        }
        lits.values[object as usize] &= values;
    }
    Ok(lits)
}

fn demand<'a>(store: &'a Store, graph: &PatternGraph, roles: &RoleLits, theory: &Theory, triple: Triple) -> Demand<'a> {
    let name = |index| {
        let place = graph.place(index);
        if place.is_constant { store.node(place.node).iri().map(Name::new) } else { None }
    };
    let (predicates, objects) = (roles.open(triple.predicate), roles.open(triple.object));
    let shapes = theory.shapes().into_iter().filter(|(object, _)| objects.has(*object));
    Demand {
        triple,
        key: name(triple.predicate),
        object_name: name(triple.object),
        object_classes: graph.place(triple.object).classes,
        pairs: shapes
            .flat_map(|(object, fitting)| (fitting & predicates).each().map(move |role| (role, object)))
            .collect(),
        types_hold_values: theory.types_hold_values,
    }
}

/// Drops the kinds that a place's own triples rule out. A file's shape can have thousands.
fn prune(
    graph: &PatternGraph,
    roles: &RoleLits,
    formula: &Formula,
    shape: &Shape,
    demands: &[Demand],
    effort: &mut Effort,
) -> Result<Vec<Kinds>> {
    if shape.kinds.len() * graph.places.len() > 4 * limits::query::CLAUSES.most {
        return Err(Error::TooLarge);
    }
    let at_first =
        |place| if roles.open(place).contains(Roles::CONTAINER) { shape.ids().collect() } else { Kinds::new() };
    let mut open: Vec<Kinds> = (0..graph.places.len() as u32).map(at_first).collect();
    open.push(shape.ids().filter(|&kind| shape.kind(kind).is_root != IsRoot::Never).collect());

    // Backward, so that what is asked of a child narrows its parent; then forward.
    for demand in demands.iter().rev().chain(demands) {
        let (subject, object) = (demand.triple.subject as usize, demand.triple.object as usize);
        let (mut fitting, mut held) = (Kinds::new(), Kinds::new());
        for &kind in &open[subject] {
            effort.step(formula)?;
            let mut fits = false;
            for &pair in &demand.pairs {
                let mut fit = demand.fit(shape.kind(kind), pair);
                fit.kinds.retain(|kind| open[object].binary_search(kind).is_ok());
                fits |= if pair.1 == Role::Container { !fit.kinds.is_empty() } else { fit.is_possible };
                held.extend_from_slice(&fit.kinds);
            }
            if fits {
                fitting.push(kind);
            }
        }
        held.sort_unstable();
        held.dedup();
        open[subject] = fitting;
        open[object] = held;
    }
    Ok(open)
}

/// A container has exactly one of `kinds`, and anything else has none.
fn choose_one(place: u32, container: Lit, kinds: &[KindId], formula: &mut Formula) -> SmallVec<[(KindId, Lit); 2]> {
    if let [only] = *kinds {
        return SmallVec::from_slice(&[(only, container)]);
    }
    let origin = Origin::general(Cause::Format);
    let lits: SmallVec<_> =
        kinds.iter().map(|&kind| (kind, formula.new_variable(Meaning::Kind(place, kind)))).collect();
    formula.add(origin, lits.iter().map(|&(_, lit)| lit).chain([!container]));
    // A ladder takes three clauses a kind, where pairs would take one for every other kind.
    let mut earlier = Lit::FALSE;
    for (index, &(kind, lit)) in lits.iter().enumerate() {
        formula.add(origin, [!lit, container]);
        formula.add(origin, [!lit, !earlier]);
        if index == 0 {
            earlier = lit;
        } else if index + 1 < lits.len() {
            let up_to = formula.new_variable(Meaning::KindUpTo(place, kind));
            formula.add(origin, [!lit, up_to]);
            formula.add(origin, [!earlier, up_to]);
            earlier = up_to;
        }
    }
    lits
}
