//! What bounds the search for queries inside other files.

limits! {
    BUILT = 16 << 20, "bytes of strings that a program copies",
        "A few lines that double a string would fill the memory. The rest is said to be unchecked.";
    LANGUAGES = 6, "languages inside one another",
        "A command in a fence in a notebook has three. A query that lies deeper is said to be unchecked.";
    LAYERS = 12, "ways of escaping inside one another", "A repair that would need more is not made.";
    NESTING = 64, "brackets or interpolations inside one another in a program",
        "It bounds the recursion. Deeper strings are still found, but not joined.";
    REGEX = 1_000, "bytes in a regular expression of JavaScript", "A slash that no other follows so soon divides.";
    REREAD = 32 << 20, "bytes of a file that are read again to try its repairs",
        "Each repair is tried in the file's own syntax. Further findings have none, until the next run.";
}
