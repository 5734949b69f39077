//! Equality, order and truth, as Jena has them.

use std::cmp::Ordering;

use super::datatype::{Datatype, Xsd};
use super::failure::Failure;
use super::java;
use super::term::Term;
use super::value::duration::Duration;
use super::value::moment::compare_durations;
use super::value::number::Number;
use super::value::{Value, check_tag};

/// The effective boolean value. The decimal `0.0` is true, and an ill-formed literal has none.
pub fn truth(term: &Term) -> Result<bool, Failure> {
    match term {
        Term::Literal(text, Datatype::Xsd(Xsd::Boolean)) if text == "true" || text == "false" => Ok(text == "true"),
        _ => match Value::of(term)? {
            Value::Boolean(value) => Ok(value),
            Value::String | Value::Tagged => Ok(!term.text().is_empty()),
            Value::Number(Number::Integer(exact) | Number::Decimal(exact)) => Ok(!exact.is_bare_zero()),
            Value::Number(number) => Ok(number.double().abs() > 0.0),
            _ => Err(Failure::Error),
        },
    }
}

/// Its place among the kinds of value. Only those of one kind can be equal.
fn rank(value: &Value) -> u8 {
    match value {
        Value::Blank => 0,
        Value::Iri => 1,
        Value::String => 2,
        Value::Tagged => 3,
        Value::Number(_) => 4,
        Value::Boolean(_) => 5,
        Value::Moment(Xsd::Date, _) => 7,
        Value::Moment(Xsd::Time, _) => 8,
        Value::Moment(..) => 6,
        Value::Duration(_) => 9,
        Value::Triple => 10,
        Value::Unknown => 11,
    }
}

/// Durations in months, in days and in both are three kinds.
fn are_alike(one: &Duration, other: &Duration) -> bool {
    (one.has_months(), one.has_days()) == (other.has_months(), other.has_days())
}

/// `=`. Values of two known kinds are unequal, and do not fail.
pub fn equal(one: &Term, other: &Term) -> Result<bool, Failure> {
    if let (Some(one), Some(other)) = (one.as_string(), other.as_string()) {
        return Ok(one == other);
    }
    check_tag(one).and(check_tag(other))?;
    let is_equal = |order: Option<Ordering>| order.map(Ordering::is_eq).ok_or(Failure::Error);
    match (Value::of(one)?, Value::of(other)?) {
        (Value::Number(number @ (Number::Float(_) | Number::Double(_))), _) if one == other => {
            Ok(!number.double().is_nan())
        }
        _ if one == other => Ok(true),
        (Value::String, Value::String) => Ok(one.text() == other.text()),
        (Value::Number(one), Value::Number(other)) => Ok(one.compare(&other).is_eq()),
        (Value::Boolean(one), Value::Boolean(other)) => Ok(one == other),
        (ref a @ Value::Moment(_, ref one), ref b @ Value::Moment(_, ref other)) if rank(a) == rank(b) => {
            is_equal(one.compare(other))
        }
        (Value::Duration(one), Value::Duration(other)) if are_alike(&one, &other) => {
            is_equal(compare_durations(&one, &other))
        }
        (Value::Duration(one), Value::Duration(other)) => Ok(is_nothing(&one) && is_nothing(&other)),
        (Value::Triple, Value::Triple) if let (Term::Triple(one), Term::Triple(other)) = (one, other) => {
            Ok(equal(&one[0], &other[0])? && equal(&one[1], &other[1])? && equal(&one[2], &other[2])?)
        }
        (Value::Unknown, _) | (_, Value::Unknown) => {
            let is_typed = |term: &Term| term.is_literal() && term.language().is_none();
            if is_typed(one) && is_typed(other) { Err(Failure::Error) } else { Ok(false) }
        }
        _ => Ok(false),
    }
}

/// Jena does not look at a fraction of a second here.
fn is_nothing(duration: &Duration) -> bool {
    duration.fields.iter().flatten().all(|field| field.whole() == Some(0))
}

/// For `<`, `<=`, `>` and `>=`. Any term is equal to itself here.
pub fn compare(one: &Term, other: &Term) -> Result<Ordering, Failure> {
    if one.language().is_some() && other.language().is_some() {
        check_tag(one).and(check_tag(other))?;
    }
    by_value((one, &Value::of(one)?), (other, &Value::of(other)?)).ok_or(Failure::Error)
}

