//! `bad-language-tag`

use super::call_site::{self, ANY_ROW, Strings};
use crate::base::text::quote;
use crate::function::language;
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};
use crate::syntax::ast::{ExpressionKind, Operator};

pub static BAD_LANGUAGE_TAG: Rule = Rule {
    name: "bad-language-tag",
    topic: topic::NAMES,
    severity: Severity::Error,
    summary: "STRLANG or `fx:literal` is given a language tag that stops the engine.",
    reason: "A tag has only letters, digits and `-`. Jena throws an exception on any other character. `fx:literal` \
             takes every string for a tag, so a datatype has no quotes.",
    wrong: "SERVICE <x-sparql-anything:a.csv> { ?row rdf:_1 ?name . BIND(STRLANG(?name, 'en_GB') AS ?label) }",
    right: "SERVICE <x-sparql-anything:a.csv> { ?row rdf:_1 ?name . BIND(STRLANG(?name, 'en-GB') AS ?label) }",
    files: &[],
};

pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    let sites = call_site::calls(context, |function, _| matches!(function.name, "STRLANG" | "literal"));
    if sites.is_empty() {
        return;
    }
    // Jena looks at the tag only when it needs the term, which a filter or a call around it may not.
    let mut passed_on = rustc_hash::FxHashSet::default();
    for expression in &context.expressions {
        if let ExpressionKind::Apply(Operator::BuiltIn("LANG" | "IF") | Operator::Function(_), operands) =
            &expression.kind
        {
            passed_on.extend(operands.iter().filter_map(|operand| match &operand.kind {
                ExpressionKind::Apply(_, inner) => inner.last().map(|last| last.span),
                _ => None,
            }));
        }
    }
    let mut strings = Strings::new(context);
    for site in sites {
        let [_, operand] = site.operands else { continue };
        for (span, tag) in operand.term().map(|term| strings.take(term)).unwrap_or_default() {
            let Some(character) = language::stray_character(tag) else { continue };
            let mut place = site.place;
            place.is_guarded |= place.is_in_filter || span != operand.span || passed_on.contains(&operand.span);
            let fault = format!("the language tag {} has {}", quote(tag), quote(&character.to_string()));
            let found = place.throws(&BAD_LANGUAGE_TAG, span, &fault, ANY_ROW);
            let mended = tag.trim().trim_start_matches('@').replace(['_', ' '], "-");
            diagnostics.push(if language::stray_character(&mended).is_none() && !mended.is_empty() {
                found.help(format!("write {}", quote(&mended))).guess(Some((span, format!("\"{mended}\""))))
            } else if tag.contains(':') && site.function.name == "literal" {
                found.help("for a datatype, write its IRI without quotes")
            } else if tag.contains(':') {
                found.help("for a datatype, use STRDT and write its IRI without quotes")
            } else {
                found.help("write a tag such as `en` or `en-GB`")
            });
        }
    }
}

#[test]
fn a_tag_is_judged_wherever_it_is_written() {
    let query = |rest: &str| format!("SERVICE <x-sparql-anything:a.csv> {{ ?row rdf:_1 ?v {rest} }}");
    let stops = "so the engine stops at the first row that gets here";
    let expected = format!("error at «'xsd:date'»: the language tag `xsd:date` has `:`, {stops}");
    BAD_LANGUAGE_TAG.assert_finds(&query("BIND(fx:literal(?v, 'xsd:date') AS ?x)"), &expected);
    let expected = format!("warning at «'@fr'»: the language tag `@fr` has `@`, {stops}");
    BAD_LANGUAGE_TAG.assert_finds(&query("VALUES ?t { 'en' '@fr' } BIND(STRLANG(?v, ?t) AS ?x)"), &expected);
    BAD_LANGUAGE_TAG.assert_finds(&query("BIND(LANG(STRLANG(?v, '@fr')) AS ?x)"), &expected);
    for tag in ["'english'", "'x-1'", "''", "xsd:date"] {
        BAD_LANGUAGE_TAG.assert_passes(&query(&format!("BIND(fx:literal(?v, {tag}) AS ?x)")));
    }
}
