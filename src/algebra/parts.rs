//! Splits a query into parts that can each match or not, and gives each its patterns.
//!
//! A pattern is a part's triples in one graph, with those that it extends. It is what can be counted, listed
//! and witnessed, and what most clashes are explained by.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::chains::{Chain, Chains, Tallies};
use super::ops::{Conjunct, Lowered, Op, PartKind, Scope, Selection};
use crate::base::text::Span;
use crate::engine::profile::Theories;
use crate::model::bgp::{Fact, NodeId, StatementId, Store};

pub struct Part {
    pub id: usize,
    pub kind: PartKind,
    /// Its keyword, or its opening brace.
    pub span: Span,
    /// One for each graph that it says something about.
    pub patterns: Vec<PartPattern>,
    /// The blocks that each of its rows passes through.
    pub blocks: Vec<usize>,
    pub choices: Vec<Choice>,
}

/// The parts inside a part. If they are required, one of them has to match.
pub struct Choice {
    pub is_required: bool,
    pub parts: Vec<Part>,
}

/// Statements about one graph that must hold together.
pub struct PartPattern {
    pub graph: usize,
    pub block: usize,
    pub theories: Arc<Theories>,
    /// Those that it extends, and then those of its part.
    pub(super) chain: Chain,
    /// Those of its part that are written in its graph.
    pub own: Vec<StatementId>,
    /// Where its own statements begin in the text.
    pub start: usize,
    pub triples: usize,
    pub variables: usize,
}

pub fn arrange(lowered: &Lowered) -> (Part, Chains) {
    let (chains, tallies, before, uses) = Default::default();
    let mut arranger = Arranger { lowered, chains, tallies, before, uses };
    let Selection { select, body, tests, .. } = &lowered.whole;
    let mut whole = arranger.part(0, PartKind::Where, select.body.span, body, None, View::default());
    arranger.walk(tests, None, View::default(), &mut whole.choices);
    (whole, arranger.chains)
}

/// Indexes into `before`, from which on statements count.
#[derive(Clone, Copy, Default)]
struct View {
    /// For an OPTIONAL. Nothing earlier is known to hold of the same variables.
    floor: usize,
    /// For a filter's EXISTS. Variables bound earlier than this are not bound when it runs.
    filter: usize,
}

/// A statement, with the chains that end in it, each by the index where it begins.
type Earlier = (Conjunct, SmallVec<[(usize, Chain); 1]>);

struct Arranger<'a> {
    lowered: &'a Lowered<'a>,
    chains: Chains,
    tallies: Tallies,
    /// The statements to the left of the piece at hand that every row there satisfies.
    before: Vec<Earlier>,
    /// Where in `before` each variable is, in order.
    uses: FxHashMap<NodeId, Vec<usize>>,
}

fn conjuncts(store: &Store, op: &Op) -> impl Iterator<Item = Conjunct> {
    op.conjuncts().into_iter().filter(|one| one.is_triple || !store.statement(one.statement).facts.is_empty())
}

fn variables(store: &Store, conjunct: Conjunct) -> impl Iterator<Item = NodeId> {
    let nodes = store.statement(conjunct.statement).facts.iter().flat_map(Fact::nodes);
    nodes.filter(|&node| store.node(node).constant.is_none())
}

/// Gathers what holds in every row of a scope, and the blocks that those rows pass through.
fn gather(store: &Store, scope: &Scope, own: &mut Vec<Conjunct>, blocks: &mut Vec<usize>) {
    for op in scope.ops.iter().chain(&scope.filters) {
        match op {
            Op::Enters(block) => blocks.push(*block),
            Op::Group(inner) => gather(store, inner, own, blocks),
            Op::Subquery(inner) => gather(store, &inner.body, own, blocks),
            _ => own.extend(conjuncts(store, op)),
        }
    }
}

