//! A result as bytes, spelt as the engine spells it. Any thread turns rows into a batch, and one joins the batches.

mod blanks;
mod data;
mod document;
mod escape;
pub mod format;
mod graph;
mod rows;
mod table;
mod terms;
