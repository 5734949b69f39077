//! `absent-value`

use rustc_hash::FxHashSet;
use spargebra::term::Literal;

use super::flow::Flows;
use super::origins::{Origin, Part};
use crate::base::gap::Gap;
use crate::base::limits;
use crate::base::nest::Nest;
use crate::base::spelling::{differ_in_accents, nearest, same_letters, unseen_in};
use crate::base::text::{quote, quote_some};
use crate::engine::formats::SPREADSHEET;
use crate::function::java;
use crate::model::bgp::Classes;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};
use crate::source::Fault;
use crate::source::summary::Traits;
use crate::syntax::ast::{ExpressionKind, Operator, Term};

pub static ABSENT_VALUE: Rule = Rule {
    name: "absent-value",
    topic: topic::VALUES,
    severity: Severity::Warning,
    summary: "The query asks for a value that the source never has in that place.",
    reason: "Values match letter for letter. Where the query gets rows all the same and no value is near, it may \
             be meant for other files too, and this is a hint.",
    wrong: "SERVICE <x-sparql-anything:orders.csv,csv.headers=true> { ?row xyz:state \"shipped\" }",
    right: "SERVICE <x-sparql-anything:orders.csv,csv.headers=true> { ?row xyz:state \"Shipped\" }",
    files: &[("orders.csv", "id,state\n1,Open\n2,Shipped\n")],
};

/// What follows if a constant is never met.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stake {
    NoRows,
    OneCase,
    /// A condition outside any FILTER, which often provides for other files.
    OneChoice,
    /// It is asked to differ, which is often just caution.
    Nothing,
}

pub fn check(flows: &Flows, diagnostics: &mut Vec<Diagnostic>) {
    let context = flows.context;
    let written: FxHashSet<_> = context.terms.iter().filter_map(|term| term.literal()).map(Literal::value).collect();
    let mut asked: Vec<_> = (flows.origins.iter())
        .map(|origin| {
            (origin, &origin.triple.object, if origin.part == Part::Required { Stake::NoRows } else { Stake::OneCase })
        })
        .collect();
    let filters = Nest::of(context.filters().map(|filter| filter.span));
    for &expression in &context.expressions {
        let ExpressionKind::Apply(operator, operands) = &expression.kind else { continue };
        let filter = filters.around(expression.span).next().map(|(filter, _)| filter);
        let stake = match operator {
            Operator::Equal | Operator::BuiltIn("SAMETERM") if filter == Some(expression.span) => Stake::NoRows,
            Operator::Equal | Operator::BuiltIn("SAMETERM") | Operator::In if filter.is_some() => Stake::OneCase,
            Operator::Equal | Operator::BuiltIn("SAMETERM") | Operator::In => Stake::OneChoice,
            Operator::NotEqual | Operator::NotIn => Stake::Nothing,
            _ => continue,
        };
        for (position, operand) in operands.iter().enumerate().take(if operands.len() == 2 { 2 } else { 1 }) {
            let [flow] = flows.of(operand)[..] else { continue };
            let others = operands.iter().enumerate().filter(|(other, _)| *other != position && flow.is_whole());
            asked.extend(others.filter_map(|(_, other)| Some((flows.origin(flow), other.term()?, stake))));
        }
    }
    for (origin, term, _) in &asked {
        if let Some(limit) = origin.values.limit
            && term.literal().is_some_and(|literal| !is_absent(origin, literal))
        {
            context.leave_out(Gap::limit(term.span, limit));
        }
    }
    let absent =
        asked.into_iter().filter(|(origin, term, _)| term.literal().is_some_and(|literal| is_absent(origin, literal)));
    let absent = context.within(&limits::rules::ABSENT_VALUES, absent, |(_, term, _)| term.span);
    diagnostics.extend(absent.into_iter().filter_map(|(origin, term, stake)| finding(origin, term, stake, &written)));
}

