//! The operators and functions on numbers. Jena also has the operators on strings, moments and durations.

use compact_str::ToCompactString;

use super::datatype::{Datatype, Xsd};
use super::failure::{Failure, Outcome, refuse, stop, within};
use super::term::Term;
use super::value::decimal::{Decimal, Rounding};
use super::value::duration::Duration;
use super::value::moment::Moment;
use super::value::number::{Number, Pair, half_up};
use super::value::{Value, made, number};
use crate::base::limits::function::STRING;

pub fn add(one: &Term, other: &Term) -> Outcome {
    match (Value::of(one)?, Value::of(other)?) {
        (Value::Number(one), Value::Number(other)) => one.plus(&other).term(),
        (Value::String, Value::String) => {
            within(&STRING, one.text().len() + other.text().len())?;
            Ok(Term::string([one.text(), other.text()].concat()))
        }
        (Value::Duration(first), Value::Duration(second)) => duration_like(first.plus(&second)?, one, other),
        (Value::Moment(datatype, moment), Value::Duration(duration)) => moved(datatype, &moment, &duration),
        _ => Err(Failure::Error),
    }
}

pub fn subtract(one: &Term, other: &Term) -> Outcome {
    match (Value::of(one)?, Value::of(other)?) {
        (Value::Number(one), Value::Number(other)) => one.minus(&other).term(),
        (Value::Duration(first), Value::Duration(second)) => duration_like(first.plus(&second.negated())?, one, other),
        (Value::Moment(datatype, moment), Value::Duration(duration)) => moved(datatype, &moment, &duration.negated()),
        (Value::Moment(_, one), Value::Moment(_, other)) if one.zone.is_some() == other.zone.is_some() => {
            // Java counts in 64 bits.
            let count = (one.milliseconds() - other.milliseconds()) as i64;
            duration(Duration::of_milliseconds(count.into()))
        }
        _ => Err(Failure::Error),
    }
}

pub fn multiply(one: &Term, other: &Term) -> Outcome {
    match (Value::of(one)?, Value::of(other)?) {
        (Value::Number(one), Value::Number(other)) => one.times(&other).term(),
        (Value::Duration(one), Value::Number(other)) if !one.has_months() => {
            one.times(&factor(other)?).and_then(duration)
        }
        _ => Err(Failure::Error),
    }
}

pub fn divide(one: &Term, other: &Term) -> Outcome {
    match (Value::of(one)?, Value::of(other)?) {
        (Value::Number(one), Value::Number(other)) => one.divided(&other)?.term(),
        (Value::Duration(one), Value::Number(other)) => match factor(other)? {
            divisor if divisor.is_bare_zero() => Err(Failure::Error),
            divisor => match Decimal::new(1, 0).divided_exactly(&divisor) {
                Some(inverse) => one.times(&inverse).and_then(duration),
                None => stop("a duration is divided by a number whose inverse has no last digit"),
            },
        },
        (Value::Duration(one), Value::Duration(other)) => {
            // Jena drops the signs, and the fractions of a second.
            let size = match (one.has_months() || other.has_months(), one.has_days() || other.has_days()) {
                (true, true) => return Err(Failure::Error),
                (true, false) => Duration::months,
                (false, _) => Duration::seconds,
            };
            let [one, other] =
                [one, other].map(|one| size(&one).absolute().rounded(0, Rounding::Floor).floating::<f64>());
            Number::Decimal(Decimal::of_double(one / other).ok_or(Failure::Error)?).term()
        }
        _ => Err(Failure::Error),
    }
}

fn duration(duration: Duration) -> Outcome {
    made(duration.to_compact_string(), Datatype::Xsd(Xsd::Duration))
}

/// Of the type of both operands, if they have the same.
fn duration_like(result: Duration, one: &Term, other: &Term) -> Outcome {
    match one.datatype() {
        Some(datatype) if other.datatype() == Some(datatype) => made(result.to_compact_string(), datatype.clone()),
        _ => duration(result),
    }
}

