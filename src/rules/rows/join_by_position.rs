//! `join-by-position`

use rustc_hash::FxHashMap;

use crate::algebra::{Block, Op};
use crate::base::text::quote;
use crate::engine::formats::CSV;
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};
use crate::syntax::ast::Term;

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

pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    for ops in context.joined() {
        // Where each variable first stands for a row, and the file of that row.
        let mut rows = FxHashMap::default();
        for (block, location) in ops.into_iter().filter_map(|op| table(context, op)) {
            let is_column = |key: &Term| key.iri().is_some_and(|iri| iri.starts_with(block.settings.namespace()));
            for triple in block.data().filter(|triple| triple.predicate().is_some_and(is_column)) {
                let Some(name) = triple.subject.variable() else { continue };
                let (first, other) = *rows.entry(name).or_insert((triple.subject.span, location));
                if other.trim_start_matches("./") != location.trim_start_matches("./") {
                    let [name, here, there] = [&format!("?{name}"), location, other].map(quote);
                    let message =
                        format!("{name} joins each row of {here} only with the row of that number in {there}");
                    let diagnostic = Diagnostic::new(&JOIN_BY_POSITION, triple.subject.span, message);
                    let help = "give each file's row a variable of its own, or write `[]`, and join on a column";
                    diagnostics.push(diagnostic.label(first, "a row of the other file").help(help).shares_cause(name));
                }
            }
        }
    }
}

/// The block and its location, if the operator reads a CSV file whose rows are blank nodes.
fn table<'a>(context: &Context<'a>, op: &Op) -> Option<(&'a Block<'a>, &'a str)> {
    let Op::Service(index, _) = op else { return None };
    let block = &context.algebra.blocks[*index];
    let is_table = block.theories.format?.is(&CSV) && !block.settings.may_be("blank-nodes", false);
    is_table.then_some((block, block.settings.known("location")?))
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
