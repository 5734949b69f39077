//! `later-release`

use crate::base::text::{Span, quote};
use crate::base::vocabulary::{FX_ROOT, FX_ROOT_CLASS};
use crate::engine::{Build, Change, Given, catalog};
use crate::function::table;
use crate::rules::clash::Clash;
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};

pub static LATER_RELEASE: Rule = Rule {
    name: "later-release",
    topic: topic::RELEASES,
    severity: Severity::Error,
    summary: "The query uses something that came after the release that runs it.",
    reason: "That release cannot parse the keyword, or matches nothing with the term. It ignores an option and \
             fails on a function without a word, which gets a warning.",
    wrong: "# fxsat: engine 1.0\nSERVICE <x-sparql-anything:a.json> { ?r a fx:Root }",
    right: "# fxsat: engine 1.0\nSERVICE <x-sparql-anything:a.json> { ?r a fx:root }",
    files: &[],
};

pub fn explain(clash: &Clash) -> Option<Diagnostic> {
    let triple = clash.triples().find(|triple| clash.node(triple.object).iri() == Some(FX_ROOT_CLASS))?;
    let (span, repaired) = (clash.span_of(triple, triple.object, 2), clash.repairs.iri(FX_ROOT));
    (clash.theory.is_engine && !clash.theory.has_root_class).then(|| {
        Diagnostic::new(
            &LATER_RELEASE,
            span,
            "the type of the root is `fx:root` until 1.3, so `fx:Root` matches nothing",
        )
        .help(format!("write {}, which every release reads", quote(&repaired)))
        .fix(span, repaired, true)
    })
}

pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    let build: &Build = &context.algebra.blocks[0].settings.build;
    let mut unless = |change, span: Span, severity, outcome: &str| {
        if !build.has(change) {
            let diagnostic = Diagnostic::new(&LATER_RELEASE, span, format!("{} {outcome}", context.quote(span)));
            let cause = if change == Change::OptionNamespace { "fxe:" } else { span.of(context.text) };
            let help = if change == Change::OptionNamespace { "write the options in `fx:`" } else { "do without it" };
            diagnostics.push(
                diagnostic.severity(severity).help(format!("{help}, or run a later release")).shares_cause(cause),
            );
        }
    };
    for &keyword in &context.query.later_keywords {
        unless(Change::Jena6Syntax, keyword, Severity::Error, "is no keyword, so the query does not parse");
    }
    for (_, setting) in context.settings() {
        if matches!(setting.given, Given::InTriple { is_newer: true, .. }) {
            unless(
                Change::OptionNamespace,
                setting.key_span,
                Severity::Error,
                "is no option, so the block has no rows",
            );
        } else if let Some(change) = catalog::added_by(&setting.key) {
            unless(change, setting.key_span, Severity::Warning, "is no option, so it is ignored");
        }
    }
    for name in context.functions() {
        if name.iri().and_then(table::of_iri).is_some_and(|function| function.is_later) {
            unless(Change::PrefixFunctions, name.span, Severity::Warning, "is no function, so each call fails");
        }
    }
}

#[test]
fn it_names_the_releases_that_lack_something() {
    let text = "SERVICE <x-sparql-anything:a.json> { ?s ?p ?o SEMIJOIN { ?o ?q ?z } }";
    let message = "`SEMIJOIN` is no keyword, so the query does not parse";
    LATER_RELEASE.assert_finds(text, &format!("hint at «SEMIJOIN»: on 1.0 and 1.1, {message}"));
    LATER_RELEASE.assert_finds(&format!("{text} # fxsat: engine 1.1"), &format!("error at «SEMIJOIN»: {message}"));
    LATER_RELEASE.assert_passes(&format!("{text} # fxsat: engine 1.2"));
}
