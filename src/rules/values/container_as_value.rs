//! `container-as-value`

use rustc_hash::FxHashSet;

use super::calls::cast;
use super::counted::Counted;
use super::found::{is_slot, sort_of};
use super::invalid_iri::iris;
use crate::base::text::{Span, quote};
use crate::base::vocabulary::{FX_ANY_SLOT, RDF_TYPE};
use crate::eval::tally::{Event, Filled, Probe};
use crate::rules::diagnostic::{CauseKind, Diagnostic};
use crate::rules::rule::{Rule, Severity, topic};
use crate::syntax::ast::Term;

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

/// A place that gets the containers which a triple finds.
struct Use<'a> {
    origin: &'a Probe,
    place: Span,
    /// How often it gets one, of how many times.
    counts: [u64; 2],
    outcome: &'static str,
    severity: Severity,
}

pub fn check(counted: &Counted, diagnostics: &mut Vec<Diagnostic>) {
    let (context, query, tally) = (counted.context, counted.context.query, counted.tally);
    let subjects: FxHashSet<_> =
        query.template.iter().chain(context.triples()).filter_map(|triple| triple.subject.variable()).collect();
    let in_output = |term: &Term, filled: &Filled, outcome, severity| {
        Some(Use {
            origin: counted.binder_of(term)?,
            place: term.span,
            counts: [filled.blank, filled.count],
            outcome,
            severity,
        })
    };
    let objects = query.template.iter().map(|triple| &triple.object).zip(&tally.template);
    let objects = objects.filter(|(object, _)| object.variable().is_some_and(|name| !subjects.contains(name)));
    let mut uses: Vec<_> = objects
        .filter_map(|(object, filled)| {
            in_output(object, filled, "the output gets an empty blank node", Severity::Warning)
        })
        .collect();
    let casts = counted.evaluated.iter().filter_map(|&(one, _)| Some((one.span, counted.id(cast(one)?.1.first()?)?)));
    let pieces = iris(counted).flat_map(|(whole, _, pieces)| pieces.into_iter().map(|piece| (whole.span, piece.id)));
    uses.extend(casts.chain(pieces).filter_map(|(place, id)| {
        let mut operands =
            [id].into_iter().chain(counted.probe(id).children.iter().copied()).map(|id| counted.probe(id));
        let operand = operands.find(|one| one.count(Event::Container) > 0 && !counted.is_guarded(one))?;
        // Where there are only containers, `argument-type` says so.
        let origin = counted
            .origins(id)
            .into_iter()
            .find(|origin| origin.variable == operand.variable && origin.count(Event::Container) < origin.left())?;
        // In a table it is the root that has one, and the expression then rightly fails.
        let example = counted.found(origin, origin.seen(Event::Container).example()?);
        (!example.is_table()).then_some(())?;
        let counts = [operand.seen(Event::Container).arrived, operand.entered];
        Some(Use { origin, place, counts, outcome: "the expression gets a blank node", severity: Severity::Warning })
    }));
    let columns = query.select.projection.iter().flatten().filter_map(|column| column.expression.term());
    uses.extend(columns.filter_map(|term| {
        let (_, filled) =
            tally.columns.iter().find(|(variable, _)| tally.variables.get(&term.span) == Some(variable))?;
        in_output(term, filled, "the result shows only a blank node", Severity::Hint)
    }));
    let mut said = FxHashSet::default();
    diagnostics.extend(uses.iter().filter_map(|one| finding(counted, one)).filter(|found| said.insert(found.span)));
}

fn finding(
    counted: &Counted,
    &Use { origin, place, counts: [count, all], outcome, severity }: &Use,
) -> Option<Diagnostic> {
    let (triple, repairs) = (origin.triple()?, counted.context.repairs);
    // With a variable predicate, the query may be copying the graph.
    let is_named = triple.verb.links().iter().all(|link| link.iri().is_some());
    let found = counted.found(origin, origin.seen(Event::Container).example().filter(|_| is_named && count > 0)?);
    let (records, container) = (found.records()?, found.value()?);
    let sort = if found.is_table() { "a row" } else { sort_of(records, container) };
    let is_mixed = count < all;
    let (often, line) = (if is_mixed { format!(" {count} of {all} times") } else { String::new() }, found.place());
    let message = format!(
        "{} holds {sort}{often}{}{line}, so {outcome}",
        found.title(),
        if line.is_empty() { "" } else { ", as" }
    );
    let diagnostic =
        Diagnostic::new(&CONTAINER_AS_VALUE, triple.object.span, message).label(place, "used as a value here");
    let diagnostic =
        counted.of_some(diagnostic.severity(severity), count, all).effect(CauseKind::LosesRows, count, all);
    if found.is_table() && is_mixed {
        // A numbered slot is also one of the root, where it holds a row. So it is in each column.
        let help =
            format!("take only rows, with `[] {} {}`", repairs.iri(FX_ANY_SLOT), triple.subject.span.of(repairs.text));
        return Some(diagnostic.help(help).shares_cause(format!("root {}", origin.block)));
    }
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

#[test]
fn a_container_that_never_gets_to_the_output_does_no_harm() {
    let text = "CONSTRUCT { ?i <urn:p> ?b } { SERVICE <x-sparql-anything:a.csv> { ?r <RDF_1> ?a ; <RDF_2> ?b } BIND(IRI(CONCAT('x:', ?a)) AS ?i) }";
    let found = |text: &str| {
        CONTAINER_AS_VALUE
            .findings(&text.replace("RDF", crate::base::vocabulary::RDF), &[("a.csv", "a,b\nc,d\n")])
            .concat()
    };
    assert_eq!(found(text), "");
    assert!(found(&text.replace("{ ?i", "{ []")).contains("holds a row 1 of 3 times"));
}
