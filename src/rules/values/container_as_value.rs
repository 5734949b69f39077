//! `container-as-value`

use rustc_hash::FxHashSet;

use super::calls::{cast, iri_pieces};
use super::flow::Flows;
use super::origins::Origin;
use crate::base::text::{Span, quote};
use crate::base::vocabulary::FX_ANY_SLOT;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};
use crate::source::summary::Step;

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

pub fn check(flows: &Flows, diagnostics: &mut Vec<Diagnostic>) {
    let (context, query) = (flows.context, flows.context.query);
    let subjects: FxHashSet<_> =
        query.template.iter().chain(context.triples()).filter_map(|triple| triple.subject.variable()).collect();
    let objects = query
        .made()
        .iter()
        .map(|triple| &triple.object)
        .filter(|object| object.variable().is_some_and(|name| !subjects.contains(name)));
    let mut uses: Vec<_> = objects
        .map(|object| (flows.of_term(object), object.span, "the output gets an empty blank node", Severity::Warning))
        .collect();
    for &expression in &context.expressions {
        let mut inside = flows
            .of_pieces(iri_pieces(expression).or(cast(expression).map(|(_, operands)| operands)).unwrap_or_default());
        // Where there are only containers, `argument-type` says so.
        inside.retain(|&flow| flows.origin(flow).values.count() > 0);
        uses.push((inside, expression.span, "the expression gets a blank node", Severity::Warning));
    }
    for column in query.select.projection.iter().flatten().filter(|column| column.expression.variable().is_some()) {
        uses.push((
            flows.of(&column.expression),
            column.expression.span,
            "the result shows only a blank node",
            Severity::Hint,
        ));
    }
    let mut said = FxHashSet::default();
    for (inside, place, outcome, severity) in uses {
        for flow in inside.into_iter().filter(|&flow| flows.tests(flow).is_empty()) {
            let origin = flows.origin(flow);
            let found = finding(flows, origin, place, outcome).filter(|found| said.insert(found.span));
            let is_mixed = origin.values.count() > 0;
            diagnostics.extend(found.map(|found| {
                found.severity(if is_mixed { severity.max(flows.severity(flow, 0, place)) } else { severity })
            }));
        }
    }
}

fn finding(flows: &Flows, origin: &Origin, place: Span, outcome: &str) -> Option<Diagnostic> {
    let (triple, repairs) = (origin.triple, flows.context.repairs);
    // With a variable predicate, or with IRIs for containers, the query may be copying the graph.
    let is_named = triple.verb.links().iter().all(|link| link.iri().is_some());
    if !is_named || !origin.block.settings.is("blank-nodes", true) {
        return None;
    }
    let first = origin.containers().min_by_key(|path| path.line)?;
    let keys: Vec<_> = first
        .slots
        .iter()
        .filter_map(|slot| if let Step::Key(name) = &slot.step { Some(name) } else { None })
        .collect();
    let is_list = first.slots.iter().any(|slot| slot.step == Step::Items);
    let sort = match first.element {
        Some(_) => "an element",
        None if is_list || first.slots.is_empty() => "a list",
        None if origin.is_table() => "a row",
        None => "an object",
    };
    let (count, values) = (origin.containers().map(|path| path.count).sum::<u64>(), origin.values.count());
    let often = if values == 0 { String::new() } else { format!(" {count} of {} times", count + values) };
    let (title, line) = (origin.title(), origin.place(first.line));
    let message =
        format!("{title} holds {sort}{often}{}{line}, so {outcome}", if line.is_empty() { "" } else { ", as" });
    let diagnostic =
        Diagnostic::new(&CONTAINER_AS_VALUE, triple.object.span, message).label(place, "used as a value here");
    let step = if is_list {
        Some(FX_ANY_SLOT.into())
    } else {
        keys.first().map(|name| origin.survey.spelling.iri(name, false))
    };
    let Some(step) = step else { return Some(diagnostic) };
    let repaired = format!("[ {} {} ]", repairs.iri(&step), triple.object.span.of(repairs.text));
    Some(match values {
        0 => diagnostic
            .help(format!("step into it: {}", quote(&repaired)))
            .guess(is_list.then_some((triple.object.span, repaired))),
        _ => diagnostic.help(format!(
            "end the path in {}, and keep what passes `isLiteral`",
            quote(&format!("/{}?", repairs.iri(&step)))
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
