//! The constants whose order is beyond doubt.

use std::cmp::Ordering;

use spargebra::term::Literal;

use crate::base::vocabulary::XSD;
use crate::model::bgp::Classes;

#[derive(Clone, Debug, PartialEq)]
pub enum Ordinal {
    /// With whether it is a double. Any other number is rounded to a float where it meets one.
    Number(f64, bool),
    Text(String),
    Date(String),
    DateTime(String),
}

/// The digits that an `f64` keeps apart.
const MOST_DIGITS: usize = 15;

impl Ordinal {
    pub fn of(literal: &Literal) -> Option<Self> {
        let text = literal.value();
        let is_like = |form: &str| {
            let fits = |(byte, wanted): (u8, u8)| if wanted == b'0' { byte.is_ascii_digit() } else { byte == wanted };
            text.len() == form.len() && text.bytes().zip(form.bytes()).all(fits)
        };
        let datatype = literal.datatype().as_str().strip_prefix(XSD)?;
        match datatype {
            // Java orders the characters past the first plane otherwise than Unicode does.
            "string" => text.chars().all(|c| c.len_utf16() == 1).then(|| Self::Text(text.into())),
            "date" if is_like("0000-00-00") => Some(Self::Date(text.into())),
            "dateTime" if is_like("0000-00-00T00:00:00") && !text.contains("T24") => Some(Self::DateTime(text.into())),
            "float" => None,
            _ if Classes::of_literal(literal) == Classes::NUMBER => {
                let is_exact = text.bytes().filter(u8::is_ascii_digit).count() <= MOST_DIGITS;
                // Adding zero turns -0 into 0.
                let number = text.parse::<f64>().ok()? + 0.0;
                (is_exact && number.is_finite()).then_some(Self::Number(number, datatype == "double"))
            }
            _ => None,
        }
    }

    /// `None` for two that are on different scales.
    fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Number(a, _), Self::Number(b, _)) => a.partial_cmp(b),
            (Self::Text(a), Self::Text(b))
            | (Self::Date(a), Self::Date(b))
            | (Self::DateTime(a), Self::DateTime(b)) => Some(a.cmp(b)),
            _ => None,
        }
    }
}

/// One end of a range.
#[derive(Clone, Debug)]
pub struct Bound {
    pub at: Ordinal,
    pub is_upper: bool,
    pub is_included: bool,
}

impl Bound {
    /// The two ends of a range of one value.
    pub fn around(at: &Ordinal) -> [Self; 2] {
        [false, true].map(|is_upper| Self { at: at.clone(), is_upper, is_included: true })
    }

    /// Whether it allows no more than `other`, which is the same end.
    pub fn is_tighter_than(&self, other: &Self) -> bool {
        let inward = if self.is_upper { Ordering::Less } else { Ordering::Greater };
        self.at.compare(&other.at).is_some_and(|order| order == inward || (order.is_eq() && !self.is_included))
    }

    /// Whether nothing lies between this lower end and an upper one.
    pub fn leaves_nothing_below(&self, upper: &Self) -> bool {
        let is_point = self.is_included && upper.is_included;
        let Some(order) = self.at.compare(&upper.at) else { return false };
        match (&self.at, &upper.at) {
            // One float equals both, or equals the one that is rounded and lies beyond the double.
            (&Ordinal::Number(a, is_double), &Ordinal::Number(b, is_also)) if a as f32 == b as f32 => {
                order.is_ge() && !is_point && is_double == is_also
            }
            _ => order.is_gt() || (order.is_eq() && !is_point),
        }
    }
}
