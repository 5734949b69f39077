//! Slips that leave a query running, but make it give something else than was meant.

pub mod namespace_end;
pub mod prefix_mismatch;
pub mod repeated_prefix;
pub mod repeated_triple;
pub mod same_iri;
pub mod self_reference;
pub mod similar_iris;
pub mod unexpanded_prefix;
pub mod unknown_term;
pub mod unused_value;
pub mod url_as_string;

use crate::rules::context::Check;
use crate::rules::rule::Rule;

pub static ALL: &[&Rule] = &[
    &repeated_triple::REPEATED_TRIPLE,
    &self_reference::SELF_REFERENCE,
    &unused_value::UNUSED_VALUE,
    &url_as_string::URL_AS_STRING,
    &similar_iris::SIMILAR_IRIS,
    &same_iri::SAME_IRI,
    &unknown_term::UNKNOWN_TERM,
    &prefix_mismatch::PREFIX_MISMATCH,
    &repeated_prefix::REPEATED_PREFIX,
    &unexpanded_prefix::UNEXPANDED_PREFIX,
    &namespace_end::NAMESPACE_END,
];

pub const CHECKS: &[Check] = &[
    self_reference::check,
    unknown_term::check,
    prefix_mismatch::check,
    unexpanded_prefix::check,
    namespace_end::check,
];

pub const HINTS: &[Check] = &[
    repeated_triple::check,
    unused_value::check,
    url_as_string::check,
    similar_iris::check,
    same_iri::check,
    repeated_prefix::check,
];
