//! Offers the keys and types that the solver allows.

use rustc_hash::FxHashSet;

use super::context::Seen;
use super::offer::{CompletionKind, Offer};
use super::whereabouts;
use crate::base::limits;
use crate::base::vocabulary::{FX_ANY_SLOT, FX_ROOT, RDF, RDF_TYPE, RDFS_MEMBER};
use crate::model::bgp::Classes;
use crate::model::theory::Role;
use crate::model::theory::shape::{Holds, IsRoot, Kind, unescaped};
use crate::rules::Repairs;
use crate::source::summary::PathStep;

pub fn predicates(seen: &Seen, repairs: Repairs) -> Vec<Offer> {
    let (object, roles) = (&seen.focus.object, seen.focus.predicate.roles);
    let fits = |holds: &Holds| {
        (object.roles.has(Role::Value) && holds.values.intersects(object.classes))
            || holds.kinds.iter().any(|kind| object.kinds.contains(kind))
    };
    let key = |name: &str, iri: &str| Offer::new(CompletionKind::Key, name, repairs.iri(iri));
    let mut offers = Vec::new();
    let (mut columns, mut listed) = (Vec::new(), FxHashSet::default());
    if let Some(survey) = seen.survey {
        for (kind, path, slot) in whereabouts::slots(survey, &seen.focus.subject.kinds) {
            let name = match &slot.step {
                PathStep::Key(name) => name,
                PathStep::Column(number) => {
                    columns.push((*number, whereabouts::content(path, slot)));
                    continue;
                }
                _ => continue,
            };
            // A key that holds a container may be escaped twice.
            let sorts =
                [(false, slot.values.count() > 0 || slot.children.is_empty()), (true, !slot.children.is_empty())];
            for iri in sorts.iter().filter(|(_, is_held)| *is_held).map(|sort| survey.spelling.iri(name, sort.0)) {
                let is_allowed = survey.shape().kind(kind).keys.get(&*unescaped(&iri)).is_some_and(fits);
                if is_allowed && listed.insert(iri.clone()) {
                    offers.push(key(&name.text, &iri).detail(whereabouts::content(path, slot)));
                }
            }
        }
    }
    if roles.has(Role::SlotNumber) && seen.theory.numbering.contains(Classes::NUMBERED) {
        offers.push(key("anySlot", FX_ANY_SLOT).detail("any numbered slot"));
        let last = subject_kinds(seen).filter_map(|kind| Some(*kind.numbered.as_ref()?.0.end())).max();
        let numbers = (1..=seen.survey.and(last).unwrap_or(1)).take(limits::assist::NUMBERED_SLOTS.most);
        offers.extend(numbers.map(|number| {
            let detail = columns.iter().find(|(column, _)| *column == number).map(|(_, detail)| detail.clone());
            key(&format!("_{number}"), &format!("{RDF}_{number}")).detail(detail.unwrap_or_default())
        }));
    } else if roles.has(Role::SlotNumber) {
        offers.push(key("member", RDFS_MEMBER).detail("any numbered slot"));
    }
    if roles.has(Role::TypeProperty) {
        offers.push(Offer::new(CompletionKind::Key, "type", "a".into()).detail("its type"));
    }
    offers
}

pub fn objects(seen: &Seen, repairs: Repairs) -> Vec<Offer> {
    if seen.focus.predicate.iri.as_deref() != Some(RDF_TYPE) {
        return Vec::new();
    }
    let of_type = |name: &str, iri: &str| Offer::new(CompletionKind::Type, name, repairs.iri(iri));
    let names = seen.survey.iter().flat_map(|survey| &survey.names).filter(|name| name.is_type);
    let names = names.filter(|name| subject_kinds(seen).any(|kind| kind.types.contains(&*unescaped(&name.iri))));
    let mut offers: Vec<_> = names.map(|name| of_type(&name.text, &name.iri)).collect();
    if seen.focus.object.roles.has(Role::FxRoot) && subject_kinds(seen).all(|kind| kind.is_root != IsRoot::Never) {
        offers.push(of_type("root", FX_ROOT));
    }
    offers
}

fn subject_kinds<'a>(seen: &'a Seen) -> impl Iterator<Item = &'a Kind> {
    seen.theory.shape.iter().flat_map(|shape| seen.focus.subject.kinds.iter().map(|&kind| shape.kind(kind)))
}
