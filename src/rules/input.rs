//! Why something could not be checked. Each ends the run with status 2.

use super::Rule;
use crate::finding::Severity;

pub(super) const TOPIC: &str = "Not checked";

rules! {
    SYNTAX_ERROR = "syntax-error", Error,
        "The text is neither a query nor a bare pattern.",
        "fxsat reads SPARQL as the engine does, with the extensions of Jena ARQ, and with \
         placeholders.",
        wrong: "SELECT * { ?s ?p }",
        right: "SELECT * { ?s ?p ?o }";

    BAD_DIRECTIVE = "bad-directive", Error,
        "A `# fxsat:` comment cannot be read.",
        "The directives are `ignore RULE, …`, `ignore-file RULE, …` and `option KEY=VALUE`.",
        wrong: "?s ?p ?s # fxsat: ignore cylce",
        right: "?s ?p ?s # fxsat: ignore cycle";

    UNREADABLE_FILE = "unreadable-file", Error,
        "A file cannot be opened or is not text, or its `fxsat.toml` is wrong.",
        "Queries are read as UTF-8, UTF-16 or Windows-1252.",
        wrong: "fxsat check no-such-file.rq",
        right: "fxsat check -e '?s ?p ?o'";

    LIMIT_EXCEEDED = "limit-exceeded", Error,
        "The query is past a limit on size, nesting or work.",
        "The limits keep time and memory bounded on any input. They lie far above what real \
         queries need.",
        wrong: "?s ?p ?o FILTER(((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((
?o)))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))",
        right: "?s ?p ?o FILTER(?o)";

    TIMEOUT = "timeout", Error,
        "The time for one pattern ran out.",
        "Its verdict is `unknown`, never a guess. `--timeout` sets the time.",
        wrong: "fxsat check --timeout 0 -e '?s ?p ?o'",
        right: "fxsat check --timeout 10 -e '?s ?p ?o'";
}
