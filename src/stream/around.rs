//! What the rest of a query does with a block: which variables it joins, and whether it may never ask for a row.
//!
//! Jena feeds the rows so far into the next operand where scope allows. Elsewhere it opens both operands, and
//! closes the second unread if the first is empty. A sliced block fails when it is closed unread.

use crate::base::text::Span;
use crate::syntax::ast::{Element, Expression, ExpressionKind, Group, Select};
use crate::syntax::scope::Names;
use crate::syntax::visit::Item;

#[derive(Default)]
pub struct Around<'q> {
    /// The block's variables that a triple elsewhere has to agree with.
    pub joined: Names<'q>,
    /// Whether the block may be closed unread.
    pub may_go_unread: bool,
    /// The block's variables that can be seen at the level at hand.
    visible: Names<'q>,
    /// Whether something at or below that level opens the block only when it is read.
    is_opened_late: bool,
}

impl<'q> Around<'q> {
    pub fn new(query: &'q Select, body: &'q Group) -> Self {
        let mut around = Self { visible: body.in_scope(), ..Self::default() };
        around.select(query, body.span, false);
        around
    }

    fn select(&mut self, select: &'q Select, block: Span, is_starved: bool) {
        self.group(&select.body, block, is_starved);
        self.may_go_unread |=
            !self.is_opened_late && select.values.as_ref().is_some_and(|values| values.rows.is_empty());
        let projected = select.projected();
        self.visible.retain(|name| projected.contains(name));
    }

    /// `is_starved` tells whether the group may be fed no row.
    fn group(&mut self, group: &'q Group, block: Span, is_starved: bool) {
        if group.span == block {
            return;
        }
        let mut holders = group.elements.iter().enumerate();
        let Some((at, holder)) = holders.find(|(_, element)| holds(element, block)) else { return };
        let before = &group.elements[..at];
        let is_starved = is_starved || !has_row(before);
        match holder {
            Element::Select(select) => self.select(select, block, is_starved),
            _ => {
                for inner in inner_groups(holder) {
                    self.group(inner, block, is_starved);
                }
            }
        }
        let mut left = Names::default();
        for element in before {
            element.add_in_scope(&mut left);
        }
        let has_left = before.iter().any(|element| !matches!(element, Element::Filter(_)));
        let is_fed = match holder {
            Element::Optional(_, body) => {
                let needs = Needs::of(&body.elements, false);
                !is_subquery(body)
                    && !needs.is_free
                    && needs.loose.is_disjoint(&left)
                    && needs.tested.is_disjoint(&left)
            }
            Element::Group(_) | Element::Service(_) | Element::Select(_) => {
                let needs = Needs::of(std::slice::from_ref(holder), true);
                !has_left || (takes_rows(holder) && !needs.stands_alone && needs.loose.is_disjoint(&left))
            }
            _ => true,
        };
        self.may_go_unread |= is_starved && !is_fed && !self.is_opened_late;
        self.is_opened_late |=
            is_fed && !matches!(holder, Element::Group(_) | Element::Service(_) | Element::Select(_));
        for (index, element) in group.elements.iter().enumerate() {
            if index != at {
                self.join(element);
            }
        }
    }

    fn join(&mut self, element: &'q Element) {
        let mut names = Names::default();
        match element {
            Element::Triples(_) | Element::Select(_) => element.add_in_scope(&mut names),
            _ => {
                for inner in inner_groups(element).into_iter().flat_map(|group| &group.elements) {
                    self.join(inner);
                }
            }
        }
        self.joined.extend(names.intersection(&self.visible));
    }
}

fn holds(element: &Element, block: Span) -> bool {
    match element {
        Element::Select(select) => select.body.span.contains(block),
        _ => inner_groups(element).iter().any(|group| group.span.contains(block)),
    }
}

fn inner_groups(element: &Element) -> Vec<&Group> {
    let mut groups: Vec<_> = element.groups().iter().collect();
    if let Some(expression) = expression_of(element) {
        expression.walk(&mut |item| {
            if let Item::Expression(Expression { kind: ExpressionKind::Exists { body, .. }, .. }) = item {
                groups.push(body);
            }
            matches!(item, Item::Expression(_))
        });
    }
    groups
}

