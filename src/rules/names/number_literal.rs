//! `number-literal`

use crate::base::text::quote;
use crate::base::vocabulary::XSD;
use crate::engine::Change;
use crate::engine::formats::JSON;
use crate::model::bgp::Classes;
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};

pub static NUMBER_LITERAL: Rule = Rule {
    name: "number-literal",
    topic: topic::NAMES,
    severity: Severity::Warning,
    summary: "A triple asks for a number by a term that the engine does not make.",
    reason: "A triple matches terms, not values. `42` is an `xsd:integer`, and the numbers of JSON, \
             YAML and spreadsheets are `xsd:int` or `xsd:double`. From 1.2 or 1.3 on, those of JSON are \
             `xsd:decimal` or `xsd:double`.",
    wrong: "SERVICE <x-sparql-anything:a.json> { ?s xyz:age 42 }",
    right: "SERVICE <x-sparql-anything:a.json> { ?s xyz:age ?age . FILTER(?age = 42) }",
    files: &[],
};

pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    for (_, block, triple) in context.data_triples() {
        let (object, Some(literal)) = (&triple.object, triple.object.literal()) else { continue };
        // Where no number fits at all, the solver has said so.
        let fits = context.yields(object.span).is_some_and(|classes| classes.contains(Classes::NUMBER));
        let (Some(format), true) = (block.theories.format, fits) else { continue };
        let made = match format.is(&JSON) && block.settings.build.has(Change::JsonDecimals) {
            true => ["decimal", "double"],
            false if format.name == "spreadsheet" => ["double"; 2],
            false => ["int", "double"],
        };
        let datatype = literal.datatype().as_str().strip_prefix(XSD).unwrap_or_default();
        // YAML has more kinds of number, and which is not known for sure.
        if made.contains(&datatype) || (!format.is(&JSON) && !["integer", "decimal"].contains(&datatype)) {
            continue;
        }
        let made = if made[0] == made[1] {
            format!("`xsd:{}`", made[0])
        } else {
            format!("`xsd:{}`", made.join("` or `xsd:"))
        };
        let written = context.quote(object.span);
        let message = format!(
            "{written} is an `xsd:{datatype}`, but the numbers of {} are {made}, so this term is never there",
            format.title
        );
        diagnostics.push(Diagnostic::new(&NUMBER_LITERAL, object.span, message).help(format!(
            "compare by value: bind `?n` and add {}",
            quote(&format!("FILTER(?n = {})", literal.value()))
        )));
    }
}

#[test]
fn a_decimal_is_there_on_later_releases_only() {
    let text = "SERVICE <x-sparql-anything:a.json> { ?s xyz:size 1.5 }";
    let message =
        "`1.5` is an `xsd:decimal`, but the numbers of JSON are `xsd:int` or `xsd:double`, so this term is never there";
    NUMBER_LITERAL.assert_finds(text, &format!("hint at «1.5»: on 1.0 and 1.1, {message}"));
}
