//! Each output format is a function from the same reports to a writer.

mod checked;
pub mod concise;
pub mod github;
pub mod json;
mod message;
pub mod sarif;
pub mod sources;
mod summary;
pub mod text;

pub use self::checked::Checked;
pub use self::message::{full_message, unchecked_message};
pub use self::summary::{left_out, summary};
