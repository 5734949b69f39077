//! What a FILTER or VALUES says of the sort of a term. Leaving one out only allows more.

use super::cases::{Case, Expander};
use crate::algebra::filters::tested_classes;
use crate::base::vocabulary::{FX_ROOT, RDF_TYPE};
use crate::function::table;
use crate::model::bgp::{Classes, Fact, NodeId};
use crate::syntax::ast::{Expression, ExpressionKind, Operator, Term};

/// These fail on a first argument that is no literal.
const ON_LITERALS: [&str; 9] =
    ["REGEX", "CONTAINS", "STRSTARTS", "STRENDS", "STRLEN", "LCASE", "UCASE", "DATATYPE", "LANG"];

impl<'q> Expander<'q, '_> {
    /// Adds what follows from the truth of a condition.
    pub(super) fn condition(&mut self, condition: &'q Expression, case: &mut Case<'q>) {
        self.arguments(condition, case);
        if self.test(condition, true, case).is_none() {
            for part in condition.parts() {
                case.vague.extend(node_of(part, case).map(|node| (node, condition.span)));
            }
        }
    }

    /// `None` if the test is not understood.
    fn test(&mut self, test: &'q Expression, holds: bool, case: &mut Case<'q>) -> Option<()> {
        let ExpressionKind::Apply(operator, operands) = &test.kind else { return None };
        let sort = match (operator, &operands[..]) {
            (Operator::Not, [inner]) => return self.test(inner, !holds, case),
            (Operator::Equal | Operator::NotEqual | Operator::BuiltIn("SAMETERM"), [left, right]) => {
                let (left, right) = if node_of(left, case).is_some() { (left, right) } else { (right, left) };
                return self.among(left, [right], holds != matches!(operator, Operator::NotEqual), case);
            }
            (Operator::In | Operator::NotIn, [sought, list @ ..]) => {
                return self.among(sought, list, holds == matches!(operator, Operator::In), case);
            }
            _ => tested_classes(operator).filter(|&(_, is_exact)| holds || is_exact)?.0,
        };
        let node = node_of(operands.first()?, case)?;
        self.assume(case, Fact::Is(node, if holds { sort } else { !sort }));
        Some(())
    }

    fn among(
        &mut self,
        sought: &Expression,
        list: impl IntoIterator<Item = &'q Expression>,
        is_among: bool,
        case: &mut Case<'q>,
    ) -> Option<()> {
        let node = node_of(sought, case)?;
        let terms: Vec<_> = list.into_iter().map(Expression::term).collect::<Option<_>>()?;
        match terms[..] {
            [other] if is_among && let Some(&other) = case.bound.get(&other.kind) => {
                self.assume(case, Fact::Same(node, other));
            }
            // Literals are compared by value.
            _ if is_among && terms.iter().all(|term| term.literal().is_some()) => {
                self.assume(case, Fact::Is(node, Classes::LITERAL));
            }
            _ if is_among => self.one_of(node, &terms, case),
            _ => {
                let alone = terms.iter().filter_map(|term| term.iri()).filter(|iri| [RDF_TYPE, FX_ROOT].contains(iri));
                self.assume(case, Fact::Is(node, !alone.map(Classes::of_iri).collect::<Classes>()));
            }
        }
        Some(())
    }

    pub(super) fn one_of(&mut self, node: NodeId, terms: &[&Term], case: &mut Case<'q>) {
        let classes = |term: &&Term| match (term.iri(), term.literal()) {
            (Some(iri), _) => Classes::of_iri_anywhere(iri),
            (_, Some(_)) => Classes::LITERAL,
            _ => Classes::all(),
        };
        let only = if let [only] = terms { self.constant(only) } else { None };
        let sort = Fact::Is(node, terms.iter().map(classes).collect());
        self.assume(case, only.map_or(sort, |only| Fact::Same(node, only)));
    }

    /// An argument of the wrong sort is an error, which fails a condition unless something catches it.
    fn arguments(&mut self, expression: &Expression, case: &mut Case<'q>) {
        let ExpressionKind::Apply(operator, operands) = &expression.kind else { return };
        let (sort, count) = match operator {
            Operator::Order { .. } | Operator::Plus | Operator::Arithmetic(_) | Operator::Sign { .. } => {
                (Classes::LITERAL, operands.len())
            }
            Operator::BuiltIn(name) if ON_LITERALS.contains(name) => (Classes::LITERAL, 1),
            Operator::Function(name) if name.iri().is_some_and(table::takes_a_slot) => (Classes::NUMBERED, 1),
            Operator::Not | Operator::Equal | Operator::NotEqual => (Classes::all(), 0),
            _ => return,
        };
        for (index, operand) in operands.iter().enumerate() {
            match node_of(operand, case) {
                Some(node) if index < count => self.assume(case, Fact::Is(node, sort)),
                _ => self.arguments(operand, case),
            }
        }
    }
}

fn node_of(expression: &Expression, case: &Case) -> Option<NodeId> {
    case.bound.get(&expression.term()?.kind).copied()
}
