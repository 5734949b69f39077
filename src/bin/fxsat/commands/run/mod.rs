//! `fxsat run`

mod command;
mod names;
mod output;
mod plan;
pub mod runner;
mod sources;

pub use self::command::run;
