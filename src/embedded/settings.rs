//! What the host tells the engine beside the query, without which a working query would seem broken.

use std::collections::BTreeMap;

use crate::base::text::Span;
use crate::engine::catalog;

/// Jena's and rdflib's ways to bind a variable from outside.
const BINDERS: [&str; 6] = [
    "ParameterizedSparqlString",
    "QuerySolutionMap",
    ".substitution(",
    "nitialBinding",
    "initBindings",
    "sh:parameter",
];

pub fn may_bind_variables(text: &str) -> bool {
    BINDERS.iter().any(|binder| text.contains(binder))
}

/// The engine's options in `-c KEY=VALUE` and in `configuration={"KEY": …}`, each with its first place.
pub fn options(text: &str) -> BTreeMap<&str, Span> {
    let is_quote = |c| matches!(c, '"' | '\'' | '`' | '\\');
    let is_in_key = |c: char| c.is_ascii_alphanumeric() || matches!(c, '.' | '-');
    let has_dictionary = ["configuration=", "configuration =", "configuration:"].iter().any(|it| text.contains(it));
    let mut options = BTreeMap::new();
    for (at, sign) in text.match_indices(['=', ':']) {
        let quoted = text[..at].trim_end_matches(is_quote);
        let before = quoted.trim_end_matches(is_in_key);
        let key = &quoted[before.len()..];
        let is_given = || match sign {
            ":" => has_dictionary && before.ends_with(is_quote),
            _ => {
                let flag = before.trim_end_matches(|c: char| is_quote(c) || c.is_whitespace() || ",=-f".contains(c));
                flag.ends_with("-c") || flag.ends_with("--configuration")
            }
        };
        if catalog::accepts(key).is_some() && is_given() {
            options.entry(key).or_insert(Span::new(before.len(), quoted.len()));
        }
    }
    options
}
