//! The code of SPARQL's own functions. Each is given as many arguments as the table allows.

pub mod cast;
pub mod fresh;
pub mod hash;
pub mod iri;
pub mod matching;
pub mod node;
pub mod text;
pub mod time;
