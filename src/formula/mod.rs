//! A whole query as one formula, whose models are the rows that it can have. `docs/encoding.md` gives the idea.
//!
//! Each lit is only ever tied to what is true of real rows. So what is not understood stays free, and a lit
//! that cannot hold is a proof.

mod binders;
mod certain_match;
mod conditions;
mod encoder;
mod groups;
mod record;
mod select;
mod statements;
mod triples;
mod values;

pub use self::encoder::Premises;
pub use self::record::{Hinge, QueryFormula, Record, Said, Seen};
