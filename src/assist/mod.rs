//! Help at one place in a query that is being written: completion, a description, and a pattern to insert.
//!
//! `mend` makes the text parse, `cursor` finds what surrounds the place, and `focus` asks the solver.

mod complete;
mod context;
mod cursor;
mod describe;
mod focus;
mod insert;
mod mend;
mod names;
mod offer;
mod options;
mod real_values;
mod whereabouts;
mod word;

pub use self::complete::complete;
pub use self::describe::describe;
pub use self::insert::insert_pattern;
pub use self::offer::{Completion, CompletionKind};