fn expression_of(element: &Element) -> Option<&Expression> {
    match element {
        Element::Filter(expression) | Element::Exists(expression) => Some(expression),
        Element::Bind(bind) => Some(&bind.expression),
        _ => None,
    }
}

/// Whether the start of a group has a row on any source. Its filters run later.
fn has_row(elements: &[Element]) -> bool {
    elements.iter().enumerate().all(|(index, element)| match element {
        Element::Values(values) => index == 0 && !values.rows.is_empty(),
        Element::Bind(bind) => bind.is_standard,
        _ => matches!(element, Element::Optional(..) | Element::Filter(_)),
    })
}

fn is_subquery(group: &Group) -> bool {
    let mut operands = group.elements.iter().filter(|element| !matches!(element, Element::Filter(_)));
    match (operands.next(), operands.next()) {
        (Some(Element::Group(inner)), None) => is_subquery(inner),
        (only, None) => matches!(only, Some(Element::Select(_))),
        _ => false,
    }
}

/// Whether its last operator is one that Jena feeds rows into.
fn takes_rows(element: &Element) -> bool {
    let group = match element {
        Element::Bind(_) => return false,
        Element::Select(select) => {
            let computes = select.columns().any(|column| column.alias.is_some()) || select.is_grouped();
            if computes || select.slice.is_some() || !select.order_by.is_empty() {
                return false;
            }
            &select.body
        }
        Element::Group(group) => group,
        Element::Service(service) => &service.body,
        _ => return true,
    };
    match &group.elements[..] {
        all if all.iter().any(|element| matches!(element, Element::Filter(_))) => true,
        [only] => takes_rows(only),
        all => !matches!(all.last(), Some(Element::Bind(_))),
    }
}

/// How a pattern uses its variables.
#[derive(Default)]
struct Needs<'q> {
    sure: Names<'q>,
    /// Those that it mentions where they may be unbound.
    loose: Names<'q>,
    /// Those in its expressions.
    tested: Names<'q>,
    /// Whether an expression has a loose one.
    is_free: bool,
    /// Whether it has a MINUS or a LATERAL.
    stands_alone: bool,
}

impl<'q> Needs<'q> {
    fn of(elements: &'q [Element], with_filters: bool) -> Self {
        let mut needs = Self::default();
        for element in elements {
            needs.stands_alone |= matches!(element, Element::Minus(..) | Element::Lateral(_));
            match element {
                Element::Filter(_) => {}
                Element::Values(values) if values.rows.iter().flatten().any(Option::is_none) => {
                    element.add_in_scope(&mut needs.loose)
                }
                Element::Triples(_) | Element::Values(_) => element.add_in_scope(&mut needs.sure),
                Element::Exists(test) => needs.read(test),
                Element::Bind(bind) => {
                    needs.read(&bind.expression);
                    needs.sure.extend(bind.variable.variable());
                }
                Element::Select(select) => needs.add(std::slice::from_ref(&select.body), true),
                _ => needs.add(element.groups(), !matches!(element, Element::Optional(..) | Element::Minus(..))),
            }
        }
        for element in elements {
            if let (Element::Filter(condition), true) = (element, with_filters) {
                needs.read(condition);
            }
        }
        needs
    }

    fn add(&mut self, branches: &'q [Group], is_required: bool) {
        let all: Vec<_> = branches.iter().map(|branch| Self::of(&branch.elements, true)).collect();
        for one in &all {
            (self.is_free, self.stands_alone) = (self.is_free || one.is_free, self.stands_alone || one.stands_alone);
            self.loose.extend(&one.loose);
            self.tested.extend(&one.tested);
            for name in &one.sure {
                if is_required && all.iter().all(|other| other.sure.contains(name)) {
                    self.sure.insert(name);
                } else if !self.sure.contains(name) {
                    self.loose.insert(name);
                }
            }
        }
    }

    fn read(&mut self, expression: &'q Expression) {
        let mut names = Names::default();
        expression.walk(&mut |item| {
            match item {
                Item::Expression(inner) => names.extend(inner.variable()),
                Item::Element(element) => element.add_in_scope(&mut names),
            }
            true
        });
        self.tested.extend(&names);
        names.retain(|name| !self.sure.contains(name));
        self.is_free |= !names.is_empty();
        self.loose.extend(names);
    }
}
