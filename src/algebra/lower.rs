//! Turns the syntax tree into statements, and keeps of its structure only what decides their scope.

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::blocks::{Block, BlockReader, Outside};
use super::ops::{Body, Conjunct, Graph, Lowered, Op, PartKind, Scope, Selection};
use crate::base::gap::Gap;
use crate::base::text::Span;
use crate::base::vocabulary::{XYZ, abbreviate};
use crate::engine::profile::Theories;
use crate::model::bgp::{Classes, Constant, NodeId, Statement, Store};
use crate::syntax::SyntaxError;
use crate::syntax::ast::{Element, Expression, ExpressionKind, Group, Query, Select, Service, Stands, Term, TermKind};
use crate::syntax::scope::Names;
use crate::syntax::visit::Item;

pub fn lower<'q>(text: &'q str, query: &'q Query, outside: &Outside) -> Result<Lowered<'q>, SyntaxError> {
    let reader = BlockReader::new(text, query, outside)?;
    // About what real queries have. Tables that grow cost more than those that are too large.
    let statements = query.select.body.span.len() / 64;
    let mut lowering = Lowering {
        text,
        store: Store::for_triples(statements),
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
        reader,
    };
    lowering.enter(lowering.reader.top(query));
    let whole = lowering.select(&query.select);
    let made = query.template.iter().flat_map(|triple| triple.terms());
    made.for_each(|term| lowering.note(term));
    let is_placeholder = |(kind, _): &(&&TermKind, _)| matches!(kind, TermKind::Placeholder(..));
    let placeholders = lowering.nodes.iter().filter(is_placeholder).map(|(_, node)| *node).collect();
    let Lowering { store, blocks, graphs, part_count, variables, has_hole, gaps, .. } = lowering;
    Ok(Lowered {
        text,
        store: store.into(),
        blocks,
        graphs,
        whole,
        part_count,
        variables,
        placeholders,
        has_hole,
        gaps,
    })
}

