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
use crate::rules::rule::Rule;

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
    match kind {
        PartKind::Where => clash,
        PartKind::Apart => clash.note("the query can still return a row, without what this pattern would bind"),
        PartKind::Optional => dead_optional::explain(clash, keyword),
        PartKind::Branch => dead_branch::explain(clash, keyword),
        PartKind::Minus => dead_minus::explain(clash, keyword),
        PartKind::NotExists => dead_not_exists::explain(clash, keyword),
        PartKind::Exists => dead_exists::explain(clash, keyword),
    }
}
