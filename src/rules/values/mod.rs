//! What a query will do to the values of its sources. `origins` finds them, and `flow` follows them to their uses.

mod absent_value;
pub mod calls;
mod conditions;
mod container_as_value;
mod disjoint_join;
mod dropped_rows;
mod empty_value;
mod failing_cast;
pub mod flow;
mod formula;
mod invalid_iri;
mod origins;
mod sites;

use self::flow::Flows;
use crate::rules::context::{Check, Context};
use crate::rules::diagnostic::Diagnostic;
use crate::rules::output::url_as_string;
use crate::rules::rule::Rule;

pub use self::empty_value::EMPTY_VALUE;
pub use self::failing_cast::FAILING_CAST;
pub use self::invalid_iri::INVALID_IRI;

pub static ALL: &[&Rule] = &[
    &INVALID_IRI,
    &FAILING_CAST,
    &EMPTY_VALUE,
    &absent_value::ABSENT_VALUE,
    &disjoint_join::DISJOINT_JOIN,
    &container_as_value::CONTAINER_AS_VALUE,
    &dropped_rows::DROPPED_ROWS,
];

pub const CHECKS: &[Check] = &[check];

fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    let Some(flows) = Flows::new(context) else { return };
    for check in [
        invalid_iri::check,
        failing_cast::check,
        empty_value::check,
        absent_value::check,
        disjoint_join::check,
        container_as_value::check,
        dropped_rows::check,
        formula::check,
        url_as_string::check_values,
    ] {
        check(&flows, diagnostics);
    }
    for gap in flows.sites.gaps(context.algebra.top.span) {
        context.leave_out(gap);
    }
}
