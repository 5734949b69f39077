//! Triple patterns that a caller has already parsed with spargebra.

use rustc_hash::FxHashMap;
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

use super::paths::is_code;
use crate::bgp::{Classes, Constant, Fact, NodeId, Statement, StatementId, Store};
use crate::vocabulary::{FX_ANY_SLOT, RDF_FIRST, RDF_REST, abbreviate, engine_name};

impl Store {
    /// Adds one statement for each triple, in order.
    pub fn say_triples(&mut self, triples: &[TriplePattern]) -> Vec<StatementId> {
        let has_call = triples.iter().any(|triple| predicate_iri(triple).is_some_and(is_code));
        // The arguments of a property function come as the cells of a list.
        let is_call = |iri: &str| is_code(iri) || (has_call && matches!(iri, RDF_FIRST | RDF_REST));
        let mut variables = FxHashMap::default();
        let say = |triple: &TriplePattern| {
            let terms = [triple.subject.clone(), triple.predicate.clone().into(), triple.object.clone()];
            let [subject, mut predicate, object] = terms.map(|term| self.algebra_node(term, &mut variables));
            let text = [subject, predicate, object].map(|node| self.node(node).label.as_str()).join(" ");
            if self.node(predicate).iri() == Some(FX_ANY_SLOT) {
                predicate = self.hidden("fx:anySlot", Classes::NUMBERED);
            }
            let is_option = self.node(subject).iri().and_then(engine_name) == Some("properties");
            let is_data = !is_option && !predicate_iri(triple).is_some_and(is_call);
            let facts = Vec::from_iter(is_data.then_some(Fact::Triple([subject, predicate, object])));
            self.say(Statement { facts, text, ..Statement::default() })
        };
        triples.iter().map(say).collect()
    }

    fn algebra_node(&mut self, term: TermPattern, variables: &mut FxHashMap<TermPattern, NodeId>) -> NodeId {
        match &term {
            TermPattern::NamedNode(iri) => {
                self.constant(Constant::Iri(iri.as_str().into()), || abbreviate(iri.as_str()))
            }
            TermPattern::Literal(literal) => {
                self.constant(Constant::Literal(literal.clone().into()), || literal.to_string())
            }
            _ => *variables.entry(term).or_insert_with_key(|term| self.variable(term.to_string(), Classes::all())),
        }
    }
}

fn predicate_iri(triple: &TriplePattern) -> Option<&str> {
    if let NamedNodePattern::NamedNode(iri) = &triple.predicate { Some(iri.as_str()) } else { None }
}
