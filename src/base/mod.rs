//! What every other part needs: text and spans, the vocabulary, spelling, limits and errors.

pub mod budget;
pub mod error;
pub mod gap;
pub mod limits;
pub mod nest;
pub mod sieve;
pub mod spelling;
pub mod text;
pub mod vocabulary;
