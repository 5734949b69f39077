//! `filter-clash`

use rustc_hash::FxHashSet;

use crate::base::text::quote;
use crate::model::bgp::{Classes, Fact, NodeId};
use crate::model::encode::Lit;
use crate::rules::clash::Clash;
use crate::rules::conflict::Member;
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};
use crate::rules::values::calls::call;

pub static FILTER_CLASH: Rule = Rule {
    name: "filter-clash",
    topic: topic::MODEL,
    severity: Severity::Error,
    summary: "A filter, a BIND or VALUES asks for a term that the rest rules out.",
    reason: "A row has to satisfy the triples and every condition at once. A comparison of a string with a \
        number fails, and a filter that fails removes the row.",
    wrong: "?s xyz:name ?name . FILTER(isLiteral(?s))",
    right: "?s xyz:name ?name . FILTER(isLiteral(?name))",
    files: &[],
};

pub fn explain(clash: &Clash) -> Option<Diagnostic> {
    let (id, condition) = clash.statements().rfind(|(_, statement)| statement.terms.is_none())?;
    let nodes = match *condition.facts.first()? {
        Fact::Is(node, _) => vec![node],
        Fact::Same(a, b) => vec![a, b],
        _ => return None,
    };
    let rest = clash.without(id);
    let describe =
        |&node: &NodeId| Some(format!("{} is {}", clash.name(node), clash.roles_in(&rest, node)?.describe()));
    let reasons: Vec<_> = nodes.iter().filter_map(describe).collect();
    let because = if reasons.is_empty() { String::new() } else { format!(", where {}", reasons.join(" and ")) };
    let message = format!("{} cannot hold together with the rest{because}", quote(&clash.decider.store.text(id)));
    Some(Diagnostic::new(&FILTER_CLASH, condition.span, message).label(condition.span, "no row gets past this"))
}

/// Words a core of the whole query that has a condition.
pub fn in_query(context: &Context, members: &[Member]) -> Option<Diagnostic> {
    let mut conditions = members.iter().rev().filter(|member| member.graph().is_none());
    let (condition, other) = (conditions.next()?, conditions.next());
    let text = condition.quoted(context);
    let mut diagnostic = Diagnostic::new(
        &FILTER_CLASH,
        condition.span,
        match (other, members.len()) {
            (Some(other), _) => format!("{text} cannot hold together with {}", other.quoted(context)),
            (None, 1) => format!("{text} can never hold"),
            (None, 2) => format!(
                "{text} cannot hold together with {}",
                members[usize::from(members[0].id == condition.id)].quoted(context)
            ),
            (None, _) => format!("{text} cannot hold together with the marked triples"),
        },
    );
    let mut own = context.expressions.iter().filter(|one| condition.span.contains(one.span));
    let asks_bound = own.any(|one| matches!(call(one), Some(("BOUND", _))));
    let mut named = FxHashSet::default();
    let inside = context.expressions.iter().filter(|one| members.iter().any(|member| member.span.contains(one.span)));
    for variable in inside.filter(|one| one.variable().is_some_and(|name| named.insert(name))).take(3) {
        let Some((formula, seen)) = context.formula.and_then(|formula| Some((formula, formula.seen(variable.span)?)))
        else {
            continue;
        };
        let (name, classes) = (context.quote(variable.span), formula.classes(seen));
        if asks_bound && seen.value.ok == Lit::TRUE {
            diagnostic = diagnostic.note(format!("{name} is bound in every row here"));
        } else if Classes::IRI.contains(classes) && !classes.is_empty() || classes.bits().is_power_of_two() {
            diagnostic = diagnostic.note(format!("{name} is always {} here", classes.describe()));
        }
    }
    let help = match other {
        Some(_) => "change one of them; to allow either, join them with `||`",
        None => "change the condition, or the triples that bind its variables",
    };
    Some(diagnostic.label(condition.span, "no row gets past this").help(help))
}

#[test]
fn a_subject_is_no_literal() {
    let expected =
        "error at «isLiteral(?s)»: `isLiteral(?s)` cannot hold together with the rest, where `?s` is a container";
    FILTER_CLASH.assert_finds("?s xyz:a ?o FILTER isLiteral(?s)", expected);
    FILTER_CLASH.assert_passes("?s xyz:a ?o FILTER isBlank(?o)");
}
