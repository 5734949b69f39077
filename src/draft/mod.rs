//! Shows the graph that the engine makes of a source, and drafts a query that reads it.
//!
//! `look` finds the options and reads the source into a `tree`. `draw` shows that, `pattern` walks it, and `compose`
//! makes a query of one pattern or of the two of a `join`. `audit` runs that, and counts what it gives.

mod audit;
mod charset;
mod column;
mod compose;
mod draw;
mod fold;
mod group;
mod header;
mod in_query;
mod join;
mod keys;
mod lists;
mod look;
mod mapping;
mod meeting;
mod outline;
mod part;
mod pattern;
mod query;
mod shape;
mod sniff;
mod spelling;
mod table;
mod tree;
mod trial;
mod variables;
mod workbook;

pub use self::audit::DraftCheck;
pub use self::compose::{Draft, DraftForm};
pub use self::in_query::InQuery;
pub use self::outline::values;
pub use self::shape::SourceShape;
