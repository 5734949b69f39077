//! How far the solver goes on one pattern.

limits! {
    ENCODER_STEPS = 64_000_000, "steps to make one formula",
        "Clauses that simplify away take time too. Past it, the pattern is too large.";
    OPEN_COMPONENTS = 32_000_000, "variables and clauses in the open branches of a count",
        "They take about 128 MB. Past it, the pattern is too large to count.";
    CORE_STATEMENTS = 1_200_000, "statements that are encoded to shrink one core",
        "Showing that each of n is needed takes n² of them. The core then says that some of its triples may be spare.";
    TRIED_KINDS = 64, "paths of a source that are tried one by one for a variable",
        "Each takes a call of the solver. Of more, all that propagation leaves count as possible.";
}
