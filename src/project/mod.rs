//! What every front end needs around a check.

pub mod foreign;
