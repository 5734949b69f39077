//! A pattern as a graph under one theory: numbered places, with the roles that their terms allow.

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::laws::{Laws, Theory};
use super::role::{Role, Roles};
use crate::base::vocabulary::slot_number;
use crate::model::bgp::{Classes, Fact, NodeId, Statement, StatementId, Store};

/// A distinct node of the pattern.
#[derive(Clone, Debug)]
pub struct Place {
    pub node: NodeId,
    pub is_constant: bool,
    pub is_hidden: bool,
    pub classes: Classes,
    /// What its term allows.
    pub by_term: Roles,
    /// What all of its positions allow.
    pub by_position: Roles,
    pub is_object: bool,
}

impl Place {
    pub fn roles(&self) -> Roles {
        self.by_term & self.by_position
    }
}

/// Its terms are indexes of places.
#[derive(Clone, Copy, Debug)]
pub struct Triple {
    pub subject: u32,
    pub predicate: u32,
    pub object: u32,
    pub statement: StatementId,
}

#[derive(Clone, Debug)]
pub struct PatternGraph {
    pub places: Vec<Place>,
    pub triples: Vec<Triple>,
    /// Pairs of places where the second lies somewhere below the first.
    pub descents: Vec<(u32, u32)>,
    /// The nodes that a solution shows, each with its place. A filter can give two the same place.
    pub shown: Vec<(NodeId, u32)>,
}

impl PatternGraph {
    pub fn new(store: &Store, statements: &[StatementId], theory: &Theory) -> Self {
        Self::of(store, statements, theory, |statement| &statement.facts, None)
    }

    /// Leaves out one triple, which may be one step of a path.
    pub fn without(store: &Store, statements: &[StatementId], theory: &Theory, triple: [NodeId; 3]) -> Self {
        Self::of(store, statements, theory, |statement| &statement.facts, Some(Fact::Triple(triple)))
    }

    /// Reads each statement as its example, which is enough for a match.
    pub fn of_examples(store: &Store, statements: &[StatementId], theory: &Theory) -> Self {
        Self::of(store, statements, theory, |statement| statement.example.as_ref().unwrap_or(&statement.facts), None)
    }

    fn of(
        store: &Store,
        statements: &[StatementId],
        theory: &Theory,
        facts_of: fn(&Statement) -> &[Fact],
        left_out: Option<Fact>,
    ) -> Self {
        let facts =
            || statements.iter().flat_map(|&id| facts_of(store.statement(id)).iter().map(move |fact| (id, *fact)));
        let size = statements.len();
        let mut reader = Reader {
            store,
            theory,
            equal_to: FxHashMap::default(),
            limits: FxHashMap::default(),
            places: FxHashMap::with_capacity_and_hasher(3 * size, FxBuildHasher),
            seen: FxHashSet::with_capacity_and_hasher(if theory.is_engine { 3 * size } else { 0 }, FxBuildHasher),
            graph: PatternGraph {
                places: Vec::with_capacity(3 * size),
                triples: Vec::with_capacity(size),
                descents: Vec::new(),
                shown: Vec::with_capacity(3 * size),
            },
        };
        for (_, fact) in facts() {
            reader.note_constraint(fact);
        }
        for (statement, fact) in facts().filter(|(_, fact)| Some(*fact) != left_out) {
            reader.add(statement, fact);
        }
        reader.graph
    }

    pub fn place(&self, index: u32) -> &Place {
        &self.places[index as usize]
    }

    pub fn place_of(&self, node: NodeId) -> Option<u32> {
        let shown = self.shown.iter().find(|(shown, _)| *shown == node).map(|(_, place)| *place);
        shown.or_else(|| self.places.iter().position(|place| place.node == node).map(|index| index as u32))
    }

    /// The triples with their indexes.
    pub fn numbered(&self) -> impl DoubleEndedIterator<Item = (u32, &Triple)> + Clone {
        self.triples.iter().enumerate().map(|(index, triple)| (index as u32, triple))
    }
}

struct Reader<'a> {
    store: &'a Store,
    theory: &'a Theory,
    equal_to: FxHashMap<NodeId, NodeId>,
    limits: FxHashMap<NodeId, Classes>,
    /// Where keys and types are not apart, a node has a second place as a predicate.
    places: FxHashMap<(NodeId, bool), u32>,
    seen: FxHashSet<NodeId>,
    graph: PatternGraph,
}

