//! `container-as-value`

use rustc_hash::FxHashSet;

use super::calls::cast;
use super::counted::Counted;
use super::found::{is_slot, sort_of};
use super::invalid_iri::iris;
use crate::base::text::{Span, quote};
use crate::base::vocabulary::{FX_ANY_SLOT, RDF_TYPE};
use crate::eval::tally::{Event, Probe};
use crate::rules::diagnostic::{CauseKind, Diagnostic};
use crate::rules::rule::{Rule, Severity, topic};

pub static CONTAINER_AS_VALUE: Rule = Rule {
    name: "container-as-value",
    topic: topic::VALUES,
    severity: Severity::Warning,
    summary: "A variable is used as a value, but the source has a container there.",
    reason: "An array, an object or an element is a blank node, and the output gets none of what it holds. In a \
             SELECT, where that shows at once, this is a hint.",
    wrong: "PREFIX fx: <http://sparql.xyz/facade-x/ns/>\nPREFIX xyz: <http://sparql.xyz/facade-x/data/>\n\
            CONSTRUCT { [] xyz:weight ?weight } WHERE {\n  \
              SERVICE <x-sparql-anything:parcel.json> { ?parcel xyz:weights ?weight }\n}",
    right: "PREFIX fx: <http://sparql.xyz/facade-x/ns/>\nPREFIX xyz: <http://sparql.xyz/facade-x/data/>\n\
            CONSTRUCT { [] xyz:weight ?weight } WHERE {\n  \
              SERVICE <x-sparql-anything:parcel.json> { ?parcel xyz:weights/fx:anySlot ?weight }\n}",
    files: &[("parcel.json", r#"{"weights": [0.4, 1.2]}"#)],
};

pub fn check(counted: &Counted, diagnostics: &mut Vec<Diagnostic>) {
    let (context, query) = (counted.context, counted.context.query);
    let subjects: FxHashSet<_> =
        query.template.iter().chain(context.triples()).filter_map(|triple| triple.subject.variable()).collect();
    let objects = query.made().iter().map(|triple| &triple.object);
    let objects = objects.filter(|object| object.variable().is_some_and(|name| !subjects.contains(name)));
    let in_output = |object| {
        Some((counted.binder_of(object)?, None, object.span, "the output gets an empty blank node", Severity::Warning))
    };
    let mut uses: Vec<_> = objects.filter_map(in_output).collect();
    let casts = counted.evaluated.iter().filter_map(|&(one, _)| Some((one.span, counted.id(cast(one)?.1.first()?)?)));
    let pieces = iris(counted).flat_map(|(whole, _, pieces)| pieces.into_iter().map(|piece| (whole.span, piece.id)));
    for (place, id) in casts.chain(pieces) {
        let mut operands =
            [id].into_iter().chain(counted.probe(id).children.iter().copied()).map(|id| counted.probe(id));
        let Some(operand) = operands.find(|one| one.count(Event::Container) > 0 && !counted.is_guarded(one)) else {
            continue;
        };
        // Where there are only containers, `argument-type` says so.
        let origin = counted.origins(id).into_iter().find(|origin| origin.variable == operand.variable);
        let origin = origin.filter(|origin| origin.count(Event::Container) < origin.left());
        uses.extend(
            origin.map(|origin| (origin, Some(operand), place, "the expression gets a blank node", Severity::Warning)),
        );
    }
    for term in query.select.projection.iter().flatten().filter_map(|column| column.expression.term()) {
        uses.extend(
            counted
                .binder_of(term)
                .map(|origin| (origin, None, term.span, "the result shows only a blank node", Severity::Hint)),
        );
    }
    let mut said = FxHashSet::default();
    for (origin, operand, place, outcome, severity) in uses {
        let found =
            finding(counted, origin, operand.unwrap_or(origin), place, outcome).filter(|found| said.insert(found.span));
        diagnostics.extend(found.map(|found| found.at_most(Some(severity))));
    }
}

/// `user` is the probe that saw the containers on their way.
fn finding(counted: &Counted, origin: &Probe, user: &Probe, place: Span, outcome: &str) -> Option<Diagnostic> {
    let (triple, repairs, seen) = (origin.triple()?, counted.context.repairs, user.seen(Event::Container));
    // With a variable predicate, the query may be copying the graph.
    let is_named = triple.verb.links().iter().all(|link| link.iri().is_some());
    let found = counted.found(origin, seen.example().filter(|_| is_named && seen.arrived > 0)?);
    let (records, container) = (found.records()?, found.value()?);
    let sort = if found.is_table() { "a row" } else { sort_of(records, container) };
    let (count, all) = (seen.arrived, origin.left());
    let is_mixed = origin.count(Event::Container) < all;
    let (often, line) = (if is_mixed { format!(" {count} of {all} times") } else { String::new() }, found.place());
    let message = format!(
        "{} holds {sort}{often}{}{line}, so {outcome}",
        found.title(),
        if line.is_empty() { "" } else { ", as" }
    );
    let diagnostic =
        Diagnostic::new(&CONTAINER_AS_VALUE, triple.object.span, message).label(place, "used as a value here");
    let diagnostic = counted.of_some(diagnostic, count, all).effect(CauseKind::LosesRows, count, all);
    let keys: Vec<_> = records.slots(container).map(|(key, _)| key).filter(|key| key.text() != RDF_TYPE).collect();
    let is_list = keys.iter().any(|key| is_slot(key.text())) && !found.is_table();
    let Some(step) = keys.first().map(|key| if is_list { FX_ANY_SLOT } else { key.text() }) else {
        return Some(diagnostic);
    };
    let repaired = format!("[ {} {} ]", repairs.iri(step), triple.object.span.of(repairs.text));
    Some(match is_mixed {
        false => diagnostic
            .help(format!("step into it: {}", quote(&repaired)))
            .guess(is_list.then_some((triple.object.span, repaired))),
        true => diagnostic.help(format!(
            "end the path in {}, and keep what passes `isLiteral`",
            quote(&format!("/{}?", repairs.iri(step)))
        )),
    })
}

#[test]
fn a_container_that_the_query_describes_is_meant() {
    let files = [("a.json", "[{\"a\": 1},\n{\"a\": [2]}]")];
    let found = |template: &str| {
        let text = format!(
            "PREFIX xyz: <{}> CONSTRUCT {{ {template} }} {{ SERVICE <x-sparql-anything:a.json> {{ ?s xyz:a ?a }} }}",
            crate::base::vocabulary::XYZ
        );
        CONTAINER_AS_VALUE.findings(&text, &files).concat()
    };
    let message = "`a` in a.json holds a list 1 of 2 times, as on line 2, so the output gets an empty blank node";
    assert_eq!(found("?s xyz:b ?a"), format!("warning at «?a»: {message}"));
    assert_eq!(found("?s xyz:b ?a . ?a a xyz:List"), "");
}
