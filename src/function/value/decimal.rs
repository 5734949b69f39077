//! Java's `BigDecimal`. Digits that fit in a word take no memory of their own.

use std::cmp::Ordering;
use std::str::FromStr;

use compact_str::{CompactString, ToCompactString};
use num_bigint::{BigInt, Sign};

use crate::base::limits::function::DIGITS;
use crate::function::failure::{Failure, within};
use crate::function::java;

/// `digits` divided by ten to the `scale`. Two that differ only in scale are equal.
#[derive(Clone, Debug, Default)]
pub struct Decimal {
    digits: BigInt,
    pub scale: i32,
}

#[derive(Clone, Copy)]
pub enum Rounding {
    Floor,
    Ceiling,
    TowardZero,
    /// To the nearest, and a half upwards.
    Nearest,
    NearestEven,
}

fn power_of_ten(power: i32) -> BigInt {
    let power = power.max(0).unsigned_abs();
    10u64.checked_pow(power).map_or_else(|| BigInt::from(10).pow(power), BigInt::from)
}

/// The sign, and the digits before and after the point, of an `xsd:decimal`.
pub fn parts(text: &str) -> Option<(bool, &str, &str)> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (whole, rest) = unsigned.split_at(unsigned.bytes().take_while(u8::is_ascii_digit).count());
    let fraction = if rest.is_empty() { rest } else { rest.strip_prefix('.')? };
    let is_valid = fraction.bytes().all(|byte| byte.is_ascii_digit()) && whole.len() + fraction.len() > 0;
    is_valid.then_some((text.starts_with('-'), whole, fraction))
}

impl Decimal {
    pub fn new(digits: impl Into<BigInt>, scale: i32) -> Self {
        Self { digits: digits.into(), scale }
    }

    pub fn parse(text: &str) -> Option<Self> {
        let (is_negative, whole, fraction) = parts(text)?;
        let digits: BigInt = if whole.len() + fraction.len() < 20 {
            whole.bytes().chain(fraction.bytes()).fold(0, |number, digit| number * 10 + u64::from(digit - b'0')).into()
        } else {
            [whole, fraction].concat().parse().ok()?
        };
        Some(Self::new(if is_negative { -digits } else { digits }, fraction.len().try_into().ok()?))
    }

    /// `BigDecimal.valueOf`, which goes by the printed digits. `None` if it is not finite.
    pub fn of_double(number: f64) -> Option<Self> {
        let text = java::double(number);
        let (mantissa, exponent) = text.split_once('E').unwrap_or((&text, "0"));
        let mantissa = Self::parse(mantissa)?;
        Some(Self { scale: mantissa.scale - exponent.parse::<i32>().ok()?, ..mantissa })
    }

    pub fn sign(&self) -> Ordering {
        self.digits.sign().cmp(&Sign::NoSign)
    }

    pub fn is_zero(&self) -> bool {
        self.sign().is_eq()
    }

    /// `equals(BigDecimal.ZERO)`, which is false of `0.0`. Jena tests so for zero.
    pub fn is_bare_zero(&self) -> bool {
        self.is_zero() && self.scale == 0
    }

    /// A bound on the length of its text.
    pub fn length(&self) -> usize {
        (self.digits.bits() as usize * 31 / 100).max(self.scale.unsigned_abs() as usize)
    }

    /// Its digits at a scale that is no smaller.
    fn digits_at(&self, scale: i32) -> BigInt {
        self.small_at(scale).map_or_else(|| &self.digits * power_of_ten(scale - self.scale), BigInt::from)
    }

    /// The same if they fit in a word, as they mostly do. Working with that is several times as fast.
    fn small_at(&self, scale: i32) -> Option<i64> {
        i64::try_from(&self.digits).ok()?.checked_mul(10i64.checked_pow((scale - self.scale).try_into().ok()?)?)
    }

    pub fn rounded(&self, scale: i32, rounding: Rounding) -> Self {
        match scale >= self.scale {
            true => Self::new(self.digits_at(scale), scale),
            false => self.divided(&Self::new(1, 0), scale, rounding),
        }
    }

    pub fn plus(&self, other: &Self) -> Self {
        let scale = self.scale.max(other.scale);
        match self.small_at(scale).zip(other.small_at(scale)).and_then(|(one, other)| one.checked_add(other)) {
            Some(sum) => Self::new(sum, scale),
            None => Self::new(self.digits_at(scale) + other.digits_at(scale), scale),
        }
    }

    pub fn negated(&self) -> Self {
        Self::new(-&self.digits, self.scale)
    }

