//! Where each node of a case is in its graph, given that several nodes can be one term.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::bgp::{Fact, NodeId, StatementId, Store};
use crate::model::theory::PatternGraph;

pub struct Places {
    /// For each node that has to equal another, the one that stands for them all.
    leaders: FxHashMap<NodeId, NodeId>,
    by_leader: FxHashMap<NodeId, u32>,
}

impl Places {
    pub fn new(store: &Store, statements: &[StatementId], graph: &PatternGraph) -> Self {
        let mut equals = FxHashMap::<_, Vec<_>>::default();
        for fact in statements.iter().flat_map(|&id| &store.statement(id).facts) {
            if let Fact::Same(a, b) = *fact {
                for (from, to) in [(a, b), (b, a)] {
                    equals.entry(from).or_default().push(to);
                }
            }
        }
        let mut leaders = FxHashMap::default();
        let constants = equals.keys().filter(|&&node| store.node(node).constant.is_some());
        for &leader in constants.chain(equals.keys()) {
            let mut pending = vec![leader];
            while let Some(node) = pending.pop() {
                leaders.entry(node).or_insert_with(|| {
                    pending.extend(&equals[&node]);
                    leader
                });
            }
        }
        let mut places = Self { leaders, by_leader: FxHashMap::default() };
        places.by_leader = (0..).zip(&graph.places).map(|(index, place)| (places.leader(place.node), index)).collect();
        places
    }

    /// A constant, if the node has to equal one.
    pub fn leader(&self, node: NodeId) -> NodeId {
        self.leaders.get(&node).copied().unwrap_or(node)
    }

    /// `None` for a node of no triple.
    pub fn of(&self, node: NodeId) -> Option<u32> {
        self.by_leader.get(&self.leader(node)).copied()
    }

    /// The places of these nodes and of all constants.
    pub fn marked(&self, graph: &PatternGraph, nodes: &FxHashSet<NodeId>) -> FxHashSet<u32> {
        let led = self.leaders.iter().filter(|(node, _)| nodes.contains(node));
        let leaders: FxHashSet<_> = led.map(|(_, &leader)| leader).collect();
        let is_marked = |node| nodes.contains(&node) || leaders.contains(&self.leader(node));
        let marked = (0..).zip(&graph.places).filter(|(_, place)| place.is_constant || is_marked(place.node));
        marked.map(|(index, _)| index).collect()
    }
}
