//! Clashes with the source itself: inline `content` always, and files with `--sources`.

pub mod data_mismatch;
pub mod explain;
pub mod misplaced_key;
mod nothing_selected;
mod relocate;
pub mod source_encoding;
pub mod source_malformed;
pub mod source_missing;
mod source_not_read;
pub mod unknown_key;
pub mod wrong_delimiter;

use crate::rules::context::Check;
use crate::rules::rule::Rule;

pub static ALL: &[&Rule] = &[
    &unknown_key::UNKNOWN_KEY,
    &misplaced_key::MISPLACED_KEY,
    &wrong_delimiter::WRONG_DELIMITER,
    &data_mismatch::DATA_MISMATCH,
    &source_missing::SOURCE_MISSING,
    &source_malformed::SOURCE_MALFORMED,
    &source_encoding::SOURCE_ENCODING,
    &source_not_read::SOURCE_NOT_READ,
    &nothing_selected::NOTHING_SELECTED,
];

pub const CHECKS: &[Check] = &[
    source_missing::check,
    source_malformed::check,
    source_encoding::check,
    source_not_read::check,
    nothing_selected::check,
    wrong_delimiter::check,
];

/// Where a block may read several files, one file is enough for a finding of these.
pub static ABOUT_ONE_FILE: &[&Rule] = &[
    &source_missing::SOURCE_MISSING,
    &source_malformed::SOURCE_MALFORMED,
    &source_encoding::SOURCE_ENCODING,
    &source_not_read::SOURCE_NOT_READ,
    &crate::rules::input::timeout::TIMEOUT,
];

/// These say that a whole source is not what its block takes it for.
pub static MISREAD: &[&Rule] = &[
    &wrong_delimiter::WRONG_DELIMITER,
    &source_malformed::SOURCE_MALFORMED,
    &source_encoding::SOURCE_ENCODING,
    &nothing_selected::NOTHING_SELECTED,
];
