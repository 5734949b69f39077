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
        "Each takes 8 bytes. Past it a count of distinct values is \"at least\", nothing is called a key, and a draft is checked only in part.";
    MEMORY = 512 << 20, "bytes of memory for the run of a draft", "Past it the draft is not checked, and a note says so.";
    JOINED_COLUMNS = 200, "columns of a file that are tried as the key of a join",
        "Each is compared with each of the other file. A note says that there are more.";
    JOINED_CELLS = 3_000_000, "cells of a file that are compared to find the key of a join",
        "Each takes up to 80 bytes. The key is chosen from the first rows, and a note says so.";
    DEPTH = 24, "levels of a shape",
        "Each can take two groups in a draft, and a query can be nested only so deep. A note says that there are more.";
    DRAFTED_PATHS = 1000, "paths in a draft",
        "A longer query is of no use to read or to run. It has the topmost, and says how many are left.";
    DRAWN_PATHS = 60, "paths in a drawing", "So many fit on two screens. It says how many are left.";
}
