//! Where a query tests the values of its sources, or allows for their failure.

use rustc_hash::FxHashSet;

use super::calls::{call, cast, variables};
use super::sites::{Binder, Sites};
use crate::algebra::Op;
use crate::base::limits;
use crate::base::text::Span;
use crate::rules::context::Context;
use crate::syntax::ast::{Expression, ExpressionKind, Operator, Term};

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
        let mut found = Self { tests: vec![Tests::empty(); origins], ..Self::default() };
        let bare = context.ops().filter(|op| matches!(op, Op::Filter(_))).filter_map(Op::expression);
        for condition in context.selects().flat_map(|select| &select.having).chain(context.filters()).chain(bare) {
            found.condition(sites, condition, condition.span);
        }
        for expression in &context.expressions {
            match call(expression) {
                Some(("IF", [condition, branches @ ..])) => {
                    found.condition(sites, condition, condition.span);
                    found.guard(condition, branches);
                }
                Some(
                    ("COALESCE", [tried @ .., _]) | ("BOUND" | "ISIRI" | "ISURI" | "ISLITERAL" | "ISNUMERIC", tried),
                ) => {
                    for one in tried {
                        found.catch(sites, one, 0);
                    }
                }
                _ => {}
            }
        }
        found
    }

    fn guard(&mut self, condition: &Expression, branches: &[Expression]) {
        let tested: FxHashSet<_> = variables(condition).iter().map(|term| term.variable()).collect();
        let is_guarded = |term: &&Term| tested.iter().any(|name| *name != term.variable());
        self.guarded.extend(branches.iter().flat_map(variables).filter(is_guarded).map(|term| term.span));
    }

    fn catch<'a>(&mut self, sites: &Sites<'a>, expression: &'a Expression, depth: usize) {
        if self.caught.contains(&expression.span) {
            return;
        }
        let parts = expression.parts();
        self.caught.extend(parts.iter().map(|part| part.span));
        for site in parts.iter().filter_map(|part| part.term()).flat_map(|term| sites.of(term)) {
            if let Binder::Expression(bound) = site.binder
                && depth < limits::rules::TRACED_CHAIN.most
            {
                self.catch(sites, bound, depth + 1);
            }
        }
    }

    fn condition<'a>(&mut self, sites: &Sites<'a>, condition: &'a Expression, whole: Span) {
        let is_nothing =
            |one: &Expression| one.term().and_then(Term::literal).is_some_and(|one| matches!(one.value(), "" | "0"));
        let (tested, tests) = match &condition.kind {
            ExpressionKind::Apply(Operator::And | Operator::Or | Operator::Not, parts) => {
                for part in parts {
                    self.condition(sites, part, whole);
                }
                return;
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
    if let ExpressionKind::Apply(_, operands) = &expression.kind {
        let is_cast = cast(expression).is_some_and(|(datatype, _)| datatype != "string");
        for operand in operands {
            each_origin(sites, operand, if is_cast { Tests::ITS_CAST } else { tests }, depth + 1, found);
        }
        return;
    }
    // It is one term, or an EXISTS with all those of its pattern.
    for site in sites.context.terms_in(expression.span).iter().flat_map(|term| sites.of(term)) {
        match site.binder {
            _ if !sites.spend(depth) => return,
            Binder::Origin(origin) => found.origins.push((origin, tests)),
            Binder::Expression(bound) if found.followed.insert((site.span, tests)) => {
                each_origin(sites, bound, tests, depth + 1, found)
            }
            _ => {}
        }
    }
}
