//! The directed cycles of a pattern, from subject to object along any edge.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::graph::PatternGraph;

#[derive(Clone, Copy)]
pub struct Edge {
    pub upper: u32,
    pub lower: u32,
    /// `None` for a property path.
    pub triple: Option<u32>,
}

#[derive(Default)]
pub struct Cycles {
    /// The edges that lie on a cycle.
    pub edges: Vec<Edge>,
    /// For each class on a cycle, a number that it shares with those it can reach and return from.
    pub loops: Vec<Option<u32>>,
}

/// Finds the cycles once each place is replaced by its `class`, which is a place or one past them.
pub fn find(graph: &PatternGraph, class: impl Fn(u32) -> u32) -> Cycles {
    let triples = graph.numbered().map(|(index, t)| Edge { upper: t.subject, lower: t.object, triple: Some(index) });
    let edges = triples.chain(graph.descents.iter().map(|&(upper, lower)| Edge { upper, lower, triple: None }));

    // An edge on a cycle follows one edge and is followed by another. Most patterns have none such.
    let mut ends = vec![(false, false); graph.places.len() + 1];
    for edge in edges.clone() {
        ends[class(edge.upper) as usize].0 = true;
        ends[class(edge.lower) as usize].1 = true;
    }
    let is_inner = |place| ends[class(place) as usize] == (true, true);
    let mut edges: Vec<_> = edges.filter(|edge| is_inner(edge.upper) && is_inner(edge.lower)).collect();
    if edges.is_empty() {
        return Cycles::default();
    }

    let graph = DiGraph::<(), ()>::from_edges(edges.iter().map(|edge| (class(edge.upper), class(edge.lower))));
    let mut component = vec![0; ends.len()];
    for (number, members) in (0..).zip(kosaraju_scc(&graph)) {
        for member in &members {
            component[member.index()] = number;
        }
    }
    edges.retain(|edge| component[class(edge.upper) as usize] == component[class(edge.lower) as usize]);
    let mut loops = vec![None; ends.len()];
    for upper in edges.iter().map(|edge| class(edge.upper) as usize) {
        loops[upper] = Some(component[upper]);
    }
    Cycles { edges, loops }
}
