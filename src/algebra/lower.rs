//! Turns the syntax tree into the algebra, and settles which variable each name means.

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::blocks::{Block, BlockReader, Graph, Outside};
use super::ops::{Conjunct, Head, Op, PartKind, Pattern, Projection};
use crate::base::gap::Gap;
use crate::base::text::Span;
use crate::base::vocabulary::{XYZ, abbreviate};
use crate::engine::profile::Theories;
use crate::model::bgp::{Classes, Constant, NodeId, Statement, Store};
use crate::syntax::SyntaxError;
use crate::syntax::ast::{Element, Expression, ExpressionKind, Group, Query, Select, Service, Stands, Term, TermKind};
use crate::syntax::scope::Names;
use crate::syntax::visit::Item;

pub(super) struct Lowering<'q> {
    pub text: &'q str,
    pub store: Store,
    reader: BlockReader<'q>,
    pub blocks: Vec<Block<'q>>,
    pub graphs: Vec<Graph>,
    graph: usize,
    named_graphs: FxHashMap<(usize, NodeId), usize>,
    nodes: FxHashMap<&'q TermKind, NodeId>,
    /// By name, and by the subquery that hides it.
    named: FxHashMap<(&'q str, usize), NodeId>,
    /// The subqueries that we are in, each with its number and the variables that it lets through.
    subqueries: Vec<(usize, Names<'q>)>,
    subquery_count: usize,
    pub part_count: usize,
    pub variables: FxHashMap<Span, NodeId>,
    pub has_hole: bool,
    pub gaps: Vec<Gap>,
}

impl<'q> Lowering<'q> {
    pub fn new(text: &'q str, query: &'q Query, outside: &Outside) -> Result<Self, SyntaxError> {
        // About what real queries have. Tables that grow cost more than those that are too large.
        let statements = query.select.body.span.len() / 64;
        Ok(Self {
            text,
            store: Store::for_triples(statements),
            reader: BlockReader::new(text, query, outside)?,
            blocks: Vec::new(),
            graphs: Vec::new(),
            graph: 0,
            named_graphs: FxHashMap::default(),
            nodes: FxHashMap::default(),
            named: FxHashMap::with_capacity_and_hasher(statements, FxBuildHasher),
            subqueries: Vec::new(),
            subquery_count: 0,
            part_count: 1,
            variables: FxHashMap::with_capacity_and_hasher(statements + 2 * query.template.len(), FxBuildHasher),
            has_hole: false,
            gaps: Vec::new(),
        })
    }

    pub fn query(&mut self, query: &'q Query) -> Projection<'q> {
        self.enter(self.reader.top(query));
        let whole = self.select(&query.select, None);
        for term in query.template.iter().flat_map(|triple| triple.terms()).chain(&query.described) {
            self.note(term);
        }
        whole
    }

    pub fn placeholders(&self) -> FxHashSet<NodeId> {
        self.nodes.iter().filter(|(kind, _)| matches!(kind, TermKind::Placeholder(..))).map(|(_, node)| *node).collect()
    }

    pub fn block(&self) -> &Block<'q> {
        &self.blocks[self.graphs[self.graph].block]
    }

    pub fn theories(&self) -> &Theories {
        &self.graphs[self.graph].theories
    }

    pub fn say(&mut self, statement: Statement) -> Conjunct {
        let is_triple = statement.terms.is_some();
        Conjunct { statement: self.store.say(statement), graph: self.graph, is_triple }
    }

    /// Notes which variable is meant here.
    pub fn note(&mut self, term: &'q Term) {
        term.each_variable(&mut |name, span| {
            let node = self.variable(name, span.of(self.text));
            self.variables.insert(span, node);
        });
    }

    pub fn node(&mut self, term: &'q Term) -> NodeId {
        let written = term.span.of(self.text);
        let (number, classes) = match &term.kind {
            TermKind::Iri(iri) => {
                let label = || if written.len() > 1 { written.into() } else { abbreviate(iri).into() };
                return self.store.constant(Constant::Iri(iri.clone()), label);
            }
            TermKind::Literal(literal) => {
                return self.store.constant(Constant::Literal(literal.clone()), || written.into());
            }
            TermKind::Anonymous(number) => (Some(number), Classes::all()),
            TermKind::Placeholder(_, Stands::InIri) => (None, Classes::IRI),
            TermKind::Placeholder(_, Stands::InLiteral) => (None, Classes::LITERAL),
            _ => (None, Classes::all()),
        };
        if let Some(name) = term.variable() {
            return self.variable(name, written);
        }
        *self.nodes.entry(&term.kind).or_insert_with(|| {
            let label = number.map_or_else(|| written.into(), |number| format!("[{number}]").into());
            self.store.variable(label, classes)
        })
    }

    pub fn variable(&mut self, name: &'q str, written: &str) -> NodeId {
        let hiding = self.subqueries.iter().rfind(|(_, projected)| !projected.contains(name));
        let key = (name, hiding.map_or(0, |(number, _)| *number));
        *self.named.entry(key).or_insert_with(|| self.store.variable(written.into(), Classes::all()))
    }

    fn enter(&mut self, block: Block<'q>) -> usize {
        self.graphs.push(Graph { block: self.blocks.len(), theories: block.theories.clone() });
        self.graph = self.graphs.len() - 1;
        self.blocks.push(block);
        self.blocks.len() - 1
    }

    fn open_part(&mut self, kind: PartKind, span: Span, is_required: bool) -> Option<Head> {
        self.part_count += 1;
        Some(Head { part: self.part_count - 1, kind, span, is_required })
    }

    fn part(&mut self, kind: PartKind, span: Span, group: &'q Group) -> Pattern<'q> {
        let head = self.open_part(kind, span, kind == PartKind::Branch);
        self.group(group, head)
    }

    fn select(&mut self, select: &'q Select, head: Option<Head>) -> Projection<'q> {
        let body = self.group(&select.body, head);
        let table = select.values.as_ref().filter(|_| !select.is_grouped()).map(|values| self.table(values));
        let aliases = select.columns().flat_map(|column| &column.alias);
        for term in aliases.chain(select.values.iter().flat_map(|values| &values.variables)) {
            self.note(term);
        }
        let tests = select.expressions().flat_map(|expression| self.expression(expression)).collect();
        let conditions = select.having.iter().flat_map(Expression::conjuncts);
        let having = conditions.map(|condition| (self.claimed(condition.span, None), condition)).collect();
        Projection { select, body, tests, having, table, exports: Vec::new() }
    }

    fn group(&mut self, group: &'q Group, head: Option<Head>) -> Pattern<'q> {
        let (mut ops, mut filters) = (Vec::with_capacity(group.elements.len()), Vec::new());
        let mut bound = FxHashSet::with_capacity_and_hasher(3 * group.elements.len(), FxBuildHasher);
        for element in &group.elements {
            let op = match element {
                Element::Triples(triples) => {
                    self.triples(triples, &mut bound, &mut ops);
                    continue;
                }
                Element::Filter(whole) => {
                    filters.extend(whole.conjuncts().into_iter().map(|condition| self.filter(condition, whole)));
                    continue;
                }
                Element::Exists(test) => Op::Filter(self.filter(test, test)),
                Element::Hole(span) => {
                    self.gaps.push(Gap::not_understood(*span, "what will be put here, which could bind anything"));
                    self.has_hole = true;
                    Op::Hole(*span)
                }
                Element::Bind(bind) => Op::Extend(self.extend(bind, &bound)),
                Element::Values(values) => Op::Table(self.table(values)),
                Element::Group(inner) => Op::Join(self.group(inner, None)),
                Element::Lateral(inner) => Op::Lateral(self.group(inner, None)),
                Element::Union(branches) => Op::Union(
                    branches.iter().map(|branch| self.part(PartKind::Branch, opening(branch), branch)).collect(),
                ),
                Element::Optional(keyword, body) => Op::LeftJoin(self.part(PartKind::Optional, *keyword, body)),
                Element::Minus(keyword, body) => {
                    Op::Minus(self.claimed(keyword.to(body.span), None), self.part(PartKind::Minus, *keyword, body))
                }
                Element::Graph(name, body) => self.named_graph(name, body),
                Element::Select(select) => self.subquery(select),
                Element::Service(service) => self.service(service),
            };
            ops.push(op);
        }
        Pattern { ops, filters, span: group.span, head, written: group }
    }

    fn service(&mut self, service: &'q Service) -> Op<'q> {
        self.note(&service.name);
        let (outer, block) = (self.graph, self.reader.service(service, self.block().is_engine));
        let head =
            if block.may_be_bypassed() { self.open_part(PartKind::Apart, service.name.span, false) } else { None };
        let op = Op::Service(self.enter(block), self.group(&service.body, head));
        self.graph = outer;
        op
    }

    fn named_graph(&mut self, name: &'q Term, body: &'q Group) -> Op<'q> {
        self.note(name);
        let (outer, node) = (self.graph, self.node(name));
        let block = self.graphs[outer].block;
        let Block { settings, theories, .. } = &self.blocks[block];
        // `extra-graphs`: these two graphs are free RDF.
        let may_be_extra = |option| match name.iri() {
            Some(iri) => {
                iri.strip_prefix(XYZ) == Some(option) && (settings.may_be(option, true) || theories.is_generic())
            }
            None => settings.may_be(option, true),
        };
        let theories = if may_be_extra("audit") || may_be_extra("metadata") {
            Theories::foreign("rdf").into()
        } else {
            theories.clone()
        };
        self.graph = *self.named_graphs.entry((block, node)).or_insert_with(|| {
            self.graphs.push(Graph { block, theories });
            self.graphs.len() - 1
        });
        let body = self.group(body, None);
        self.graph = outer;
        Op::Graph(name, body)
    }

    fn subquery(&mut self, select: &'q Select) -> Op<'q> {
        // An aggregate over everything gives a row even when nothing matches.
        let always_has_row = select.has_aggregate && select.group_by.is_empty();
        let head = if always_has_row { self.open_part(PartKind::Apart, opening(&select.body), false) } else { None };
        self.subquery_count += 1;
        let mut projected = select.projected();
        let mut names: Vec<_> = projected.iter().map(|&name| (name, format!("?{name}"))).collect();
        names.sort_unstable();
        // An alias of GROUP BY is a new value, even under an old name.
        for name in select.group_by.iter().filter_map(|key| key.alias.as_ref()?.variable()) {
            projected.remove(name);
        }
        self.subqueries.push((self.subquery_count, projected));
        let mut projection = self.select(select, head);
        let inside: Vec<_> = names.iter().map(|(name, written)| self.variable(name, written)).collect();
        self.subqueries.pop();
        projection.exports =
            inside.into_iter().zip(names.iter().map(|(name, written)| self.variable(name, written))).collect();
        Op::Project(projection.into())
    }

    /// Notes the variables of an expression, and gives the patterns of its EXISTS, none of them required.
    pub fn expression(&mut self, expression: &'q Expression) -> Vec<Pattern<'q>> {
        let mut tests = Vec::new();
        expression.walk(&mut |item| {
            let Item::Expression(inner) = item else { return false };
            if let Some(term) = inner.term() {
                self.note(term);
            }
            tests.extend(self.existence_test(inner, false, false));
            !matches!(inner.kind, ExpressionKind::Exists { .. })
        });
        tests
    }

    pub fn existence_test(
        &mut self,
        expression: &'q Expression,
        is_inverted: bool,
        must_hold: bool,
    ) -> Option<Pattern<'q>> {
        let ExpressionKind::Exists { negated, keyword, body } = &expression.kind else { return None };
        let kind = if *negated == is_inverted { PartKind::Exists } else { PartKind::NotExists };
        let head = self.open_part(kind, *keyword, must_hold && kind == PartKind::Exists);
        Some(self.group(body, head))
    }
}

fn opening(group: &Group) -> Span {
    Span::new(group.span.start, group.span.start + 1)
}
