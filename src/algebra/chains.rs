//! Lists of statements that share their beginnings, so that a part need not copy what it extends.

use rustc_hash::FxHashMap;

use super::ops::Conjunct;
use crate::model::bgp::{NodeId, StatementId, Store};

/// The last link of a list. `None` is the empty one.
pub type Chain = Option<u32>;

struct Link {
    conjunct: Conjunct,
    previous: Chain,
    first: u32,
    length: usize,
}

#[derive(Default)]
pub struct Chains(Vec<Link>);

impl Chains {
    pub fn extend(&mut self, previous: Chain, conjunct: Conjunct) -> Chain {
        let index = self.0.len() as u32;
        let first = previous.map_or(index, |previous| self.link(previous).first);
        self.0.push(Link { conjunct, previous, first, length: self.len(previous) + 1 });
        Some(index)
    }

    pub fn len(&self, chain: Chain) -> usize {
        chain.map_or(0, |last| self.link(last).length)
    }

    /// Those that hold in one graph, in order.
    pub fn statements(&self, chain: Chain, graph: usize) -> Vec<StatementId> {
        let links = std::iter::successors(chain, |&link| self.link(link).previous);
        let held = links.map(|link| self.link(link).conjunct).filter(|one| !one.is_triple || one.graph == graph);
        let mut statements: Vec<_> = held.map(|one| one.statement).collect();
        statements.reverse();
        statements
    }

    fn link(&self, index: u32) -> &Link {
        &self.0[index as usize]
    }
}

/// How much a chain says of one graph.
#[derive(Clone, Copy, Default)]
pub struct Size {
    pub paths: isize,
    pub triples: isize,
    pub variables: isize,
}

/// Measures chains. One that is near the last with the same beginning takes only the steps between them.
#[derive(Default)]
pub struct Tallies(FxHashMap<u32, Tally>);

#[derive(Default)]
struct Tally {
    at: Chain,
    sizes: FxHashMap<usize, Size>,
    triples: FxHashMap<(usize, [NodeId; 3]), isize>,
    variables: FxHashMap<(usize, NodeId), isize>,
}

impl Tallies {
    pub fn size(&mut self, chains: &Chains, store: &Store, chain: Chain, graph: usize) -> Size {
        let Some(last) = chain else { return Size::default() };
        let tally = self.0.entry(chains.link(last).first).or_default();
        let (mut old, mut new) = (std::mem::replace(&mut tally.at, chain), chain);
        while old != new {
            let (end, change) = if chains.len(old) > chains.len(new) { (&mut old, -1) } else { (&mut new, 1) };
            let Some(link) = end.map(|link| chains.link(link)) else { break };
            tally.count(store, link.conjunct, change);
            *end = link.previous;
        }
        tally.sizes.get(&graph).copied().unwrap_or_default()
    }
}

impl Tally {
    fn count(&mut self, store: &Store, Conjunct { statement, graph, is_triple }: Conjunct, change: isize) {
        let distinct = |uses: &mut isize| {
            *uses += change;
            isize::from(*uses > 0) - isize::from(*uses - change > 0)
        };
        let size = self.sizes.entry(graph).or_default();
        size.paths += change * isize::from(is_triple);
        for triple in store.statement(statement).triples() {
            size.triples += distinct(self.triples.entry((graph, triple)).or_default());
            for node in triple.into_iter().filter(|&id| store.node(id).constant.is_none() && !store.node(id).is_hidden)
            {
                size.variables += distinct(self.variables.entry((graph, node)).or_default());
            }
        }
    }
}
