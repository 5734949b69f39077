//! `absent-value`

use rustc_hash::FxHashSet;
use spargebra::term::Literal;

use super::counted::{Counted, Part};
use super::difference;
use super::dropped_rows::DROPPED_ROWS;
use super::found::{is_slot, key_of, show};
use crate::base::gap::Gap;
use crate::base::limits;
use crate::base::spelling::{differ_in_accents, nearest, same_letters, unseen_in};
use crate::base::text::{quote, quote_some};
use crate::base::vocabulary::RDF_TYPE;
use crate::eval::tally::{Event, Kind, Probe};
use crate::function::term::Term;
use crate::function::{compare, java};
use crate::model::theory::shape::unescaped;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};
use crate::syntax::ast::{self, ExpressionKind, Operator};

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

/// A place whose values are compared with constants.
struct Asked<'a> {
    constants: Vec<&'a ast::Term>,
    stake: Stake,
    step: &'a Probe,
    title: String,
    values: Vec<Term>,
}

pub fn check(counted: &Counted, diagnostics: &mut Vec<Diagnostic>) {
    let context = counted.context;
    let written: FxHashSet<_> = context.terms.iter().filter_map(|term| term.literal()).map(Literal::value).collect();
    let mut room = limits::rules::ABSENT_VALUES.most;
    for asked in in_triples(counted).chain(in_comparisons(counted)) {
        let known: FxHashSet<_> = asked.values.iter().collect();
        let mut constants: Vec<_> =
            asked.constants.iter().filter_map(|term| Some((*term, Term::from(term.literal()?)))).collect();
        // A list may have a name as each release spells it.
        let present = constants.iter().filter(|(_, one)| known.contains(one));
        let met: FxHashSet<_> = present.map(|(_, one)| unescaped(one.text()).into_owned()).collect();
        constants.retain(|(_, one)| known.contains(one) || !met.contains(&*unescaped(one.text())));
        for (term, literal) in constants {
            let Some(left) = room.checked_sub(1) else {
                return context.leave_out(Gap::limit(term.span, &limits::rules::ABSENT_VALUES));
            };
            room = left;
            let is_equal = |value| literal.as_string().is_none() && matches!(compare::equal(value, &literal), Ok(true));
            diagnostics.extend(
                match known.contains(&literal) || (asked.step.triple().is_none() && asked.values.iter().any(is_equal)) {
                    true => variant(counted, &asked, (term, &literal), &written),
                    false => absent(counted, &asked, (term, &literal), &written),
                },
            );
        }
    }
}

fn in_triples<'a>(counted: &Counted<'a>) -> impl Iterator<Item = Asked<'a>> {
    counted.tally.steps().filter_map(|(_, step)| {
        let object = Some(&step.triple()?.object).filter(|object| object.literal().is_some())?;
        let sample = [Event::Dropped, Event::Passed].iter().find_map(|&event| step.seen(event).samples.first())?;
        let (found, mut seen) = (counted.found(step, sample), FxHashSet::default());
        let key = key_of(step).filter(|key| *key != RDF_TYPE && !(is_slot(key) && step.left() > 0))?;
        let dropped = step.seen(Event::Dropped);
        // The text of any element is in a numbered slot, so only those that were asked count.
        let values: Vec<_> = match found.subject().filter(|_| is_slot(key) && !found.is_table()) {
            Some(_) if dropped.count > dropped.samples.len() as u64 => return None,
            Some(_) => {
                let asked = dropped
                    .samples
                    .iter()
                    .filter_map(|one| Some(counted.found(step, one).records()?.slots(one.get(step.subject)?)));
                asked.flatten().filter(|(slot, _)| is_slot(slot.text())).map(|(_, value)| value).collect()
            }
            None => counted.objects(step, key)?.collect(),
        };
        let values = values.into_iter().filter(|value| value.is_literal() && seen.insert(value.clone())).collect();
        let stake = match counted.part(step) {
            Part::Required => Stake::NoRows,
            Part::Test => Stake::Nothing,
            _ => Stake::OneCase,
        };
        Some(Asked { constants: vec![object], stake, step, title: found.title(), values })
    })
}

