//! One formula for many patterns that may or may not hold, and for what else is said of their terms.
//!
//! Roles and kinds are clauses from the start, each behind its pattern's selector. What follows from equality
//! would take a clause for every pair of terms, so it is added only where a model breaks it.

mod alone;
mod ask;
mod atoms;
mod gates;
mod lemmas;
mod ordinal;
mod proof;
mod runs;
mod terms;

pub use self::alone::can_match;
pub use self::ask::{Oracle, Question};
pub use self::atoms::Term;
pub use self::gates::AtMostOne;
pub use self::ordinal::{Bound, Ordinal};
pub use self::runs::Run;
pub use self::terms::Joint;
