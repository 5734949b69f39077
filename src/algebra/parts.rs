//! Splits a query into parts that can each match or not, and gives each its patterns.
//!
//! A pattern is a part's triples in one graph, with those that it extends. It is what can be counted, listed
//! and witnessed, and what most clashes are explained by.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::blocks::Graph;
use super::chains::{Chain, Chains, Tallies};
use super::ops::{Conjunct, Head, Op, PartKind, Pattern, Projection};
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

pub fn arrange(whole: &Projection, store: &Store, graphs: &[Graph]) -> (Part, Chains) {
    let (chains, tallies, before, uses) = Default::default();
    let mut arranger = Arranger { store, graphs, chains, tallies, before, uses };
    let head = Head { span: whole.body.span, ..Head::default() };
    let mut top = arranger.part(head, &whole.body, columns(whole), None, View::default());
    arranger.tests(&whole.tests, 0, &mut top.choices);
    (top, arranger.chains)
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
    store: &'a Store,
    graphs: &'a [Graph],
    chains: Chains,
    tallies: Tallies,
    /// The statements to the left of the piece at hand that every row there satisfies.
    before: Vec<Earlier>,
    /// Where in `before` each variable is, in order.
    uses: FxHashMap<NodeId, Vec<usize>>,
}

fn has_facts(store: &Store, conjunct: &Conjunct) -> bool {
    conjunct.is_triple || !store.statement(conjunct.statement).facts.is_empty()
}

fn columns<'a>(projection: &'a Projection) -> &'a [Conjunct] {
    projection.table.as_ref().map_or(&[], |table| &table.columns)
}

fn variables(store: &Store, conjunct: Conjunct) -> impl Iterator<Item = NodeId> {
    let nodes = store.statement(conjunct.statement).facts.iter().flat_map(Fact::nodes);
    nodes.filter(|&node| store.node(node).constant.is_none())
}

/// Gathers what holds in every row of a pattern, and the blocks that those rows pass through.
fn gather(pattern: &Pattern, own: &mut Vec<Conjunct>, blocks: &mut Vec<usize>) {
    for op in &pattern.ops {
        for inner in op.patterns().filter(|inner| inner.head.is_none()) {
            gather(inner, own, blocks);
            if let Op::Service(block, _) = op {
                blocks.push(*block);
            }
        }
        own.extend(op.conjuncts());
    }
    own.extend(pattern.filters.iter().map(|filter| filter.conjunct));
}

