//! From a block's options to its graph: whole, or in batches of items.

mod collect;
mod extent;
mod keep;
mod keys;
mod open;
mod options;
mod rdf;
mod reach;

pub use self::collect::Batch;
pub use self::extent::Extent;
pub use self::keep::Keep;
pub use self::open::{Host, Opened, Reading, file_iri};
pub use self::options::{option_text, options_in};
pub use self::reach::{Edge, Key, Reach, Role, States};
