//! How far the rules look. These cost findings, and never give a false one.

limits! {
    FOLLOWED_BINDS = 100, "BINDs and calls in a row that are searched for the pieces of an IRI", "It bounds a recursion.";
    ABSENT_VALUES = 1000, "values that a source lacks", "Looking for the nearest takes a pass over all that it has.";
    UNUSED_BINDS = 100, "unused BINDs that are taken for slips", "Each is compared with every variable.";
    SUGGESTIONS = 100, "unbound variables that get a suggestion",
        "Each is compared with every bound one. The rest are reported without.";
    TRIALS = 32, "repairs that are tried one by one", "Each takes a check of the whole query. The rest are tried together.";
    TRIED_TEXT = 256 << 10, "bytes of text that are checked again for single repairs", "A long query gets fewer trials.";
    REPAIR_STEPS = 20_000_000, "steps to show that repairs change no result", "Further repairs are only offered.";
    SIMILAR_IRIS = 1000, "IRIs that are compared for slips", "Each is compared with each.";
}