pub(super) struct Lowering<'q> {
    pub text: &'q str,
    pub store: Store,
    reader: BlockReader<'q>,
    blocks: Vec<Block<'q>>,
    graphs: Vec<Graph>,
    graph: usize,
    named_graphs: FxHashMap<(usize, NodeId), usize>,
    nodes: FxHashMap<&'q TermKind, NodeId>,
    /// By name, and by the subquery that hides it.
    named: FxHashMap<(&'q str, usize), NodeId>,
    /// The subqueries that we are in, each with its number and the variables that it lets through.
    subqueries: Vec<(usize, Names<'q>)>,
    subquery_count: usize,
    part_count: usize,
    variables: FxHashMap<Span, NodeId>,
    has_hole: bool,
    pub gaps: Vec<Gap>,
}

impl<'q> Lowering<'q> {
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
        if term.variable().is_some() {
            let node = self.node(term);
            self.variables.insert(term.span, node);
        }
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

    fn enter(&mut self, block: Block<'q>) -> Op<'q> {
        self.graphs.push(Graph { block: self.blocks.len(), theories: block.theories.clone() });
        self.graph = self.graphs.len() - 1;
        self.blocks.push(block);
        Op::Enters(self.blocks.len() - 1)
    }

    fn select(&mut self, select: &'q Select) -> Selection<'q> {
        let mut body = self.group(&select.body);
        if let Some(values) = select.values.as_ref().filter(|_| !select.is_grouped()) {
            body = Scope { ops: vec![Op::Group(body), self.values(values)], ..Scope::default() };
        }
        let aliases = select.columns().flat_map(|column| &column.alias);
        aliases.chain(select.values.iter().flat_map(|values| &values.variables)).for_each(|term| self.note(term));
        let tests = select.expressions().flat_map(|expression| self.expression(expression)).collect();
        let conditions = select.having.iter().flat_map(Expression::conjuncts);
        let having = conditions.map(|condition| (self.claimed(condition.span, None), condition)).collect();
        Selection {
            select,
            body,
            tests: Scope { ops: tests, is_open: true, ..Scope::default() },
            having,
            exports: Vec::new(),
        }
    }

    /// Opens a part, whose scope `lower` gives.
    fn body(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> Scope<'q>) -> Body<'q> {
        let part = self.part_count;
        self.part_count += 1;
        Body { part, span, extent: span, scope: lower(self), conjunct: None }
    }

    fn aside(&mut self, kind: PartKind, groups: impl IntoIterator<Item = (Span, &'q Group)>) -> Op<'q> {
        let bodies = groups.into_iter().map(|(span, group)| {
            let conjunct = (kind == PartKind::Minus).then(|| self.claimed(span.to(group.span), None));
            Body { conjunct, extent: span.to(group.span), ..self.body(span, |lowering| lowering.group(group)) }
        });
        Op::Aside { kind, is_required: kind == PartKind::Branch, bodies: bodies.collect() }
    }

    pub fn group(&mut self, group: &'q Group) -> Scope<'q> {
        let mut scope = Scope { ops: Vec::with_capacity(group.elements.len()), ..Scope::default() };
        let mut bound = FxHashSet::with_capacity_and_hasher(3 * group.elements.len(), FxBuildHasher);
        for element in &group.elements {
            let op = match element {
                Element::Triples(triples) => {
                    self.triples(triples, &mut bound, &mut scope.ops);
                    continue;
                }
                Element::Filter(condition) => {
                    self.filter(condition, &mut scope.filters);
                    continue;
                }
                Element::Exists(test) => {
                    self.filter(test, &mut scope.ops);
                    continue;
                }
                Element::Hole(span) => {
                    self.gaps.push(Gap::not_understood(*span, "what will be put here, which could bind anything"));
                    self.has_hole = true;
                    continue;
                }
                Element::Bind(bind) => {
                    scope.ops.extend(self.expression(&bind.expression));
                    self.bind(bind, &bound)
                }
                Element::Values(values) => self.values(values),
                Element::Group(inner) => Op::Group(self.group(inner)),
                Element::Lateral(inner) => Op::Group(Scope { is_open: true, ..self.group(inner) }),
                Element::Union(branches) => {
                    self.aside(PartKind::Branch, branches.iter().map(|branch| (opening(branch), branch)))
                }
                Element::Optional(keyword, body) => self.aside(PartKind::Optional, [(*keyword, body)]),
                Element::Minus(keyword, body) => self.aside(PartKind::Minus, [(*keyword, body)]),
                Element::Graph(name, body) => self.named_graph(name, body),
                Element::Select(select) => self.subquery(select),
                Element::Service(service) => self.service(service),
            };
            scope.ops.push(op);
        }
        scope
    }

    fn service(&mut self, service: &'q Service) -> Op<'q> {
        let (outer, block) = (self.graph, self.reader.service(service, self.block().is_engine));
        // The engine runs such blocks once for each row before them.
        let (is_bypassed, is_open) = (block.may_be_bypassed(), block.may_be_bypassed() || block.is_nested);
        let entering = self.enter(block);
        let lower = |lowering: &mut Self| {
            let mut scope = lowering.group(&service.body);
            scope.ops.push(entering);
            Scope { is_open, is_silent: service.is_silent && !is_bypassed, ..scope }
        };
        let op = if is_bypassed { apart(self.body(service.name.span, lower)) } else { Op::Group(lower(self)) };
        self.graph = outer;
        op
    }

    fn named_graph(&mut self, name: &'q Term, body: &'q Group) -> Op<'q> {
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
        let mut body = self.group(body);
        self.graph = outer;
        body.ops.extend(name.variable().map(|_| Op::MayBind(vec![(node, name.span)])));
        Op::Group(body)
    }

    fn subquery(&mut self, select: &'q Select) -> Op<'q> {
        // An aggregate over everything gives a row even when nothing matches.
        let always_has_row = select.has_aggregate && select.group_by.is_empty();
        let part = self.part_count;
        self.part_count += usize::from(always_has_row);
        self.subquery_count += 1;
        let mut projected = select.projected();
        let mut names: Vec<_> = projected.iter().map(|&name| (name, format!("?{name}"))).collect();
        names.sort_unstable();
        // An alias of GROUP BY is a new value, even under an old name.
        select
            .group_by
            .iter()
            .filter_map(|key| key.alias.as_ref()?.variable())
            .for_each(|name| _ = projected.remove(name));
        self.subqueries.push((self.subquery_count, projected));
        let mut selection = self.select(select);
        let inside: Vec<_> = names.iter().map(|(name, written)| self.variable(name, written)).collect();
        self.subqueries.pop();
        selection.exports =
            inside.into_iter().zip(names.iter().map(|(name, written)| self.variable(name, written))).collect();
        if always_has_row {
            let body = Body {
                part,
                span: opening(&select.body),
                extent: select.body.span,
                scope: selection.body,
                conjunct: None,
            };
            selection.body = Scope { ops: vec![apart(body)], ..Scope::default() };
        }
        Op::Subquery(selection.into())
    }

    /// Notes the variables of an expression, and gives its EXISTS and NOT EXISTS, none of them required.
    pub fn expression(&mut self, expression: &'q Expression) -> Vec<Op<'q>> {
        let mut tests = Vec::new();
        expression.walk(&mut |item| {
            let Item::Expression(inner) = item else { return false };
            inner.term().into_iter().for_each(|term| self.note(term));
            tests.extend(self.existence_test(inner, false, false));
            !matches!(inner.kind, ExpressionKind::Exists { .. })
        });
        tests
    }

    pub fn existence_test(&mut self, expression: &'q Expression, is_inverted: bool, must_hold: bool) -> Option<Op<'q>> {
        let ExpressionKind::Exists { negated, keyword, body } = &expression.kind else { return None };
        let kind = if *negated == is_inverted { PartKind::Exists } else { PartKind::NotExists };
        Some(Op::Aside {
            kind,
            is_required: must_hold && kind == PartKind::Exists,
            bodies: vec![self.body(*keyword, |lowering| lowering.group(body))],
        })
    }
}

fn opening(group: &Group) -> Span {
    Span::new(group.span.start, group.span.start + 1)
}

fn apart(body: Body) -> Op {
    Op::Aside { kind: PartKind::Apart, is_required: false, bodies: vec![body] }
}
