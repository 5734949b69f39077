//! Whether a block gives the same rows when the engine runs it on one item of its source at a time.
//!
//! `docs/streaming.md` states the criterion, and why it is sound.

mod answer;
mod around;
mod breach;
mod cases;
mod conditions;
mod cut;
mod decide;
mod example;
pub mod item;
mod obstacle;
mod paths;
mod places;
mod question;
mod rewrite;
mod search;
mod selection;
mod uses;
mod wording;
mod work;

pub use self::answer::{Answer, Harm, Sliceable};
pub use self::decide::Subject;
pub use self::example::Example;
pub use self::uses::Mentions;
pub use self::work::Work;
