//! How much one call of a function takes on.

limits! {
    REGEX_LENGTH = 64 << 10, "bytes of text in a regular expression",
        "Its automaton is many times as large. A longer one is neither checked nor run.";
    REGEX_NESTING = 30, "brackets inside one another in a regular expression", "It bounds a recursion.";
}
