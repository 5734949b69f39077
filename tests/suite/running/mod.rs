//! Running queries: against the engine's answers, the standard's tests, and itself.

mod plans;
pub mod random;
pub mod results;
mod shared;
