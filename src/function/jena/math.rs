//! Jena's own functions on numbers.

use std::f64::consts::{E, LOG10_2, LOG10_E, PI};

use crate::base::limits::function::DIGITS;
use crate::function::failure::{Failure, Outcome, stop, within};
use crate::function::term::Term;
use crate::function::value::decimal::{Decimal, Rounding};
use crate::function::value::number::Number;
use crate::function::value::{int, number};

fn of_double(term: &Term, function: fn(f64) -> f64) -> Outcome {
    Number::Double(function(number(term)?.double())).term()
}

pub fn pi(_: &[&Term]) -> Outcome {
    Number::Double(PI).term()
}

pub fn e(_: &[&Term]) -> Outcome {
    Number::Double(E).term()
}

pub fn root(arguments: &[&Term]) -> Outcome {
    of_double(arguments[0], f64::sqrt)
}

pub fn exponential(arguments: &[&Term]) -> Outcome {
    of_double(arguments[0], f64::exp)
}

pub fn logarithm(arguments: &[&Term]) -> Outcome {
    of_double(arguments[0], f64::ln)
}

pub fn decimal_logarithm(arguments: &[&Term]) -> Outcome {
    of_double(arguments[0], log10)
}

/// The C library's often misses the last digit. This carries the rounding error of each step along.
fn log10(number: f64) -> f64 {
    /// What the constants lack of their true values.
    const RESTS: [f64; 2] = [-2.803_728_127_785_170_4e-18, 1.098_319_650_216_765e-17];
    if !(1e-300..1e300).contains(&number) {
        return number.log10();
    }
    let twos = number.log2().round();
    let near_one = number / twos.exp2();
    // Its natural logarithm is twice the inverse hyperbolic tangent of this ratio.
    let (above, below) = (near_one - 1.0, near_one + 1.0);
    let ratio = above / below;
    let error = (ratio.mul_add(-below, above) - ratio * (near_one - (below - 1.0))) / below;
    let series = (1..14).rev().fold(0.0, |sum, index| (sum + 1.0 / f64::from(2 * index + 1)) * ratio * ratio);
    let (whole, part) = (twos * LOG10_2, 2.0 * ratio * LOG10_E);
    let sum = whole + part;
    let of_whole = twos.mul_add(LOG10_2, -whole) + twos * RESTS[0];
    let of_part = (2.0 * ratio).mul_add(LOG10_E, -part) + 2.0 * (ratio * RESTS[1] + (error + ratio * series) * LOG10_E);
    sum + (whole - sum + part + of_whole + of_part)
}

pub fn power_of_ten(arguments: &[&Term]) -> Outcome {
    power(&[&Term::integer(10), arguments[0]])
}

pub fn power(arguments: &[&Term]) -> Outcome {
    let (base, exponent) = (number(arguments[0])?, number(arguments[1])?);
    if let (Number::Integer(base), Number::Integer(exponent)) = (&base, &exponent)
        && let Ok(exponent) = u32::try_from(exponent.wrapped())
    {
        return Number::Integer(base.power(exponent)?).term();
    }
    match (base.double(), exponent.double()) {
        (1.0, f64::INFINITY) if matches!(base, Number::Integer(_)) => Ok(Term::integer(1)),
        (1.0, f64::INFINITY) => Number::Double(1.0).term(),
        // Here Java departs from C.
        (1.0 | -1.0, exponent) if !exponent.is_finite() => Number::Double(f64::NAN).term(),
        (base, exponent) => Number::Double(base.powf(exponent)).term(),
    }
}

/// The greater of two numbers, or the less. Of equal ones, the first.
pub fn extreme<const IS_GREATER: bool>(arguments: &[&Term]) -> Outcome {
    let order = number(arguments[0])?.compare(&number(arguments[1])?);
    Ok(arguments[usize::from(order.is_ne() && order.is_lt() == IS_GREATER)].clone())
}

/// To so many places. A half goes to the even digit, or else upwards.
pub fn round<const TO_EVEN: bool>(arguments: &[&Term]) -> Outcome {
    let places = arguments.get(1).map_or(Ok(0), |places| int(places))?;
    let (number, rounding) = (number(arguments[0])?, if TO_EVEN { Rounding::NearestEven } else { Rounding::Nearest });
    within(&DIGITS, places.unsigned_abs() as usize)?;
    let rounded = |exact: &Decimal| exact.rounded(places, rounding);
    let floating = || -> Result<Decimal, Failure> {
        // No double has more places than these.
        let exact = Decimal::parse(&format!("{:.1074}", number.double()));
        exact.as_ref().map_or_else(|| stop("`fn:round` is given no finite number"), |exact| Ok(rounded(exact)))
    };
    match &number {
        Number::Integer(exact) => Number::Integer(rounded(exact).rounded(0, Rounding::Floor)).term(),
        Number::Decimal(exact) => Number::Decimal(rounded(exact)).term(),
        Number::Float(_) => Number::Float(floating()?.floating()).term(),
        Number::Double(_) => Number::Double(floating()?.floating()).term(),
    }
}