fn moved(datatype: Xsd, moment: &Moment, duration: &Duration) -> Outcome {
    let datatype = match datatype {
        Xsd::DateTime | Xsd::DateTimeStamp => Xsd::DateTime,
        Xsd::Date | Xsd::Time => datatype,
        _ => return refuse("the sum of a duration and a part of a date"),
    };
    match moment.plus(duration) {
        Some(moved) => made(moved.to_compact_string(), Datatype::Xsd(datatype)),
        None => refuse("a date whose year has over 32 bits"),
    }
}

/// What a duration is multiplied or divided by.
fn factor(number: Number) -> Result<Decimal, Failure> {
    match number {
        Number::Integer(exact) | Number::Decimal(exact) => Ok(exact),
        Number::Float(_) => Err(Failure::Error),
        Number::Double(number) => {
            Decimal::of_double(number).map_or_else(|| stop("a duration is scaled by no finite number"), Ok)
        }
    }
}

/// `+` before an operand, which keeps its spelling.
pub fn plus(term: &Term) -> Outcome {
    number(term).map(|_| term.clone())
}

pub fn negate(term: &Term) -> Outcome {
    changed(term, Decimal::negated, |number| -number)
}

fn changed(term: &Term, exact: impl Fn(&Decimal) -> Decimal, floating: fn(f64) -> f64) -> Outcome {
    match number(term)? {
        Number::Integer(number) => Number::Integer(exact(&number)).term(),
        Number::Decimal(number) => Number::Decimal(exact(&number)).term(),
        Number::Float(number) => Number::Float(floating(number.into()) as f32).term(),
        Number::Double(number) => Number::Double(floating(number)).term(),
    }
}

fn rounded(term: &Term, rounding: Rounding, floating: fn(f64) -> f64) -> Outcome {
    match number(term)? {
        Number::Integer(_) => Ok(term.clone()),
        _ => changed(term, |exact| exact.rounded(0, rounding), floating),
    }
}

pub(super) fn absolute(arguments: &[&Term]) -> Outcome {
    changed(arguments[0], Decimal::absolute, f64::abs)
}

pub(super) fn ceiling(arguments: &[&Term]) -> Outcome {
    rounded(arguments[0], Rounding::Ceiling, f64::ceil)
}

pub(super) fn floor(arguments: &[&Term]) -> Outcome {
    rounded(arguments[0], Rounding::Floor, f64::floor)
}

/// Java rounds a float to an `int` and a double to a `long`, so NaN gives 0.
pub(super) fn round(arguments: &[&Term]) -> Outcome {
    match number(arguments[0])? {
        Number::Float(number) => Number::Float(half_up(number.into()) as i32 as f32).term(),
        _ => rounded(arguments[0], Rounding::Nearest, |number| half_up(number) as i64 as f64),
    }
}

pub(super) fn quotient(arguments: &[&Term]) -> Outcome {
    let whole = |dividend: f64, divisor: f64, quotient: f64| match dividend.is_finite() && divisor.abs() > 0.0 {
        true => Ok(Term::integer(quotient as i64)),
        false => Err(Failure::Error),
    };
    match number(arguments[0])?.with(&number(arguments[1])?) {
        Pair::Exact(_, divisor, _) if divisor.is_zero() => Err(Failure::Error),
        Pair::Exact(one, other, _) => Number::Integer(one.divided(other, 0, Rounding::TowardZero)).term(),
        Pair::Float(one, other) => whole(one.into(), other.into(), (one / other).into()),
        Pair::Double(one, other) => whole(one, other, one / other),
    }
}

pub(super) fn remainder(arguments: &[&Term]) -> Outcome {
    match number(arguments[0])?.with(&number(arguments[1])?) {
        Pair::Exact(one, other, are_integers) if !other.is_zero() => {
            Number::exact(one.minus(&one.divided(other, 0, Rounding::TowardZero).times(other)), are_integers).term()
        }
        Pair::Float(one, other) if other != 0.0 => Number::Float(one % other).term(),
        Pair::Double(one, other) if other != 0.0 => Number::Double(one % other).term(),
        _ => Err(Failure::Error),
    }
}
