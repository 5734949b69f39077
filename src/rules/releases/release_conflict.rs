//! `release-conflict`

use std::collections::BTreeSet;

use super::later_release::LATER_RELEASE;
use crate::base::nest::Nest;
use crate::base::text::Span;
use crate::engine::release::{self, Release};
use crate::rules::diagnostic::Diagnostic;
use crate::rules::names::key_escaping::KEY_ESCAPING;
use crate::rules::rule::{Rule, Severity, topic};

pub static RELEASE_CONFLICT: Rule = Rule {
    name: "release-conflict",
    topic: topic::RELEASES,
    severity: Severity::Error,
    summary: "The query needs two different releases of the engine at once.",
    reason: "Each of its parts works on some release, but no release runs them all.",
    wrong: r"SERVICE <x-sparql-anything:a.json> { ?s xyz:\@id ?id ; xyz:%40type ?type }",
    right: "SERVICE <x-sparql-anything:a.json> { ?s xyz:%40id ?id ; xyz:%40type ?type }",
    files: &[],
};

/// Takes the findings that only some of the releases `in_play` have, each with those releases.
pub fn explain(partial: &[(&Diagnostic, Vec<Release>)], in_play: &[Release]) -> Option<Diagnostic> {
    // A key in an old spelling is in doubt only because a file could hold that very spelling.
    let is_fatal = |one: &Diagnostic| one.severity == Severity::Error || one.root_rule() == &KEY_ESCAPING;
    // Two branches, or two OPTIONALs, may each be meant for a release of its own.
    let part = |one: &Diagnostic| match one.aside {
        Some(aside) if one.rule != &LATER_RELEASE => aside,
        _ => Span::new(0, usize::MAX),
    };
    let fatal = || partial.iter().filter(|(one, _)| is_fatal(one));
    let nest: Nest<_> = fatal().rev().map(|fault| (part(fault.0), fault)).collect();
    let around = |part| {
        let on = |release| nest.around(part).map(|(_, fault)| *fault).find(|(_, releases)| releases.contains(release));
        in_play.iter().map(on).collect::<Option<Vec<_>>>()
    };
    let parts: BTreeSet<_> = fatal().map(|(one, _)| part(one)).collect();
    let mut faults = parts.into_iter().find_map(around)?;
    faults.sort_by_key(|(one, _)| one.span);
    faults.dedup_by_key(|(one, _)| one.span);
    let [.., _, (last, _)] = faults[..] else { return None };
    let conflict = Diagnostic::new(&RELEASE_CONFLICT, last.span, "no one release of the engine can match all of this");
    let conflict = faults.iter().fold(conflict, |conflict, (one, releases)| {
        conflict.label(one.span, format!("on {}, {}", release::list(releases), one.headline()))
    });
    Some(conflict.help("write the query for the release that you run, and name it with `--engine`"))
}

#[test]
fn a_raw_key_and_an_escaped_one_need_two_releases() {
    let expected = "error at «xyz:%40id»: no one release of the engine can match all of this";
    RELEASE_CONFLICT.assert_finds("SERVICE <x-sparql-anything:a.json> { ?s xyz:città ?a ; xyz:%40id ?b }", expected);
    RELEASE_CONFLICT.assert_passes("SERVICE <x-sparql-anything:a.json> { ?s xyz:città ?a }");
}

#[test]
fn each_branch_may_be_for_a_release_of_its_own() {
    let text =
        |between| format!("SERVICE <x-sparql-anything:a.json> {{ {{ ?s xyz:città ?a {between} ?s xyz:%40id ?b }} }}");
    RELEASE_CONFLICT.assert_passes(&text("} UNION {"));
    RELEASE_CONFLICT.assert_passes(&text("} OPTIONAL {").replace("{ {", "{ ?s xyz:k ?k OPTIONAL {"));
    assert_eq!(RELEASE_CONFLICT.findings(&text("} OPTIONAL {"), &[]).len(), 1);
}
