//! The IRIs that the engine gives to keys, types, graphs and containers.

use std::fmt::Write;

use super::event::{Name, Slot};
use crate::base::vocabulary::{FX_ROOT, FX_ROOT_CLASS, RDF, RDFS_MEMBER};
use crate::engine::{Build, Change, keys};

#[derive(Clone, Debug)]
pub struct Naming {
    pub(super) build: Build,
    pub(super) namespace: String,
    /// The option `root`, or what stands for it.
    pub(super) root: String,
    pub(super) is_root_given: bool,
    pub has_blank_nodes: bool,
    /// Whether `rdfs:member` stands for every numbered slot.
    pub has_members: bool,
}

impl Naming {
    /// Appends the IRI of a key or a type.
    pub fn name(&self, name: Name, iri: &mut String) {
        iri.push_str(name.namespace.unwrap_or(&self.namespace));
        if name.namespace.is_some() || keys::is_plain(name.text) {
            return iri.push_str(name.text);
        }
        iri.push_str(&keys::spell(name.text, 1 + usize::from(name.is_escaped_twice), || {
            self.build.has(Change::RawKeys)
        }));
    }

    /// Appends the predicate of a slot.
    pub fn slot(&self, slot: Slot, iri: &mut String) {
        match slot {
            Slot::Key(name) => self.name(name, iri),
            Slot::Number(_) if self.has_members => iri.push_str(RDFS_MEMBER),
            Slot::Number(number) => _ = write!(iri, "{RDF}_{number}"),
        }
    }

    pub fn root_type(&self) -> &'static str {
        if self.build.has(Change::RootClass) { FX_ROOT_CLASS } else { FX_ROOT }
    }

    /// Appends the name of a sheet's graph, or of the only one. The IRI of each container in it begins so.
    pub fn graph(&self, sheet: &str, iri: &mut String) {
        // With blank nodes only GRAPH shows the name, which is for the caller to know.
        let is_later =
            || if self.has_blank_nodes { self.build.peek(Change::RawKeys) } else { self.build.has(Change::RawKeys) };
        let mark = if self.is_root_given || is_later() { "" } else { "#" };
        iri.extend([&self.root, mark, &keys::spell(sheet, 1, is_later)]);
    }
}
