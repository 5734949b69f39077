//! The laws that merge nodes, each as a functional dependency: equal keys give equal values.

use super::encoding::Encoding;
use super::formula::{Cause, Lit, Origin};
use crate::model::theory::shape::IsRoot;
use crate::model::theory::{Laws, Role, Roles, Theory, Triple};

/// One use of a law. Two rows of a law whose guards hold and whose keys are equal have equal values.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub cause: Cause,
    pub guard: [Lit; 2],
    /// A law with a shorter key repeats a place, or uses the root's.
    pub key: [u32; 2],
    pub value: u32,
    pub triple: u32,
    /// Only the rows of one graph meet.
    pub graph: u32,
}

impl Row {
    pub fn always_holds(&self) -> bool {
        self.guard == [Lit::TRUE; 2]
    }

    pub fn origin_with(&self, other: &Row) -> Origin {
        Origin::new(self.cause, [self.triple, other.triple])
    }
}

pub fn rows(encoding: &Encoding, theory: &Theory) -> Vec<Row> {
    let Encoding { graph, roles, kinds, .. } = encoding;
    let root = encoding.root();
    let mut rows = Vec::with_capacity(4 * graph.triples.len() + 1);
    let mut add = |triple, cause, guard: [Lit; 2], key, value| {
        let applies = if let Cause::Law(law) = cause { theory.has(law) } else { true };
        if applies && !guard.contains(&Lit::FALSE) {
            rows.push(Row { cause, guard, key, value, triple, graph: 0 });
        }
    };
    let only = |lit| [lit, Lit::TRUE];
    let one_root = Cause::Law(Laws::ONE_ROOT);
    // R18 has already said that an object is not the root.
    let may_be_root = |place| !(theory.has(Laws::ROOT_ON_TOP) && graph.place(place).is_object);

    add(Origin::NO_TRIPLE, one_root, only(Lit::TRUE), [root; 2], root);
    for (index, &Triple { subject, predicate, object, .. }) in graph.numbered() {
        let slot = roles.any(predicate, theory.single_slots(graph.place(predicate).classes));
        let container = roles.lit(object, Role::Container);
        if may_be_root(subject) {
            add(index, one_root, only(roles.lit(object, Role::FxRoot)), [root; 2], subject);
        }
        add(index, Cause::Law(Laws::ONE_PARENT), only(container), [object; 2], subject);
        add(index, Cause::Law(Laws::ONE_KEY), only(container), [object; 2], predicate);
        add(index, Cause::Law(Laws::ONE_OBJECT), only(slot), [subject, predicate], object);
        if !theory.has(Laws::ONE_OBJECT) {
            add(index, Cause::Law(Laws::ONE_CHILD), [slot, container], [subject, predicate], object);
        }
        let Some(shape) = &theory.shape else { continue };
        for &(kind, has_kind) in kinds.open(subject) {
            if shape.kind(kind).has_one_type {
                add(index, Cause::SingleType, [has_kind, roles.lit(object, Role::Type)], [subject; 2], object);
            }
            if shape.kind(kind).has_one_slot {
                add(index, Cause::SingleSlot, [has_kind, roles.any(predicate, Roles::SLOT)], [subject; 2], predicate);
            }
        }
    }
    for (shape, place) in theory.shape.iter().flat_map(|shape| (0..root).map(move |place| (shape, place))) {
        for &(kind, has_kind) in kinds.open(place) {
            if shape.kind(kind).is_root == IsRoot::Always {
                add(Origin::NO_TRIPLE, one_root, only(has_kind), [root; 2], place);
            } else if shape.kind(kind).is_single {
                add(Origin::NO_TRIPLE, Cause::SingleKind(kind), only(has_kind), [root; 2], place);
            }
        }
    }
    rows
}
