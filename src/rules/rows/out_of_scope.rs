//! `out-of-scope`

use rustc_hash::FxHashSet;

use crate::base::text::{Span, quote};
use crate::formula::Seen;
use crate::model::encode::Bit;
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::names::unbound_variable::{self, UNBOUND_VARIABLE};
use crate::rules::rule::{Rule, Severity, topic};
use crate::syntax::ast::{Element, Expression, ExpressionKind, Operator};
use crate::syntax::visit::Item;

pub static OUT_OF_SCOPE: Rule = Rule {
    name: "out-of-scope",
    topic: topic::ROWS,
    severity: Severity::Warning,
    summary: "A BIND or a FILTER uses a variable that it cannot see.",
    reason: "A group is evaluated by itself, and only then joined with what is around it. So a BIND sees only \
        what its own group has bound before it. A FILTER sees its whole group, and in an OPTIONAL also what \
        that extends.",
    wrong: "SERVICE <x-sparql-anything:a.json> { ?s xyz:name ?name OPTIONAL { ?s xyz:age ?age BIND(UCASE(?name) \
        AS ?big) } }",
    right: "SERVICE <x-sparql-anything:a.json> { ?s xyz:name ?name OPTIONAL { ?s xyz:name ?name ; xyz:age ?age \
        BIND(UCASE(?name) AS ?big) } }",
    files: &[],
};

pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    let is_unseen = |seen: &Seen| seen.value.ok == Bit::FALSE && seen.binding.is_none();
    let Some(formula) = context.formula.filter(|formula| formula.record.seen.values().any(is_unseen)) else { return };
    let bound = context.bound_anywhere();
    let mut look = |expression: &Expression, user: &str, group: Span, within: &str| {
        let (mut said, mut allowed) = (FxHashSet::default(), FxHashSet::default());
        expression.walk(&mut |item| {
            let Item::Expression(inner) = item else { return false };
            if let ExpressionKind::Apply(Operator::BuiltIn(name @ ("IF" | "COALESCE" | "BOUND")), operands) =
                &inner.kind
            {
                allowed.extend(
                    operands.iter().skip(usize::from(*name == "IF")).map(|operand| (operand.span, *name == "BOUND")),
                );
            }
            let is_unseen = formula.seen(inner.span).as_ref().is_some_and(is_unseen);
            let Some((name, &first)) =
                inner.variable().and_then(|name| bound.get_key_value(name)).filter(|_| is_unseen)
            else {
                return true;
            };
            let shown = quote(inner.span.of(context.text));
            let later =
                context.mentions(name).iter().find(|later| later.start > inner.span.start && group.contains(**later));
            let (diagnostic, is_allowed) = if user == "BIND"
                && group.contains(first)
                && later.is_some_and(|later| *later <= first)
            {
                let diagnostic = Diagnostic::new(
                    &UNBOUND_VARIABLE,
                    inner.span,
                    format!("{shown} is not bound yet when this BIND runs"),
                );
                (
                    diagnostic.help("put the BIND after what binds its variables"),
                    unbound_variable::is_optional_in(expression, inner.span),
                )
            } else {
                let (place, help): (String, String) = match group.contains(first) {
                    true => (
                        "where a subquery, MINUS, EXISTS or GROUP BY hides it".into(),
                        "select it in the subquery, or bind it here".into(),
                    ),
                    false => (
                        format!("outside this {within}"),
                        format!("bind it inside the {within} too, or move the {user} out"),
                    ),
                };
                let message = format!("{shown} is bound only {place}, so this {user} never sees it");
                (Diagnostic::new(&OUT_OF_SCOPE, inner.span, message).help(help), allowed.contains(&(inner.span, false)))
            };
            if said.insert(*name) {
                let severity = if is_allowed { Severity::Hint } else { Severity::Warning };
                diagnostics.push(diagnostic.label(first, "it is bound here").severity(severity));
            }
            true
        });
    };
    let named = context.elements.iter().flat_map(|element| {
        let within = match element {
            Element::Optional(..) => "OPTIONAL",
            Element::Union(_) => "UNION branch",
            Element::Minus(..) => "MINUS",
            Element::Service(_) => "SERVICE block",
            _ => "group",
        };
        element.groups().iter().map(move |group| (group, within))
    });
    for (group, within) in named.chain(context.selects().map(|select| (&select.body, "subquery"))) {
        for element in &group.elements {
            match element {
                Element::Bind(bind) => look(&bind.expression, "BIND", group.span, within),
                Element::Filter(condition) => look(condition, "FILTER", group.span, within),
                _ => {}
            }
        }
    }
    for select in context.selects() {
        select.expressions().for_each(|expression| look(expression, "expression", select.body.span, "subquery"));
    }
}

#[cfg(test)]
mod tests {
    use super::OUT_OF_SCOPE as RULE;

    #[test]
    fn only_the_filter_of_an_optional_sees_outside() {
        let query = |inner| format!("?s xyz:name ?name {inner}");
        let expected = "warning at «?name»: `?name` is bound only outside this group, so this FILTER never sees it";
        RULE.assert_finds(&query("{ ?s xyz:age ?age FILTER(?name = 'a') }"), expected);
        RULE.assert_passes(&query("OPTIONAL { ?s xyz:age ?age FILTER(?name = 'a') }"));
        RULE.assert_passes(&query("FILTER EXISTS { ?s xyz:age ?age BIND(?name AS ?copy) }"));
        RULE.assert_passes(&query("LATERAL { ?s xyz:age ?age BIND(?name AS ?copy) }"));
    }
}
