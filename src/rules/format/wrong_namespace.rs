//! `wrong-namespace`

use crate::base::text::quote;
use crate::base::vocabulary::{FX_ROOT, RDF, XHTML, XYZ, split};
use crate::model::bgp::{Classes, NodeId};
use crate::model::theory::shape::{Names, Shape};
use crate::rules::clash::{Cited, Clash};
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};

pub static WRONG_NAMESPACE: Rule = Rule {
    name: "wrong-namespace",
    topic: topic::FORMAT,
    severity: Severity::Error,
    summary: "A key or a type is in a namespace that the source does not use.",
    reason: "Keys and types are in `xyz:`, or in the namespace that the `namespace` option sets. \
             Those of HTML are in `xhtml:`, and an XML name in a namespace keeps it.",
    wrong: "SERVICE <x-sparql-anything:a.html> { ?link a xyz:a }",
    right: "SERVICE <x-sparql-anything:a.html> { ?link a <http://www.w3.org/1999/xhtml#a> }",
    files: &[],
};

pub fn of_root(clash: &Clash) -> Option<Diagnostic> {
    let is_typing = |triple: &Cited| clash.node(triple.predicate).classes == Classes::TYPE_PROPERTY;
    let is_root =
        |triple: &Cited| clash.node(triple.object).iri().is_some_and(|iri| iri.strip_prefix(XYZ) == Some("root"));
    let [_] = clash.core.members[..] else { return None };
    let span = clash.triples().filter(is_typing).find(is_root)?.term_span(2)?;
    let repaired = clash.repairs.iri(FX_ROOT);
    let diagnostic = Diagnostic::new(&WRONG_NAMESPACE, span, "the type of the root is in `fx:`, not in `xyz:`");
    Some(diagnostic.rewrite(span, repaired))
}

pub fn explain(clash: &Clash) -> Option<Diagnostic> {
    let shape = clash.theory.shape.as_ref()?;
    let names =
        shape.kinds.iter().find_map(|kind| kind.any_key.as_ref().map(|(names, _)| names).or(kind.any_type.as_ref()))?;
    let stray = |node: NodeId| {
        // `rdf:first` is a wrong idea of the shape, and not a key in the wrong namespace.
        let is_stray = |iri: &&str| !names.contains(iri) && !iri.starts_with(RDF);
        if clash.node(node).classes == Classes::NAME { clash.node(node).iri().filter(is_stray) } else { None }
    };
    let (triple, position, iri) = clash
        .triples()
        .find_map(|t| stray(t.predicate).map(|iri| (t, 1, iri)).or_else(|| stray(t.object).map(|iri| (t, 2, iri))))?;
    if !clash.fits(&clash.theory.reshaped(Shape::allow_any_namespace)) {
        return None;
    }
    let expected = if let Names::Within(namespace) = names { namespace } else { XHTML };
    let option = if expected == XHTML { None } else { clash.block.settings.written("namespace") };
    let why = match option {
        Some(_) => "with this `namespace` option".into(),
        None if expected == XYZ => format!("without a `namespace` option, in {}", clash.title()),
        None => format!("in {}", clash.title()),
    };
    let (written, repaired) = (
        clash.name([triple.predicate, triple.object][position - 1]),
        clash.repairs.iri(&format!("{expected}{}", split(iri).1)),
    );
    let message = format!("{why}, keys and types begin with {}, and {written} does not", quote(expected));
    let cause = format!("{} at {}", split(iri).0, clash.block.body.span.start);
    let diagnostic = Diagnostic::new(&WRONG_NAMESPACE, triple.statement.span, message).set_by(option);
    Some(diagnostic.shares_cause(cause).rewrite(triple.term_span(position), repaired))
}

#[test]
fn it_follows_the_namespace_option() {
    let expected = "error at «?s xyz:a ?o»: with this `namespace` option, keys and types begin with `urn:n:`, and `xyz:a` does not";
    WRONG_NAMESPACE.assert_finds("SERVICE <x-sparql-anything:a.json,namespace=urn:n:> { ?s xyz:a ?o }", expected);
    WRONG_NAMESPACE.assert_passes("SERVICE <x-sparql-anything:a.json,namespace=urn:n:> { ?s <urn:n:a> ?o }");
}
