//! Whether an edit could cost a working query some of its rows, although it brings no finding.
//!
//! A repair makes something match, or succeed, that did not. That only adds to the rows, unless the query
//! asks whether it matched, or joins on what it now binds.

use crate::base::text::Span;
use crate::syntax::ast::{Element, Expression, ExpressionKind, Group, Operator, Query, Term};
use crate::syntax::scope::Names;
use crate::syntax::visit::Item;

pub fn may_lose_rows(text: &str, query: &Query, edit: Span) -> bool {
    let body = &query.select.body;
    if let Some(prefix) = query.prefixes.iter().find(|prefix| prefix.span.contains(edit)) {
        // Every use changes at once, which is safe where one of them left the query without a row.
        let is_use = |term: &Term| term.span.of(text).split_once(':').is_some_and(|(name, _)| name == prefix.name);
        return !is_required(body, &is_use);
    }
    let (mut is_tested, mut loose) = (false, None);
    query.select.walk(&mut |item| match item {
        Item::Expression(expression) => {
            is_tested |= expression.span.contains(edit) && absorbs_failure(expression);
            expression.span.contains(edit)
        }
        Item::Element(element) => {
            let group = element.groups().iter().find(|group| group.span.contains(edit));
            match element {
                Element::Minus(..) => is_tested |= group.is_some(),
                Element::Optional(..) | Element::Union(_) if let Some(group) = group => {
                    _ = loose.get_or_insert((group.span, element))
                }
                Element::Bind(bind) if bind.span.contains(edit) => _ = loose.get_or_insert((bind.span, element)),
                // A sum or a first few change with the rows under them.
                Element::Select(select) if select.body.span.contains(edit) => {
                    is_tested |= select.has_aggregate || select.slice.is_some();
                }
                _ => {}
            }
            true
        }
    });
    is_tested || loose.is_some_and(|(span, element)| is_reused(query, span, element))
}

/// Whether every row has to match a triple with such a term.
fn is_required(group: &Group, is_wanted: &dyn Fn(&Term) -> bool) -> bool {
    group.elements.iter().any(|element| match element {
        Element::Triples(triples) => {
            triples.iter().filter(|triple| triple.predicate().is_some()).any(|triple| triple.terms().any(is_wanted))
        }
        Element::Group(inner) | Element::Graph(_, inner) => is_required(inner, is_wanted),
        Element::Service(service) => service.name.variable().is_none() && is_required(&service.body, is_wanted),
        _ => false,
    })
}

/// Whether it can have a value although something in it fails, is unbound or matches nothing.
fn absorbs_failure(expression: &Expression) -> bool {
    matches!(
        expression.kind,
        ExpressionKind::Exists { .. }
            | ExpressionKind::Apply(
                Operator::Or | Operator::And | Operator::BuiltIn("IF" | "COALESCE" | "BOUND") | Operator::Aggregate(_),
                _
            )
    )
}

/// Whether a variable that the element at `span` may newly bind is joined on, or tested, outside it.
fn is_reused(query: &Query, span: Span, element: &Element) -> bool {
    let mut fresh = Names::default();
    element.add_in_scope(&mut fresh);
    let is_bound_before = |name: &str| {
        is_required(&query.select.body, &|term| term.variable() == Some(name) && term.span.end <= span.start)
    };
    fresh.retain(|name| !is_bound_before(name));
    let mut is_reused = false;
    query.select.walk(&mut |item| {
        let is_fresh =
            |term: &Term| !span.contains(term.span) && term.variable().is_some_and(|name| fresh.contains(name));
        let uses_fresh = |expression: &Expression| expression.has(|inner| inner.term().is_some_and(is_fresh));
        match item {
            Item::Element(Element::Triples(triples)) => {
                is_reused |= triples.iter().any(|triple| triple.terms().any(is_fresh))
            }
            Item::Element(Element::Values(values)) => is_reused |= values.variables.iter().any(is_fresh),
            Item::Element(Element::Bind(bind)) => {
                is_reused |= bind.targets().any(is_fresh);
                if uses_fresh(&bind.expression) {
                    fresh.extend(bind.targets().filter_map(Term::variable));
                }
            }
            Item::Expression(expression) if absorbs_failure(expression) => is_reused |= uses_fresh(expression),
            _ => {}
        }
        true
    });
    is_reused
        || query
            .select
            .values
            .iter()
            .flat_map(|values| &values.variables)
            .any(|term| term.variable().is_some_and(|name| fresh.contains(name)))
}
