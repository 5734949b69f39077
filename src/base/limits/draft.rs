//! How much of a file `shape` and `new` take on.

limits! {
    SECONDS = 5, "seconds, and one more for each 10 MB of text or 500 kB of a workbook",
        "It is for the whole command, which then fails. `--timeout` sets another.";
    START = 128 << 10, "bytes from which a format, a delimiter or a charset is told",
        "The rest is read with the options that these show. For a charset, only words beyond ASCII count.";
    ROWS = 100, "rows at the top of a table that are compared to find its header",
        "With no header among them, the columns are numbered, and a note says so.";
    TOP_CELLS = 1_000_000, "cells at the tops of the sheets of a workbook",
        "They are kept in memory. The header of a later sheet is not looked for, and a note says so.";
    COUNTED_VALUES = 16_000_000, "values that are told apart",
        "Each takes 8 bytes. Past it a count of distinct values is \"at least\", and nothing is called a key.";
    DEPTH = 24, "levels of a shape",
        "Each can take two groups in a draft, and a query can be nested only so deep. A note says that there are more.";
    DRAFTED_PATHS = 1000, "paths in a draft",
        "A longer query is of no use to read or to run. It has the topmost, and says how many are left.";
    DRAWN_PATHS = 60, "paths in a drawing", "So many fit on two screens. It says how many are left.";
}
