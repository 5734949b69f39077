//! Shows the graph that the engine makes of a source, and drafts a query that reads it.
//!
//! `look` finds the options and reads the source into a `tree`. `draw` shows that, and `pattern` and `query` walk it.

mod charset;
mod draw;
mod fold;
mod group;
mod header;
mod in_query;
mod keys;
mod lists;
mod look;
mod outline;
mod part;
mod pattern;
mod query;
mod shape;
mod sniff;
mod spelling;
mod table;
mod tree;
mod variables;
mod workbook;

pub use self::in_query::InQuery;
pub use self::outline::values;
pub use self::shape::SourceShape;
