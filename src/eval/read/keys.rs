//! What is worked out once for each key and type of a source: its IRI, and what the block wants of it.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::keep::{Ends, Keep};
use super::reach::{Edge, Reach, States};
use crate::base::vocabulary::{RDF, RDF_TYPE};
use crate::eval::graph::{Id, Kind, Terms};
use crate::source::event::{Name, Slot};
use crate::source::naming::Naming;

/// A file whose keys are data has no end of them.
const MOST_REMEMBERED: usize = 1 << 14;

pub struct Known<'a> {
    pub iri: String,
    pub edges: Vec<&'a Edge>,
    /// As [`Keep::ends`] has it.
    pub ends: Option<Vec<Ends<'a>>>,
    /// The states of a container that has it for its only type.
    pub allows: States,
    /// In the graph that is being built.
    id: Option<Id>,
}

/// An index into [`Keys::known`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct KeyId(usize);

pub struct Keys<'a> {
    naming: &'a Naming,
    keep: &'a Keep,
    reach: Option<&'a Reach>,
    known: Vec<Known<'a>>,
    names: HashTable<(String, Option<String>, bool, KeyId)>,
    /// The slots that the block names, in order.
    numbers: Vec<(u64, KeyId)>,
    /// Those that have an id.
    used: Vec<KeyId>,
}

impl KeyId {
    pub const TYPE: Self = Self(0);
    pub const ROOT: Self = Self(1);
    /// Any numbered slot that the block does not name.
    const NUMBERED: Self = Self(2);
}

impl<'a> Keys<'a> {
    pub fn new(naming: &'a Naming, keep: &'a Keep, reach: Option<&'a Reach>) -> Self {
        let (known, names, numbers, used) = Default::default();
        let mut keys = Self { naming, keep, reach, known, names, numbers, used };
        let iri_of = |number| {
            let mut iri = String::new();
            naming.slot(Slot::Number(number), &mut iri);
            iri
        };
        for iri in
            [RDF_TYPE.into(), naming.root_type().into(), if naming.has_members { iri_of(1) } else { format!("{RDF}_") }]
        {
            keys.add(iri);
        }
        if !naming.has_members {
            let named: std::collections::BTreeSet<_> =
                keep.numbers().chain(reach.into_iter().flat_map(Reach::numbers)).collect();
            keys.numbers = named.into_iter().map(|number| (number, keys.add(iri_of(number)))).collect();
        }
        keys
    }

    fn add(&mut self, iri: String) -> KeyId {
        let edges = self.reach.map_or_else(Vec::new, |reach| reach.edges_of(&iri));
        let allows = self.reach.map_or(0, |reach| reach.allowed(&[&iri]));
        self.known.push(Known { edges, ends: self.keep.ends(&iri), allows, iri, id: None });
        KeyId(self.known.len() - 1)
    }

    #[inline]
    pub fn get(&self, key: KeyId) -> &Known<'a> {
        &self.known[key.0]
    }

    #[inline]
    pub fn of_slot(&mut self, slot: Slot) -> KeyId {
        match slot {
            Slot::Key(name) => self.of_name(name),
            Slot::Number(number) => self
                .numbers
                .binary_search_by_key(&number, |(named, _)| *named)
                .map_or(KeyId::NUMBERED, |at| self.numbers[at].1),
        }
    }

    pub fn of_name(&mut self, name: Name) -> KeyId {
        let hash = FxBuildHasher.hash_one(name.text);
        let is_same = |(text, namespace, is_escaped_twice, _): &(String, Option<String>, bool, KeyId)| {
            Name { text, namespace: namespace.as_deref(), is_escaped_twice: *is_escaped_twice } == name
        };
        if let Some(&(.., key)) = self.names.find(hash, is_same) {
            return key;
        }
        let mut iri = String::new();
        self.naming.name(name, &mut iri);
        let entry = (name.text.into(), name.namespace.map(String::from), name.is_escaped_twice, self.add(iri));
        self.names.insert_unique(hash, entry, |(text, ..)| FxBuildHasher.hash_one(text)).get().3
    }

    /// The key of a slot, or a type, as a term.
    #[inline]
    pub fn id(&mut self, key: KeyId, slot: Option<Slot>, terms: &mut Terms) -> Id {
        if let Some(Slot::Number(number)) = slot
            && !self.naming.has_members
        {
            return Id::of_slot(number).unwrap_or_else(|| terms.add(Kind::IRI, &format!("{RDF}_{number}")));
        }
        let Known { id, iri, .. } = &mut self.known[key.0];
        *id.get_or_insert_with(|| {
            self.used.push(key);
            terms.add(Kind::IRI, iri)
        })
    }

    /// For a new graph.
    pub fn forget_ids(&mut self) {
        for key in self.used.drain(..) {
            self.known[key.0].id = None;
        }
    }

    /// To be called while no [`KeyId`] is held.
    #[inline]
    pub fn trim(&mut self) {
        if self.names.len() > MOST_REMEMBERED {
            *self = Self::new(self.naming, self.keep, self.reach);
        }
    }
}
