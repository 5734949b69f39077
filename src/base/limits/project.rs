//! What bounds the work around a check.
#![allow(missing_docs, reason = "each limit says what it counts, and why")]

limits! {
    ROUNDS = 1_000_000, "combinations of values", "Each is a run of the query. More are refused.";
    CHECKED_ROUNDS = 64, "combinations of values that are checked",
        "Each is a check of its own. Of more, an even spread is checked, and the rest is said to be unchecked.";
    SOURCE = 64 << 20, "bytes in a source that is read unasked",
        "A check should take a moment. A larger one is listed as not read, and `--sources` reads it.";
    SAMPLE_PATHS = 10_000, "paths that one `*` of a sample leads to",
        "Links in a circle would lead to ever more. The first in the order of names are taken.";
    REPAIR_PASSES = 10, "passes of `--fix` over a query",
        "One repair can bring another to light. What is left is reported, and the next run repairs it.";
    SNIFFED = 1 << 20, "bytes of a `.ru` or `.fx` file, to tell whether it is a query", "Its start shows its language.";
    SEARCHED = 32 << 20, "bytes of a program or a document, to tell whether it mentions the engine",
        "A folder may hold gigabytes of Turtle. One that does, and is longer than a query may be, is said to be unchecked.";
    SECONDS = 60, "seconds for a file or a pattern", "Past it the verdict is unknown. `--timeout` sets another.";
    EDITOR_SECONDS = 10, "seconds for a check in the editor", "Someone is waiting at the keyboard.";
    MESSAGE = 64 << 20, "bytes in a message from the editor",
        "It holds the longest query with every character escaped. A longer one is refused.";
}