impl Arranger<'_> {
    fn part(&mut self, id: usize, kind: PartKind, span: Span, scope: &Scope, extended: Chain, view: View) -> Part {
        let (mut own, mut blocks) = (Vec::new(), Vec::new());
        gather(&self.lowered.store, scope, &mut own, &mut blocks);
        let joined = own.iter().fold(extended, |chain, &one| self.chains.extend(chain, one));
        let mut part = Part { id, kind, span, patterns: self.patterns(joined, &own), blocks, choices: Vec::new() };
        let length = self.before.len();
        self.walk(scope, joined, view, &mut part.choices);
        for (conjunct, _) in self.before.drain(length..) {
            variables(&self.lowered.store, conjunct).for_each(|node| _ = self.uses.entry(node).or_default().pop());
        }
        part
    }

    /// `joined` is all that a UNION branch is joined with.
    fn walk(&mut self, scope: &Scope, joined: Chain, view: View, choices: &mut Vec<Choice>) {
        let (store, group_start) = (&*self.lowered.store, self.before.len());
        let (conditions, tests): (Vec<_>, Vec<_>) = scope.filters.iter().partition(|op| matches!(op, Op::Filter(..)));
        let in_place = scope.ops.iter().map(|op| (op, group_start));
        for (op, bound_from) in in_place.chain(conditions.into_iter().chain(tests).map(|op| (op, view.filter))) {
            let here = self.before.len();
            match op {
                Op::Group(inner) => self.walk(inner, joined, View { filter: here, ..view }, choices),
                Op::Subquery(inner) => {
                    for scope in [&inner.body, &inner.tests] {
                        let (mut own, here) = (Vec::new(), self.before.len());
                        gather(store, scope, &mut own, &mut Vec::new());
                        let joined = own.into_iter().fold(None, |chain, one| self.chains.extend(chain, one));
                        self.walk(scope, joined, View { floor: here, filter: here }, choices);
                    }
                }
                Op::Aside { kind, is_required, bodies } => {
                    let view = match kind {
                        PartKind::Optional => View {
                            floor: self.floor_of(&bodies[0].scope, view.floor, group_start),
                            filter: group_start,
                        },
                        PartKind::Exists | PartKind::NotExists => View { floor: bound_from, filter: bound_from },
                        PartKind::Minus => View { floor: group_start, filter: here },
                        PartKind::Where | PartKind::Branch | PartKind::Apart => View { filter: here, ..view },
                    };
                    let extended = if *kind == PartKind::Branch { joined } else { self.chain_from(view.floor) };
                    let parts =
                        bodies.iter().map(|body| self.part(body.part, *kind, body.span, &body.scope, extended, view));
                    choices.push(Choice { is_required: *is_required, parts: parts.collect() });
                }
                _ => {
                    for one in conjuncts(store, op) {
                        variables(store, one)
                            .for_each(|node| self.uses.entry(node).or_default().push(self.before.len()));
                        self.before.push((one, SmallVec::new()));
                    }
                }
            }
        }
    }

    /// `before[floor..]` as a chain. Only its newest links are made.
    fn chain_from(&mut self, floor: usize) -> Chain {
        let made = |(_, chains): &Earlier| chains.iter().find(|(start, _)| *start == floor).map(|(_, chain)| *chain);
        let known = (floor..self.before.len()).rev().find_map(|index| Some((index + 1, made(&self.before[index])?)));
        let (next, mut chain) = known.unwrap_or((floor, None));
        for (conjunct, chains) in &mut self.before[next..] {
            chain = self.chains.extend(chain, *conjunct);
            chains.push((floor, chain));
        }
        chain
    }

    /// Where what an OPTIONAL extends begins. It runs before its group is joined with the outside, so
    /// the outside counts only if the group has already bound each variable that the two share.
    fn floor_of(&self, body: &Scope, floor: usize, group_start: usize) -> usize {
        let store = &*self.lowered.store;
        let is_only_outside = |node| {
            self.uses.get(&node).and_then(|uses| uses.last()).is_some_and(|last| (floor..group_start).contains(last))
        };
        let mut pending = Vec::from_iter((floor < group_start).then_some(body));
        while let Some(scope) = pending.pop() {
            for op in scope.ops.iter().chain(&scope.filters) {
                match op {
                    Op::Group(inner) => pending.push(inner),
                    Op::Subquery(inner) => pending.extend([&inner.body, &inner.tests]),
                    Op::Aside { bodies, .. } => pending.extend(bodies.iter().map(|body| &body.scope)),
                    _ if conjuncts(store, op).flat_map(|one| variables(store, one)).any(is_only_outside) => {
                        return group_start;
                    }
                    _ => {}
                }
            }
        }
        floor
    }

    fn patterns(&mut self, chain: Chain, own: &[Conjunct]) -> Vec<PartPattern> {
        let (store, mut patterns) = (&*self.lowered.store, BTreeMap::new());
        for &Conjunct { statement, graph, .. } in own {
            patterns.entry(graph).or_insert_with(|| {
                let (size, source) =
                    (self.tallies.size(&self.chains, store, chain, graph), &self.lowered.graphs[graph]);
                (size.paths > 0).then(|| PartPattern {
                    graph,
                    block: source.block,
                    theories: source.theories.clone(),
                    chain,
                    own: Vec::new(),
                    start: store.statement(statement).span.start,
                    triples: size.triples as usize,
                    variables: size.variables as usize,
                })
            });
        }
        for one in own {
            let graph = patterns.get_mut(&one.graph).into_iter().flatten();
            graph.for_each(|pattern| pattern.own.push(one.statement));
        }
        let mut all = Vec::with_capacity(patterns.len());
        all.extend(patterns.into_values().flatten());
        all
    }
}
