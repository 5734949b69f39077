//! Triple patterns that a caller has already parsed with spargebra.
//!
//! An engine comes this way for every pattern that it runs, so it copies as little as it can.

use compact_str::CompactString;
use rustc_hash::{FxBuildHasher, FxHashMap};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

use super::path::is_code;
use super::triples::member_is_any_slot;
use crate::base::vocabulary::{FX_ANY_SLOT, RDF_FIRST, RDF_REST, RDFS_MEMBER, abbreviate, is_option_subject};
use crate::engine::Settings;
use crate::engine::profile::Theories;
use crate::model::bgp::{Classes, Constant, Fact, NodeId, Statement, StatementId, Store};

/// A store with one statement for each triple, in order.
pub fn from_algebra(
    triples: &[TriplePattern],
    theories: &mut Theories,
    settings: &Settings,
) -> (Store, Vec<StatementId>) {
    let mut member_is_slot = false;
    if !theories.is_generic() {
        let objects = triples.iter().filter_map(|triple| match &triple.object {
            TermPattern::NamedNode(iri) => Some(iri.as_str()),
            _ => None,
        });
        theories.mind_spelling(triples.iter().filter_map(predicate_iri).chain(objects), settings);
        member_is_slot = triples.iter().any(|triple| predicate_iri(triple) == Some(RDFS_MEMBER))
            && member_is_any_slot(theories, settings);
    }
    let has_call = triples.iter().any(|triple| predicate_iri(triple).is_some_and(is_code));
    // The arguments of a property function come as the cells of a list.
    let is_call = |iri: &str| is_code(iri) || (has_call && matches!(iri, RDF_FIRST | RDF_REST));
    let variables = FxHashMap::with_capacity_and_hasher(3 * triples.len(), FxBuildHasher);
    let mut reader = Reader { store: Store::for_triples(triples.len()), variables, member_is_slot };
    let say = |triple| {
        let nodes = reader.triple(triple);
        let is_option = reader.store.node(nodes[0]).iri().is_some_and(is_option_subject);
        let mut statement = Statement::default();
        if !is_option && !predicate_iri(triple).is_some_and(is_call) {
            statement.facts.push(Fact::Triple(nodes));
        }
        reader.store.say(statement)
    };
    let statements = triples.iter().map(say).collect();
    (reader.store, statements)
}

fn predicate_iri(triple: &TriplePattern) -> Option<&str> {
    if let NamedNodePattern::NamedNode(iri) = &triple.predicate { Some(iri.as_str()) } else { None }
}

struct Reader<'a> {
    store: Store,
    /// By name, and by whether it is a blank node.
    variables: FxHashMap<(&'a str, bool), NodeId>,
    member_is_slot: bool,
}

impl<'a> Reader<'a> {
    fn triple(&mut self, triple: &'a TriplePattern) -> [NodeId; 3] {
        let subject = self.term(&triple.subject);
        let predicate = match &triple.predicate {
            NamedNodePattern::NamedNode(iri) if iri.as_str() == FX_ANY_SLOT => {
                self.store.hidden("fx:anySlot", Classes::NUMBERED)
            }
            NamedNodePattern::NamedNode(iri) if self.member_is_slot && iri.as_str() == RDFS_MEMBER => {
                self.store.hidden("rdfs:member", Classes::NUMBERED | Classes::MEMBER)
            }
            NamedNodePattern::NamedNode(iri) => self.iri(iri.as_str()),
            NamedNodePattern::Variable(variable) => self.variable(variable.as_str(), false),
        };
        [subject, predicate, self.term(&triple.object)]
    }

    fn term(&mut self, term: &'a TermPattern) -> NodeId {
        match term {
            TermPattern::NamedNode(iri) => self.iri(iri.as_str()),
            TermPattern::Literal(literal) => {
                self.store.constant(Constant::Literal(literal.clone().into()), || literal.to_string().into())
            }
            TermPattern::Variable(variable) => self.variable(variable.as_str(), false),
            TermPattern::BlankNode(node) => self.variable(node.as_str(), true),
            #[allow(unreachable_patterns, reason = "a caller can turn on spargebra's quoted triples")]
            other => self.store.variable(other.to_string().into(), Classes::all()),
        }
    }

    fn iri(&mut self, iri: &str) -> NodeId {
        self.store.constant(Constant::Iri(iri.into()), || abbreviate(iri).into())
    }

    fn variable(&mut self, name: &'a str, is_blank: bool) -> NodeId {
        *self.variables.entry((name, is_blank)).or_insert_with(|| {
            let mut label = CompactString::const_new(if is_blank { "_:" } else { "?" });
            label.push_str(name);
            self.store.variable(label, Classes::all())
        })
    }
}