fn is_absent(origin: &Origin, literal: &Literal) -> bool {
    let (values, text) = (&origin.values, literal.value());
    // calamine trims a cell's text unless the file says to keep its spaces, and the engine never does.
    let may_be_trimmed = text.trim() != text && origin.block.theories.format.is_some_and(|it| it.is(&SPREADSHEET));
    let is_known = !may_be_trimmed
        && !values.traits().any(|traits| traits.intersects(Traits::OPAQUE | Traits::FORMULA))
        && !matches!(origin.source.fault, Some(Fault::Encoding(..)))
        && !text.contains(['\n', '\r']);
    let class = Classes::of_literal(literal);
    // Where the source has nothing of its class, that is a finding of its own.
    if !is_known || !values.classes().contains(class) {
        return false;
    }
    match (values.distinct(), text.parse::<f64>()) {
        (Some(all), Ok(number)) if class == Classes::NUMBER => !all.iter().any(|one| one.parse() == Ok(number)),
        // Java spells a number in its own way.
        _ if class != Classes::STRING || values.classes() != Classes::STRING => false,
        (Some(all), _) => !all.contains(text),
        (None, _) => !values.traits().any(|traits| traits.of_text() == Traits::of(text)),
    }
}

fn finding(origin: &Origin, term: &Term, stake: Stake, written: &FxHashSet<&str>) -> Option<Diagnostic> {
    let text = term.literal()?.value();
    let mut known: Vec<&str> = origin.values.distinct().into_iter().flatten().map(|one| &**one).collect();
    known.sort_unstable();
    // A value that the query also names is no slip for this one, and neither is another number.
    let digits = |text: &str| text.bytes().filter(u8::is_ascii_digit).collect::<Vec<_>>();
    let candidates =
        known.iter().copied().filter(|one| !text.is_empty() && !written.contains(one) && digits(one) == digits(text));
    let near = candidates
        .clone()
        .find(|one| same_letters(one, text) || differ_in_accents(one, text))
        .or_else(|| nearest(text, candidates));
    let severity = match (stake, near) {
        (Stake::NoRows, _) if !origin.source.is_sample => Severity::Warning,
        (Stake::NoRows | Stake::OneCase | Stake::OneChoice, Some(_)) => Severity::Warning,
        (Stake::Nothing | Stake::OneChoice, None) => return None,
        (Stake::OneCase, None) if origin.source.is_sample => return None,
        _ if text.is_empty() => return None,
        _ => Severity::Hint,
    };
    let message = format!("no value of {} is {}", origin.title(), quote(text));
    let mut diagnostic = Diagnostic::new(&ABSENT_VALUE, term.span, message).severity(severity).suggest(near);
    diagnostic.notes.extend(near.and_then(unseen_in));
    Some(match near.map(|near| (near, Literal::new_simple_literal(near).to_string())) {
        Some((near, _)) if java::strip(near) == text => {
            diagnostic.help("the source has spaces around it: set `trim-strings=true`")
        }
        Some((_, repaired)) => diagnostic.rewrite(term.span, repaired),
        None if known.is_empty() => diagnostic
            .help(format!("its values are like {}", quote_some(origin.values.examples.iter().map(|one| &one.text)))),
        None => diagnostic.help(format!("its values are {}", quote_some(known))),
    })
}

#[test]
fn the_stake_and_a_near_value_decide_the_severity() {
    let text =
        |rest: &str| format!("SERVICE <x-sparql-anything:orders.csv,csv.headers=true> {{ ?r xyz:state ?s }} {rest}");
    let none = "no value of `state` in orders.csv is";
    ABSENT_VALUE.assert_finds(&text("FILTER(?s = 'lost')"), &format!("warning at «'lost'»: {none} `lost`"));
    ABSENT_VALUE.assert_finds(&text("FILTER(?s IN ('Open', 'lost'))"), &format!("hint at «'lost'»: {none} `lost`"));
    let near = format!("at «'open'»: {none} `open`; did you mean `Open`?");
    ABSENT_VALUE.assert_finds(&text("BIND(IF(?s = 'open', 1, 0) AS ?n)"), &format!("warning {near}"));
    ABSENT_VALUE.assert_finds(&text("FILTER(?s != 'open')"), &format!("hint {near}"));
    for rest in [
        "FILTER(?s != 'lost')",
        "BIND(IF(?s = 'lost', 1, 0) AS ?n)",
        "FILTER(LCASE(?s) = 'open')",
        "FILTER(COALESCE(?s, 'none') = 'none')",
    ] {
        ABSENT_VALUE.assert_passes(&text(rest));
    }
}
