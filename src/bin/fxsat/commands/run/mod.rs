//! `fxsat run`

mod command;
mod names;
mod output;
mod plan;
mod sources;

pub use self::command::run;