fn by_value((one, one_value): (&Term, &Value), (other, other_value): (&Term, &Value)) -> Option<Ordering> {
    match (one_value, other_value) {
        (Value::String, Value::String) => Some(java::compare(one.text(), other.text())),
        (Value::Number(one), Value::Number(other)) => Some(one.compare(other)),
        _ if one == other => Some(Ordering::Equal),
        (Value::Tagged, Value::Tagged) if one.datatype() == other.datatype() => {
            Some(java::compare(one.text(), other.text()))
        }
        (Value::Boolean(one), Value::Boolean(other)) => Some(one.cmp(other)),
        (Value::Moment(one_type, one), Value::Moment(other_type, other)) if one_type == other_type => {
            one.compare(other)
        }
        (Value::Duration(one), Value::Duration(other)) if are_alike(one, other) => compare_durations(one, other),
        (Value::Duration(one), Value::Duration(other)) => {
            let has_both = [one, other].iter().any(|duration| duration.has_months() && duration.has_days());
            (has_both && is_nothing(one) && is_nothing(other)).then_some(Ordering::Equal)
        }
        (Value::Triple, Value::Triple) if let (Term::Triple(one), Term::Triple(other)) = (one, other) => {
            let mut orders = one.iter().zip(other.iter()).map(|(one, other)| compare(one, other).ok());
            orders.find(|order| *order != Some(Ordering::Equal)).unwrap_or(Some(Ordering::Equal))
        }
        _ => None,
    }
}

fn by_spelling(one: &Term, other: &Term) -> Ordering {
    let rank = |term: &Term| match term {
        Term::Blank(_) => 0,
        Term::Iri(_) => 1,
        Term::Triple(_) => 2,
        Term::Literal(_, Datatype::Xsd(Xsd::String)) => 3,
        Term::Literal(_, Datatype::Language(_)) => 4,
        Term::Literal(..) => 5,
    };
    if let (Term::Triple(one), Term::Triple(other)) = (one, other) {
        return one
            .iter()
            .zip(other.iter())
            .fold(Ordering::Equal, |order, (a, b)| order.then_with(|| by_spelling(a, b)));
    }
    let [one_tag, other_tag] =
        [one, other].map(|term| term.language().unwrap_or_default().bytes().map(|c| c.to_ascii_lowercase()));
    let [one_type, other_type] = [one, other].map(|term| term.datatype().map_or("", Datatype::iri));
    (rank(one).cmp(&rank(other)))
        .then_with(|| one_tag.cmp(other_tag))
        .then_with(|| java::compare(one.text(), other.text()))
        .then_with(|| java::compare(one_type, other_type))
}

/// A term with its value, for ORDER BY, MIN and MAX.
#[derive(Clone, Debug)]
pub struct SortKey {
    term: Term,
    value: Value,
}

impl SortKey {
    pub fn new(term: Term) -> Result<Self, Failure> {
        Ok(Self { value: Value::of(&term)?, term })
    }

    pub fn into_term(self) -> Term {
        self.term
    }

    /// By kind, then by value, then by spelling. It is not transitive on some mixtures, such as times with and without
    /// a zone, so the standard library's sort may panic on it. [`sorted_by`] does not.
    pub fn order(&self, other: &Self) -> Ordering {
        let by_value = || by_value((&self.term, &self.value), (&other.term, &other.value)).unwrap_or(Ordering::Equal);
        rank(&self.value)
            .cmp(&rank(&other.value))
            .then_with(by_value)
            .then_with(|| by_spelling(&self.term, &other.term))
    }
}

/// A stable merge sort that takes any `order`.
pub fn sorted_by<T>(items: Vec<T>, mut order: impl FnMut(&T, &T) -> Ordering) -> Vec<T> {
    let (mut sorted, mut merged): (Vec<_>, _) = ((0..items.len()).collect(), Vec::with_capacity(items.len()));
    let mut width = 1;
    while width < items.len() {
        for runs in sorted.chunks(2 * width) {
            let (mut left, mut right) = runs.split_at(width.min(runs.len()));
            while let (Some(&one), Some(&other)) = (left.first(), right.first()) {
                let run = if order(&items[one], &items[other]).is_le() { &mut left } else { &mut right };
                merged.extend(run.split_off_first().copied());
            }
            merged.extend(left.iter().chain(right));
        }
        std::mem::swap(&mut sorted, &mut merged);
        merged.clear();
        width *= 2;
    }
    let mut items: Vec<_> = items.into_iter().map(Some).collect();
    sorted.into_iter().filter_map(|index| items[index].take()).collect()
}

#[test]
fn the_sort_is_stable_and_takes_an_order_that_goes_in_a_circle() {
    let numbers: Vec<u32> = (0..100).map(|index| index * 37 % 101).collect();
    let mut expected = numbers.clone();
    expected.sort_by_key(|number| number % 7);
    assert_eq!(sorted_by(numbers.clone(), |one, other| (one % 7).cmp(&(other % 7))), expected);
    assert_eq!(sorted_by(numbers, |one, other| ((3 + one % 3 - other % 3) % 3).cmp(&1)).len(), 100);
}
