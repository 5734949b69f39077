//! What bounds the work around a check.

limits! {
    ROUNDS = 1_000_000, "combinations of values", "Each is a run of the query. More are refused.";
    CHECKED_ROUNDS = 64, "combinations of values that are checked",
        "Each is a check of its own. Of more, an even spread is checked, and the rest is said to be unchecked.";
}
