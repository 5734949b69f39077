//! The calls in an expression, by the names that the rules know them by.

use crate::base::vocabulary::{XSD, engine_name};
use crate::syntax::ast::{Expression, ExpressionKind, Operator};

/// The name and the operands of a built-in function, of one in `fx:`, or of `+`.
pub fn call(expression: &Expression) -> Option<(&str, &[Expression])> {
    match &expression.kind {
        ExpressionKind::Apply(Operator::BuiltIn(name), operands) => Some((name, operands)),
        ExpressionKind::Apply(Operator::Plus, operands) => Some(("+", operands)),
        ExpressionKind::Apply(Operator::Function(name), operands) => Some((engine_name(name.iri()?)?, operands)),
        _ => None,
    }
}

/// The name of the type in `xsd:`, and the operands.
pub fn cast(expression: &Expression) -> Option<(&str, &[Expression])> {
    let ExpressionKind::Apply(Operator::Function(name), operands) = &expression.kind else { return None };
    Some((name.iri()?.strip_prefix(XSD)?, operands))
}

/// The pieces that a call makes an IRI of.
pub fn iri_pieces(expression: &Expression) -> Option<&[Expression]> {
    match call(expression)? {
        ("IRI" | "URI", operands @ [_]) | ("entity", operands) => Some(operands),
        _ => None,
    }
}

pub fn constant(expression: &Expression) -> Option<&str> {
    match call(expression) {
        Some(("STR", [inner])) => inner.term()?.text(),
        _ => expression.term()?.text(),
    }
}
