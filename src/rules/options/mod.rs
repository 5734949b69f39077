//! Mistakes in a block's options.

pub mod deletes_files;
pub mod file_url;
pub mod option_conflict;
pub mod option_not_literal;
pub mod option_other_format;
pub mod option_unbound;
pub mod option_value;
pub mod options_dropped;
pub mod options_outside_service;
pub mod service_iri;
pub mod unknown_format;
pub mod unknown_option;
pub mod unloaded_triples;

use crate::rules::context::Check;
use crate::rules::rule::Rule;

pub static ALL: &[&Rule] = &[
    &deletes_files::DELETES_FILES,
    &unknown_option::UNKNOWN_OPTION,
    &option_value::OPTION_VALUE,
    &option_not_literal::OPTION_NOT_LITERAL,
    &option_other_format::OPTION_OTHER_FORMAT,
    &option_conflict::OPTION_CONFLICT,
    &option_unbound::OPTION_UNBOUND,
    &options_outside_service::OPTIONS_OUTSIDE_SERVICE,
    &options_dropped::OPTIONS_DROPPED,
    &service_iri::SERVICE_IRI,
    &file_url::FILE_URL,
    &unknown_format::UNKNOWN_FORMAT,
    &unloaded_triples::UNLOADED_TRIPLES,
];

pub const CHECKS: &[Check] = &[
    unknown_option::check,
    option_value::check,
    option_not_literal::check,
    option_other_format::check,
    option_conflict::check,
    options_outside_service::check,
    options_dropped::check,
    service_iri::check,
    file_url::check,
    option_unbound::check,
    unknown_format::check,
    unloaded_triples::check,
];
