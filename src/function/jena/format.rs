//! `afn:sprintf`, for `%s`, `%d` and `%f` with a width, a precision and the flags `-` and `0`.

use crate::base::text::quote;
use crate::function::failure::{Failure, Outcome, append, refuse, stop};
use crate::function::java;
use crate::function::term::Term;
use crate::function::value::decimal::{Decimal, Rounding};
use crate::function::value::number::Number;
use crate::function::value::{self, Value};

pub fn format(arguments: &[&Term]) -> Outcome {
    let (mut rest, mut operands, mut text) = (value::text(arguments[0])?, arguments[1..].iter(), String::new());
    while let Some((before, after)) = rest.split_once('%') {
        append(&mut text, before)?;
        let length = after.find(|c: char| !c.is_ascii_digit() && c != '-' && c != '.').unwrap_or(after.len());
        let (settings, mut marks) = (&after[..length], after[length..].chars());
        let piece = match (settings, marks.next()) {
            ("", Some('%')) => Some("%".into()),
            (_, Some(mark @ ('s' | 'd' | 'f'))) => match operands.next() {
                Some(operand) => field(settings, mark, operand)?,
                None => return stop("`afn:sprintf` has too few values for its format"),
            },
            _ => None,
        };
        let Some(piece) = piece else {
            return refuse(format!("the format {} with these values", quote(arguments[0].text())));
        };
        append(&mut text, &piece)?;
        rest = marks.as_str();
    }
    Ok(Term::string(text + rest))
}

/// `None` is for what Java would take in some way that is not followed here.
fn field(settings: &str, mark: char, operand: &Term) -> Result<Option<String>, Failure> {
    let (width, places) = settings.split_once('.').map_or((settings, None), |(width, places)| (width, Some(places)));
    let (flag, digits) = width.split_at(usize::from(width.starts_with(['-', '0'])));
    let width = if width.is_empty() { Some(0) } else { digits.parse::<u8>().ok().filter(|_| !digits.starts_with('0')) };
    let (Some(width), Ok(scale)) = (width, places.map_or(Ok(6), str::parse::<u8>)) else { return Ok(None) };
    // Java rounds a half away from zero, and keeps the sign of what is rounded to nothing.
    let fixed = |exact: &Decimal, is_negative: bool| {
        format!(
            "{}{}",
            if is_negative { "-" } else { "" },
            exact.absolute().rounded(scale.into(), Rounding::Nearest).plain()
        )
    };
    let body = match (mark, Value::of(operand)?) {
        _ if (places.is_some() && mark != 'f') || (flag == "0" && mark == 's') => return Ok(None),
        ('s' | 'd', Value::Number(Number::Integer(exact))) => exact.plain().into(),
        ('s', Value::Number(Number::Double(number))) => java::double(number),
        ('s', Value::String | Value::Boolean(_)) => value::as_string(operand)?.into(),
        ('s', _) => return Ok(None),
        ('f', Value::Number(Number::Decimal(exact))) => fixed(&exact, exact.sign().is_lt()),
        ('f', Value::Number(number @ (Number::Float(_) | Number::Double(_)))) => {
            match Decimal::of_double(number.double()) {
                Some(exact) => fixed(&exact, number.double().is_sign_negative()),
                None => return Ok(None),
            }
        }
        _ => return stop(format!("`%{mark}` in `afn:sprintf` cannot take {}", quote(&operand.to_string()))),
    };
    let missing = usize::from(width).saturating_sub(body.encode_utf16().count());
    let (sign, unsigned) = body.split_at(usize::from(body.starts_with('-')));
    Ok(Some(match flag {
        "-" => [body.as_str(), &" ".repeat(missing)].concat(),
        "0" => [sign, &"0".repeat(missing), unsigned].concat(),
        _ => " ".repeat(missing) + &body,
    }))
}
