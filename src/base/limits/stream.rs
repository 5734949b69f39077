//! How far `stream` goes. Past these, a block's answer is `unknown`.

limits! {
    CASES = 1024, "combinations of branches in a block that is to be sliced", "Each UNION multiplies them.";
    WORK = 1_000_000, "steps to decide whether the blocks of a query can be sliced",
        "Each OPTIONAL and subquery is asked about with all that it extends. Small blocks are still decided past it.";
    PAIRS = 1_000_000, "pairs of triples that can match at the root of a sliced table", "Each pair is a question.";
    PATH_STEPS = 32, "steps of a `json.path` or `xml.path` that is proposed",
        "Each reads all triples of the block. The path ends there, and selects larger items.";
    EXAMPLE_ITEMS = 10_000, "items in a counterexample", "A LIMIT asks for as many. With more, none is written.";
}
