//! `failing-cast`

use super::calls::{call, cast};
use super::conditions::Tests;
use super::flow::{Flow, Flows};
use crate::base::text::quote;
use crate::base::vocabulary::XSD;
use crate::function::java;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};
use crate::source::summary::{Example, Traits};
use crate::syntax::ast::Expression;

pub static FAILING_CAST: Rule = Rule {
    name: "failing-cast",
    topic: topic::VALUES,
    severity: Severity::Warning,
    summary: "Some values of the source do not survive a cast, STRDT or STRLANG.",
    reason: "A cast that fails leaves its variable unbound, STRDT makes a literal that is not of its type, and a \
             bad language tag stops the engine. A cast of an empty cell is taken to fail on purpose.",
    wrong: "SERVICE <x-sparql-anything:stock.csv,csv.headers=true> { ?row xyz:price ?text }\n\
            BIND(xsd:integer(?text) AS ?price)",
    right: "SERVICE <x-sparql-anything:stock.csv,csv.headers=true> { ?row xyz:price ?text }\n\
            BIND(xsd:decimal(?text) AS ?price)",
    files: &[("stock.csv", "price\n4\n2.50\n")],
};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Cast,
    /// STRDT, which takes only strings.
    Typing,
    /// `fx:literal`, which takes any value.
    Literal,
}

pub fn check(flows: &Flows, diagnostics: &mut Vec<Diagnostic>) {
    for &expression in &flows.context.expressions {
        let (operand, datatype, usage) = match (cast(expression), call(expression)) {
            (Some((datatype, [operand])), _) if !flows.is_caught(expression) => (operand, Some(datatype), Use::Cast),
            (_, Some((name @ ("STRDT" | "literal"), [operand, datatype]))) => {
                let datatype = datatype.term().and_then(|term| term.iri()?.strip_prefix(XSD));
                (operand, datatype, if name == "STRDT" { Use::Typing } else { Use::Literal })
            }
            (_, Some(("STRLANG", [_, tag]))) => {
                diagnostics.extend(flows.of(tag).into_iter().filter_map(|flow| bad_tag(flows, flow, tag)));
                continue;
            }
            _ => continue,
        };
        let Some(datatype) = datatype else { continue };
        diagnostics
            .extend(flows.of(operand).into_iter().filter_map(|flow| failing(flows, flow, expression, datatype, usage)));
    }
}

fn failing(flows: &Flows, flow: Flow, expression: &Expression, datatype: &str, usage: Use) -> Option<Diagnostic> {
    let (origin, tests) = (flows.origin(flow), flows.tests(flow));
    let needed = Traits::surviving(datatype)?;
    if flow.is_altered || tests.contains(Tests::ANY_OTHER) || (usage != Use::Cast && tests.contains(Tests::ITS_CAST)) {
        return None;
    }
    let counts_empty = usage != Use::Cast && !tests.contains(Tests::EMPTINESS);
    let fails = |traits: Traits| {
        // A cast of a number goes by its value, and a formula is a fault of its own.
        let is_text = traits.is_text() || flow.is_text || usage == Use::Literal;
        let is_judged = flow.carries(traits) && is_text && !traits.contains(Traits::FORMULA);
        is_judged && !traits.contains(needed) && (counts_empty || !traits.contains(Traits::EMPTY))
    };
    let (count, example) = origin.values.those(fails)?;
    let (values, is_plural) = flows.some(flow, count, example);
    let message = match usage {
        Use::Cast => format!("{values} cannot be cast to `xsd:{datatype}`, so the cast has no result there"),
        _ => {
            format!("{values} {} a literal that is no valid `xsd:{datatype}`", if is_plural { "make" } else { "makes" })
        }
    };
    let diagnostic =
        Diagnostic::new(&FAILING_CAST, expression.span, message).severity(flows.severity(flow, count, expression.span));
    Some(diagnostic.label(origin.triple.object.span, "read here").help(advice(example, needed)))
}

fn advice(example: &Example, needed: Traits) -> String {
    let (text, survives) = (&*example.text, |text: &str| Traits::of(text).contains(needed));
    let other = ["decimal", "double", "integer", "date", "dateTime", "gYear"]
        .into_iter()
        .find(|name| Traits::surviving(name).is_some_and(|has| Traits::of(text).contains(has)));
    match other {
        _ if text.is_empty() => "set `null-string` to `\"\"`, and read the column in an OPTIONAL".into(),
        _ if survives(java::strip(text)) => "set `trim-strings=true`".into(),
        _ if survives(&text.to_lowercase()) => "put LCASE around the text".into(),
        _ if survives(&text.replace(',', ".")) => "REPLACE the comma first".into(),
        _ if survives(&text.replacen(' ', "T", 1)) => "REPLACE the space by `T` first".into(),
        Some(other) => format!("{} is an `xsd:{other}`; cast to that instead, or reshape the text first", quote(text)),
        None => "reshape the text first, or allow for the failure with COALESCE".into(),
    }
}

fn bad_tag(flows: &Flows, flow: Flow, tag: &Expression) -> Option<Diagnostic> {
    let origin = flows.origin(flow);
    let is_bad =
        |traits: Traits| flow.removed.is_empty() && traits.is_text() && !traits.intersects(Traits::TAG | Traits::EMPTY);
    let (count, example) = origin.values.those(is_bad)?;
    let (values, is_plural) = flows.some(flow, count, example);
    let message =
        format!("{values} {} no language tag, which can stop the engine", if is_plural { "are" } else { "is" });
    // A FILTER may run after the BIND, so even a test of the tag may come too late.
    let is_tested = flows.tests(flow).contains(Tests::ANY_OTHER);
    let severity = if is_tested { Severity::Hint } else { flows.severity(flow, count, tag.span) };
    let help = "a tag has only letters, digits and `-`: REPLACE the rest, or test it with IF, since a FILTER may come too late";
    Some(Diagnostic::new(&FAILING_CAST, tag.span, message).severity(severity).help(help))
}

#[test]
fn each_use_fails_in_its_own_way() {
    let files = [("a.csv", "n,tag\n4,en\n\"2,5\",en_GB\n,\n")];
    let found = |rest: &str| {
        let text = format!("SERVICE <x-sparql-anything:a.csv,csv.headers=true> {{ ?r xyz:n ?n ; xyz:tag ?t }} {rest}");
        FAILING_CAST.findings(&text, &files).concat()
    };
    let cast = "warning at «xsd:decimal(?n)»: 1 of 3 values of `n` in a.csv, `2,5` on line 3, cannot be cast";
    assert!(found("BIND(xsd:decimal(?n) AS ?d)").starts_with(cast));
    assert!(found("FILTER(xsd:decimal(?n) > 3)").starts_with(cast));
    assert!(found("BIND(STRDT(?n, xsd:decimal) AS ?d)").contains("2 of 3 values"));
    assert!(found("BIND(STRLANG(?n, ?t) AS ?d)").contains("`en_GB` on line 3, is no language tag"));
    assert_eq!(found("BIND(IF(?t = 'en', xsd:decimal(?n), ?n) AS ?d)"), "");
    assert!(found("BIND(IF(BOUND(?t), xsd:decimal(?n), ?n) AS ?d)").starts_with(cast));
    assert_eq!(found("BIND(COALESCE(xsd:decimal(?n), 0) AS ?d)"), "");
    assert_eq!(found("BIND(xsd:decimal(REPLACE(?n, ',', '.')) AS ?d)"), "");
}
