//! How often a query mentions each variable, and so whether it looks at what a triple binds.

use rustc_hash::{FxHashMap, FxHashSet};

use super::around::Around;
use crate::base::vocabulary::{RDF_FIRST, XSD, engine_name};
use crate::engine::functions::is_property_function;
use crate::model::bgp::NodeId;
use crate::syntax::ast::{Element, Expression, ExpressionKind, Group, Operator, Query, Select, Term, TermKind};
use crate::syntax::visit::Item;

/// The nodes that the rest of the query looks at.
#[derive(Clone, Debug, Default)]
pub struct Watched {
    pub terms: FxHashSet<NodeId>,
    /// Those of which it can tell even the label, if they are blank.
    pub labels: FxHashSet<NodeId>,
}

pub struct Uses<'q> {
    /// The places of each term in the block's own triples.
    in_triples: FxHashMap<&'q TermKind, usize>,
    /// Terms that are computed with, returned, or given values.
    used: FxHashSet<&'q TermKind>,
    /// Terms of triples in the rest of the query.
    joined: FxHashSet<&'q TermKind>,
    /// Terms of which a function can read the label.
    spelt: FxHashSet<&'q TermKind>,
    pub around: Around<'q>,
    returns_all: bool,
}

impl<'q> Uses<'q> {
    pub fn new(query: &'q Query, body: &'q Group) -> Self {
        let own = body.own_triples();
        let mut in_triples = FxHashMap::default();
        own.iter().flat_map(|triple| triple.terms()).for_each(|term| *in_triples.entry(&term.kind).or_default() += 1);
        let own: FxHashSet<_> = own.iter().map(|triple| triple.span).collect();
        let trailing = |select: &'q Select| select.values.iter().flat_map(|values| &values.variables);
        let mut used: Vec<&Term> = query.template.iter().flat_map(|triple| triple.terms()).collect();
        used.extend(query.described.iter().chain(trailing(&query.select)));
        let mut joined = FxHashSet::default();
        query.select.walk(&mut |item| {
            match item {
                Item::Expression(expression) => used.extend(expression.term()),
                Item::Element(Element::Triples(triples)) => {
                    let others = triples.iter().filter(|triple| !own.contains(&triple.span));
                    joined.extend(others.flat_map(|triple| triple.terms()).map(|term| &term.kind));
                }
                Item::Element(Element::Values(values)) => used.extend(&values.variables),
                Item::Element(Element::Bind(bind)) => used.extend(bind.targets()),
                Item::Element(Element::Select(select)) => used.extend(trailing(select)),
                Item::Element(Element::Graph(name, _)) => used.push(name),
                Item::Element(Element::Service(service)) => used.push(&service.name),
                Item::Element(_) => {}
            }
            true
        });
        let returns_all = query.select.projection.is_none() && query.template.is_empty();
        let (used, spelt) = (used.into_iter().map(|term| &term.kind).collect(), spelt(&query.select, &joined));
        Self { in_triples, used, joined, spelt, around: Around::new(&query.select, body), returns_all }
    }

    /// Whether the rows of the query can depend on which term this is, beyond the block's own joins.
    pub fn is_seen(&self, term: &TermKind) -> bool {
        match term {
            TermKind::Blank(_) | TermKind::Anonymous(_) => false,
            // The engine puts a constant in the place of `?_name`.
            TermKind::Variable(name) => {
                self.returns_all || name.starts_with('_') || self.used.contains(term) || self.joined.contains(term)
            }
            _ => true,
        }
    }

    /// `shared-labels`: blank nodes are labelled by their path, so two blocks can be joined on one.
    pub fn is_label_seen(&self, term: &TermKind) -> bool {
        self.spelt.contains(term) || matches!(term, TermKind::Variable(name) if self.around.joined.contains(&**name))
    }

    pub fn in_triples(&self, term: &TermKind) -> usize {
        self.in_triples.get(term).copied().unwrap_or(0)
    }
}

/// The terms whose labels can reach the rows. `joined` are those of the triples outside the block.
fn spelt<'q>(query: &'q Select, joined: &FxHashSet<&'q TermKind>) -> FxHashSet<&'q TermKind> {
    let (mut read, mut copies, mut selects) = (Vec::<&Term>::new(), Vec::new(), vec![query]);
    query.walk(&mut |item| {
        match item {
            Item::Expression(Expression { kind: ExpressionKind::Apply(operator, operands), .. })
                if reads_label(operator) =>
            {
                read.extend(operands.iter().filter_map(Expression::term));
            }
            Item::Element(Element::Triples(triples)) => {
                let is_call = |iri| iri == RDF_FIRST || is_property_function(iri);
                let calls = triples.iter().filter(|triple| triple.predicate().and_then(Term::iri).is_some_and(is_call));
                read.extend(calls.flat_map(|triple| triple.terms()));
            }
            Item::Element(Element::Bind(bind)) => copies.extend(bind.expression.term().zip(Some(&bind.variable))),
            Item::Element(Element::Select(select)) => selects.push(select),
            _ => {}
        }
        true
    });
    for select in selects {
        copies.extend(select.columns().filter_map(|column| column.expression.term().zip(column.alias.as_ref())));
        if select.slice.is_some() {
            read.extend(select.order_by.iter().filter_map(|key| key.expression.term()));
        }
    }
    let mut originals = FxHashMap::<_, Vec<_>>::default();
    for (original, copy) in copies {
        originals.entry(&copy.kind).or_default().push(original);
        read.extend(joined.contains(&copy.kind).then_some(original));
    }
    let mut spelt = FxHashSet::default();
    while let Some(term) = read.pop() {
        spelt.insert(&term.kind);
        read.extend(originals.remove(&term.kind).into_iter().flatten());
    }
    spelt
}

/// Whether it can tell two labels of a blank node apart, or hands the node to something that may.
fn reads_label(operator: &Operator) -> bool {
    match operator {
        Operator::BuiltIn(name) => ["STR", "IRI", "URI", "IF", "COALESCE", "TRIPLE"].contains(name),
        Operator::Aggregate(aggregate) => aggregate.name != "COUNT",
        Operator::Function(name) => name.iri().is_none_or(|iri| {
            let is_cast = iri.strip_prefix(XSD).is_some_and(|datatype| datatype != "string");
            !is_cast && !matches!(engine_name(iri), Some("bnode" | "serial"))
        }),
        _ => false,
    }
}
