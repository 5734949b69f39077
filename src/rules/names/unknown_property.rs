//! `unknown-property`

use crate::algebra::Block;
use crate::base::spelling::nearest;
use crate::base::text::quote;
use crate::base::vocabulary::engine_name;
use crate::engine::catalog;
use crate::engine::terms::{AUDIT_TERMS, TERMS};
use crate::function::{Kind, table};
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};
use crate::syntax::ast::Term;

pub static UNKNOWN_PROPERTY: Rule = Rule {
    name: "unknown-property",
    topic: topic::NAMES,
    severity: Severity::Warning,
    summary: "A triple uses a name that `fx:` does not have.",
    reason: "Triples can use `fx:root`, `fx:anySlot` and `fx:properties`. The keys of the data are in \
             `xyz:`.",
    wrong: "SERVICE <x-sparql-anything:a.json> { ?list fx:anyslot ?item }",
    right: "SERVICE <x-sparql-anything:a.json> { ?list fx:anySlot ?item }",
    files: &[],
};

pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    for (index, block) in context.algebra.blocks.iter().enumerate().filter(|(_, block)| block.is_engine) {
        let unknown = |term| {
            let iri = Term::iri(term)?;
            let name = engine_name(iri).filter(|name| !TERMS.contains(name) && !AUDIT_TERMS.contains(name))?;
            (!context.source_has(index, iri)).then(|| property(context, block, term, name))
        };
        for triple in block.data() {
            // A misspelt `fx:properties` explains the options after it.
            diagnostics.extend(triple.terms().find_map(unknown));
        }
    }
}

fn property(context: &Context, block: &Block, term: &Term, name: &str) -> Diagnostic {
    let near = nearest(name, TERMS).or((name == "property").then_some("properties"));
    let diagnostic = context.misspelt(&UNKNOWN_PROPERTY, "property or type", term, name, near);
    if near.is_some() {
        diagnostic
    } else if catalog::accepts(name).is_some() {
        diagnostic.help("it is an option, so its subject must be `fx:properties`")
    } else if table::named(Kind::Engine, name).is_some() {
        diagnostic.help("it is a function, so call it in BIND or FILTER")
    } else {
        let key = context.repairs.iri(&format!("{}{name}", block.settings.namespace()));
        diagnostic
            .help(format!("the keys of the data are in `xyz:`, as in {}", quote(&key)))
            .guess(Some((term.span, key)))
    }
}

#[test]
fn it_suggests_the_nearest_name() {
    let expected =
        "warning at «fx:anySlots»: the engine has no property or type `fx:anySlots`; did you mean `fx:anySlot`?";
    UNKNOWN_PROPERTY.assert_finds("SERVICE <x-sparql-anything:a.json> { ?s fx:anySlots ?o }", expected);
    UNKNOWN_PROPERTY.assert_passes("SERVICE <x-sparql-anything:a.json> { ?s a fx:root }");
}
