//! What bounds the counting of rows, in `check` and in `why`.

limits! {
    CHECKED_SOURCE = 2 << 20, "bytes of a source whose rows `check` counts to the end",
        "Counting takes ten times as long as the summary. `fxsat why` reads more.";
    CHECKED_PART = 25_000, "triples of a larger source that `check` counts",
        "A fault of a value among them is still found. That something never happens is then a hint.";
    CHECKED_WORK = 5_000_000, "steps of work in a count of `check`", "It ends a cross product in about a second.";
    CHECKED_SECONDS = 3, "seconds for a count of a check that has a timeout", "A step on a long text is slow.";
    REPAIRS_WORK = 10_000_000, "steps of work in the counts of one check, after which no repair is run",
        "Each repair would take as long again.";
    CHECKED_MEMORY = 256 << 20, "bytes of memory for a count of `check`", "Several files are checked at once.";
    CHECKED_TRIPLES = 2000, "triples of a query whose rows `check` counts", "Planning takes quadratic time.";
    CHECKED_CHAIN = 400, "triples and operators that a row passes in a count of `check`",
        "Each takes some stack, and a check may be called on any thread. Further ones are left out.";
    CHECKED_COUNTS = 24, "counts in one check",
        "There is one for each sample, for each repair of a value, and for each release that differs.";
    EXPLAINED_SOURCE = 12 << 20, "bytes of a source that `why` reads to the end", "`--all` lifts it.";
    EXPLAINED_PART = 500_000, "triples of a larger source that `why` reads", "They take about a second.";
    EXPLAINED_SECONDS = 2, "seconds after which `why` answers with the rows that it has counted", "`--all` lifts it.";
    KEYS = 100_000, "distinct values that are kept of a join's key or of a compared operand",
        "The counts stay exact. With more, a near value may be missed. A long one counts for several.";
    GRAPHS = 1000, "slices or files of one block that are kept to be searched", "With more, no value is said to be absent.";
    SAMPLES = 100, "rows that are kept of those that pass a step, and of those that it drops or multiplies",
        "A cause is sought among them.";
    RESULT_SAMPLES = 2000, "results that are compared for repeats and for shared IRIs", "Each is kept whole.";
    SAMPLED_CELLS = 2_000_000, "cells of all the rows that are kept", "After that, each step keeps one row of each fate.";
    SAMPLED_ROW = 1000, "cells of a row that is kept after that", "A long text counts for several.";
}
