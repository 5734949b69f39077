//! What every front end needs around a check.

pub mod foreign;
mod parameters;
pub mod rounds;
mod rounds_check;
