//! Running queries: against the engine's answers, the standard's tests, and itself.

mod counts;
mod fuzz;
mod plans;
mod programs;
pub mod random;
pub mod results;
mod shared;
