//! The case of `data-mismatch` where a query gets the text of a formula.

use super::flow::{Flows, share};
use crate::base::text::quote;
use crate::rules::data::data_mismatch::DATA_MISMATCH;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::Severity;
use crate::source::summary::Traits;

const OPTION: &str = "spreadsheet.evaluate-formulas";

pub fn check(flows: &Flows, diagnostics: &mut Vec<Diagnostic>) {
    // Whoever sets the option to `false` wants the formulas.
    for origin in flows.origins.iter().filter(|origin| origin.block.settings.get(OPTION).is_none()) {
        let Some((count, example)) = origin.values.those(|traits| traits.contains(Traits::FORMULA)) else { continue };
        let (are, place) =
            (if count > 1 { "are formulas, such as" } else { "is a formula," }, origin.place(example.line));
        let message = format!(
            "{} {are} {}{place}, and the query gets that text, not the result",
            share(count, origin),
            quote(&example.text)
        );
        let is_sure = origin.triple.predicate().is_some_and(|predicate| predicate.iri().is_some()) && !origin.is_rough;
        let diagnostic = Diagnostic::new(&DATA_MISMATCH, origin.triple.object.span, message)
            .severity(if is_sure { Severity::Warning } else { Severity::Hint })
            .shares_cause(format!("formulas {}", origin.block.body.span.start));
        diagnostics.push(match &origin.survey.summary.bad_formula {
            Some(cause) => {
                diagnostic.help(format!("save the values alone: `{OPTION}` would stop the engine, as {cause}"))
            }
            None => diagnostic.help(format!("set `{OPTION}=true`")).guess(flows.context.repairs.set_option(
                origin.block,
                OPTION,
                "true",
            )),
        });
    }
}
