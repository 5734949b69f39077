//! Says what a variable can be, and where in the source it comes from.

use super::context::Context;
use super::cursor::Cursor;
use super::focus::{Focus, Possible};
use super::{mend, real_values, whereabouts, word};
use crate::algebra::Op;
use crate::base::text::printable;
use crate::base::vocabulary::slot_number;
use crate::model::theory::Role;
use crate::model::theory::shape::unescaped;
use crate::report::options::Options;
use crate::source::summary::{PathStep, Slot};
use crate::source::{Sources, Survey};
use crate::syntax::ast::Term;

const MOST_PLACES: usize = 5;

/// A few lines of plain text about the variable at a byte of a query, with what it can be and some values that it has.
pub fn describe(text: &str, offset: usize, options: &Options, sources: &dyn Sources) -> Option<String> {
    let offset = offset + usize::from(text.get(offset..)?.starts_with(['?', '$']));
    let name = word::at(text, offset).of(text).strip_prefix(['?', '$'])?;
    let name = name.split(['.', '-']).next()?;
    let values = real_values::describe(text, (offset, name), options, sources);
    let roles = roles_and_places(text, (offset, name), options, sources);
    let lines: Vec<_> = roles.into_iter().chain(values).collect();
    (!lines.is_empty()).then(|| lines.join("\n"))
}

fn roles_and_places(
    text: &str,
    (offset, name): (usize, &str),
    options: &Options,
    sources: &dyn Sources,
) -> Option<String> {
    let context = Context::new(mend::read(text)?, options, sources);

    let oldest = context.options.engine.unwrap_or_default().oldest();
    let (triple, span) = context.at(offset, &oldest, |cursor| {
        let triples = cursor.projection.all().into_iter().flat_map(|pattern| &pattern.ops).flat_map(Op::triples);
        let uses = triples.flat_map(|triple| triple.terms().map(move |term| (triple, term)));
        // Outside a triple, as in SELECT, the first slot that holds the variable answers.
        let is_here = |term: &Term| (term.span.start..=term.span.end).contains(&offset);
        let (triple, term) = uses
            .filter(|(_, term)| term.variable() == Some(name))
            .min_by_key(|&(triple, term)| (!is_here(term), term.span != triple.object.span, term.span))?;
        Some((triple.clone(), term.span))
    })?;

    let describe = |cursor: &Cursor| {
        context.look(span, cursor, |seen| {
            let focus = &seen.focus;
            let possible = match span {
                span if span == triple.object.span => &focus.object,
                span if span == triple.subject.span => &focus.subject,
                _ => &focus.predicate,
            };
            let mut lines = vec![roles(&printable(name), possible)];
            lines.extend(seen.survey.map(|survey| places(survey, focus, possible)).unwrap_or_default());
            (possible.roles.is_empty(), lines)
        })
    };
    let outcomes = context.on_each_build(|build| context.at(span.end - 1, build, describe));
    let (_, lines) = outcomes.into_iter().filter_map(|outcome| outcome.value).min_by_key(|(is_dead, _)| *is_dead)?;
    Some(lines.join("\n"))
}

fn roles(name: &str, possible: &Possible) -> String {
    let roles: Vec<_> = possible.roles.each().map(words).collect();
    if roles.is_empty() {
        return format!("?{name} can be nothing, since its triple never matches");
    }
    format!("?{name} can be {}", roles.join(" or "))
}

/// Where in the source a term of the triple is: a line for each path.
fn places(survey: &Survey, focus: &Focus, term: &Possible) -> Vec<String> {
    let is_verb = std::ptr::eq(term, &focus.predicate);
    let slots = whereabouts::slots(survey, &focus.subject.kinds).filter(|(_, _, slot)| {
        let holds_it = is_verb || (term.roles.has(Role::Value) && slot.values.count() > 0);
        holds_it && is_reached(slot, &focus.predicate, survey)
    });
    let slots = slots.map(|(kind, path, slot)| {
        (whereabouts::path(survey, kind, Some(&slot.step)), whereabouts::content(path, slot))
    });
    let containers = term.kinds.iter().filter_map(|&kind| {
        let count = survey.summary.paths.get(kind as usize)?.count;
        Some((whereabouts::path(survey, kind, None), format!("{count} container{}", if count == 1 { "" } else { "s" })))
    });
    let mut places = slots.chain(containers).map(|(path, content)| format!("{path} in {}: {content}", survey.title));
    let mut lines: Vec<_> = places.by_ref().take(MOST_PLACES).collect();
    lines.extend(places.next().map(|_| "and more".into()));
    lines
}

fn is_reached(slot: &Slot, verb: &Possible, survey: &Survey) -> bool {
    let iri = verb.iri.as_deref();
    match &slot.step {
        PathStep::Key(_) | PathStep::AnyKey if !verb.roles.has(Role::SlotString) => false,
        PathStep::Key(name) => iri.is_none_or(|iri| unescaped(iri) == unescaped(&survey.spelling.iri(name, false))),
        PathStep::AnyKey => true,
        _ => verb.roles.has(Role::SlotNumber) && iri.and_then(slot_number).is_none_or(|it| slot.numbers.contains(it)),
    }
}

fn words(role: Role) -> &'static str {
    match role {
        Role::Container => "a container",
        Role::Value => "a value",
        Role::Type => "a type",
        Role::FxRoot => "fx:root",
        Role::TypeProperty => "rdf:type",
        Role::SlotNumber => "a numbered slot",
        Role::SlotString => "a named slot",
    }
}
