//! Functions and comparisons that fail on everything that the source can give a variable.

use rustc_hash::FxHashMap;

use super::Context;
use crate::bgp::Classes;
use crate::engine::functions::SLOT_FUNCTIONS;
use crate::finding::Draft;
use crate::rules::names::ARGUMENT_TYPE;
use crate::syntax::ast::{Expression, ExpressionKind, Operator, Term};
use crate::text::quote;
use crate::vocabulary::{XSD, engine_name};

/// A language-tagged string is among the other literals, and so is a date.
const TEXT: Classes = Classes::STRING.union(Classes::OTHER_LITERAL);

/// Built-in functions by what they need, and in how many of their first arguments.
const NEEDS: [(Classes, usize, &str); 5] = [
    (TEXT, 1, "STRLEN UCASE LCASE ENCODE_FOR_URI SUBSTR REGEX REPLACE MD5 SHA1 SHA256 SHA384 SHA512 STRLANG STRDT"),
    (TEXT, usize::MAX, "CONCAT CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER"),
    (TEXT.union(Classes::IRI).union(Classes::BLANK), 1, "IRI URI"),
    (Classes::NUMBER, 1, "ABS CEIL FLOOR ROUND SUM AVG"),
    (Classes::OTHER_LITERAL, 1, "YEAR MONTH DAY HOURS MINUTES SECONDS TIMEZONE TZ"),
];

pub fn check(context: &Context, drafts: &mut Vec<Draft>) {
    let classes = variable_classes(context);
    for expression in context.expressions() {
        let ExpressionKind::Apply(operator, operands) = &expression.kind else { continue };
        let constants: Option<Classes> = operands
            .iter()
            .filter_map(Expression::term)
            .filter(|term| term.variable().is_none())
            .map(constant_classes)
            .collect();
        for (position, operand) in operands.iter().enumerate() {
            let Some(&has) = operand.variable().and_then(|name| classes.get(name)).filter(|has| !has.is_empty()) else {
                continue;
            };
            if let Some((user, needs)) =
                need(context, operator, operands, position, constants).filter(|(_, needs)| !has.intersects(*needs))
            {
                drafts.push(finding(context, operand, has, &user, needs));
            }
        }
    }
}

fn constant_classes(term: &Term) -> Option<Classes> {
    term.literal().map(Classes::of_literal).or(term.iri().map(|_| Classes::IRI))
}

/// What an operand has to be, and the words for what needs it so.
fn need(
    context: &Context,
    operator: &Operator,
    operands: &[Expression],
    position: usize,
    constants: Option<Classes>,
) -> Option<(String, Classes)> {
    let constants = constants.filter(|classes| !classes.is_empty());
    match operator {
        Operator::BuiltIn(name) | Operator::Aggregate(name) => {
            let (needs, ..) = NEEDS
                .iter()
                .find(|(_, count, names)| position < *count && names.split(' ').any(|known| known == *name))?;
            Some((format!("`{name}` needs"), *needs))
        }
        Operator::Function(name)
            if name.iri().and_then(engine_name).is_some_and(|name| SLOT_FUNCTIONS.contains(&name)) =>
        {
            let takes_slot = position == 0 || matches!(name.iri().and_then(engine_name), Some("before" | "after"));
            takes_slot.then(|| (format!("{} needs", quote(name.span.of(context.text))), Classes::NUMBERED))
        }
        Operator::Arithmetic => Some(("arithmetic needs".into(), Classes::NUMBER | Classes::OTHER_LITERAL)),
        Operator::Plus if constants == Some(Classes::NUMBER) => Some(("arithmetic needs".into(), Classes::NUMBER)),
        Operator::Equal | Operator::NotEqual | Operator::Order => Some(("it is compared with".into(), constants?)),
        Operator::In | Operator::NotIn
            if position == 0
                && operands[1..].iter().all(|option| option.term().and_then(constant_classes).is_some()) =>
        {
            Some(("it is compared with".into(), constants?))
        }
        _ => None,
    }
}

fn finding(context: &Context, operand: &Expression, has: Classes, user: &str, needs: Classes) -> Draft {
    let written = operand.span.of(context.text);
    let (is, wanted, repaired) = if needs == Classes::NUMBERED {
        let is = if has.contains(Classes::MEMBER) {
            "`rdfs:member` or a name".into()
        } else {
            format!("{} other than `rdf:_n`", has.describe())
        };
        (is, "a numbered slot".into(), None)
    } else if needs.contains(Classes::STRING) {
        (has.describe(), "a string".into(), (has != Classes::BLANK).then(|| format!("STR({written})")))
    } else if needs.contains(Classes::NUMBER) {
        let cast = context.repairs.iri(&format!("{XSD}decimal"));
        (has.describe(), "a number".into(), has.contains(Classes::STRING).then(|| format!("{cast}({written})")))
    } else {
        (has.describe(), needs.describe(), None)
    };
    let draft = Draft::new(
        &ARGUMENT_TYPE,
        operand.span,
        format!("{} is always {is} here, but {user} {wanted}", quote(written)),
    );
    let help = match &repaired {
        Some(repaired) => format!("convert it: {}", quote(repaired)),
        None if has.contains(Classes::MEMBER) => "remove `use-rdfs-member`, which throws the numbers away".into(),
        None => "convert one side, or use another variable".into(),
    };
    draft.help(help).guess(repaired.map(|repaired| (operand.span, repaired)))
}

/// For each variable that only the engine's triples bind, all that any of them can bind it to.
fn variable_classes<'a>(context: &Context<'a>) -> FxHashMap<&'a str, Classes> {
    let mut classes = FxHashMap::<&str, Classes>::default();
    for term in context.triples().filter(|triple| !triple.is_option()).flat_map(|triple| triple.terms()) {
        term.each_variable(&mut |name, span| {
            *classes.entry(name).or_default() |= context.yields.get(&span).copied().unwrap_or(Classes::all())
        });
    }
    let otherwise = context.bound_outside_triples();
    classes.retain(|name, _| !otherwise.contains(name) && !name.starts_with('_'));
    classes
}