fn in_comparisons<'a>(counted: &Counted<'a>) -> impl Iterator<Item = Asked<'a>> {
    counted.evaluated.iter().filter_map(|&(expression, id)| {
        let ExpressionKind::Apply(operator, operands) = &expression.kind else { return None };
        let step = counted.step_of(counted.probe(id))?;
        let is_filter = matches!(step.kind, Kind::Filter);
        let is_negated =
            counted.tally.around(counted.probe(id)).filter_map(|outer| counted.expression(outer)).any(|outer| {
                matches!(
                    outer.kind,
                    ExpressionKind::Apply(Operator::Not, _) | ExpressionKind::Exists { negated: true, .. }
                )
            });
        let stake = match operator {
            Operator::NotEqual | Operator::NotIn => Stake::Nothing,
            Operator::Equal | Operator::BuiltIn("SAMETERM") | Operator::In if is_negated => Stake::Nothing,
            Operator::In if is_filter => Stake::OneCase,
            Operator::Equal | Operator::BuiltIn("SAMETERM") if is_filter => {
                let is_needed = step.span == expression.span && counted.part(step) == Part::Required;
                if is_needed { Stake::NoRows } else { Stake::OneCase }
            }
            Operator::Equal | Operator::BuiltIn("SAMETERM") | Operator::In => Stake::OneChoice,
            _ => return None,
        };
        let &[operand] = &operands.iter().filter_map(|one| counted.id(one)).collect::<Vec<_>>()[..] else {
            return None;
        };
        let (own, mut samples) = (
            counted.probe(operand),
            [Event::Dropped, Event::Passed].into_iter().flat_map(|event| &step.seen(event).samples),
        );
        let found = samples.find_map(|sample| counted.inputs(operand, sample).next())?;
        let values = Some(&own.keys.first()?.1).filter(|values| !values.are_more)?.terms.iter().cloned().collect();
        // An earlier step may have dropped the rows that have it.
        let title = match own.variable == found.step.variable {
            true if own.entered >= found.step.left() => found.title(),
            true => format!("{} that gets here", found.title()),
            false => format!("{} from {}", counted.context.quote(own.span), found.title()),
        };
        Some(Asked { constants: operands.iter().filter_map(|one| one.term()).collect(), stake, step, title, values })
    })
}

fn absent(
    counted: &Counted,
    asked: &Asked,
    (term, literal): (&ast::Term, &Term),
    written: &FxHashSet<&str>,
) -> Option<Diagnostic> {
    let text = literal.text();
    // Where it has nothing of the constant's type, that is a finding of its own.
    let is_text = |value: &Term| value.as_string().is_some();
    let sort =
        |value: &Term| (is_text(value), value.datatype().and_then(|it| it.xsd()).is_some_and(|xsd| xsd.is_number()));
    let mut known: Vec<_> = asked.values.iter().filter(|one| sort(one) == sort(literal)).map(Term::text).collect();
    known.first()?;
    // A value that the query also names is no slip for this one, and neither is another number.
    let digits = |text: &str| text.bytes().filter(u8::is_ascii_digit).collect::<Vec<_>>();
    let candidates = known.iter().copied().filter(|one| is_text(literal) && !text.is_empty() && !written.contains(one));
    let candidates = candidates.filter(|one| digits(one) == digits(text));
    let near = candidates.clone().find(|one| same_letters(one, text) || differ_in_accents(one, text));
    let near = near.or_else(|| nearest(text, candidates));
    let severity = match (asked.stake, near) {
        // Whoever looks for empty values may hope to find none.
        _ if text.trim().is_empty() => return None,
        (Stake::NoRows, _) if is_text(literal) || asked.step.triple().is_some() => Severity::Warning,
        (Stake::OneCase | Stake::OneChoice, Some(_)) => Severity::Warning,
        (Stake::Nothing | Stake::OneChoice, None) => return None,
        (Stake::OneCase, None) if counted.tally.lacks_rows => return None,
        _ => Severity::Hint,
    };
    let message = format!("no value of {} is {}", asked.title, quote(text));
    let diagnostic = Diagnostic::new(&ABSENT_VALUE, term.span, message).severity(severity).suggest(near);
    let diagnostic = match asked.step.left() {
        0 => counted.dropping(diagnostic, asked.step, [asked.step.entered; 2]),
        _ if near.is_some() => counted.of_all(diagnostic).effect(counted.kind(asked.step), 1, 2),
        _ => counted.of_all(diagnostic),
    };
    let diagnostic = diagnostic.notes(near.and_then(unseen_in));
    known.sort_unstable();
    Some(match near {
        Some(near) if java::strip(near) == text => {
            diagnostic.help("the source has spaces around it: set `trim-strings=true`")
        }
        Some(near) => diagnostic.rewrite(term.span, Literal::new_simple_literal(near).to_string()),
        None => diagnostic.help(format!("its values are {}", quote_some(known))),
    })
}

