//! Where the rows of a query go, and the causes.

mod answer;
mod ask;
mod rank;

pub use self::answer::{Cause, Funnel};
pub use self::ask::why;