impl Arranger<'_> {
    /// All that holds in each row of a pattern, once it is joined with the columns of a table.
    fn own(&self, pattern: &Pattern, table: &[Conjunct], blocks: &mut Vec<usize>) -> Vec<Conjunct> {
        let mut own = Vec::new();
        gather(pattern, &mut own, blocks);
        own.extend(table);
        own.retain(|one| has_facts(self.store, one));
        own
    }

    fn part(&mut self, head: Head, pattern: &Pattern, table: &[Conjunct], extended: Chain, view: View) -> Part {
        let mut blocks = Vec::new();
        let own = self.own(pattern, table, &mut blocks);
        let joined = own.iter().fold(extended, |chain, &one| self.chains.extend(chain, one));
        let Head { part: id, kind, span, .. } = head;
        let mut part = Part { id, kind, span, patterns: self.patterns(joined, &own), blocks, choices: Vec::new() };
        let length = self.before.len();
        self.walk(pattern, joined, view, &mut part.choices);
        for (conjunct, _) in self.before.drain(length..) {
            for node in variables(self.store, conjunct) {
                self.uses.entry(node).or_default().pop();
            }
        }
        part
    }

    /// Parts of which at most one has to match.
    fn choice(&mut self, patterns: &[Pattern], extended: Chain, view: View) -> Choice {
        let headed = || patterns.iter().filter_map(|pattern| Some((pattern.head?, pattern)));
        let parts = headed().map(|(head, pattern)| self.part(head, pattern, &[], extended, view)).collect();
        Choice { is_required: headed().any(|(head, _)| head.is_required), parts }
    }

    /// A part that extends the statements before it.
    fn extension(&mut self, pattern: &Pattern, view: View) -> Choice {
        let extended = self.chain_from(view.floor);
        self.choice(std::slice::from_ref(pattern), extended, view)
    }

    /// EXISTS sees the statements from `floor` on.
    fn tests<'p>(&mut self, tests: impl IntoIterator<Item = &'p Pattern<'p>>, floor: usize, choices: &mut Vec<Choice>) {
        choices.extend(tests.into_iter().map(|test| self.extension(test, View { floor, filter: floor })));
    }

    /// `joined` is all that a UNION branch is joined with.
    fn walk(&mut self, pattern: &Pattern, joined: Chain, view: View, choices: &mut Vec<Choice>) {
        let group_start = self.before.len();
        for op in &pattern.ops {
            let here = self.before.len();
            let inside = View { filter: here, ..view };
            match op {
                Op::Service(block, inner) if inner.head.is_some() => {
                    let mut choice = self.extension(inner, inside);
                    choice.parts[0].blocks.push(*block);
                    choices.push(choice);
                }
                Op::Join(inner) | Op::Lateral(inner) | Op::Graph(_, inner) | Op::Service(_, inner) => {
                    self.walk(inner, joined, inside, choices);
                }
                Op::Project(inner) => self.subquery(inner, choices),
                Op::Union(branches) => choices.push(self.choice(branches, joined, inside)),
                Op::LeftJoin(inner) => {
                    let floor = self.floor_of(inner, view.floor, group_start);
                    choices.push(self.extension(inner, View { floor, filter: group_start }));
                }
                Op::Minus(_, inner) => choices.push(self.extension(inner, View { floor: group_start, filter: here })),
                _ => self.tests(op.patterns(), group_start, choices),
            }
            self.add(op.conjuncts());
        }
        self.add(pattern.filters.iter().map(|filter| filter.conjunct));
        self.tests(pattern.tests(), view.filter, choices);
    }

    /// It sees nothing of the outside, and grouping hides its own rows from its tests.
    fn subquery(&mut self, projection: &Projection, choices: &mut Vec<Choice>) {
        let (body, alone) = (&projection.body, View { floor: self.before.len(), filter: self.before.len() });
        if body.head.is_some() {
            choices.push(self.extension(body, alone));
        } else {
            let own = self.own(body, columns(projection), &mut Vec::new());
            let joined = own.into_iter().fold(None, |chain, one| self.chains.extend(chain, one));
            self.walk(body, joined, alone, choices);
        }
        self.tests(&projection.tests, self.before.len(), choices);
    }

    fn add(&mut self, conjuncts: impl IntoIterator<Item = Conjunct>) {
        for one in conjuncts.into_iter().filter(|one| has_facts(self.store, one)) {
            for node in variables(self.store, one) {
                self.uses.entry(node).or_default().push(self.before.len());
            }
            self.before.push((one, SmallVec::new()));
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
    fn floor_of(&self, body: &Pattern, floor: usize, group_start: usize) -> usize {
        let is_only_outside = |node| {
            self.uses.get(&node).and_then(|uses| uses.last()).is_some_and(|last| (floor..group_start).contains(last))
        };
        let mut is_apart = floor >= group_start;
        body.walk(&mut |pattern| {
            let conjuncts =
                pattern.ops.iter().flat_map(Op::conjuncts).chain(pattern.filters.iter().map(|one| one.conjunct));
            is_apart = is_apart || conjuncts.flat_map(|one| variables(self.store, one)).any(is_only_outside);
            !is_apart
        });
        if is_apart { group_start.max(floor) } else { floor }
    }

    fn patterns(&mut self, chain: Chain, own: &[Conjunct]) -> Vec<PartPattern> {
        let (store, mut patterns) = (self.store, BTreeMap::new());
        for &Conjunct { statement, graph, .. } in own {
            patterns.entry(graph).or_insert_with(|| {
                let (size, source) = (self.tallies.size(&self.chains, store, chain, graph), &self.graphs[graph]);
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
            if let Some(Some(pattern)) = patterns.get_mut(&one.graph) {
                pattern.own.push(one.statement);
            }
        }
        let mut all = Vec::with_capacity(patterns.len());
        all.extend(patterns.into_values().flatten());
        all
    }
}
