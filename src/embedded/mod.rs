//! Finds the queries inside programs and documents, and remembers where each of their characters is written.
//!
//! Each language has a reader that gives its strings. None builds a tree, so a file that is half typed, or in a newer
//! dialect, is read too.

pub mod find;
pub mod host;
mod markdown;
mod notebook;
mod program;
pub mod query;
mod quoting;
pub mod settings;
mod shell;
mod templates;
pub mod traced;
mod turtle;
mod yaml;
