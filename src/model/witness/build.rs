//! Merges the pattern as a model says, gives its variables fresh terms, and hangs it under a root.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Container, Content, Key, Witness};
use super::terms::{Fresh, namespace, value, word};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::base::vocabulary::{DEFAULT_BASE, FX_ROOT, slot_number};
use crate::model::bgp::{Classes, Node, StatementId, Store};
use crate::model::encode::Encoding;
use crate::model::solve::{self, Model};
use crate::model::theory::shape::{IsRoot, Kind, KindId, Shape};
use crate::model::theory::{PatternGraph, Role, Semantics, Theory};

pub fn build(store: &Store, statements: &[StatementId], theory: &Theory, budget: Budget) -> Result<Witness> {
    // Every triple has to be in the witness, so none may count on the extra ones that options ask for.
    let theory = &Theory { extra_predicates: Vec::new(), ..theory.clone() };
    let encoding =
        Encoding::new(store, PatternGraph::of_examples(store, statements, theory), theory, Semantics::Exact, budget)?;
    of_encoding(store, &encoding, theory, budget)?.ok_or_else(|| {
        let is_guessed = statements.iter().any(|&id| store.statement(id).example.is_some());
        let doubt =
            if is_guessed { ", at least with one step for each path and the first of each list of values" } else { "" };
        Error::NoWitness(format!("no ordinary source of this format matches the pattern{doubt}"))
    })
}

/// The graph of some model of a formula, if it has one.
pub fn of_encoding(store: &Store, encoding: &Encoding, theory: &Theory, budget: Budget) -> Result<Option<Witness>> {
    // Values in named slots make the plainest example.
    let avoided = [Role::FxRoot, Role::Type, Role::Container, Role::SlotNumber];
    let preferences = avoided.iter().flat_map(|&role| (0..encoding.root()).map(move |place| (place, role)));
    let preferences: Vec<_> =
        preferences.map(|(place, role)| !encoding.roles.lit(place, role)).filter(|lit| lit.variable() != 0).collect();
    let Some(model) = solve::model(&encoding.formula, &preferences, budget)? else { return Ok(None) };
    let mut builder = Builder::new(store, encoding, theory, &model)?;
    builder.fill_slots();
    builder.hang_loose_trees();
    builder.give_types();
    Ok(Some(builder.witness))
}

/// Places that are one term.
#[derive(Clone)]
struct Class<'a> {
    role: Role,
    classes: Classes,
    constant: Option<&'a Node>,
    /// The name of one of its variables, to make fresh terms from.
    word: String,
    container: Option<usize>,
    /// The containers that it is a key of.
    subjects: Vec<usize>,
    key: Option<Key>,
    iri: Option<String>,
}

struct Builder<'a> {
    encoding: &'a Encoding,
    theory: &'a Theory,
    class_of: Vec<u32>,
    classes: BTreeMap<u32, Class<'a>>,
    witness: Witness,
    kinds: Vec<Option<KindId>>,
    fresh: Fresh,
}

impl<'a> Builder<'a> {
    fn new(store: &'a Store, encoding: &'a Encoding, theory: &'a Theory, model: &Model) -> Result<Self> {
        let kind_of =
            |place| encoding.kinds.open(place).iter().find(|(_, lit)| model.holds(*lit)).map(|(kind, _)| *kind);
        let iris = encoding.graph.places.iter().filter_map(|place| store.node(place.node).iri());
        let mut builder = Self {
            encoding,
            theory,
            class_of: encoding.merged_by(theory, |lit| model.holds(lit)),
            classes: BTreeMap::new(),
            witness: Witness {
                prefixes: Default::default(),
                root_type: FX_ROOT,
                containers: vec![Container::default()],
                uses_member: !theory.numbering.contains(Classes::NUMBERED),
            },
            kinds: vec![
                theory.shape.as_ref().and_then(|shape| shape.ids().find(|&id| shape.kind(id).is_root != IsRoot::Never)),
            ],
            fresh: Fresh::default(),
        };
        builder.fresh.taken_iris.extend(iris.map(String::from));
        let root = builder.class_of[encoding.root() as usize];
        for (index, place) in (0..).zip(&encoding.graph.places) {
            let (node, id) = (store.node(place.node), builder.class_of[index as usize]);
            let role = Role::ALL
                .into_iter()
                .find(|&role| model.holds(encoding.roles.lit(index, role)))
                .unwrap_or(Role::Container);
            let class = builder.classes.entry(id).or_insert_with(|| Class {
                role,
                classes: theory.terms_of(role),
                constant: None,
                word: word(node, role),
                container: None,
                subjects: Vec::new(),
                key: None,
                iri: None,
            });
            class.classes &=
                if role == Role::Value { place.classes & encoding.kinds.values(index) } else { place.classes };
            class.constant = class.constant.or(place.is_constant.then_some(node));
            if class.classes.is_empty() {
                return Err(Error::NoWitness("the filters ask two things of what has to be one term".into()));
            }
            if role == Role::Container {
                let container = *class.container.get_or_insert_with(|| {
                    if id == root {
                        return 0;
                    }
                    builder.witness.containers.push(Container::default());
                    builder.kinds.push(None);
                    builder.kinds.len() - 1
                });
                builder.kinds[container] = kind_of(index);
                builder.witness.containers[container]
                    .labels
                    .extend((!place.is_hidden && !place.is_constant).then(|| node.label.to_string()));
            }
        }
        builder.name_containers();
        Ok(builder)
    }

