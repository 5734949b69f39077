//! The four kinds of number, and how Jena reads and spells them.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Sub};
use std::str::FromStr;

use super::decimal::{self, Decimal, Rounding};
use crate::base::limits::function::DIGITS;
use crate::function::datatype::{Datatype, Xsd};
use crate::function::failure::{Failure, Outcome, stop, within};
use crate::function::java;
use crate::function::term::Term;

#[derive(Clone, Debug)]
pub enum Number {
    /// Its scale is 0.
    Integer(Decimal),
    Decimal(Decimal),
    Float(f32),
    Double(f64),
}

/// Whether a text without outer white space is a number of this type.
pub fn is_valid(text: &str, datatype: Xsd) -> bool {
    let (least, most): (i128, i128) = match datatype {
        Xsd::Decimal => return decimal::parts(text).is_some(),
        Xsd::Float | Xsd::Double => return floating::<f64>(text).is_some(),
        Xsd::Long => (i64::MIN.into(), i64::MAX.into()),
        Xsd::Int => (i32::MIN.into(), i32::MAX.into()),
        Xsd::Short => (i16::MIN.into(), i16::MAX.into()),
        Xsd::Byte => (i8::MIN.into(), i8::MAX.into()),
        Xsd::UnsignedLong => (0, u64::MAX.into()),
        Xsd::UnsignedInt => (0, u32::MAX.into()),
        Xsd::UnsignedShort => (0, u16::MAX.into()),
        Xsd::UnsignedByte => (0, u8::MAX.into()),
        Xsd::NonNegativeInteger => (0, i128::MAX),
        Xsd::PositiveInteger => (1, i128::MAX),
        Xsd::NonPositiveInteger => (i128::MIN, 0),
        Xsd::NegativeInteger => (i128::MIN, -1),
        _ => (i128::MIN, i128::MAX),
    };
    let huge = if text.starts_with('-') { i128::MIN } else { i128::MAX };
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    !digits.is_empty()
        && digits.bytes().all(|byte| byte.is_ascii_digit())
        && (datatype == Xsd::Integer || (least..=most).contains(&text.parse().unwrap_or(huge)))
}

fn floating<T: FromStr>(text: &str) -> Option<T> {
    let is_plain = text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'+' | b'e' | b'E'));
    if is_plain || matches!(text, "INF" | "+INF" | "-INF" | "NaN") { text.parse().ok() } else { None }
}

/// `Math.round`, before it is made to fit an integer.
pub fn half_up(number: f64) -> f64 {
    number.floor() + f64::from(u8::from(number - number.floor() >= 0.5))
}

/// Two numbers as the wider of their kinds.
pub enum Pair<'a> {
    /// And whether both are integers.
    Exact(&'a Decimal, &'a Decimal, bool),
    Float(f32, f32),
    Double(f64, f64),
}

impl Number {
    pub fn parse(text: &str, datatype: Xsd) -> Result<Option<Self>, Failure> {
        Ok(match datatype {
            Xsd::Float => floating(text).map(Self::Float),
            Xsd::Double => floating(text).map(Self::Double),
            _ if (datatype != Xsd::Decimal || text.len() > DIGITS.most) && !is_valid(text, datatype) => None,
            _ => {
                within(&DIGITS, text.len())?;
                Decimal::parse(text).map(|exact| Self::exact(exact, datatype != Xsd::Decimal))
            }
        })
    }

    pub fn exact(exact: Decimal, is_integer: bool) -> Self {
        if is_integer { Self::Integer(exact) } else { Self::Decimal(exact) }
    }

    pub fn double(&self) -> f64 {
        match self {
            Self::Integer(exact) | Self::Decimal(exact) => exact.floating(),
            Self::Float(number) => f64::from(*number),
            Self::Double(number) => *number,
        }
    }

    pub fn with<'a>(&'a self, other: &'a Self) -> Pair<'a> {
        use Number::{Decimal, Double, Float, Integer};
        match (self, other) {
            (Integer(one), Integer(other)) => Pair::Exact(one, other, true),
            (Integer(one) | Decimal(one), Integer(other) | Decimal(other)) => Pair::Exact(one, other, false),
            (Double(_), _) | (_, Double(_)) => Pair::Double(self.double(), other.double()),
            (Float(one), Float(other)) => Pair::Float(*one, *other),
            (Float(one), Integer(other) | Decimal(other)) => Pair::Float(*one, other.floating()),
            (Integer(one) | Decimal(one), Float(other)) => Pair::Float(one.floating(), *other),
        }
    }

    /// As `Double.compare`: NaN is above all, and `-0` below `0`.
    pub fn compare(&self, other: &Self) -> Ordering {
        let (one, other) = match self.with(other) {
            Pair::Exact(one, other, _) => return one.cmp(other),
            Pair::Float(one, other) => (one.into(), other.into()),
            Pair::Double(one, other) => (one, other),
        };
        if one.is_nan() || other.is_nan() { one.is_nan().cmp(&other.is_nan()) } else { one.total_cmp(&other) }
    }

    fn combine(
        &self,
        other: &Self,
        exact: fn(&Decimal, &Decimal) -> Decimal,
        float: fn(f32, f32) -> f32,
        double: fn(f64, f64) -> f64,
    ) -> Self {
        match self.with(other) {
            Pair::Exact(one, other, are_integers) => Self::exact(exact(one, other), are_integers),
            Pair::Float(one, other) => Self::Float(float(one, other)),
            Pair::Double(one, other) => Self::Double(double(one, other)),
        }
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.combine(other, Decimal::plus, f32::add, f64::add)
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.combine(other, Decimal::minus, f32::sub, f64::sub)
    }

    pub fn times(&self, other: &Self) -> Self {
        self.combine(other, Decimal::times, f32::mul, f64::mul)
    }

    pub fn divided(&self, other: &Self) -> Result<Self, Failure> {
        const PLACES: i32 = 24;
        Ok(match self.with(other) {
            Pair::Exact(_, divisor, _) if divisor.is_bare_zero() => return Err(Failure::Error),
            Pair::Exact(_, divisor, _) if divisor.is_zero() => return stop("a number is divided by the decimal `0.0`"),
            Pair::Exact(one, other, _) => Self::Decimal(
                one.divided_exactly(other).unwrap_or_else(|| one.divided(other, PLACES, Rounding::Nearest)),
            ),
            Pair::Float(one, other) => Self::Float(one.div(other)),
            Pair::Double(one, other) => Self::Double(one.div(other)),
        })
    }

    pub fn term(&self) -> Outcome {
        let (datatype, text) = match self {
            Self::Integer(exact) | Self::Decimal(exact) => {
                within(&DIGITS, exact.length())?;
                return Ok(match self {
                    Self::Integer(_) => Term::xsd(exact.plain(), Xsd::Integer),
                    _ => Term::Literal(exact.canonical(), Datatype::Scaled(exact.scale)),
                });
            }
            Self::Float(number) => (Xsd::Float, java::float(*number)),
            Self::Double(number) => (Xsd::Double, java::double(*number)),
        };
        let lacks_exponent = datatype == Xsd::Double && !text.contains(['E', 'N', 'I']);
        Ok(Term::xsd(if lacks_exponent { text + "e0" } else { text.replace("Infinity", "INF") }, datatype))
    }
}