/// The constant is there, and so is another spelling of it.
fn variant(
    counted: &Counted,
    asked: &Asked,
    (term, literal): (&ast::Term, &Term),
    written: &FxHashSet<&str>,
) -> Option<Diagnostic> {
    literal.as_string().filter(|text| text.chars().count() > 1)?;
    let others = asked.values.iter().filter(|value| !written.contains(value.text()));
    let near = difference::nearest(&[literal], others, false)?;
    let message = format!("{} also has {}, which this misses: {}", asked.title, show(near.pair[1]), near.describe());
    let severity = near.difference.is_slight().then_some(if asked.stake == Stake::NoRows {
        Severity::Warning
    } else {
        Severity::Hint
    });
    let diagnostic = Diagnostic::new(&DROPPED_ROWS, term.span, message).at_most(severity);
    let help =
        if severity.is_some() { near.difference.advice() } else { "to take both, test with STRSTARTS or CONTAINS" };
    Some(counted.of_some(diagnostic.help(help), 0, 1).effect(counted.kind(asked.step), 1, 2))
}

#[test]
fn the_stake_and_a_near_value_decide_the_severity() {
    let text =
        |rest: &str| format!("SERVICE <x-sparql-anything:orders.csv,csv.headers=true> {{ ?r xyz:state ?s }} {rest}");
    let none = "no value of `state` in orders.csv is";
    ABSENT_VALUE.assert_finds(&text("FILTER(?s = 'lost')"), &format!("warning at «'lost'»: {none} `lost`"));
    ABSENT_VALUE.assert_finds(&text("FILTER(?s IN ('Open', 'lost'))"), &format!("hint at «'lost'»: {none} `lost`"));
    ABSENT_VALUE.assert_passes(&text("FILTER(?s IN ('Open', '%4Fpen'))"));
    let near = format!("at «'open'»: {none} `open`; did you mean `Open`?");
    ABSENT_VALUE.assert_finds(&text("BIND(IF(?s = 'open', 1, 0) AS ?n)"), &format!("warning {near}"));
    ABSENT_VALUE.assert_finds(&text("FILTER(?s != 'open')"), &format!("hint {near}"));
    let cut =
        "warning at «'Opn'»: no value of `SUBSTR(?s, 1, 4)` from `state` in orders.csv is `Opn`; did you mean `Open`?";
    ABSENT_VALUE.assert_finds(&text("FILTER(SUBSTR(?s, 1, 4) = 'Opn')"), cut);
    let both = DROPPED_ROWS.findings(&text("FILTER(?s = 'Open')"), &[("orders.csv", "state\nOpen\nOPEN\n")]).concat();
    assert!(
        both.starts_with("warning at «'Open'»: `state` in orders.csv also has `OPEN`, which this misses"),
        "{both}"
    );
    for rest in
        ["FILTER(?s = '')", "FILTER(?s != 'lost')", "BIND(IF(?s = 'lost', 1, 0) AS ?n)", "FILTER(LCASE(?s) = 'open')"]
    {
        ABSENT_VALUE.assert_passes(&text(rest));
    }
}