    fn name_containers(&mut self) {
        let mut needs_iri = vec![!self.theory.containers.contains(Classes::BLANK); self.kinds.len()];
        for (class, index) in self.classes.values().filter_map(|class| Some((class, class.container?))) {
            let container = &mut self.witness.containers[index];
            container.iri = class.constant.and_then(Node::iri).map(String::from);
            container.is_constant = container.iri.is_some();
            needs_iri[index] = container.iri.is_none() && !class.classes.contains(Classes::BLANK);
        }
        for index in (0..needs_iri.len()).filter(|&index| needs_iri[index]) {
            self.witness.containers[index].iri = Some(self.fresh.iri(DEFAULT_BASE, "container"));
        }
    }

    fn class(&mut self, place: u32) -> &mut Class<'a> {
        self.classes.get_mut(&self.class_of[place as usize]).expect("every place was given a class")
    }

    fn kind(&self, container: usize) -> Option<&'a Kind> {
        Some(self.theory.shape.as_ref()?.kind(self.kinds[container]?))
    }

    fn fill_slots(&mut self) {
        let triples = &self.encoding.graph.triples;
        for triple in triples {
            let subject = self.class(triple.subject).container.unwrap_or(0);
            let predicate = self.class(triple.predicate);
            predicate.subjects.push(subject);
            let number = predicate.constant.and_then(Node::iri).and_then(slot_number);
            self.fresh.taken_numbers.extend(number.map(|number| (subject, number)));
        }
        for triple in triples {
            let subject = self.class(triple.subject).container.unwrap_or(0);
            let object = self.class(triple.object);
            let content = match (object.role, object.container) {
                (Role::FxRoot, _) => continue,
                (Role::Type, _) => {
                    let name = self.type_name(triple.object, subject);
                    self.witness.containers[subject].types.push(name);
                    continue;
                }
                (_, Some(child)) => Content::Container(child),
                _ => value(object.constant, object.classes, &object.word),
            };
            let is_placed = matches!(content, Content::Container(child) if self.witness.containers[child].is_held);
            if !is_placed {
                let key = self.key(triple.predicate, subject);
                self.put(subject, key, content);
            }
        }
    }

    fn put(&mut self, container: usize, key: Key, content: Content) {
        if let Content::Container(child) = content {
            self.witness.containers[child].is_held = true;
        }
        self.witness.containers[container].slots.insert(key, content);
    }

    fn key(&mut self, place: u32, subject: usize) -> Key {
        let only_members = self.witness.uses_member;
        let class = self.class(place);
        let is_member = class.role == Role::SlotNumber && (only_members || class.classes == Classes::MEMBER);
        if let Some(key) = &class.key
            && !is_member
        {
            return key.clone();
        }
        let (subjects, word) = (std::mem::take(&mut class.subjects), class.word.clone());
        let key = match (class.role, class.constant.and_then(Node::iri)) {
            _ if is_member => Key::Number(self.fresh.number(&[subject])),
            (Role::SlotNumber, Some(iri)) => Key::Number(slot_number(iri).unwrap_or(1)),
            (Role::SlotNumber, None) => Key::Number(self.fresh.number(&subjects)),
            (_, Some(iri)) => Key::Name(iri.into()),
            (_, None) => self.fresh_key(subject, &word),
        };
        self.class(place).key = Some(key.clone());
        key
    }

    fn fresh_key(&mut self, container: usize, word: &str) -> Key {
        let kind = self.kind(container);
        let slots = &self.witness.containers[container].slots;
        let listed = kind
            .and_then(|kind| kind.keys.keys().map(|key| Key::Name(key.clone())).find(|key| !slots.contains_key(key)));
        listed.unwrap_or_else(|| {
            Key::Name(self.fresh.iri(namespace(kind.and_then(|kind| Some(&kind.any_key.as_ref()?.0))), word))
        })
    }

    fn type_name(&mut self, place: u32, subject: usize) -> String {
        let class = self.class(place);
        let (known, word) =
            (class.iri.clone().or(class.constant.and_then(Node::iri).map(String::from)), class.word.clone());
        let name = known.unwrap_or_else(|| self.fresh_type(subject, &word));
        self.class(place).iri.insert(name).clone()
    }

    fn fresh_type(&mut self, container: usize, word: &str) -> String {
        let kind = self.kind(container);
        let listed = kind.and_then(|kind| kind.types.first().cloned());
        listed.unwrap_or_else(|| self.fresh.iri(namespace(kind.and_then(|kind| kind.any_type.as_ref())), word))
    }

    fn hang_loose_trees(&mut self) {
        for loose in 1..self.witness.containers.len() {
            if self.witness.containers[loose].is_held {
                continue;
            }
            let mut parent = 0;
            // Where the root has room for one thing, the rest goes inside that.
            if self.kind(0).is_some_and(|root| root.has_one_slot)
                && let Some(&Content::Container(only)) = self.witness.containers[0].slots.values().next()
            {
                parent = only;
            }
            let route = match (&self.theory.shape, self.kinds[parent].zip(self.kinds[loose])) {
                (Some(shape), Some((from, to))) => route(shape, from, to),
                _ => Some(Vec::new()),
            };
            // The engine leaves some containers without a parent (`detached-slice`, `orphans`).
            let Some(route) = route else { continue };
            for kind in route {
                let iri = (!self.theory.containers.contains(Classes::BLANK))
                    .then(|| self.fresh.iri(DEFAULT_BASE, "container"));
                self.witness.containers.push(Container { iri, ..Container::default() });
                self.kinds.push(Some(kind));
                parent = self.hang(parent, self.kinds.len() - 1);
            }
            self.hang(parent, loose);
        }
    }

    fn hang(&mut self, parent: usize, child: usize) -> usize {
        let kinds = self.kind(parent).zip(self.kinds[child]);
        let is_numbered = kinds
            .is_none_or(|(parent, child)| parent.in_numbered(None).is_some_and(|holds| holds.kinds.contains(&child)));
        let key = if is_numbered { Key::Number(self.fresh.number(&[parent])) } else { self.fresh_key(parent, "item") };
        self.put(parent, key, Content::Container(child));
        child
    }

    fn give_types(&mut self) {
        let mut fillers = FxHashMap::default();
        for index in 0..self.witness.containers.len() {
            if self.kind(index).is_some_and(|kind| kind.has_one_type) && self.witness.containers[index].types.is_empty()
            {
                let word = if index == 0 { "document" } else { "item" };
                let name = fillers.entry(self.kinds[index]).or_insert_with(|| self.fresh_type(index, word)).clone();
                self.witness.containers[index].types.push(name);
            }
            self.witness.containers[index].types.sort();
            self.witness.containers[index].types.dedup();
        }
    }
}

/// The kinds of container between one of kind `from` and one of kind `to` below it.
fn route(shape: &Shape, from: KindId, to: KindId) -> Option<Vec<KindId>> {
    let (mut pending, mut seen) = (VecDeque::from([(from, Vec::new())]), FxHashSet::default());
    while let Some((kind, between)) = pending.pop_front() {
        let holds = shape.kind(kind).in_numbered(None).into_iter().chain(shape.kind(kind).in_named(None));
        for &child in holds.flat_map(|holds| &holds.kinds) {
            if child == to {
                return Some(between);
            }
            if seen.insert(child) {
                pending.push_back((child, [between.as_slice(), &[child]].concat()));
            }
        }
    }
    None
}
