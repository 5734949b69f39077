//! What the formula of a query leaves free. These cost findings, and never give a false one.

limits! {
    EXCLUSIVE_BRANCHES = 64, "branches of one UNION that are known to exclude each other",
        "Each takes a model of its own. Of more, a row may seem to come from several at once.";
    PATH_WAYS = 64, "ways through a path with alternatives",
        "They multiply along a sequence. Of more, only what all have in common is checked.";
    VALUES_ROWS = 1000, "rows of a VALUES that are told apart", "Of more, only the classes of their terms count.";
    IN_OPTIONS = 1000, "options of an IN that are told apart", "With more, the test may be true or false.";
    SURE_MATCH_TRIES = 1000, "tries to show that an EXISTS, a MINUS or an OPTIONAL always matches",
        "The search is exponential. Past it, the part may match or not.";
    SOLVER_WORK = 64_000_000, "steps of the solver on one formula, beyond 50 passes over it",
        "Thousands of parts that exclude each other use them up. The rest are checked without their conditions.";
    CONFLICTS = 100, "dead parts that only conditions explain", "Each takes a new formula, and its core some dozens.";
    CORE_WORK = 24_000_000, "variables and clauses in all the formulas that are made for cores",
        "Further dead parts are not explained.";
    SLIPS = 100, "slips of one pattern against its source", "Each takes a search of its own.";
}
