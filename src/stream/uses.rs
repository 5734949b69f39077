//! How often a query mentions each variable, and so whether it looks at what a triple binds.

use rustc_hash::{FxHashMap, FxHashSet};

use super::around::Around;
use crate::algebra::{Algebra, Op, Pattern};
use crate::base::vocabulary::{XSD, engine_name};
use crate::model::bgp::NodeId;
use crate::syntax::ast::{Expression, ExpressionKind, Operator, Query, Term, TermKind};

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
    pub fn new(query: &'q Query, algebra: &'q Algebra<'q>, body: &'q Pattern<'q>) -> Self {
        let whole = &algebra.whole;
        let own = body.own_triples();
        let mut in_triples = FxHashMap::default();
        for term in own.iter().flat_map(|triple| triple.terms()) {
            *in_triples.entry(&term.kind).or_default() += 1;
        }
        let (own, patterns): (FxHashSet<_>, _) = (own.iter().map(|triple| triple.span).collect(), whole.all());
        let others = patterns.iter().flat_map(|pattern| pattern.runs().flatten()).filter(|it| !own.contains(&it.span));
        let joined: FxHashSet<_> = others.flat_map(|triple| triple.terms()).map(|term| &term.kind).collect();

        let mut used: Vec<_> =
            query.template.iter().flat_map(|triple| triple.terms()).chain(&query.described).collect();
        let mut expressions: Vec<_> = patterns.iter().flat_map(|it| &it.filters).map(|it| it.condition).collect();
        // The terms whose labels are read, and those that are copied into others.
        let (mut read, mut copies, mut selects) = (Vec::new(), Vec::new(), vec![whole.select]);
        for op in patterns.iter().flat_map(|pattern| &pattern.ops) {
            expressions.extend(op.expression());
            match op {
                Op::Call(triple, _) => read.extend(triple.terms()),
                Op::Table(table) => used.extend(&table.values.variables),
                Op::Graph(name, _) => used.push(name),
                Op::Project(projection) => selects.push(projection.select),
                Op::Extend(extend) => {
                    used.extend(extend.bind.targets());
                    copies.extend(extend.bind.expression.term().zip(Some(&extend.bind.variable)));
                }
                _ => {}
            }
        }
        for select in selects {
            expressions.extend(select.expressions());
            used.extend(select.values.iter().flat_map(|values| &values.variables));
            copies.extend(select.columns().filter_map(|column| column.expression.term().zip(column.alias.as_ref())));
            if select.slice.is_some() {
                read.extend(select.order_by.iter().filter_map(|key| key.expression.term()));
            }
        }
        for part in expressions.into_iter().flat_map(Expression::parts) {
            used.extend(part.term());
            if let ExpressionKind::Apply(operator, operands) = &part.kind
                && reads_label(operator)
            {
                read.extend(operands.iter().filter_map(Expression::term));
            }
        }
        read.extend(copies.iter().filter(|(_, copy)| joined.contains(&copy.kind)).map(|(original, _)| *original));
        let used = used
            .into_iter()
            .chain(algebra.blocks.iter().filter_map(|block| block.name))
            .map(|term| &term.kind)
            .collect();
        let returns_all = query.select.projection.is_none() && query.template.is_empty();
        Self {
            in_triples,
            used,
            joined,
            spelt: with_originals(read, copies),
            around: Around::new(whole, body),
            returns_all,
        }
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

/// The terms, and all that they are copies of.
fn with_originals<'q>(mut terms: Vec<&'q Term>, copies: Vec<(&'q Term, &'q Term)>) -> FxHashSet<&'q TermKind> {
    let (mut originals, mut all) = (FxHashMap::<_, Vec<_>>::default(), FxHashSet::default());
    for (original, copy) in copies {
        originals.entry(&copy.kind).or_default().push(original);
    }
    while let Some(term) = terms.pop() {
        all.insert(&term.kind);
        terms.extend(originals.remove(&term.kind).into_iter().flatten());
    }
    all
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
