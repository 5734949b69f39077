//! `wrong-delimiter`

use crate::algebra::Block;
use crate::base::text::{Span, printable, quote};
use crate::base::vocabulary::RDF;
use crate::engine::formats::CSV;
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::repairs::Repairs;
use crate::rules::rule::{Rule, Severity, topic};
use crate::source::Survey;

pub static WRONG_DELIMITER: Rule = Rule {
    name: "wrong-delimiter",
    topic: topic::DATA,
    severity: Severity::Warning,
    summary: "The source has another delimiter than the block says.",
    reason: "The delimiter is a comma unless `csv.delimiter` is set. Up to 1.1 that holds even for a `.tsv` file, \
             and whatever `csv.format` says.",
    wrong: "SERVICE <x-sparql-anything:stock.csv,csv.headers=true> { ?row xyz:item ?item }",
    right: "SERVICE <x-sparql-anything:stock.csv,csv.headers=true,csv.delimiter=;> { ?row xyz:item ?item }",
    files: &[("stock.csv", "item;count\nrope;3\n")],
};

/// The first row or the header, if it is one cell, with the mark that it seems to be split by.
fn unsplit(survey: &Survey) -> Option<(&str, char)> {
    if !survey.format.is(&CSV) {
        return None;
    }
    let mut rows = survey.summary.first_rows.iter();
    let [only] = &rows.nth(survey.summary.header_row.saturating_sub(1))?[..] else { return None };
    let count = |mark: &char| only.matches(*mark).count();
    Some((only, [',', '|', '\t', ';'].into_iter().filter(|mark| count(mark) > 0).max_by_key(count)?))
}

/// A table of one column explains every clash with it.
pub fn explain(block: &Block, survey: &Survey, span: Span, repairs: Repairs) -> Option<Diagnostic> {
    let (only, mark) = unsplit(survey)?;
    let row = if survey.summary.header_row > 0 { "header" } else { "first row" };
    let message = format!("the {row} of {} is one column, {}: set `csv.delimiter`", survey.title, quote(only));
    let diagnostic = Diagnostic::new(&WRONG_DELIMITER, span, message)
        .help(format!("add `fx:properties fx:csv.delimiter \"{}\"`", printable(&mark.to_string())));
    let cause = block.body.span.start.to_string();
    Some(diagnostic.guess(repairs.set_option(block, "csv.delimiter", &mark.to_string())).shares_cause(cause))
}

/// A block that asks only for the first column, or for any, has no clash: it gets whole lines.
pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    for (block, source) in context.algebra.blocks.iter().zip(context.sources) {
        let Some((survey, (first, mark))) = source.survey.as_ref().and_then(|one| Some((one, unsplit(one)?))) else {
            continue;
        };
        let rows = &survey.summary.first_rows;
        let is_alike = |row: &Vec<String>| row.concat().matches(mark).count() == first.matches(mark).count();
        // Where the comma is the delimiter, one in a cell was quoted on purpose. Whoever sets a delimiter that the
        // file lacks may want whole lines.
        let is_comma_meant = mark == ',' && block.settings.get("csv.delimiter").is_none();
        let is_usual = block.settings.known("csv.delimiter").is_none_or(|set| [",", ";", "\t"].contains(&set));
        if rows.len() < 2 || is_comma_meant || !is_usual || !rows.iter().all(is_alike) {
            continue;
        }
        let mut cells = block.data().filter_map(|triple| triple.predicate());
        let first_column = format!("{RDF}_1");
        let asked = cells.rfind(|cell| cell.iri().is_none_or(|iri| iri == first_column || iri.ends_with("anySlot")));
        let found = asked.and_then(|cell| explain(block, survey, cell.span, context.repairs));
        let is_sure = block.settings.get("csv.delimiter").is_none();
        diagnostics.extend(found.map(|found| if is_sure { found } else { found.severity(Severity::Hint) }));
    }
}

#[test]
fn whole_lines_in_the_first_column_are_reported() {
    let text = "SERVICE <x-sparql-anything:stock.csv> { ?row rdf:_1 ?item }";
    let message = "the first row of stock.csv is one column, `item;count`: set `csv.delimiter`";
    WRONG_DELIMITER.assert_finds(text, &format!("warning at «rdf:_1»: {message}"));
    assert!(WRONG_DELIMITER.findings(text, &[("stock.csv", "rope; long\nnail\n")]).is_empty());
}
