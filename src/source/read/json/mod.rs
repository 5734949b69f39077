//! JSON, whole or as `json.path` selects from it.

mod matches;
mod numbers;
mod parser;

pub use self::matches::{admit, read as read_matches};
pub use self::numbers::spell_double;
pub use self::parser::read;
