//! Blocks that are sliced and should not be, and the other way round.

mod advice;
mod large_source;
mod unsliceable;

pub use self::advice::{answer, needs_source, option_edits, place};
use crate::rules::context::Check;
use crate::rules::rule::Rule;

pub static ALL: &[&Rule] = &[&unsliceable::UNSLICEABLE, &large_source::LARGE_SOURCE];

pub const CHECKS: &[Check] = &[unsliceable::check, large_source::check];
