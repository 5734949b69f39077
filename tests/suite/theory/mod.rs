//! Bare patterns under the model: verdicts, cores, counts, listings, witnesses and formulas.

mod counts;
mod judge;
mod laws;
mod witnesses;

pub use self::counts::assert_table;
pub use self::witnesses::assert_witnessed;
