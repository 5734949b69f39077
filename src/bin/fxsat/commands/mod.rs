//! One file for each subcommand, and what those that take a single input share.

pub mod check;
mod chosen;
pub mod cnf;
pub mod count;
pub mod explain;
pub mod man;
pub mod run;
pub mod shape;
pub mod solutions;
pub mod stream;
pub mod why;
pub mod witness;
