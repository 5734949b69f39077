//! When an EXISTS, a MINUS or an OPTIONAL is sure to match: its triples are among those that the row has matched already.

use rustc_hash::FxHashMap;

use super::encoder::Encoder;
use crate::algebra::{Op, Pattern};
use crate::base::gap::Gap;
use crate::base::limits;
use crate::model::bgp::{Classes, NodeId};
use crate::model::encode::Lit;
use crate::model::joint::Term;

struct Search {
    graph: usize,
    /// The term of each node so far. Those that the row does not bind are chosen.
    images: FxHashMap<NodeId, Term>,
    selectors: Vec<Lit>,
    tries: usize,
    found: Vec<Vec<Lit>>,
}

impl Encoder<'_> {
    /// A lit that holds only in rows for which the pattern has a match. A MINUS also has to share a variable.
    pub fn certain_match(&mut self, body: &Pattern, must_share: bool) -> Lit {
        let store = &*self.algebra.store;
        let ([Op::Bgp(triples)], []) = (&body.ops[..], &body.filters[..]) else { return Lit::FALSE };
        let statements = || triples.iter().map(|triple| store.statement(triple.conjunct.statement));
        let is_bound = |node| self.frame().bindings.get(node).is_some_and(|binding| binding.bound == Lit::TRUE);
        if self.frame().is_open
            || statements().any(|statement| statement.example.is_some())
            || (must_share && !triples.iter().flat_map(|triple| &triple.binds).any(|(node, _)| is_bound(node)))
        {
            return Lit::FALSE;
        }
        let wanted: Vec<_> = statements().flat_map(|statement| statement.triples()).collect();
        let mut images = FxHashMap::default();
        for &node in wanted.iter().flatten() {
            let is_variable = store.node(node).constant.is_none() && !self.is_parameter(node);
            let is_local = is_variable && self.frames.iter().all(|frame| !frame.bindings.contains_key(&node));
            // Two spellings of one number are one term here, but need not match each other.
            if store.node(node).literal().is_some() && store.node(node).classes != Classes::STRING {
                return Lit::FALSE;
            }
            if !is_local {
                images.insert(node, self.term(node));
            }
        }
        let mut search =
            Search { graph: triples[0].conjunct.graph, images, selectors: Vec::new(), tries: 0, found: Vec::new() };
        self.place_triples(&wanted, &mut search);
        if search.tries > limits::formula::SURE_MATCH_TRIES.most {
            self.record.gaps.push(Gap::limit(body.span, &limits::formula::SURE_MATCH_TRIES));
        }
        let ways: Vec<_> = search.found.into_iter().map(|selectors| self.joint.gates.and(selectors)).collect();
        self.joint.gates.or(ways)
    }

    /// Tries each way to lay the triples on known ones.
    fn place_triples(&self, wanted: &[[NodeId; 3]], search: &mut Search) {
        let Some((first, rest)) = wanted.split_first() else { return search.found.push(search.selectors.clone()) };
        let known = self.triples.get(&(search.graph, search.images.get(&first[1]).copied()));
        for &(terms, selector) in known.into_iter().flatten().rev() {
            search.tries += 1;
            if search.tries > limits::formula::SURE_MATCH_TRIES.most {
                return;
            }
            let mut chosen = Vec::new();
            let fits = first.iter().zip(terms).all(|(&node, term)| {
                let image = *search.images.entry(node).or_insert_with(|| {
                    chosen.push(node);
                    term
                });
                // `fx:anySlot` fits any numbered slot, but a placeholder stands for one thing.
                let node = self.algebra.store.node(node);
                image == term
                    && (!node.is_hidden
                        || (node.classes == Classes::NUMBERED && self.joint.classes(term) == node.classes))
            });
            if fits {
                search.selectors.push(selector);
                self.place_triples(rest, search);
                search.selectors.pop();
            }
            chosen.iter().for_each(|node| _ = search.images.remove(node));
        }
    }
}
