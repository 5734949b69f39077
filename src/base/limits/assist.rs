//! How much completion and hover take on. They hide no finding.

limits! {
    COMPLETIONS = 200, "completions at one place", "An editor asks again at the next letter, so more would only be slower.";
    NUMBERED_SLOTS = 20, "numbered slots that are offered", "The rest are as easily typed.";
    NEIGHBOURS = 24, "triples near the cursor that the solver is given",
        "It keeps the answer quick. Leaving one out can only allow more.";
    MENDS = 24, "unfinished statements and stray tokens that are taken out", "Each takes a parse. With more, nothing is offered.";
}