impl Reader<'_> {
    /// The node that stands for all that are certainly the same term as this one.
    fn representative(&mut self, node: NodeId) -> NodeId {
        let written = self.store.node(node);
        let is_alias = self.theory.is_engine && (self.theory.has_root_class || written.classes != Classes::NAME);
        let start = if is_alias { written.on_engine } else { node };
        if self.equal_to.is_empty() {
            return start;
        }
        let mut current = start;
        while let Some(&parent) = self.equal_to.get(&current) {
            if let Some(&grandparent) = self.equal_to.get(&parent) {
                self.equal_to.insert(current, grandparent);
            }
            current = parent;
        }
        current
    }

    fn classes(&self, id: NodeId) -> Classes {
        let node = self.store.node(id);
        let is_slot_zero = self.theory.is_engine && node.iri().and_then(slot_number) == Some(0);
        let own = if is_slot_zero { Classes::NUMBERED } else { self.read_classes(node.classes) };
        self.limits.get(&id).map_or(own, |&limit| own & limit)
    }

    /// Where it keys no numbered slot, `rdfs:member` is an ordinary IRI.
    fn read_classes(&self, classes: Classes) -> Classes {
        if classes.contains(Classes::MEMBER) && !self.theory.numbering.contains(Classes::MEMBER) {
            (classes - Classes::MEMBER) | Classes::NAME
        } else {
            classes
        }
    }

    fn note_constraint(&mut self, fact: Fact) {
        let (node, classes) = match fact {
            Fact::Is(node, classes) => (self.representative(node), self.read_classes(classes)),
            Fact::Same(a, b) => {
                let (a, b) = (self.representative(a), self.representative(b));
                if a == b {
                    return;
                }
                let is_constant = |node| self.store.node(node).constant.is_some();
                let (kept, gone) = if is_constant(b) { (b, a) } else { (a, b) };
                let classes = if is_constant(gone) { Classes::empty() } else { self.classes(gone) };
                self.equal_to.insert(gone, kept);
                (kept, classes)
            }
            Fact::Triple(_) | Fact::Above(..) => return,
        };
        *self.limits.entry(node).or_insert(Classes::all()) &= classes;
    }

    fn add(&mut self, statement: StatementId, fact: Fact) {
        match fact {
            Fact::Triple([subject, predicate, object]) if !self.may_be_extra(predicate) => {
                let subject = self.place(subject, Roles::SUBJECT);
                let predicate = self.place(predicate, Roles::PROPERTY);
                let object = self.place(object, Roles::OBJECT);
                self.graph.places[object as usize].is_object = true;
                self.graph.triples.push(Triple { subject, predicate, object, statement });
            }
            Fact::Above(upper, lower) => {
                let [upper, lower] = [upper, lower].map(|node| (self.representative(node), false));
                let places = self.places.get(&upper).copied().zip(self.places.get(&lower).copied());
                self.graph.descents.extend(places);
            }
            _ => {}
        }
    }

    fn may_be_extra(&mut self, predicate: NodeId) -> bool {
        if self.theory.extra_predicates.is_empty() {
            return false;
        }
        let predicate = self.representative(predicate);
        match self.store.node(predicate).iri() {
            Some(iri) => self.theory.extra_predicates.contains(&iri),
            None => self.classes(predicate).contains(Classes::NAME),
        }
    }

    fn place(&mut self, written: NodeId, position: Roles) -> u32 {
        let node = self.representative(written);
        let is_predicate = position == Roles::PROPERTY;
        let key = (node, is_predicate && !self.theory.has(Laws::KEYS_APART));
        let known = self.places.get(&key).copied();
        let index = known.unwrap_or_else(|| self.new_place(key, is_predicate));
        let place = &mut self.graph.places[index as usize];
        place.by_position &= position;
        // Only where nodes can share a place does a known place not mean a known node.
        let may_share = self.theory.is_engine || !self.equal_to.is_empty();
        if !place.is_hidden && if may_share { self.seen.insert(written) } else { known.is_none() } {
            self.graph.shown.push((written, index));
        }
        index
    }

    fn new_place(&mut self, key: (NodeId, bool), is_predicate: bool) -> u32 {
        let (id, index) = (key.0, self.graph.places.len() as u32);
        let node = self.store.node(id);
        let mut place = Place {
            node: id,
            is_constant: node.constant.is_some(),
            is_hidden: node.is_hidden,
            classes: self.classes(id),
            by_term: Roles::empty(),
            by_position: Roles::all(),
            is_object: false,
        };
        if is_predicate && place.is_constant && place.classes == Classes::MEMBER {
            // Each use may be another slot, so it gets a place of its own.
            place = Place { is_constant: false, is_hidden: true, classes: self.theory.numbering, ..place };
        } else {
            self.places.insert(key, index);
        }
        if !self.theory.has(Laws::KEYS_APART)
            && let Some(&twin) = self.places.get(&(id, !key.1))
        {
            // What is a key elsewhere may be a type, but still no container and no value.
            place.is_hidden = true;
            let as_object = if is_predicate { &mut self.graph.places[twin as usize] } else { &mut place };
            as_object.by_position &= Roles::TYPE | Roles::FX_ROOT;
        }
        for role in Role::ALL {
            place.by_term.set(role.into(), self.theory.terms_of(role).intersects(place.classes));
        }
        if node.iri().is_some_and(|iri| self.theory.misspelt.contains(iri)) {
            place.by_term -= Roles::SLOT_STRING | Roles::TYPE;
        }
        self.graph.places.push(place);
        index
    }
}
