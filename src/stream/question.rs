//! The formula of a case, with variables that say in which item each triple lies.
//!
//! Two colours are enough to tell two items apart. Everything in one item has one colour.

use rustc_hash::{FxHashMap, FxHashSet};

use super::breach::Cause;
use super::places::Places;
use super::uses::Watched;
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::base::vocabulary::slot_number;
use crate::model::bgp::{Classes, NodeId, StatementId, Store};
use crate::model::encode::{self, Encoding, Lit, Meaning, Origin};
use crate::model::solve::{Model, Solver};
use crate::model::theory::shape::IsRoot;
use crate::model::theory::{PatternGraph, Role, Semantics, Theory, Triple};

/// How a slice differs from its part of the whole graph.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slicer {
    /// The items in one slice.
    pub size: u64,
    /// Whether an item has all its triples and no others, which the engine does not see to.
    pub is_ideal: bool,
    pub detaches_root: bool,
    pub renumbers: bool,
    /// How the containers come to be other terms, if they do.
    pub renames: Option<Cause>,
    pub moves_nested_attributes: bool,
}

impl Slicer {
    pub fn compares_pairs(self) -> bool {
        self.detaches_root || self.renumbers
    }
}

/// What an item is.
#[derive(Clone, Copy)]
pub enum Items<'a> {
    /// A slot of the root, with all that lies below it.
    OfRoot,
    /// All that lies below this node, which a path is to select. The path stands for these statements.
    Below(NodeId, &'a [StatementId]),
}

/// A way to a breach: if these lits can hold together, those triples are to blame.
pub struct Suspect {
    pub cause: Cause,
    pub lits: Vec<Lit>,
    triples: Vec<usize>,
}

pub struct Question<'a> {
    pub encoding: Encoding,
    pub places: Places,
    store: &'a Store,
    theory: &'a Theory,
    seen: FxHashSet<u32>,
    labels_seen: FxHashSet<u32>,
    /// For each triple, where the items are those of the root.
    colours: Vec<Lit>,
}

impl<'a> Question<'a> {
    pub fn new(
        store: &'a Store,
        statements: &[StatementId],
        graph: PatternGraph,
        theory: &'a Theory,
        watched: &Watched,
        budget: Budget,
    ) -> Result<Self> {
        let places = Places::new(store, statements, &graph);
        let [seen, labels_seen] = [&watched.terms, &watched.labels].map(|nodes| places.marked(&graph, nodes));
        let encoding = Encoding::new(store, graph, theory, Semantics::Exact, budget)?;
        Ok(Self { encoding, places, store, theory, seen, labels_seen, colours: Vec::new() })
    }

    pub fn solver(&self, budget: Budget) -> Result<Solver> {
        Solver::new(self.encoding.formula.essential_clauses(), budget)
    }

