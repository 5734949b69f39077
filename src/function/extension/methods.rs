//! The methods of Java's `String`. They take any term for the text, and count UTF-16 units from 0.

use std::borrow::Cow;

use crate::base::limits::function::STRING;
use crate::base::text::quote;
use crate::function::failure::{Failure, Outcome, refuse, stop, within};
use crate::function::java;
use crate::function::standard::text::lowered;
use crate::function::term::Term;
use crate::function::value::{as_string, int};

const HALF: &str = "a text with one half of a character that Java keeps as two";

fn units(text: &str) -> i32 {
    (if text.is_ascii() { text.len() } else { text.encode_utf16().count() }) as i32
}

/// Where so many units end, or else where the character begins that they end within.
fn offset(text: &str, units: i32) -> Result<usize, usize> {
    let mut left = units.max(0) as usize;
    for (at, c) in text.char_indices() {
        match left.checked_sub(c.len_utf16()) {
            Some(fewer) => left = fewer,
            None => return if left == 0 { Ok(at) } else { Err(at) },
        }
    }
    Ok(text.len())
}

fn optional(arguments: &[&Term], index: usize, otherwise: i32) -> Result<i32, Failure> {
    arguments.get(index).map_or(Ok(otherwise), |argument| int(argument))
}

pub fn trim(arguments: &[&Term]) -> Outcome {
    Ok(Term::string(java::trim(&as_string(arguments[0])?)))
}

pub fn strip(arguments: &[&Term]) -> Outcome {
    Ok(Term::string(java::strip(&as_string(arguments[0])?)))
}

pub fn strip_leading(arguments: &[&Term]) -> Outcome {
    Ok(Term::string(as_string(arguments[0])?.trim_start_matches(java::is_white_space)))
}

pub fn strip_trailing(arguments: &[&Term]) -> Outcome {
    Ok(Term::string(as_string(arguments[0])?.trim_end_matches(java::is_white_space)))
}

pub fn lower_case(arguments: &[&Term]) -> Outcome {
    Ok(Term::string(lowered(&as_string(arguments[0])?)?))
}

pub fn upper_case(arguments: &[&Term]) -> Outcome {
    Ok(Term::string(as_string(arguments[0])?.to_uppercase()))
}

pub fn substring(arguments: &[&Term]) -> Outcome {
    let text = as_string(arguments[0])?;
    let (start, end) = (int(arguments[1])?, optional(arguments, 2, units(&text))?);
    if start < 0 || start > end || end > units(&text) {
        return stop(format!("`fx:String.substring` finds no part from {start} to {end} in {}", quote(&text)));
    }
    match (offset(&text, start), offset(&text, end)) {
        (Ok(start), Ok(end)) => Ok(Term::string(&text[start..end])),
        _ => refuse(HALF),
    }
}

/// A text, or the character with this code point. `None` is for a number that is none.
fn sought(term: &Term) -> Result<Option<Cow<'_, str>>, Failure> {
    match int(term) {
        Ok(0xD800..0xE000) => refuse(HALF),
        Ok(code) => Ok(char::from_u32(code.cast_unsigned()).map(|c| c.to_string().into())),
        Err(_) => Ok(Some(term.text().into())),
    }
}

pub fn index_of(arguments: &[&Term]) -> Outcome {
    if arguments.len() > 3 {
        return stop("in Java 17, `fx:String.indexOf` does not take 4 arguments");
    }
    let text = as_string(arguments[0])?;
    let from = optional(arguments, 2, 0)?.clamp(0, units(&text));
    let found = sought(arguments[1])?.and_then(|part| {
        let start = offset(&text, from).unwrap_or_else(|at| at + 4);
        if part.is_empty() { Some(from) } else { text[start..].find(&*part).map(|at| units(&text[..start + at])) }
    });
    Ok(Term::integer(found.unwrap_or(-1).into()))
}

pub fn last_index_of(arguments: &[&Term]) -> Outcome {
    let text = as_string(arguments[0])?;
    let from = optional(arguments, 2, i32::MAX)?.min(units(&text));
    let found = sought(arguments[1])?.and_then(|part| {
        let end = text.floor_char_boundary(offset(&text, from).unwrap_or_else(|at| at) + part.len());
        if part.is_empty() { Some(from) } else { text[..end].rfind(&*part).map(|at| units(&text[..at])) }
    });
    Ok(Term::integer(found.filter(|at| (0..=from).contains(at)).unwrap_or(-1).into()))
}

pub fn starts_with(arguments: &[&Term]) -> Outcome {
    let (text, part, from) = (as_string(arguments[0])?, arguments[1].text(), optional(arguments, 2, 0)?);
    let is_there = offset(&text, from).map_or(part.is_empty(), |at| text[at..].starts_with(part));
    Ok(Term::boolean(is_there && (0..=units(&text)).contains(&from)))
}

pub fn ends_with(arguments: &[&Term]) -> Outcome {
    Ok(Term::boolean(as_string(arguments[0])?.ends_with(arguments[1].text())))
}

pub fn replace(arguments: &[&Term]) -> Outcome {
    let (text, old, new) = (as_string(arguments[0])?, arguments[1].text(), arguments[2].text());
    if old.is_empty() && !new.is_empty() && text.chars().any(|c| c.len_utf16() == 2) {
        return refuse(HALF);
    } else if new.len() > old.len() {
        within(&STRING, text.matches(old).count().saturating_mul(new.len() - old.len()).saturating_add(text.len()))?;
    }
    Ok(Term::string(text.replace(old, new)))
}
