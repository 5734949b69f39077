//! What holds of a block that may read any of several files, or of which only a sample was read.

use rustc_hash::FxHashSet;

use crate::algebra::Block;
use crate::rules::data::ABOUT_ONE_FILE;
use crate::rules::values::{EMPTY_VALUE, FAILING_CAST, INVALID_IRI};
use crate::rules::{Diagnostic, Severity, topic};
use crate::syntax::ast::{Element, Query};
use crate::syntax::visit::Item;

/// Keeps what is wrong with any one file, and what is wrong with the query for every file.
///
/// Files of one kind differ, so a key that only one of them has is no slip.
pub fn combine(mut kept: Vec<Diagnostic>, next: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let places: FxHashSet<_> = next.iter().map(|one| (one.span, one.root_rule().name)).collect();
    kept.retain(|one| is_about_file(one) || places.contains(&(one.span, one.root_rule().name)));
    kept.extend(next.into_iter().filter(is_about_file));
    kept
}

fn is_about_file(one: &Diagnostic) -> bool {
    ABOUT_ONE_FILE.contains(&one.rule) || [&INVALID_IRI, &FAILING_CAST, &EMPTY_VALUE].contains(&one.rule)
}

/// An optional part may be there for other files than the samples, so a name in it that is near none of theirs is
/// only a hint.
pub fn soften(diagnostics: &mut [Diagnostic], query: &Query, sampled: Vec<&Block>) {
    if sampled.is_empty() {
        return;
    }
    let mut optional = Vec::new();
    query.select.walk(&mut |item| match item {
        Item::Element(element @ (Element::Optional(..) | Element::Union(_) | Element::Minus(..))) => {
            optional.extend(element.groups().iter().map(|group| group.span));
            false
        }
        Item::Element(_) => true,
        Item::Expression(expression) => {
            optional.push(expression.span);
            false
        }
    });
    let is_absence = |one: &Diagnostic| one.rule.topic == topic::DATA && one.fix.is_none() && !is_about_file(one);
    for one in diagnostics.iter_mut().filter(|one| one.severity == Severity::Warning && is_absence(one)) {
        let is_in = |block: &&Block| {
            block.name.map_or(block.body.span, |name| name.span.to(block.body.span)).contains(one.span)
        };
        if optional.iter().any(|part| part.contains(one.span)) && sampled.iter().any(is_in) {
            one.severity = Severity::Hint;
            one.notes.push("only a sample was read, and other files may differ".into());
        }
    }
}