    pub fn absolute(&self) -> Self {
        if self.sign().is_lt() { self.negated() } else { self.clone() }
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    pub fn times(&self, other: &Self) -> Self {
        Self::new(&self.digits * &other.digits, self.scale + other.scale)
    }

    /// Of an integer.
    pub fn power(&self, exponent: u32) -> Result<Self, Failure> {
        let bits = self.digits.bits().saturating_sub(1).saturating_mul(exponent.into());
        within(&DIGITS, usize::try_from(bits / 4).unwrap_or(usize::MAX))
            .map(|()| Self::new(self.digits.pow(exponent), 0))
    }

    /// The divisor must not be zero.
    pub fn divided(&self, divisor: &Self, scale: i32, rounding: Rounding) -> Self {
        let shift = scale - self.scale + divisor.scale;
        let (mut above, mut below) = (&self.digits * power_of_ten(shift), &divisor.digits * power_of_ten(-shift));
        if below.sign() == Sign::Minus {
            (above, below) = (-above, -below);
        }
        if let Rounding::Nearest | Rounding::NearestEven = rounding {
            (above, below) = (above * 2 + &below, below * 2);
        }
        let quotient = &above / &below;
        let step = match (rounding, (above - &quotient * below).sign()) {
            (Rounding::Floor | Rounding::Nearest | Rounding::NearestEven, Sign::Minus) => -1,
            (Rounding::NearestEven, Sign::NoSign) if quotient.bit(0) => -1,
            (Rounding::Ceiling, Sign::Plus) => 1,
            _ => 0,
        };
        Self::new(quotient + step, scale)
    }

    /// The quotient, if its digits come to an end, with no more places than it needs or than Java prefers.
    pub fn divided_exactly(&self, divisor: &Self) -> Option<Self> {
        let twos = divisor.digits.trailing_zeros()? as i32;
        let (mut rest, mut fives): (BigInt, _) = (&divisor.digits >> twos, 0);
        while &rest % 5 == BigInt::ZERO {
            (rest, fives) = (rest / 5, fives + 1);
        }
        if &self.digits % rest != BigInt::ZERO {
            return None;
        }
        let preferred = self.scale - divisor.scale;
        let mut quotient = self.divided(divisor, preferred + twos.max(fives), Rounding::TowardZero);
        while quotient.scale > preferred && &quotient.digits % 10 == BigInt::ZERO {
            quotient = Self::new(quotient.digits / 10, quotient.scale - 1);
        }
        Some(quotient)
    }

    /// Its whole part, if that fits.
    pub fn whole<T: TryFrom<BigInt>>(&self) -> Option<T> {
        self.rounded(0, Rounding::TowardZero).digits.try_into().ok()
    }

    /// `intValue` of an integer: the lowest 32 bits.
    pub fn wrapped(&self) -> i32 {
        let low = self.digits.iter_u32_digits().next().unwrap_or(0).cast_signed();
        if self.sign().is_lt() { low.wrapping_neg() } else { low }
    }

    fn magnitude(&self) -> CompactString {
        let magnitude = self.digits.magnitude();
        u64::try_from(magnitude).map_or_else(|_| magnitude.to_compact_string(), |small| small.to_compact_string())
    }

    /// The nearest `f32` or `f64`.
    pub fn floating<T: FromStr + Default>(&self) -> T {
        self.plain().parse().unwrap_or_default()
    }

    /// `toPlainString`: with just `scale` places.
    pub fn plain(&self) -> CompactString {
        let (mut text, places) = (self.magnitude(), self.scale.unsigned_abs() as usize);
        if self.scale > 0 {
            if text.len() <= places {
                text.insert_str(0, &"0".repeat(places + 1 - text.len()));
            }
            text.insert(text.len() - places, '.');
        } else if !self.is_zero() {
            text.extend(std::iter::repeat_n('0', places));
        }
        if self.sign().is_lt() {
            text.insert(0, '-');
        }
        text
    }

    /// With as few places as it needs, which may be none.
    pub fn shortest(&self) -> CompactString {
        let mut text = self.plain();
        if self.scale > 0 {
            text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
        }
        text
    }

    /// As Jena spells one that it has computed: with at least one place.
    pub fn canonical(&self) -> CompactString {
        let text = self.shortest();
        if text.contains('.') { text } else { text + ".0" }
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let scale = self.scale.max(other.scale);
        match self.small_at(scale).zip(other.small_at(scale)) {
            Some((one, other)) => one.cmp(&other),
            None => self.digits_at(scale).cmp(&other.digits_at(scale)),
        }
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Decimal {}
