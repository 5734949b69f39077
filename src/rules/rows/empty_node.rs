//! `empty-node`

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::bgp::Classes;
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};
use crate::syntax::ast::{Expression, ExpressionKind, Operator};

pub static EMPTY_NODE: Rule = Rule {
    name: "empty-node",
    topic: topic::ROWS,
    severity: Severity::Hint,
    summary: "The template makes a node even where it has none of its values.",
    reason: "A blank node of the template is made for every row. If all that it holds is optional, some rows get \
        a node with nothing in it.",
    wrong: "PREFIX xyz: <http://sparql.xyz/facade-x/data/>\n\
        CONSTRUCT { ?s xyz:life [ xyz:years ?age ] } { SERVICE <x-sparql-anything:a.json> { ?s xyz:name \
        ?name OPTIONAL { ?s xyz:age ?age } } }",
    right: "PREFIX xyz: <http://sparql.xyz/facade-x/data/>\n\
        CONSTRUCT { ?s xyz:life ?life . ?life xyz:years ?age } { SERVICE <x-sparql-anything:a.json> { ?s \
        xyz:name ?name OPTIONAL { ?s xyz:age ?age BIND(BNODE() AS ?life) } } }",
    files: &[],
};

pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    let Some(formula) = context.formula else { return };
    let mut held = FxHashMap::<_, Vec<_>>::default();
    for triple in context.query.made() {
        held.entry(&triple.subject.kind).or_default().push(&triple.object);
    }
    let computed = context.binds().filter(|bind| !is_conditional(&bind.expression) && !is_link(&bind.expression));
    let computed: FxHashSet<_> = computed.map(|bind| bind.variable.span).collect();
    let cases = context.query.made().iter().filter_map(|link| {
        let (owner, node) = (formula.seen(link.subject.span)?, formula.seen(link.object.span)?);
        let is_made = node.binding.map_or(node.value.classes == Classes::BLANK, |binding| {
            computed.contains(&binding.span) && binding.optional.is_none()
        });
        let mut values = held.remove(&link.object.kind)?;
        values.retain(|value| is_made && value.iri().is_none() && value.literal().is_none());
        let optional = |span| formula.seen(span).filter(|seen| seen.binding.is_some_and(|it| it.optional.is_some()));
        let missing: Vec<_> =
            values.iter().map(|value| Some(!optional(value.span)?.value.ok)).collect::<Option<_>>()?;
        let question = node.place.with(missing.into_iter().chain([owner.value.ok, node.value.ok]));
        Some(((link.object.span, values.first()?.span), question))
    });
    for (node, value) in context.possible(cases) {
        let name = context.quote(value);
        let message = format!("this node is made even where {name} is unbound, and then holds no value");
        let help = format!("make the node with a BIND inside the OPTIONAL that binds {name}");
        diagnostics.push(Diagnostic::new(&EMPTY_NODE, node, message).label(value, "this is optional").help(help));
    }
}

/// An IRI that comes whole from the data is a value itself.
fn is_link(expression: &Expression) -> bool {
    matches!(&expression.kind, ExpressionKind::Apply(Operator::BuiltIn("IRI" | "URI"), operands)
        if operands.iter().all(|operand| operand.variable().is_some()))
}

/// Whoever makes a node under IF has chosen when there is to be one.
fn is_conditional(expression: &Expression) -> bool {
    expression.has(|inner| matches!(inner.kind, ExpressionKind::Apply(Operator::BuiltIn("IF"), _)))
}

#[cfg(test)]
mod tests {
    use super::EMPTY_NODE as RULE;

    #[test]
    fn one_required_value_is_enough() {
        let query = |made| {
            format!(
                "CONSTRUCT {{ ?s ?p {made} }} {{ SERVICE <x-sparql-anything:a.json> {{ ?s ?p ?a OPTIONAL {{ ?a ?q ?b }} }} }}"
            )
        };
        RULE.assert_finds(
            &query("_:n . _:n ?p ?b"),
            "hint at «_:n»: this node is made even where `?b` is unbound, and then holds no value",
        );
        RULE.assert_passes(&query("[ ?p ?a, ?b ]"));
        let bound = |expression| query("?n . ?n ?p ?b").replace("} } }", &format!("}} }} BIND({expression} AS ?n) }}"));
        assert_eq!(RULE.findings(&bound("BNODE()"), &[]).len(), 1);
        RULE.assert_passes(&bound("IRI(?p)"));
        RULE.assert_passes(&bound("IF(BOUND(?b), BNODE(), ?nothing)"));
    }
}
