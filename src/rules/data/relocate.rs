//! The edits that take a pattern to where a misplaced name is.

use crate::base::text::Span;
use crate::base::vocabulary::{FX_ANY_SLOT, RDF};
use crate::model::theory::shape::KindId;
use crate::rules::clash::{Cited, Clash};
use crate::source::Survey;
use crate::source::summary::PathStep;
use crate::syntax::lexer::{Kind, Lexer};

type Edit = Option<(Span, String)>;

/// The verb that leads to a kind from the one above.
fn step_to(kind: KindId, clash: &Clash, survey: &Survey) -> Option<String> {
    let parent = survey.summary.path(survey.summary.paths.get(kind as usize)?.parent?);
    match &parent.slots.iter().find(|slot| slot.children.contains(&kind))?.step {
        PathStep::Key(name) => Some(clash.repairs.iri(&survey.spelling.iri(name, true))),
        PathStep::AnyKey => None,
        _ => Some(clash.repairs.iri(FX_ANY_SLOT)),
    }
}

/// Puts a way before a key. `kinds` are those that it passes through, from the lowest up.
pub fn key(triple: Cited, kinds: &[KindId], is_down: bool, clash: &Clash, survey: &Survey) -> Edit {
    let mut steps: Vec<_> = kinds.iter().map(|&kind| step_to(kind, clash, survey)).collect::<Option<_>>()?;
    if is_down {
        steps.reverse();
    }
    let way: String = steps.iter().map(|step| format!("{}{step}/", if is_down { "" } else { "^" })).collect();
    let verb = triple.term_span(1)?;
    Some((verb, way + verb.of(clash.repairs.text)))
}

/// Lengthens the way to an element that is so many levels further down.
pub fn element(typing: Cited, levels: usize, clash: &Clash) -> Edit {
    let verb = holder(typing, clash)?;
    let further = format!("/{}", clash.repairs.iri(FX_ANY_SLOT)).repeat(levels);
    let is_all = clash.triples().filter(|other| other.subject == typing.subject).count() == 1;
    is_all.then(|| (verb, format!("{}{further}", verb.of(clash.repairs.text))))
}

/// The verb that leads to a triple's subject, if it can be part of a path.
fn holder(triple: Cited, clash: &Clash) -> Option<Span> {
    let verb = clash.triples().find(|other| other.object == triple.subject)?.term_span(1)?;
    Some(verb).filter(|verb| !verb.of(clash.repairs.text).starts_with(['?', '$']))
}

/// From `xyz:title ?t` to `fx:anySlot [ a xyz:title ; rdf:_1 ?t ]`.
pub fn to_element(triple: Cited, name: &str, clash: &Clash) -> Edit {
    let (text, verb, object) = (clash.repairs.text, triple.term_span(1)?, triple.term_span(2)?);
    let is_alone =
        text.get(verb.end..object.start)?.trim().is_empty() && !text[object.end..].trim_start().starts_with(',');
    let [any_slot, first] = [FX_ANY_SLOT, &format!("{RDF}_1")].map(|iri| clash.repairs.iri(iri));
    let is_value = !clash.triples().any(|other| other.subject == triple.object) && !object.of(text).starts_with('[');
    (is_alone && is_value).then(|| (verb.to(object), format!("{any_slot} [ a {name} ; {first} {} ]", object.of(text))))
}

/// From `fx:anySlot [ a xyz:id ; rdf:_1 ?id ]` to `xyz:id ?id`.
pub fn to_attribute(typing: Cited, name: &str, clash: &Clash) -> Edit {
    let (text, kind) = (clash.repairs.text, typing.term_span(2)?);
    let before = text[..typing.term_span(1)?.start].trim_end().strip_suffix('[')?.trim_end();
    let start =
        before.strip_suffix(&clash.repairs.iri(FX_ANY_SLOT)).filter(|rest| rest.ends_with(char::is_whitespace))?;
    let (rest, mut lexer) = (&text[kind.end..], Lexer::new(&text[kind.end..]));
    let [Ok(mark), Ok(_), Ok(value), Ok(close)] = [(); 4].map(|()| lexer.next()) else { return None };
    let fits =
        mark.span.of(rest) == ";" && close.span.of(rest) == "]" && matches!(value.kind, Kind::Variable | Kind::String);
    fits.then(|| (Span::new(start.len(), kind.end + close.span.end), format!("{name} {}", value.span.of(rest))))
}
