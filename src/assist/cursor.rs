//! What surrounds one place in a query.

use crate::algebra::{Block, BlockReader, Outside};
use crate::base::text::Span;
use crate::syntax::ast::{Document, Element, Expression, ExpressionKind, Group, Query, Select, Service, Triple};
use crate::syntax::visit::Item;

pub struct Cursor<'q> {
    pub offset: usize,
    pub text: &'q str,
    pub query: &'q Query,
    /// The innermost query or subquery.
    pub select: &'q Select,
    /// The SERVICE blocks around it, from the outermost in.
    services: Vec<&'q Service>,
    /// The groups around it that are inside the innermost of those, in the same order.
    pub groups: Vec<&'q Group>,
}

impl<'q> Cursor<'q> {
    pub fn new(text: &'q str, document: &'q Document, offset: usize) -> Option<Self> {
        let query = document.queries.iter().find(|query| offset <= query.select.body.span.end);
        let query = query.or(document.queries.last())?;
        let select = &query.select;
        let mut cursor = Self { offset, text, query, select, services: Vec::new(), groups: vec![&select.body] };
        select.walk(&mut |item| {
            match item {
                Item::Element(Element::Service(service)) if cursor.is_in(service.body.span) => {
                    cursor.services.push(service);
                    cursor.groups = vec![&service.body];
                }
                Item::Element(Element::Select(select)) if cursor.is_in_subquery(select) => {
                    cursor.select = select;
                    cursor.groups = vec![&select.body];
                }
                Item::Element(element) => element.groups().iter().for_each(|group| cursor.enter(group)),
                Item::Expression(Expression { kind: ExpressionKind::Exists { body, .. }, .. }) => cursor.enter(body),
                Item::Expression(_) => {}
            }
            true
        });
        Some(cursor)
    }

    fn is_in(&self, span: Span) -> bool {
        span.start < self.offset && self.offset < span.end
    }

    fn is_in_subquery(&self, select: &Select) -> bool {
        let is_here = |expression: &Expression| (expression.span.start..=expression.span.end).contains(&self.offset);
        self.is_in(select.body.span) || select.expressions().any(is_here)
    }

    fn enter(&mut self, group: &'q Group) {
        if self.is_in(group.span) {
            self.groups.push(group);
        }
    }

    /// The block that it is in, if the engine runs that.
    pub fn block(&self, outside: &Outside) -> Option<Block<'q>> {
        let reader = BlockReader::new(self.text, self.query, outside).ok()?;
        let block = match self.services.last() {
            Some(service) => reader.service(service, self.services.len() > 1),
            None => reader.top(self.query),
        };
        block.is_engine.then_some(block)
    }

    /// The triples that hold wherever it is, as they stand directly in a group around it.
    pub fn triples(&self) -> impl Iterator<Item = &'q Triple> {
        self.groups.iter().flat_map(|group| &group.elements).flat_map(|element| match element {
            Element::Triples(triples) => triples.as_slice(),
            _ => &[],
        })
    }
}
