//! The functions and operators of SPARQL and of the engine: one table, and their code as Jena 5.1 has it on Java 17.

pub mod aggregate;
pub mod arithmetic;
pub mod call;
pub mod compare;
pub mod context;
pub mod datatype;
pub mod datum;
mod digits;
mod entry;
mod extension;
pub mod failure;
pub mod java;
mod jena;
pub mod language;
#[cfg(test)]
mod recorded;
pub mod regex;
pub mod signature;
mod standard;
pub mod table;
pub mod term;
pub mod value;

pub use self::entry::{Function, Kind, Parameter};

pub use self::standard::iri::is_valid as is_valid_iri;
