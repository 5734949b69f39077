//! Java's regular expressions.

mod class;
mod cursor;
mod matcher;
mod property;
pub mod replacement;
mod translate;

pub use self::cursor::{Flags, Flaw};
pub use self::matcher::Regex;
pub use self::translate::{Purpose, translate};
