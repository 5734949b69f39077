//! How much one call of a function takes on.

limits! {
    REGEX_LENGTH = 64 << 10, "bytes of text in a regular expression",
        "Its automaton is many times as large. A longer one is neither checked nor run.";
    REGEX_NESTING = 30, "brackets inside one another in a regular expression", "It bounds a recursion.";
    REGEX_SIZE = 16 << 20, "bytes of automaton for a regular expression",
        "A count in `{ }` copies what it repeats. `run` refuses a larger one.";
    BACKTRACKS = 100_000_000, "steps back in one search with a regular expression",
        "One that looks around or refers to a group can take exponential time. `run` refuses to go on, \
         as it does with a million choices open at once.";
    STRING = 64 << 20, "bytes of text in the result of a function",
        "BINDs that each double a text would fill the memory. `run` refuses, as it does past each limit below.";
    DIGITS = 10_000, "digits in a number that is computed with", "Dividing and printing take quadratic time.";
    QUOTED_TERMS = 200, "terms in a quoted triple that TRIPLE makes", "BINDs can double them, and it bounds a recursion.";
    SERIALS = 10_000_000, "counters of `fx:serial`", "Each is kept to the end of the run.";
    DISTANCE = 1_000_000_000, "pairs of characters in the two texts of a distance", "Each pair is compared.";
    TAGS = 10_000, "tags in a text for `fx:String.removeTags`", "Parsing can take quadratic time where they nest.";
}
