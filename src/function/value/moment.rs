//! A date, a time, both, or a part of a date, as Xerces has them. There is a year 0.

use std::cmp::Ordering;
use std::fmt;

use super::decimal::{Decimal, Rounding};
use super::duration::Duration;
use crate::function::datatype::Xsd;

const DAY: i64 = 86_400;

#[derive(Clone, Debug, Default)]
pub struct Moment {
    /// The year, month, day, hour and minute, where it has them. The hour may be 24.
    pub fields: [Option<i64>; 5],
    pub second: Option<Decimal>,
    /// In minutes east of Greenwich.
    pub zone: Option<i64>,
}

fn days_in_month(year: i64, month: i64) -> i64 {
    match month {
        2 => 28 + i64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// Counted from 1970. The year is taken to begin in March, so that a leap day comes last.
fn day_number(year: i64, month: i64, day: i64) -> i64 {
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    year * 365 + leap_days + (153 * month + 2) / 5 + day - 719_469
}

fn date_of(number: i64) -> [i64; 3] {
    let near = 1970 + (number * 400).div_euclid(146_097);
    let year = (near - 1..=near + 1).rfind(|&year| day_number(year, 1, 1) <= number).unwrap_or(near);
    let month = (1..=12).rfind(|&month| day_number(year, month, 1) <= number).unwrap_or(1);
    [year, month, number - day_number(year, month, 0)]
}

/// Two digits after a `mark`, and the rest.
fn two_digits<'a>(text: &'a str, mark: &str) -> Option<(i64, &'a str)> {
    let (digits, rest) = text.strip_prefix(mark)?.split_at_checked(2)?;
    let &[tens @ b'0'..=b'9', ones @ b'0'..=b'9'] = digits.as_bytes() else { return None };
    Some((i64::from((tens - b'0') * 10 + (ones - b'0')), rest))
}

/// The digits of the year that a text begins with, and its sign.
pub fn year_of(text: &str) -> &str {
    let sign = usize::from(text.starts_with('-'));
    &text[..sign + text.bytes().skip(sign).take_while(u8::is_ascii_digit).count()]
}

impl Moment {
    pub fn parse(text: &str, datatype: Xsd) -> Option<Self> {
        // Its first and last field, and the mark before the first.
        let (first, last, start) = match datatype {
            Xsd::Date => (0, 2, ""),
            Xsd::Time => (3, 4, ""),
            Xsd::GYear => (0, 0, ""),
            Xsd::GYearMonth => (0, 1, ""),
            Xsd::GMonth => (1, 1, "--"),
            Xsd::GMonthDay => (1, 2, "--"),
            Xsd::GDay => (2, 2, "---"),
            _ => (0, 4, ""),
        };
        let (mut moment, mut rest) = (Self::default(), text);
        for index in first..=last {
            let number;
            (number, rest) = match index {
                0 => {
                    let year = year_of(rest);
                    let digits = year.trim_start_matches('-');
                    if digits.len() < 4 || (digits.len() > 4 && digits.starts_with('0')) {
                        return None;
                    }
                    (year.parse::<i32>().ok()?.into(), &rest[year.len()..])
                }
                _ => two_digits(rest, if index == first { start } else { ["-", "-", "T", ":"][index - 1] })?,
            };
            moment.fields[index] = Some(number);
        }
        if last == 4 {
            let (_, after) = two_digits(rest, ":")?;
            let places = after.strip_prefix('.').map(|more| more.bytes().take_while(u8::is_ascii_digit).count());
            let (second, after) = rest[1..].split_at(places.map_or(2, |places| places + 3));
            (moment.second, rest) = (Some(Decimal::parse(second).filter(|_| places != Some(0))?), after);
        } else if datatype == Xsd::GMonth {
            rest = rest.strip_prefix("--").unwrap_or(rest);
        }
        moment.zone = match rest {
            "" if datatype != Xsd::DateTimeStamp => None,
            "Z" => Some(0),
            _ => {
                let (hours, after) = two_digits(rest, "+").or_else(|| two_digits(rest, "-"))?;
                let (minutes @ ..60, "") = two_digits(after, ":")? else { return None };
                Some((hours * 60 + minutes) * if rest.starts_with('-') { -1 } else { 1 })
            }
        };
        moment.is_in_range().then_some(moment)
    }

    fn is_in_range(&self) -> bool {
        let [year, month, day, hour, minute] = self.filled(2000);
        let is_midnight = hour == 24 && minute == 0 && self.second.as_ref().is_some_and(Decimal::is_zero);
        (1..=12).contains(&month)
            && (1..=days_in_month(year, month)).contains(&day)
            && (hour < 24 || is_midnight)
            && minute < 60
            && self.second.as_ref().is_none_or(|second| *second < Decimal::new(60, 0))
            && self.zone.is_none_or(|zone| zone.abs() <= 14 * 60)
    }

    /// With the least value for each field that it lacks.
    fn filled(&self, year: i64) -> [i64; 5] {
        std::array::from_fn(|index| self.fields[index].unwrap_or([year, 1, 1, 0, 0][index]))
    }

    pub fn of_milliseconds(count: i64) -> Option<Self> {
        let start = Self { fields: [1970, 1, 1, 0, 0].map(Some), second: Some(Decimal::default()), zone: None };
        start.moved(0, &Decimal::new(count, 3))
    }

    /// Since 1970, by Java's calendar, which has no year 0. Without a zone it is taken to be in UTC.
    pub fn milliseconds(&self) -> i128 {
        let [year, month, day, hour, minute] = self.filled(1970);
        let minutes = (day_number(year + i64::from(year < 0), month, day) * 24 + hour) * 60 + minute;
        let within = self.second.as_ref().and_then(|second| second.times(&Decimal::new(1000, 0)).whole::<i128>());
        i128::from(minutes - self.zone.unwrap_or(0)) * 60_000 + within.unwrap_or(0)
    }

    /// `None` if its year would not fit in 32 bits.
    pub fn plus(&self, duration: &Duration) -> Option<Self> {
        self.moved(duration.months().whole::<i32>()?.into(), &duration.seconds())
    }

    /// It keeps only the fields that it has. A day that the new month lacks becomes its last.
    fn moved(&self, months: i64, seconds: &Decimal) -> Option<Self> {
        let [year, month, day, hour, minute] = self.filled(0);
        let (year, month) = (year + (month - 1 + months).div_euclid(12), (month - 1 + months).rem_euclid(12) + 1);
        let seconds = seconds.plus(&self.second.clone().unwrap_or_default());
        let minutes = seconds.divided(&Decimal::new(60, 0), 0, Rounding::Floor);
        let second = seconds.minus(&minutes.times(&Decimal::new(60, 0)));
        let time = minutes.whole::<i64>()?.checked_add(hour * 60 + minute)?.checked_mul(60)?;
        let number = day_number(year, month, day.min(days_in_month(year, month))) + time.div_euclid(DAY);
        let [year, month, day] = date_of(number);
        let fields =
            [i32::try_from(year).ok()?.into(), month, day, time.rem_euclid(DAY) / 3600, time.rem_euclid(3600) / 60];
        let fields = std::array::from_fn(|index| self.fields[index].and(Some(fields[index])));
        Some(Self { fields, second: self.second.as_ref().and(Some(second)), zone: self.zone })
    }

    /// `None` if one has a field that the other lacks, or if their order depends on a zone that one lacks.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        let is_mixed = self.zone.is_some() != other.zone.is_some();
        let from = |moment: &Self, zone: i64| match zone {
            // So an hour of 24 stays.
            0 if is_mixed => Some(moment.clone()),
            _ => moment.moved(0, &Decimal::new(-60 * zone, 0)),
        };
        match (self.zone, other.zone) {
            (one, another) if one == another => self.compare_fields(other),
            (Some(one), Some(another)) => from(self, one)?.compare_fields(&from(other, another)?),
            _ => {
                // One without a zone may lie 14 hours to either side.
                let is = |order: Ordering| {
                    let at = |moment: &Self, side: Ordering| from(moment, moment.zone.unwrap_or(side as i64 * 14 * 60));
                    Some(at(self, order)?.compare_fields(&at(other, order.reverse())?)? == order)
                };
                [Ordering::Less, Ordering::Greater].into_iter().find(|&order| is(order) == Some(true))
            }
        }
    }

    fn compare_fields(&self, other: &Self) -> Option<Ordering> {
        // A time alone has no next day.
        let field = |moment: &Self, index: usize| match moment.fields {
            [.., None, Some(24), _] if index == 3 => Some(0),
            fields => fields[index],
        };
        for index in 0..5 {
            match (field(self, index), field(other, index)) {
                (one, other) if one == other => {}
                (one, other) => return Some(one?.cmp(&other?)),
            }
        }
        Some(self.second.cmp(&other.second))
    }
}