    /// Extends the formula, and gives all that could go wrong, the plainest first.
    pub fn suspects(&mut self, items: Items, slicer: Slicer, needs_item: bool) -> Vec<Suspect> {
        let triples = self.encoding.graph.triples.clone();
        let mut suspects = Vec::new();
        let mut suspect = |cause, lits: Vec<Lit>, triples| {
            if !lits.contains(&Lit::FALSE) {
                suspects.push(Suspect { cause, lits, triples });
            }
        };
        let role = |this: &Self, place, role| this.encoding.roles.lit(place, role);
        match items {
            Items::OfRoot => {
                suspect(Cause::TwoItems, self.two_colours(&triples, slicer.size).into(), Vec::new());
                if needs_item {
                    let on_top = triples.iter().map(|triple| self.is_on_top(triple));
                    suspect(Cause::NoItem, on_top.collect(), (0..triples.len()).collect());
                }
            }
            Items::Below(item, path) => {
                let (item, inside) = self.below(item, &triples);
                for (index, triple) in triples.iter().enumerate() {
                    if path.contains(&triple.statement) {
                        if self.theory.numbering.contains(Classes::MEMBER) && !slicer.is_ideal {
                            suspect(Cause::EqualMembers, vec![role(self, triple.object, Role::Value)], vec![index]);
                        }
                        continue;
                    }
                    suspect(Cause::Outside, vec![!inside[triple.subject as usize]], vec![index]);
                    if !slicer.is_ideal {
                        suspect(Cause::Outside, vec![self.is_on_top(triple)], vec![index]);
                    }
                    if slicer.moves_nested_attributes && Some(triple.subject) != item {
                        let is_attribute = role(self, triple.predicate, Role::SlotString);
                        suspect(Cause::NestedAttribute, vec![is_attribute], vec![index]);
                    }
                }
            }
        }
        let typings: Vec<_> = (0..triples.len()).filter(|&at| self.is_on_top(&triples[at]) != Lit::FALSE).collect();
        for (index, triple) in triples.iter().enumerate() {
            let Triple { subject, predicate, object, .. } = *triple;
            let holds_item = || vec![self.is_root(subject), !self.is_on_top(triple)];
            if self.theory.numbering.contains(Classes::MEMBER) && matches!(items, Items::OfRoot) {
                suspect(Cause::EqualMembers, vec![self.is_root(subject), role(self, object, Role::Value)], vec![index]);
            }
            if !slicer.compares_pairs() || self.is_root(subject) == Lit::FALSE {
                continue;
            }
            let is_compared = |a, b| a == b || (self.seen.contains(&a) && self.seen.contains(&b));
            let is_lost = |&&at: &&usize| slicer.detaches_root && is_compared(triples[at].subject, subject);
            for &at in typings.iter().filter(is_lost).filter(|&&at| at != index) {
                suspect(
                    Cause::DetachedRoot,
                    [holds_item(), vec![self.is_on_top(&triples[at])]].concat(),
                    vec![at, index],
                );
            }
            if slicer.renumbers && self.seen.contains(&predicate) {
                suspect(Cause::Renumbered, holds_item(), vec![index]);
            } else if slicer.renumbers {
                // The number of a row is joined with that of a cell.
                for (at, other) in triples.iter().enumerate().filter(|(_, other)| other.predicate == predicate) {
                    let lits = [holds_item(), vec![!self.is_root(other.subject)]].concat();
                    suspect(Cause::Renumbered, lits, vec![index, at]);
                }
            }
        }
        if let Some(cause) = slicer.renames {
            let seen = if cause == Cause::Relabelled { &self.labels_seen } else { &self.seen };
            for (index, triple) in triples.iter().enumerate() {
                if seen.contains(&triple.subject) {
                    suspect(cause, vec![!self.is_on_top(triple)], vec![index]);
                }
                if seen.contains(&triple.object) {
                    suspect(cause, vec![role(self, triple.object, Role::Container)], vec![index]);
                }
            }
        }
        suspects
    }

    /// The pairs of triples that `suspects` may have to look at.
    pub fn pairs(&self) -> usize {
        let triples = &self.encoding.graph.triples;
        triples.len() * triples.iter().filter(|triple| self.is_root(triple.subject) != Lit::FALSE).count()
    }

    /// Holds if no subject is the root.
    pub fn below_root(&self) -> Vec<Lit> {
        self.encoding.graph.triples.iter().map(|triple| !self.is_root(triple.subject)).collect()
    }

    /// Leaves only the models in which it happens.
    pub fn insist_on(&mut self, suspect: &Suspect) {
        for &lit in &suspect.lits {
            self.add([lit]);
        }
    }

    /// The statements to blame, given a model in which the suspect's lits hold.
    pub fn blame(&self, suspect: &Suspect, model: &Model) -> Vec<StatementId> {
        let triples = &self.encoding.graph.triples;
        let mut blamed = suspect.triples.clone();
        if suspect.cause == Cause::TwoItems {
            let is_in = |at: usize, colour| {
                !model.holds(self.is_on_top(&triples[at])) && model.holds(self.colours[at]) == colour
            };
            blamed.extend(
                [true, false].into_iter().filter_map(|colour| (0..triples.len()).find(|&at| is_in(at, colour))),
            );
            blamed.sort_unstable();
        }
        blamed.into_iter().map(|at| triples[at].statement).collect()
    }

