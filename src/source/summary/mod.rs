//! What is kept of a source after one pass: its distinct paths, and a bounded account of the values at each.

mod census;
pub mod merge;
mod recorder;
mod summariser;
mod tree;
mod values;

pub use self::census::{Census, fingerprint};
pub use self::summariser::{Layout, Summariser};
pub use self::tree::{Name, Numbers, Path, PathId, PathStep, Sheet, Slot, Summary, TopRow};
#[cfg(feature = "spreadsheets")]
pub use self::values::Example;
pub use self::values::Values;
pub use super::event::Oddities;
pub use super::traits::Traits;
