//! A compact graph: each term once, and triples of numbers in sorted lists.

mod dataset;
mod file;
mod index;
mod terms;

pub use self::dataset::{Builder, Dataset, Graph};
pub use self::file::{File, Records};
pub use self::index::Triple;
pub use self::terms::{Id, Kind, Terms};
