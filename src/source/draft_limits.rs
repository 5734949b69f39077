//! How much of a file `shape` and `new` take on.

use crate::base::limits::Limit;

pub const SECONDS: Limit = Limit {
    most: 5,
    what: "seconds, and one more for each 10 MB of text or 500 kB of a workbook",
    why: "It is for the whole command, which then fails. `--timeout` sets another.",
};
pub const START: Limit = Limit {
    most: 128 << 10,
    what: "bytes from which a format, a delimiter or a charset is told",
    why: "The rest is read with the options that these show. For a charset, only words beyond ASCII count.",
};
pub const ROWS: Limit = Limit {
    most: 100,
    what: "rows at the top of a table that are compared to find its header",
    why: "With no header among them, the columns are numbered, and a note says so.",
};
pub const TOP_CELLS: Limit = Limit {
    most: 1_000_000,
    what: "cells at the tops of the sheets of a workbook",
    why: "They are kept in memory. The header of a later sheet is not looked for, and a note says so.",
};
pub const DEPTH: Limit = Limit {
    most: 24,
    what: "levels of a shape",
    why: "Each can take two groups in a draft, and a query can be nested only so deep. A note says that there are more.",
};
pub const DRAFTED_PATHS: Limit = Limit {
    most: 1000,
    what: "paths in a draft",
    why: "A longer query is of no use to read or to run. It has the topmost, and says how many are left.",
};
pub const DRAWN_PATHS: Limit =
    Limit { most: 60, what: "paths in a drawing", why: "So many fit on two screens. It says how many are left." };
