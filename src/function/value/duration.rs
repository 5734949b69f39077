//! A duration, which keeps the fields that it was written with.

use std::cmp::Ordering;
use std::fmt;

use super::decimal::{Decimal, Rounding};
use crate::function::datatype::Xsd;
use crate::function::failure::{Failure, refuse, stop};

const MARKS: [char; 6] = ['Y', 'M', 'D', 'H', 'M', 'S'];
/// How many of the next field make one of each. No number of days makes a month.
const FACTORS: [i32; 5] = [12, 0, 24, 60, 60];

#[derive(Clone, Debug, Default)]
pub struct Duration {
    /// From years to seconds, all with one sign. Only the seconds have places.
    pub fields: [Option<Decimal>; 6],
}

impl Duration {
    pub fn parse(text: &str, datatype: Xsd) -> Option<Self> {
        let mut rest = text.strip_prefix('-').unwrap_or(text).strip_prefix('P')?;
        let mut duration = Self::default();
        for (index, mark) in MARKS.into_iter().enumerate() {
            if index == 3 && !rest.is_empty() {
                rest = rest.strip_prefix('T').filter(|time| !time.is_empty())?;
            }
            let (number, after) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(0));
            let Some(after) = after.strip_prefix(mark) else { continue };
            let (whole, fraction) = number.split_once('.').unwrap_or((number, "0"));
            let is_valid =
                if index == 5 { !fraction.is_empty() } else { whole == number && whole.parse::<i32>().is_ok() };
            if !is_valid {
                return None;
            }
            (duration.fields[index], rest) = (Some(Decimal::parse(number)?), after);
        }
        let fits = match datatype {
            Xsd::DayTimeDuration => !duration.has_months(),
            Xsd::YearMonthDuration => !duration.has_days(),
            _ => true,
        };
        let is_valid = fits && rest.is_empty() && (duration.has_months() || duration.has_days());
        is_valid.then(|| if text.starts_with('-') { duration.negated() } else { duration })
    }

    /// The difference of two moments, as Jena writes it.
    pub fn of_milliseconds(count: i128) -> Self {
        let field = |unit: i128, cycle: i128| (count / unit != 0).then(|| Decimal::new(count / unit % cycle, 0));
        let seconds = Some(Decimal::new(count % 60_000, 3));
        Self { fields: [None, None, field(86_400_000, i128::MAX), field(3_600_000, 24), field(60_000, 60), seconds] }
    }

    /// Whether it names years or months.
    pub fn has_months(&self) -> bool {
        self.fields[..2].iter().any(Option::is_some)
    }

    /// Whether it names days or less.
    pub fn has_days(&self) -> bool {
        self.fields[2..].iter().any(Option::is_some)
    }

    pub fn field(&self, index: usize) -> Decimal {
        self.fields[index].clone().unwrap_or_default()
    }

    /// A field for a sum. In a duration of nothing, Xerces forgets the places of the seconds.
    fn amount(&self, index: usize) -> Decimal {
        if self.sign().is_eq() { Decimal::default() } else { self.field(index) }
    }

    pub fn sign(&self) -> Ordering {
        self.fields.iter().flatten().fold(Ordering::Equal, |sign, field| sign.then(field.sign()))
    }

    fn total(&self, first: usize, last: usize) -> Decimal {
        let add =
            |sum: Decimal, index: usize| sum.times(&Decimal::new(FACTORS[index], 0)).plus(&self.amount(index + 1));
        (first..last).fold(self.field(first), add)
    }

    pub fn months(&self) -> Decimal {
        self.total(0, 1)
    }

    /// Those in its days and less.
    pub fn seconds(&self) -> Decimal {
        self.total(2, 5)
    }

    pub fn negated(&self) -> Self {
        Self { fields: self.fields.each_ref().map(|field| field.as_ref().map(Decimal::negated)) }
    }

    /// A field is written if it is not zero, or if one of the `operands` has it.
    fn of_fields(fields: [Decimal; 6], operands: &[&Self]) -> Self {
        let is_named = |index: usize| operands.iter().any(|one| one.fields[index].is_some());
        Self { fields: std::array::from_fn(|at| (is_named(at) || !fields[at].is_zero()).then(|| fields[at].clone())) }
    }

    /// Fields are added one by one. One borrows from the next larger only to agree in sign.
    pub fn plus(&self, other: &Self) -> Result<Self, Failure> {
        let mut sum: [Decimal; 6] = std::array::from_fn(|index| self.amount(index).plus(&other.amount(index)));
        for (first, last) in [(0, 1), (2, 5)] {
            let mut is_settled = false;
            while !std::mem::replace(&mut is_settled, true) {
                let mut sign = sum[first].sign();
                for index in first + 1..=last {
                    if sign.is_ne() && sum[index].sign() == sign.reverse() {
                        if sum[index].scale != 0 {
                            return refuse("a sum of durations that borrows for a fraction of a second");
                        }
                        let factor = Decimal::new(FACTORS[index - 1], 0);
                        let rounding = if sign.is_gt() { Rounding::Floor } else { Rounding::Ceiling };
                        let moved = sum[index].divided(&factor, 0, rounding);
                        (sum[index - 1], sum[index]) =
                            (sum[index - 1].plus(&moved), sum[index].minus(&moved.times(&factor)));
                        is_settled = false;
                    }
                    sign = sum[index].sign().then(sign);
                }
            }
        }
        if sum.iter().any(|field| field.sign().is_lt()) && sum.iter().any(|field| field.sign().is_gt()) {
            return stop("a sum of durations has months of one sign and days of the other");
        }
        let is_nothing = sum.iter().all(Decimal::is_zero);
        Ok(Self::of_fields(if is_nothing { Default::default() } else { sum }, &[self, other]))
    }

    /// The fraction of each field is carried down.
    pub fn times(&self, factor: &Decimal) -> Result<Self, Failure> {
        let (mut product, mut carry) = (<[Decimal; 6]>::default(), Decimal::default());
        for (index, unit) in FACTORS.into_iter().enumerate() {
            let exact = self.field(index).times(factor).plus(&carry);
            product[index] = exact.rounded(0, Rounding::TowardZero);
            carry = match exact.minus(&product[index]) {
                rest if unit > 0 => rest.times(&Decimal::new(unit, 0)),
                rest if rest.is_zero() => Decimal::default(),
                _ => return stop("a duration has a fraction of a month"),
            };
        }
        product[5] = self.field(5).times(factor).plus(&carry);
        Ok(Self::of_fields(product, &[self]))
    }
}

impl fmt::Display for Duration {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if self.sign().is_lt() { "-P" } else { "P" })?;
        for (index, (field, mark)) in self.fields.iter().zip(MARKS).enumerate() {
            if index == 3 && self.fields[3..].iter().any(Option::is_some) {
                out.write_str("T")?;
            }
            if let Some(field) = field {
                write!(out, "{}{mark}", field.absolute().plain())?;
            }
        }
        Ok(())
    }
}
