//! Where a query tests the values of its sources, or allows for their failure.

use rustc_hash::FxHashSet;

use super::calls::{call, cast, variables};
use super::sites::{Binder, Sites};
use crate::base::limits;
use crate::base::text::Span;
use crate::rules::context::Context;
use crate::syntax::ast::{Element, Expression, ExpressionKind, Operator, Term};
use crate::syntax::visit::Item;

bitflags::bitflags! {
    /// What the conditions of a query ask of a value. Whoever asks has allowed for either answer.
    #[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
    pub struct Tests: u8 {
        const EMPTINESS = 1;
        const ITS_CAST = 1 << 1;
        const ANY_OTHER = 1 << 2;
    }
}

#[derive(Default)]
pub struct Conditions {
    /// By origin.
    pub tests: Vec<Tests>,
    /// For each origin, the conditions that only ask whether it is empty.
    pub emptiness_tests: FxHashSet<(usize, Span)>,
    /// The expressions whose failure COALESCE or BOUND allows for.
    pub caught: FxHashSet<Span>,
    /// The variables in a branch of IF whose condition tests another, so that any of their values may be kept out.
    pub guarded: FxHashSet<Span>,
}

impl Conditions {
    pub fn new<'a>(context: &Context<'a>, sites: &Sites<'a>, origins: usize) -> Self {
        let mut conditions = Self { tests: vec![Tests::empty(); origins], ..Self::default() };
        conditions.note_tests(context, sites);
        conditions
    }

    fn note_tests<'a>(&mut self, context: &Context<'a>, sites: &Sites<'a>) {
        let mut conditions: Vec<_> = context.selects().flat_map(|select| &select.having).collect();
        for element in &context.elements {
            if let Element::Filter(condition) | Element::Exists(condition) = element {
                conditions.push(condition);
            }
        }
        for expression in &context.expressions {
            match call(expression) {
                Some(("IF", [condition, branches @ ..])) => {
                    conditions.push(condition);
                    self.guard(condition, branches);
                }
                Some(("COALESCE", [tried @ .., _])) => tried.iter().for_each(|one| self.catch(sites, one, 0)),
                Some(("BOUND" | "ISIRI" | "ISURI" | "ISLITERAL" | "ISNUMERIC", [tried])) => self.catch(sites, tried, 0),
                _ => {}
            }
        }
        conditions.into_iter().for_each(|condition| self.condition(sites, condition, condition.span));
    }

    fn guard(&mut self, condition: &Expression, branches: &[Expression]) {
        let tested: FxHashSet<_> = variables(condition).iter().map(|term| term.variable()).collect();
        let is_guarded = |term: &&Term| tested.iter().any(|name| *name != term.variable());
        self.guarded.extend(branches.iter().flat_map(variables).filter(is_guarded).map(|term| term.span));
    }

    fn catch<'a>(&mut self, sites: &Sites<'a>, expression: &'a Expression, depth: usize) {
        let mut inner = Vec::new();
        expression.walk(&mut |item| {
            let Item::Expression(expression) = item else { return false };
            let is_new = self.caught.insert(expression.span);
            inner.extend(expression.term().filter(|_| is_new && depth < limits::rules::TRACED_CHAIN.most));
            is_new
        });
        let binders = inner.into_iter().flat_map(|term| sites.of(term)).map(|site| &site.binder);
        let bound: Vec<_> =
            binders.filter_map(|one| if let Binder::Expression(bound) = one { Some(*bound) } else { None }).collect();
        bound.into_iter().for_each(|bound| self.catch(sites, bound, depth + 1));
    }

    fn condition<'a>(&mut self, sites: &Sites<'a>, condition: &'a Expression, whole: Span) {
        let is_nothing =
            |one: &Expression| one.term().and_then(Term::literal).is_some_and(|one| matches!(one.value(), "" | "0"));
        let (tested, tests) = match &condition.kind {
            ExpressionKind::Apply(Operator::And | Operator::Or | Operator::Not, parts) => {
                return parts.iter().for_each(|part| self.condition(sites, part, whole));
            }
            ExpressionKind::Apply(Operator::BuiltIn("BOUND"), _) => return,
            ExpressionKind::Apply(Operator::Equal | Operator::NotEqual | Operator::Order { .. }, sides)
                if let [left, right] = &sides[..]
                    && (is_nothing(left) || is_nothing(right)) =>
            {
                (if is_nothing(left) { right } else { left }, Tests::EMPTINESS)
            }
            _ => (condition, Tests::ANY_OTHER),
        };
        for (origin, tests) in origins(sites, tested, tests) {
            self.tests[origin] |= tests;
            self.emptiness_tests.extend((tests == Tests::EMPTINESS).then_some((origin, whole)));
        }
    }
}

/// Each origin that an expression depends on in any way.
pub fn origins<'a>(sites: &Sites<'a>, expression: &'a Expression, tests: Tests) -> Vec<(usize, Tests)> {
    let mut found = Found::default();
    each_origin(sites, expression, tests, 0, &mut found);
    found.origins
}

#[derive(Default)]
struct Found {
    origins: Vec<(usize, Tests)>,
    /// Each BIND is followed once.
    followed: FxHashSet<(Span, Tests)>,
}

fn each_origin<'a>(sites: &Sites<'a>, expression: &'a Expression, tests: Tests, depth: usize, found: &mut Found) {
    let mut variable = |term: &'a Term| {
        for site in sites.of(term).filter(|_| sites.spend(depth)) {
            match site.binder {
                Binder::Origin(origin) => found.origins.push((origin, tests)),
                Binder::Expression(bound) if found.followed.insert((site.span, tests)) => {
                    each_origin(sites, bound, tests, depth + 1, found)
                }
                _ => {}
            }
        }
    };
    match &expression.kind {
        ExpressionKind::Term(term) => variable(term),
        ExpressionKind::Exists { body, .. } => body.walk(&mut |item| {
            match item {
                Item::Element(Element::Triples(triples)) => {
                    triples.iter().flat_map(|triple| triple.terms()).for_each(&mut variable)
                }
                Item::Expression(inner) => inner.term().into_iter().for_each(&mut variable),
                Item::Element(_) => {}
            }
            true
        }),
        ExpressionKind::Apply(_, operands) => {
            let is_cast = cast(expression).is_some_and(|(datatype, _)| datatype != "string");
            let tests = if is_cast { Tests::ITS_CAST } else { tests };
            operands.iter().for_each(|operand| each_origin(sites, operand, tests, depth + 1, found));
        }
    }
}
