//! How far the rules look. These cost findings, and never give a false one.

limits! {
    TRACED_SLOTS = 5_000_000, "slots of sources that are looked at for their values",
        "A triple with a variable key reads every slot. The values of later triples are not checked.";
    TRACED_EXPRESSIONS = 1_000_000, "expressions that values are followed through",
        "BINDs that each use the last one twice make an exponential number.";
    TRACED_CHAIN = 300, "BINDs and calls in a row that one value is followed through", "It bounds a recursion.";
    BINDERS = 1000, "places that bind a variable whose values are followed", "Each is compared with each.";
    ABSENT_VALUES = 1000, "values that a source lacks", "Looking for the nearest takes a pass over all that it has.";
    UNUSED_BINDS = 100, "unused BINDs that are taken for slips", "Each is compared with every variable.";
    SIEVES = 1000, "filters and the like that may keep a value from its use",
        "Each is compared with each use. With more, a fault of only some values is a hint.";
    SUGGESTIONS = 100, "unbound variables that get a suggestion",
        "Each is compared with every bound one. The rest are reported without.";
    TRIALS = 32, "repairs that are tried one by one", "Each takes a check of the whole query. The rest are tried together.";
    TRIED_TEXT = 256 << 10, "bytes of text that are checked again for single repairs", "A long query gets fewer trials.";
    REPAIR_STEPS = 20_000_000, "steps to show that repairs change no result", "Further repairs are only offered.";
    SIMILAR_IRIS = 1000, "IRIs that are compared for slips", "Each is compared with each.";
}
