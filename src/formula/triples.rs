//! Triples and property paths, each run of them behind a selector.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::encoder::Encoder;
use super::record::{Binding, Said};
use crate::algebra::TriplePattern;
use crate::base::error::Result;
use crate::engine::dropped;
use crate::model::bgp::{Classes, NodeId, StatementId};
use crate::model::encode::Lit;
use crate::model::joint::Run;
use crate::model::theory::PatternGraph;

impl Encoder<'_> {
    /// They are all in one graph.
    pub fn triples(&mut self, triples: &[TriplePattern]) -> Result<()> {
        let (store, graph) = (&*self.algebra.store, triples[0].conjunct.graph);
        let (on, off): (SmallVec<[&TriplePattern; 8]>, _) =
            triples.iter().partition(|one| self.says(one.conjunct, Said::Triple { graph }));
        let statements: SmallVec<[_; 8]> = on.iter().map(|one| one.conjunct.statement).collect();
        let (selector, classes) = self.run(&statements, graph)?;
        self.advance(selector);
        for triple in on {
            let ways = triple.ways.iter().map(|&way| Ok(self.run(&[way], graph)?.0)).collect::<Result<Vec<_>>>()?;
            if !ways.is_empty() {
                let any = self.joint.gates.or(ways);
                self.require(any);
            }
            for &(node, span) in &triple.binds {
                let classes = classes.get(&node).map_or(Classes::all(), |&classes| self.widest(classes));
                self.bind(node, Binding { bound: Lit::TRUE, classes, span, optional: None });
            }
            let statement = store.statement(triple.conjunct.statement);
            for nodes in statement.triples().filter(|_| statement.example.is_none()) {
                let terms = statement.terms.into_iter().flatten().zip(nodes);
                self.record.yields.extend(terms.filter_map(|(span, node)| Some((span, *classes.get(&node)?))));
                let terms = nodes.map(|node| self.term(node));
                for key in [None, Some(terms[1])] {
                    self.triples.entry((graph, key)).or_default().push((terms, selector));
                }
            }
        }
        for &(node, span) in off.iter().flat_map(|triple| &triple.binds) {
            self.may_bind(node, span);
        }
        Ok(())
    }

    fn run(&mut self, statements: &[StatementId], graph: usize) -> Result<(Lit, FxHashMap<NodeId, Classes>)> {
        let store = &*self.algebra.store;
        let Some(theory) = self.premises.theories[graph].filter(|_| !statements.is_empty()) else {
            return Ok((self.joint.gates.free(), FxHashMap::default()));
        };
        let pattern = PatternGraph::new(store, statements, theory);
        let (mut terms, mut is_coarse) = (Vec::with_capacity(pattern.places.len()), false);
        for place in &pattern.places {
            let node = store.node(place.node);

            // `rdfs:member` is another slot at each use.
            let is_any_slot = node.constant.is_some() && !place.is_constant;
            let term = if is_any_slot { self.joint.variable(Classes::IRI) } else { self.term(place.node) };
            let has_spellings = node.classes != Classes::STRING && !(theory.is_engine && self.joint.is_constant(term));
            is_coarse |= node.literal().is_some() && has_spellings;
            terms.push(term);
        }
        if is_coarse {
            self.record.coarse.extend(statements);
        }
        let (selector, classes) = self.joint.add_run(Run { store, pattern, terms, graph: graph as u32, theory })?;
        let is_kept = self.keeps(&classes, graph, selector);
        Ok((if is_kept { selector } else { Lit::FALSE }, classes.into_iter().collect()))
    }

    /// Says that none of these nodes is a value that an option drops. False if one certainly is.
    fn keeps(&mut self, nodes: &[(NodeId, Classes)], graph: usize, selector: Lit) -> bool {
        let graph = &self.algebra.graphs[graph];
        let settings = &self.algebra.blocks[graph.block].settings;
        let Some(format) = graph.theories.format.filter(|_| !self.premises.is_certain) else { return true };
        let texts: Vec<_> = dropped::texts(settings, format).into_iter().map(|(_, text)| self.string(text)).collect();
        for &(node, _) in nodes.iter().filter(|(_, classes)| classes.contains(Classes::STRING)) {
            let literal = self.algebra.store.node(node).literal();
            if literal.is_some_and(|literal| dropped::option_against(literal.value(), settings, format).is_some()) {
                return false;
            }
            let term = self.term(node);
            if settings.is("trim-strings", true) {
                self.trimmed.entry(term).or_default().push(selector);
            }
            for &text in &texts {
                let same = self.joint.same(term, text);
                self.joint.gates.imply([selector], !same);
            }
        }
        true
    }
}
