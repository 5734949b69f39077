//! What makes a query too large to be checked.

limits! {
    TEXT = 8 << 20, "bytes of text in a query",
        "Its tree takes many times as much memory. The longest public query has 45 kB.";
    EXPANDED_TEXT = 128 << 20, "bytes of text with prefixes, `;` and `,` written out",
        "A long prefix that is used often would make a short query huge.";
    NESTING = 128, "brackets inside one another", "It bounds every recursion over a query.";
    TRIPLES = 100_000, "triples in a query", "Each becomes variables and clauses.";
    BLOCKS = 10_000, "SERVICE blocks in a query",
        "Each has its own options and theories. With many options from outside, fewer fit.";
    TRIPLES_IN_PATTERNS = 500_000, "triples in the patterns that are taken one by one",
        "A pattern is counted, listed or explained with all that it extends, so the sum can be quadratic. \
         The most in a public query is 463.";
    CLAUSES = 4_000_000, "clauses in one formula", "They take about 100 bytes each in the solver.";
}
