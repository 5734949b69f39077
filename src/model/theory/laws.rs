//! The rules that a graph obeys: those of Façade-X, less those that a format breaks, plus its shape.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::role::{self, Role, Roles};
use super::shape::Shape;
use crate::model::bgp::Classes;

/// Which annotations count as solutions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Semantics {
    /// Those that some Façade-X graph really matches.
    #[default]
    Exact,
    /// Those that pass the published rules R1 to R19, which let some impossible patterns through.
    Paper,
}

bitflags::bitflags! {
    /// The rules that relate triples. A clash is blamed on the last one here that it needs.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct Laws: u16 {
        /// No IRI is both a slot's key and a type.
        const KEYS_APART = 1;
        /// All subjects of FXRoot triples are equal (R19).
        const ONE_ROOT = 1 << 1;
        /// Equal Container objects have equal subjects (R19).
        const ONE_PARENT = 1 << 2;
        /// Equal Container objects have equal predicates (R19).
        const ONE_KEY = 1 << 3;
        /// Equal subjects and equal Slot predicates give equal objects (R17).
        const ONE_OBJECT = 1 << 4;
        /// The same for Container objects alone. It is what some formats keep of `ONE_OBJECT`.
        const ONE_CHILD = 1 << 5;
        /// No slot holds the root (R18).
        const ROOT_ON_TOP = 1 << 6;
        /// No container lies below itself.
        const NO_CYCLE = 1 << 7;
    }
}

#[derive(Clone, Debug)]
pub struct Theory {
    pub laws: Laws,
    /// Whether terms follow the engine: it has `rdf:_0`, and takes some constants for others.
    pub is_engine: bool,
    pub containers: Classes,
    pub values: Classes,
    /// What keys a numbered slot: `rdf:_n`, `rdfs:member` or either.
    pub numbering: Classes,
    /// Whether `rdf:type` may hold a literal, as an XML attribute of that name does (`reserved-names`).
    pub types_hold_values: bool,
    /// Predicates of extra triples that options ask for. Nothing is known of those triples.
    pub extra_predicates: Vec<&'static str>,
    /// IRIs that no key or type is spelt as.
    pub misspelt: BTreeSet<Arc<str>>,
    /// Whether `fx:Root` is the type of the root, as `fx:root` is (`root-spelling`).
    pub has_root_class: bool,
    pub shape: Option<Shape>,
}

impl Theory {
    /// Façade-X as the paper defines it.
    pub const fn model() -> Self {
        Self {
            laws: Laws::all(),
            is_engine: false,
            containers: Classes::BLANK.union(Classes::NAME),
            values: Classes::LITERAL,
            numbering: Classes::NUMBERED,
            types_hold_values: false,
            extra_predicates: Vec::new(),
            misspelt: BTreeSet::new(),
            has_root_class: false,
            shape: None,
        }
    }

    /// A copy whose shape, if it has one, is changed.
    pub fn reshaped(&self, change: impl Fn(&mut Shape)) -> Self {
        let mut theory = self.clone();
        if let Some(shape) = &mut theory.shape {
            change(shape);
        }
        theory
    }

    pub fn has(&self, laws: Laws) -> bool {
        self.laws.contains(laws)
    }

    /// The terms that can have a role. No other can (R13, R14, R15).
    pub fn terms_of(&self, role: Role) -> Classes {
        let apart = self.has(Laws::KEYS_APART);
        match role {
            Role::Container => self.containers,
            Role::Value => self.values, // R10
            Role::Type if apart => Classes::NAME,
            Role::Type => Classes::IRI - Classes::ROOT,
            Role::FxRoot => Classes::ROOT,                // R2
            Role::TypeProperty => Classes::TYPE_PROPERTY, // R3
            Role::SlotNumber => self.numbering,           // R4, R8
            Role::SlotString if apart => Classes::NAME,   // R4, R9
            Role::SlotString => Classes::NAME | Classes::ROOT,
        }
    }

    /// Where it keys no numbered slot, `rdfs:member` is one of the ordinary IRIs.
    pub fn as_written(&self, classes: Classes) -> Classes {
        let may_be_member = classes.contains(Classes::NAME) && !self.numbering.contains(Classes::MEMBER);
        if may_be_member { classes | Classes::MEMBER } else { classes }
    }

    /// Each role of an object, with the roles of the predicates that it goes with.
    pub fn shapes(&self) -> [(Role, Roles); 4] {
        role::SHAPES.map(|(object, predicates)| match object {
            Role::Value if self.types_hold_values => (object, Roles::PROPERTY),
            _ => (object, predicates),
        })
    }

    /// Those of these roles of a predicate and an object that fit some shape together.
    pub fn fitting(&self, predicate: Roles, object: Roles) -> (Roles, Roles) {
        let mut fit = (Roles::empty(), Roles::empty());
        for (role, predicates) in self.shapes() {
            if object.has(role) && predicate.intersects(predicates) {
                fit = (fit.0 | (predicate & predicates), fit.1 | role.into());
            }
        }
        fit
    }

    /// The roles in which a predicate keys one slot. `rdfs:member` stands for many (`member-slots`).
    pub fn single_slots(&self, predicate: Classes) -> Roles {
        if (predicate & self.numbering).contains(Classes::MEMBER) { Roles::SLOT_STRING } else { Roles::SLOT }
    }
}
