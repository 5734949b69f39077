//! What is kept of a source after one pass: its distinct paths, and a bounded account of the values at each.

pub mod merge;
mod recorder;
mod traits;
mod tree;
mod values;

pub use self::recorder::{Open, Place, Recorder};
pub use self::traits::Traits;
pub use self::tree::{Name, Numbers, Oddities, Path, PathId, Sheet, Slot, Step, Summary, TopRow};
pub use self::values::{Example, Values};
