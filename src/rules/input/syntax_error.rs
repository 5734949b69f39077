//! `syntax-error`

use crate::base::text::{Span, quote};
use crate::base::vocabulary::usual_namespace;
use crate::engine::keys::escape;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::input::limit_exceeded::LIMIT_EXCEEDED;
use crate::rules::rule::{Rule, Severity, topic};
use crate::syntax::SyntaxError;

pub static SYNTAX_ERROR: Rule = Rule {
    name: "syntax-error",
    topic: topic::INPUT,
    severity: Severity::Error,
    summary: "The text is no query, update or bare pattern.",
    reason: "fxsat reads SPARQL as the engine does, with the extensions of Jena ARQ, and with \
             placeholders. After a prefix that is not declared, it still checks the rest. A query that does not reach the \
             engine may leave out the prefixes that public endpoints declare.",
    wrong: "SELECT * { ?s ?p }",
    right: "SELECT * { ?s ?p ?o }",
    files: &[],
};

pub fn explain(error: SyntaxError, text: &str) -> Diagnostic {
    if error.is_limit {
        return Diagnostic::new(&LIMIT_EXCEEDED, error.span, error.message);
    }
    if let Some(marker) = conflict_marker(text, error.span) {
        return Diagnostic::new(&SYNTAX_ERROR, marker, "this is the mark of a merge conflict")
            .help("resolve the conflict, or the engine cannot parse the query");
    }
    let diagnostic = Diagnostic::new(&SYNTAX_ERROR, error.span, error.message);
    let Some((span, key)) = raw_key(text, error.span) else { return diagnostic };
    let repaired = format!("xyz:{}", escape(key, 1));
    let help = format!("a key is percent-encoded: for {}, write {}", quote(key), quote(&repaired));
    // Releases agree on how to escape a space, and then escape all else in that key too.
    let diagnostic = match key.contains(' ') || !key.is_ascii() {
        true => diagnostic,
        false => diagnostic.note(format!("from 1.2 or 1.3 on, write {}", quote(&format!("xyz:{}", backslashed(key))))),
    };
    diagnostic.help(help).guess(Some((span, repaired)))
}

fn conflict_marker(text: &str, error: Span) -> Option<Span> {
    let start = line_start(text, error)?;
    let marker = ["<<<<<<<", "=======", ">>>>>>>"].into_iter().find(|marker| text[start..].starts_with(marker))?;
    Some(Span::new(start, start + marker.len()))
}

fn line_start(text: &str, error: Span) -> Option<usize> {
    Some(text.get(..error.start)?.rfind(['\n', '\r']).map_or(0, |at| at + 1))
}

/// A key such as `xyz:First Name` or `xyz:@type` that the error is in or just after: its place and its text.
fn raw_key(text: &str, error: Span) -> Option<(Span, &str)> {
    const PREFIX: &str = "xyz:";
    let line_start = line_start(text, error)?;
    let start = line_start + text[line_start..error.start].rfind(PREFIX)?;
    let rest = &text[start + PREFIX.len()..];
    let end = [" ?", " $", " [", " \"", " '", " <", " ;", " .", " }", "\t", "\r", "\n"]
        .iter()
        .filter_map(|end| rest.find(end));
    let key = rest[..end.min()?].trim_end();
    let span = Span::new(start, start + PREFIX.len() + key.len());
    let is_plausible = key.len() <= 80 && !key.contains([':', '\\']) && !key.starts_with(' ') && escape(key, 1) != key;
    (is_plausible && error.start <= span.end + 1).then_some((span, key))
}

fn backslashed(key: &str) -> String {
    key.chars().flat_map(|c| [(c.is_ascii_punctuation() && c != '_').then_some('\\'), Some(c)]).flatten().collect()
}

/// Whether endpoints such as those of Wikidata and DBpedia declare this prefix themselves.
pub fn is_predeclared(prefix: Span, text: &str) -> bool {
    let known = "rdf: rdfs: xsd: owl: skos: foaf: dc: dct: dcterms: prov: geo: schema: \
                 wd: wdt: wds: wdv: p: ps: psv: pq: pqv: pr: wikibase: bd: hint: dbo: dbr: dbp: dbc: bif:";
    known.split(' ').any(|known| known == prefix.of(text))
}

/// `prefix` is where one is used, with its colon.
pub fn undeclared(prefix: Span, text: &str) -> Diagnostic {
    let written = prefix.of(text);
    let namespace = usual_namespace(written.trim_end_matches(':'));
    let hint = namespace.map_or_else(String::new, |iri| format!("; add `PREFIX {written} <{iri}>`"));
    Diagnostic::new(&SYNTAX_ERROR, prefix, format!("the prefix {} is not declared{hint}", quote(written)))
        .help("declare it at the top, or the engine cannot parse the query")
        .shares_cause(written)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_says_how_to_write_a_key() {
        for (key, repaired) in
            [("First Name", "xyz:First%20Name"), ("@type", "xyz:%40type"), ("a (b)", "xyz:a%20%28b%29")]
        {
            let report = crate::check(&format!("?s xyz:{key} ?o"), &crate::Options::default());
            assert_eq!(report.findings[0].fix.as_ref().unwrap().edits[0].replacement, repaired);
        }
    }

    #[test]
    fn a_merge_conflict_is_named() {
        let text = "SELECT * {\n<<<<<<< HEAD\n?s ?p ?o\n=======\n>>>>>>> other\n}";
        SYNTAX_ERROR.assert_finds(text, "error at «<<<<<<<»: this is the mark of a merge conflict");
    }

    #[test]
    fn only_a_query_for_another_endpoint_may_rely_on_its_prefixes() {
        SYNTAX_ERROR.assert_passes("SELECT * { ?s wdt:P31 ?o ; rdfs:label ?l }");
        SYNTAX_ERROR.assert_finds("SELECT * { ?s ex:a ?o }", "error at «ex:»: the prefix `ex:` is not declared");
        let in_block = "SELECT * { SERVICE <x-sparql-anything:a.ttl> { ?s wdt:P31 ?o } }";
        SYNTAX_ERROR.assert_finds(in_block, "error at «wdt:»: the prefix `wdt:` is not declared");
    }

    #[test]
    fn an_undeclared_prefix_is_said_once_and_hides_nothing() {
        let text = "?s ex:a ?o ; ex:b ?o . ?t ?p ?t";
        SYNTAX_ERROR.assert_finds(text, "error at «ex:»: the prefix `ex:` is not declared");
        assert_eq!(crate::check(text, &crate::Options::default()).findings[1].rule.name, "cycle");
    }
}
