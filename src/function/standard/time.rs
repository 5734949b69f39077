//! The parts of a moment or a duration. Those of a moment keep their spelling, as in `03`.

use compact_str::format_compact;

use crate::base::text::quote;
use crate::function::datatype::Xsd;
use crate::function::failure::{Failure, Outcome, stop};
use crate::function::term::Term;
use crate::function::value::moment::{Moment, year_of};
use crate::function::value::number::Number;
use crate::function::value::{Value, collapsed};

/// The text of its zone. Jena reads a moment's text anew for its parts, with a stricter parser that throws.
pub fn zone_as_written<'a>(term: &'a Term, moment: &Moment) -> Result<&'a str, Failure> {
    let (text, value) = (term.text(), collapsed(term.text()));
    let may_end_in_space = moment.zone.is_some() && !value.starts_with("--");
    let is_old_month = value.starts_with("--") && value.get(4..6) == Some("--");
    if !text.starts_with(value) || (text != value && !may_end_in_space) || is_old_month {
        return stop(format!("Jena cannot take {} apart", quote(text)));
    }
    let length = moment.zone.map_or(0, |_| if value.ends_with('Z') { 1 } else { "+00:00".len() });
    Ok(&value[value.len() - length..])
}

/// The time of day, with its seconds as they are written.
pub fn clock(term: &Term, zone: &str) -> String {
    let value = collapsed(term.text());
    value[value.find(':').unwrap_or(2) - 2..value.len() - zone.len()].into()
}

/// From 0 for the year to 5 for the seconds.
pub fn field<const INDEX: usize>(arguments: &[&Term]) -> Outcome {
    let term = arguments[0];
    match Value::of(term)? {
        Value::Duration(duration) => Number::exact(duration.field(INDEX).absolute(), INDEX < 5).term(),
        Value::Moment(_, moment) => {
            let number = moment.fields[INDEX.min(4)].ok_or(Failure::Error)?;
            let zone = zone_as_written(term, &moment)?;
            Ok(match INDEX {
                0 => Term::xsd(year_of(term.text()), Xsd::Integer),
                5 => Term::xsd(&clock(term, zone)["00:00:".len()..], Xsd::Decimal),
                _ => Term::xsd(format_compact!("{number:02}"), Xsd::Integer),
            })
        }
        _ => Err(Failure::Error),
    }
}

pub fn zone(arguments: &[&Term]) -> Outcome {
    let Value::Moment(_, moment) = Value::of(arguments[0])? else { return Err(Failure::Error) };
    zone_as_written(arguments[0], &moment).map(Term::string)
}

pub fn zone_as_duration(arguments: &[&Term]) -> Outcome {
    let Value::Moment(_, moment) = Value::of(arguments[0])? else { return Err(Failure::Error) };
    let sign = if zone_as_written(arguments[0], &moment)?.starts_with('-') { "-" } else { "" };
    let minutes = moment.zone.ok_or(Failure::Error)?.abs();
    let text = match (minutes / 60, minutes % 60) {
        (0, 0) => format_compact!("{sign}PT0S"),
        (0, minutes) => format_compact!("{sign}PT{minutes}M"),
        (hours, 0) => format_compact!("{sign}PT{hours}H"),
        (hours, minutes) => format_compact!("{sign}PT{hours}H{minutes}M"),
    };
    Ok(Term::xsd(text, Xsd::DayTimeDuration))
}