    /// The triple that types the root is in every slice, and in no item.
    fn is_on_top(&self, triple: &Triple) -> Lit {
        self.encoding.roles.lit(triple.object, Role::FxRoot)
    }

    /// Where the items are those of the root, the shape has one kind of root.
    fn is_root(&self, place: u32) -> Lit {
        let is_root = |kind| self.theory.shape.as_ref().is_some_and(|shape| shape.kind(kind).is_root == IsRoot::Always);
        self.encoding.kinds.open(place).iter().find(|(kind, _)| is_root(*kind)).map_or(Lit::FALSE, |(_, lit)| *lit)
    }

    fn variables(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map(|_| self.encoding.formula.new_variable(Meaning::Item)).collect()
    }

    fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.encoding.formula.add(Origin::general(encode::Cause::Equality), clause);
    }

    fn tie(&mut self, condition: [Lit; 2], a: Lit, b: Lit) {
        self.add([!condition[0], !condition[1], !a, b]);
        self.add([!condition[0], !condition[1], a, !b]);
    }

    /// Colours the triples. Gives, for each colour, a lit that holds only if a triple in some item has it.
    fn two_colours(&mut self, triples: &[Triple], size: u64) -> [Lit; 2] {
        // That of a container, or for a key that of the root's slot under it.
        let of_place = self.variables(self.encoding.graph.places.len());
        let mut of_slice = FxHashMap::default();
        self.colours = self.variables(triples.len());
        for (index, triple) in triples.iter().enumerate() {
            let [subject, predicate, object] =
                [triple.subject, triple.predicate, triple.object].map(|place| of_place[place as usize]);
            let (colour, at_root) = (self.colours[index], self.is_root(triple.subject));
            self.tie([!at_root, Lit::TRUE], colour, subject);
            self.tie([self.encoding.roles.lit(triple.object, Role::Container), Lit::TRUE], colour, object);
            if !self.theory.numbering.contains(Classes::MEMBER) {
                let number =
                    self.store.node(self.encoding.graph.place(triple.predicate).node).iri().and_then(slot_number);
                let slice = number.and_then(|number| number.checked_sub(1)?.checked_div(size));
                let key = slice.map_or(predicate, |slice| *of_slice.entry(slice).or_insert(predicate));
                self.tie([at_root, !self.is_on_top(triple)], colour, key);
            }
            if index > 0 && triples[index - 1].statement == triple.statement {
                self.tie([Lit::TRUE; 2], colour, self.colours[index - 1]);
            }
        }
        [true, false].map(|is_first| {
            let chosen = self.variables(triples.len() + 1);
            for (index, triple) in triples.iter().enumerate() {
                self.add([!chosen[index], !self.is_on_top(triple)]);
                self.add([!chosen[index], if is_first { self.colours[index] } else { !self.colours[index] }]);
            }
            let any = chosen[triples.len()];
            self.add(chosen[..triples.len()].iter().copied().chain([!any]));
            any
        })
    }

    /// The place of the item, and for each place a lit that has to hold if it is at or below the item.
    fn below(&mut self, item: NodeId, triples: &[Triple]) -> (Option<u32>, Vec<Lit>) {
        let inside = self.variables(self.encoding.graph.places.len());
        let item = self.places.of(item);
        if let Some(place) = item {
            self.add([inside[place as usize]]);
        }
        for (index, triple) in triples.iter().enumerate() {
            let [subject, object] = [triple.subject, triple.object].map(|place| inside[place as usize]);
            self.add([!subject, object]);
            if let Some(next) = triples.get(index + 1).filter(|next| next.statement == triple.statement) {
                self.add([!subject, inside[next.subject as usize]]);
            }
        }
        (item, inside)
    }
}
