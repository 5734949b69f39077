//! Parts of a query that never match, although the rest can.

pub mod dead_branch;
pub mod dead_exists;
pub mod dead_minus;
pub mod dead_not_exists;
pub mod dead_optional;

use crate::algebra::PartKind;
use crate::base::text::Span;
use crate::rules::context::Check;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity};

pub static ALL: &[&Rule] = &[
    &dead_optional::DEAD_OPTIONAL,
    &dead_branch::DEAD_BRANCH,
    &dead_minus::DEAD_MINUS,
    &dead_not_exists::DEAD_NOT_EXISTS,
    &dead_exists::DEAD_EXISTS,
];

pub const CHECKS: &[Check] = &[dead_minus::check];

/// Turns the finding about a clash into one about the part that it kills.
pub fn explain(clash: Diagnostic, kind: PartKind, keyword: Span) -> Diagnostic {
    let (rule, what, act) = match kind {
        PartKind::Where => return clash,
        PartKind::Apart => return clash.note("the query can still return a row, without what this pattern would bind"),
        PartKind::Optional => (&dead_optional::DEAD_OPTIONAL, "this OPTIONAL", "match"),
        PartKind::Branch => (&dead_branch::DEAD_BRANCH, "this UNION branch", "match"),
        PartKind::Minus => (&dead_minus::DEAD_MINUS, "this MINUS", "remove anything"),
        PartKind::NotExists => (&dead_not_exists::DEAD_NOT_EXISTS, "this NOT EXISTS", "remove anything"),
        PartKind::Exists => (&dead_exists::DEAD_EXISTS, "this EXISTS", "be true"),
    };
    let never = if clash.severity == Severity::Error { "can never" } else { "is unlikely to" };
    let message = format!("{what} {never} {act}: {}", clash.message);
    Diagnostic { rule, cause: Some(clash.rule), message, ..clash }.label(keyword, format!("{never} {act}"))
}
