//! `join-by-position`

use rustc_hash::FxHashMap;

use crate::algebra::Block;
use crate::base::text::{Span, quote};
use crate::engine::formats::CSV;
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};
use crate::syntax::ast::{Element, Group, Term};

pub static JOIN_BY_POSITION: Rule = Rule {
    name: "join-by-position",
    topic: topic::ROWS,
    severity: Severity::Hint,
    summary: "One variable stands for the rows of two CSV files.",
    reason: "The engine names a row by its number alone. So the first row of one file joins only the first of the \
        other, whatever they hold, and rows that agree on a key but stand on different lines are lost.",
    wrong: "SERVICE <x-sparql-anything:names.csv,csv.headers=true> { ?row xyz:id ?id ; xyz:name ?name }\n\
        SERVICE <x-sparql-anything:ages.csv,csv.headers=true> { ?row xyz:id ?id ; xyz:age ?age }",
    right: "SERVICE <x-sparql-anything:names.csv,csv.headers=true> { [] xyz:id ?id ; xyz:name ?name }\n\
        SERVICE <x-sparql-anything:ages.csv,csv.headers=true> { [] xyz:id ?id ; xyz:age ?age }",
    files: &[("names.csv", "id,name\n1,Ada\n2,Grace\n"), ("ages.csv", "id,age\n2,85\n1,36\n")],
};

/// The blocks that read a CSV file, by their body, each with its location.
type Tables<'a> = FxHashMap<Span, (&'a Block<'a>, &'a str)>;
/// Where each variable first stands for a row, and the file of that row.
type Rows<'a> = FxHashMap<&'a str, (Span, &'a str)>;

pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    let tables = context.algebra.engine_blocks().filter(|block| {
        block.theories.format.is_some_and(|format| format.name == CSV.name)
            && !block.settings.may_be("blank-nodes", false)
    });
    let tables: Tables =
        tables.filter_map(|block| Some((block.body.span, (block, block.settings.known("location")?)))).collect();
    for select in context.selects().filter(|_| tables.len() > 1) {
        look_in(&select.body, &tables, &mut Rows::default(), diagnostics);
    }
}

fn look_in<'a>(group: &'a Group, tables: &Tables<'a>, rows: &mut Rows<'a>, diagnostics: &mut Vec<Diagnostic>) {
    if let Some(&(block, location)) = tables.get(&group.span) {
        let is_column = |key: &Term| key.iri().is_some_and(|iri| iri.starts_with(block.settings.namespace()));
        for triple in group.own_triples().into_iter().filter(|triple| triple.predicate().is_some_and(is_column)) {
            let Some(name) = triple.subject.variable() else { continue };
            let (first, other) = *rows.entry(name).or_insert((triple.subject.span, location));
            if other.trim_start_matches("./") != location.trim_start_matches("./") {
                let [name, here, there] = [&format!("?{name}"), location, other].map(quote);
                let message = format!("{name} joins each row of {here} only with the row of that number in {there}");
                let diagnostic = Diagnostic::new(&JOIN_BY_POSITION, triple.subject.span, message);
                let help = "give each file's row a variable of its own, or write `[]`, and join on a column";
                diagnostics.push(diagnostic.label(first, "a row of the other file").help(help).shares_cause(name));
            }
        }
    }
    for element in &group.elements {
        for inner in element.groups() {
            match element {
                // Its rows meet none of another branch.
                Element::Union(_) | Element::Minus(..) => look_in(inner, tables, &mut Rows::default(), diagnostics),
                _ => look_in(inner, tables, rows, diagnostics),
            }
        }
    }
}

#[test]
fn only_a_row_that_two_files_share_is_reported() {
    let text = JOIN_BY_POSITION.wrong;
    let message = "`?row` joins each row of `ages.csv` only with the row of that number in `names.csv`";
    JOIN_BY_POSITION.assert_finds(text, &format!("hint at «?row»: {message}"));
    JOIN_BY_POSITION.assert_passes(&text.replace("ages.csv", "./names.csv"));
    JOIN_BY_POSITION.assert_passes(&format!("{{ {} }}", text.replace('\n', " } UNION { ")));
    JOIN_BY_POSITION.assert_passes(&text.replace("?row", "?root fx:anySlot [] . []"));
}
