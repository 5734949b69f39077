//! What every front end needs around a check.

pub mod encoding;
pub mod foreign;
mod json;
mod parameters;
pub mod repair;
pub mod rounds;
mod rounds_check;
