//! The code of the functions in `fx:`. Each is given only such arguments as the table allows.

pub mod distance;
pub mod engine;
pub mod methods;
pub mod slot;
pub mod tags;
pub mod url;
pub mod words;