/// `None` if it depends on the months that they are added to. XML Schema names four starts that settle that.
pub fn compare_durations(one: &Duration, other: &Duration) -> Option<Ordering> {
    let orders = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)].map(|(year, month)| {
        let start = Moment { fields: [year, month, 1, 0, 0].map(Some), second: Some(Decimal::default()), zone: None };
        start.plus(one)?.compare(&start.plus(other)?)
    });
    if orders.iter().all(|order| *order == orders[0]) { orders[0] } else { None }
}

/// For a date, a time or both.
impl fmt::Display for Moment {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let [Some(year), Some(month), Some(day), hour, _] = self.fields {
            let (sign, mark) = (if year < 0 { "-" } else { "" }, if hour.is_some() { "T" } else { "" });
            write!(out, "{sign}{:04}-{month:02}-{day:02}{mark}", year.abs())?;
        }
        if let ([.., Some(hour), Some(minute)], Some(second)) = (self.fields, &self.second) {
            let padding = if *second < Decimal::new(10, 0) { "0" } else { "" };
            write!(out, "{hour:02}:{minute:02}:{padding}{}", second.plain())?;
        }
        match self.zone {
            None => Ok(()),
            Some(0) => out.write_str("Z"),
            Some(zone) => {
                write!(out, "{}{:02}:{:02}", if zone < 0 { '-' } else { '+' }, zone.abs() / 60, zone.abs() % 60)
            }
        }
    }
}
