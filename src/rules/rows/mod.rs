//! What the formula of the whole query shows: rows that cannot be, variables out of scope, and rows that multiply.

pub mod choice_clash;
pub mod cross_product;
pub mod dead_template;
pub mod dropped_value;
pub mod empty_node;
pub mod fan_out;
pub mod join_by_position;
pub mod join_clash;
pub mod loose_optional;
pub mod out_of_scope;
pub mod removes_every_row;
pub mod shared_helper;

use crate::algebra::PartKind;
use crate::formula::Said;
use crate::rules::clash::{MOST_LABELS, Tier};
use crate::rules::conflict::Conflict;
use crate::rules::context::{Check, Context};
use crate::rules::diagnostic::Diagnostic;
use crate::rules::model::filter_clash;
use crate::rules::names::{argument_type, unbound_variable};
use crate::rules::parts;
use crate::rules::rule::{Rule, Severity};

pub static ALL: &[&Rule] = &[
    &removes_every_row::REMOVES_EVERY_ROW,
    &dropped_value::DROPPED_VALUE,
    &join_clash::JOIN_CLASH,
    &choice_clash::CHOICE_CLASH,
    &out_of_scope::OUT_OF_SCOPE,
    &dead_template::DEAD_TEMPLATE,
    &loose_optional::LOOSE_OPTIONAL,
    &shared_helper::SHARED_HELPER,
    &cross_product::CROSS_PRODUCT,
    &join_by_position::JOIN_BY_POSITION,
    &fan_out::FAN_OUT,
    &empty_node::EMPTY_NODE,
];

pub const CHECKS: &[Check] = &[out_of_scope::check, dead_template::check, loose_optional::check, shared_helper::check];

pub const HINTS: &[Check] = &[cross_product::check, join_by_position::check, fan_out::check, empty_node::check];

/// The rules that name a better cause than a core can.
static CAUSES: [&Rule; 3] =
    [&argument_type::ARGUMENT_TYPE, &unbound_variable::UNBOUND_VARIABLE, &out_of_scope::OUT_OF_SCOPE];

/// Reports a part that the whole query's formula rules out, unless a finding has named its cause already.
pub fn explain(context: &Context, conflict: &Conflict, diagnostics: &mut Vec<Diagnostic>) {
    let members = conflict.members(context);
    // A part that only its conditions or another choice rule out leaves a query that works, so it fails no run.
    let is_whole = matches!(conflict.place, None | Some((PartKind::Where, _)));
    let severity = if conflict.tier == Tier::Certain && is_whole { Severity::Error } else { Severity::Warning };
    let is_cause = |one: &&mut Diagnostic| {
        let is_inside = members.iter().any(|member| member.span.contains(one.span) && member.graph().is_none());
        conflict.is_minimal && is_inside && CAUSES.contains(&one.rule)
    };
    if let Some(cause) = diagnostics.iter_mut().find(is_cause) {
        cause.severity = cause.severity.min(severity);
        match conflict.place {
            None | Some((PartKind::Where, _)) => cause.notes.push("so the query gives no row".into()),
            Some((_, keyword)) => cause.labels.push((keyword, "so this never matches".into())),
        }
        return;
    }
    let mut diagnostic = (conflict.tier != Tier::Certain)
        .then(|| dropped_value::explain(context, &members))
        .flatten()
        .or_else(|| removes_every_row::explain(context, &members))
        .or_else(|| filter_clash::in_query(context, &members))
        .or_else(|| join_clash::explain(context, &members))
        .unwrap_or_else(|| choice_clash::explain(context, &members))
        .severity(severity)
        .underline(members.iter().rev().take(MOST_LABELS).map(|member| member.span));
    if !conflict.is_minimal {
        diagnostic = diagnostic.note("the query is too large to show which of its statements take part");
    }
    if diagnostic.rule != &dropped_value::DROPPED_VALUE {
        match conflict.tier {
            Tier::Certain => {}
            Tier::Regular => {
                diagnostic = diagnostic.note("this holds of ordinary files, and where scope is as SPARQL defines it")
            }
            Tier::Source => diagnostic = diagnostic.note("this holds of the source as it is now"),
        }
    }
    // A constant that a filter tests is how people switch a part off.
    let is_switch = |said| said == Said::Assignment { is_switch: true };
    if members.iter().any(|member| is_switch(member.said))
        && members.iter().any(|member| member.said == Said::Condition)
        && members.iter().all(|member| is_switch(member.said) || member.said == Said::Condition)
    {
        diagnostic.severity = if is_whole { Severity::Warning } else { Severity::Hint };
    }
    if let Some((kind, keyword)) = conflict.place {
        // The wording follows how sure the finding is.
        let (severity, sureness) =
            (diagnostic.severity, if conflict.tier == Tier::Certain { Severity::Error } else { Severity::Warning });
        diagnostic = parts::explain(diagnostic.severity(sureness), kind, keyword).severity(severity);
    }
    diagnostics.push(diagnostic);
}
