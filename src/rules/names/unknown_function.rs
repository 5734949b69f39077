//! `unknown-function`

use crate::base::spelling::nearest;
use crate::base::vocabulary::engine_name;
use crate::function::{Kind, table};
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};

pub static UNKNOWN_FUNCTION: Rule = Rule {
    name: "unknown-function",
    topic: topic::NAMES,
    severity: Severity::Warning,
    summary: "There is no such function in `fx:`.",
    reason: "A call to an unknown function fails, which leaves a BIND unbound and makes a FILTER \
             false.",
    wrong: "SERVICE <x-sparql-anything:a.json> { ?s ?slot ?o . BIND(fx:cardinality(?slot) AS ?n) }",
    right: "SERVICE <x-sparql-anything:a.json> { ?s ?slot ?o . BIND(fx:cardinal(?slot) AS ?n) }",
    files: &[],
};

pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    let functions = || table::of_kind(Kind::Engine).map(|function| function.name);
    for term in context.functions() {
        if let Some(name) = term.iri().and_then(engine_name).filter(|name| functions().all(|known| known != *name)) {
            let lacks_class = || {
                functions()
                    .find(|known| known.split_once('.').is_some_and(|(_, short)| short.eq_ignore_ascii_case(name)))
            };
            let shortened = || functions().find(|known| name.starts_with(known));
            let near = nearest(name, functions()).or_else(lacks_class).or_else(shortened);
            diagnostics.push(context.misspelt(&UNKNOWN_FUNCTION, "function", term, name, near));
        }
    }
}

#[test]
fn only_the_engines_namespace_is_judged() {
    let expected = "warning at «fx:Entity»: the engine has no function `fx:Entity`; did you mean `fx:entity`?";
    UNKNOWN_FUNCTION
        .assert_finds("SERVICE <x-sparql-anything:a.json> { ?s ?p ?o BIND(fx:Entity(?o) AS ?e) }", expected);
    UNKNOWN_FUNCTION.assert_passes("SERVICE <x-sparql-anything:a.json> { ?s ?p ?o BIND(<urn:f>(?o) AS ?e) }");
}
