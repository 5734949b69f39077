//! Runs a query on its sources, as the engine does. `docs/running.md` tells how, and what is refused.

pub mod count;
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
pub mod tally;
pub mod write;

pub use self::graph::Records;
pub use self::output::{Encode, Quad};
pub use self::planner::Mode;
pub use self::table::Var;
