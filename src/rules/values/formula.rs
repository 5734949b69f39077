//! The case of `data-mismatch` where a query gets the text of a formula. The graph does not show which cells are.

use super::found::{number, share};
use crate::base::text::quote;
use crate::base::vocabulary::slot_number;
use crate::rules::context::Context;
use crate::rules::data::data_mismatch::DATA_MISMATCH;
use crate::rules::diagnostic::Diagnostic;
use crate::source::summary::{PathStep, Traits};

const OPTION: &str = "spreadsheet.evaluate-formulas";

pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    // Whoever sets the option to `false` wants the formulas.
    let triples = context.data_triples().filter(|(_, block, _)| block.settings.get(OPTION).is_none());
    diagnostics.extend(triples.filter_map(|(index, block, triple)| {
        let survey = context.sources[index].survey.as_deref().filter(|survey| !survey.summary.sheets.is_empty())?;
        let key = triple.verb.links().last()?.iri()?;
        let (name, values) = survey.summary.slots().find_map(|slot| match &slot.step {
            PathStep::Key(name) if survey.spelling.iri(name, false) == key => Some((quote(&name.text), &slot.values)),
            PathStep::Column(column) if slot_number(key) == Some(*column) => {
                Some((format!("column {column}"), &slot.values))
            }
            _ => None,
        })?;
        let (count, example) = values.those(|traits| traits.contains(Traits::FORMULA))?;
        let cells = share([count, values.count()], &format!("{name} in {}", survey.title));
        let (are, text) = (number(count, "is a formula,", "are formulas, such as"), quote(&example.text));
        let message =
            format!("{cells} {are} {text} in row {}, and the query gets that text, not the result", example.line);
        let diagnostic = Diagnostic::new(&DATA_MISMATCH, triple.object.span, message);
        let diagnostic = diagnostic.shares_cause(format!("formulas {}", block.body.span.start));
        Some(match &survey.summary.bad_formula {
            Some(cause) => {
                diagnostic.help(format!("save the values alone: `{OPTION}` would stop the engine, as {cause}"))
            }
            None => {
                diagnostic.help(format!("set `{OPTION}=true`")).guess(context.repairs.set_option(block, OPTION, "true"))
            }
        })
    }));
}
