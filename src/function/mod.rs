//! The functions of SPARQL and of the engine: one table, and Java's ways that they rest on.

mod entry;
pub mod java;
pub mod language;
pub mod regex;
pub mod signature;
pub mod table;

pub use self::entry::{Function, Kind, Parameter};
