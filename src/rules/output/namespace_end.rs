//! `namespace-end`

use rustc_hash::FxHashMap;

use crate::base::text::Span;
use crate::engine::formats::{HTML, XML};
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};

pub static NAMESPACE_END: Rule = Rule {
    name: "namespace-end",
    topic: topic::OUTPUT,
    severity: Severity::Warning,
    summary: "The prefix of an XML name lacks the `#` that the engine adds.",
    reason: "The engine puts `#` between a namespace and a name, unless the namespace ends in `/` or `#`. A prefix \
             copied from the file, or the usual one for `xml:`, then matches nothing.",
    wrong: "PREFIX xml: <http://www.w3.org/XML/1998/namespace>
SERVICE <x-sparql-anything:a.xml> { ?element xml:lang ?language }",
    right: "PREFIX xml: <http://www.w3.org/XML/1998/namespace#>
SERVICE <x-sparql-anything:a.xml> { ?element xml:lang ?language }",
    files: &[],
};

const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";

pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    let mut open: FxHashMap<_, _> =
        context.query.prefixes.iter().map(|prefix| (prefix.name.as_str(), prefix)).collect();
    // One that ends in `_` or the like may hold the beginning of its names.
    open.retain(|_, prefix| prefix.iri.ends_with(char::is_alphanumeric) && !prefix.iri.contains('#'));
    if open.is_empty() {
        return;
    }
    for (_, block, triple) in context.data_triples() {
        let is_xml = block.theories.format.is_some_and(|format| format.is(&XML) || format.is(&HTML));
        for term in triple.verb.links().into_iter().chain([&triple.object]) {
            let Some((name, local)) = term.iri().and(term.span.of(context.text).split_once(':')) else { continue };
            let (Some(prefix), true) = (open.get(name), local.starts_with(char::is_alphabetic)) else { continue };
            let is_own = block.settings.may_be_set("namespace")
                && block.settings.known("namespace").is_none_or(|own| prefix.iri.starts_with(own));
            if !(prefix.iri == XML_NAMESPACE && block.theories.format.is_none() || is_xml && !is_own) {
                continue;
            }
            let end = Span::new(prefix.span.end - 1, prefix.span.end - 1);
            let message =
                format!("the engine adds `#` to this namespace, so {} matches nothing", context.quote(term.span));
            let diagnostic = Diagnostic::new(&NAMESPACE_END, prefix.span, message).label(term.span, "it is used here");
            diagnostics.push(diagnostic.help("end it in `#`").guess(Some((end, "#".into()))));
            open.remove(name);
        }
    }
}

#[test]
fn any_namespace_of_an_xml_name_needs_its_end() {
    let text =
        |end, source| format!("PREFIX m: <http://a.org/m{end}> SERVICE <x-sparql-anything:{source}> {{ ?e a m:note }}");
    let expected = "warning at «<http://a.org/m>»: the engine adds `#` to this namespace, so `m:note` matches nothing";
    NAMESPACE_END.assert_finds(&text("", "a.xml"), expected);
    NAMESPACE_END.assert_passes(&text("/", "a.xml"));
    NAMESPACE_END.assert_passes(&text("", "a.xml,namespace=http://a.org/m"));
    NAMESPACE_END.assert_passes(&text("", "a.ttl"));
}
