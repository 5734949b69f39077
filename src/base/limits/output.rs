//! What the writers of results hold in memory.

limits! {
    TABLE = 256 << 20, "bytes of rows in the format `text`",
        "All are held, to fit the columns to them. More are refused.";
    NUMBERED_BLANKS = 100_000, "blank nodes in rows that are named `b0`, `b1` and so on",
        "Each is remembered. Later ones get longer names, which are as distinct.";
}
