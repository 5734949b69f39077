//! Java's regular expressions.

mod class;
mod cursor;
mod property;
pub mod replacement;
mod translate;

pub use self::cursor::{Flags, Flaw};
pub use self::translate::{Purpose, translate};
