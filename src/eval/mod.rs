//! Runs a query on its sources, as the engine does. `docs/running.md` tells how, and what is refused.

mod exec;
mod graph;
mod halt;
mod memory;
mod output;
mod plan;
mod planner;
mod read;
pub mod run;
mod table;
pub mod write;

pub use self::output::{Encode, Quad};
pub use self::planner::Mode;
