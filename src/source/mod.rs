//! Reads a block's source as the engine would, and keeps only a summary of it.
//!
//! A reader in `read` makes a [`summary`] in one pass. That serves all blocks that read the file in the same way;
//! `surveyor` turns it into the [`Survey`] of one block on one build of the engine.

mod access;
mod cache;
mod fault;
mod loader;
mod read;
mod select;
mod status;
pub mod summary;
mod survey;
mod surveyor;
pub mod write;

pub use self::access::Sources;
pub use self::cache::SourceCache;
pub use self::fault::{Fault, Shift};
pub use self::loader::{INDIRECT, Loaded, Loader, has_reader, local_path};
pub use self::read::charset;
pub use self::select::{expressions, matches, obstacle, with_descendants};
pub use self::status::SourceStatus;
pub use self::survey::Survey;
