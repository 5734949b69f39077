//! Mistakes in names, variables and expressions.

pub mod argument_type;
pub mod bad_call;
pub mod bad_language_tag;
pub mod bad_regex;
mod call_site;
pub mod key_escaping;
pub mod namespace_typo;
pub mod number_literal;
pub mod property_as_function;
pub mod service_scheme;
pub mod triple_outside_service;
pub mod unbound_variable;
pub mod unknown_function;
pub mod unknown_property;
pub mod unused_bind;

use crate::rules::context::Check;
use crate::rules::rule::Rule;

pub static ALL: &[&Rule] = &[
    &service_scheme::SERVICE_SCHEME,
    &namespace_typo::NAMESPACE_TYPO,
    &unknown_function::UNKNOWN_FUNCTION,
    &unknown_property::UNKNOWN_PROPERTY,
    &property_as_function::PROPERTY_AS_FUNCTION,
    &key_escaping::KEY_ESCAPING,
    &unbound_variable::UNBOUND_VARIABLE,
    &unused_bind::UNUSED_BIND,
    &triple_outside_service::TRIPLE_OUTSIDE_SERVICE,
    &argument_type::ARGUMENT_TYPE,
    &bad_call::BAD_CALL,
    &bad_regex::BAD_REGEX,
    &bad_language_tag::BAD_LANGUAGE_TAG,
    &number_literal::NUMBER_LITERAL,
];

pub const CHECKS: &[Check] = &[
    unknown_function::check,
    unknown_property::check,
    key_escaping::check,
    unbound_variable::check,
    triple_outside_service::check,
    argument_type::check,
    bad_call::check,
    bad_regex::check,
    bad_language_tag::check,
    number_literal::check,
    property_as_function::check,
];

pub const HINTS: &[Check] = &[unused_bind::check];
