//! The code of Jena's own functions, in `afn:`, `fn:` and `math:`, unless they are SPARQL's under another name.

pub mod format;
pub mod general;
pub mod math;
