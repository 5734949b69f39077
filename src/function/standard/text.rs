//! The functions on strings. They count code points.

use compact_str::CompactString;

use crate::base::limits::function::STRING;
use crate::function::datatype::{Datatype, Xsd};
use crate::function::failure::{Failure, Outcome, refuse, within};
use crate::function::term::Term;
use crate::function::value::number::{Number, half_up};
use crate::function::value::{number, text};

/// A text with the language or the datatype of another.
pub fn like(model: &Term, text: impl Into<CompactString>) -> Term {
    match model.language() {
        Some(tag) => Term::tagged(text, tag),
        None => Term::Literal(text.into(), model.datatype().cloned().unwrap_or(Datatype::Xsd(Xsd::String))),
    }
}

/// The second may have a language only if it is that of the first.
fn pair<'a>(arguments: &[&'a Term]) -> Result<(&'a str, &'a str), Failure> {
    let texts = (text(arguments[0])?, text(arguments[1])?);
    let agrees = arguments[1].language().is_none() || arguments[0].datatype() == arguments[1].datatype();
    if agrees { Ok(texts) } else { Err(Failure::Error) }
}

pub fn length(arguments: &[&Term]) -> Outcome {
    Ok(Term::integer(text(arguments[0])?.chars().count() as i64))
}

pub fn upper_case(arguments: &[&Term]) -> Outcome {
    Ok(like(arguments[0], CompactString::from_str_to_uppercase(text(arguments[0])?)))
}

pub fn lower_case(arguments: &[&Term]) -> Outcome {
    Ok(like(arguments[0], lowered(text(arguments[0])?)?))
}

/// A sigma has a form of its own at the end of a word. Java and Unicode differ on words with digits or marks in them.
pub fn lowered(text: &str) -> Result<CompactString, Failure> {
    if text.is_ascii() {
        return Ok(CompactString::from(text).to_ascii_lowercase());
    }
    let is_cased = |c: char| c.is_lowercase() || c.is_uppercase();
    let is_unclear = |word: &str| {
        let (first, last) = (word.find(is_cased), word.rfind(is_cased));
        word.match_indices('Σ').any(|(at, sigma)| {
            let (is_first, is_last) = (first == Some(at), last == Some(at));
            !(is_first || word[at + sigma.len()..].starts_with(is_cased) || is_last && word[..at].ends_with(is_cased))
        })
    };
    if text.contains('Σ') && text.split([' ', '\t', '\n', ',', ';', '/', '(', ')']).any(is_unclear) {
        return refuse("the lower case of a sigma next to a digit or a mark within a word");
    }
    Ok(CompactString::from_str_to_lowercase(text))
}

/// Jena counts in 32 bits, and takes the whole text's length where none is given.
pub fn substring(arguments: &[&Term]) -> Outcome {
    let whole = text(arguments[0])?;
    let count = whole.chars().count() as i32;
    let position = |term: &Term, if_nan: i32| -> Result<i32, Failure> {
        Ok(match number(term)? {
            Number::Integer(exact) => exact.wrapped(),
            number if number.double().is_nan() => if_nan,
            Number::Float(number) => half_up(number.into()) as i32,
            number => half_up(number.double()) as i64 as i32,
        })
    };
    let start = position(arguments[1], count + 1)?.wrapping_sub(1);
    let end = start.wrapping_add(arguments.get(2).map_or(Ok(count), |length| position(length, 0))?);
    let start = start.clamp(0, count);
    let offset = |position: i32| match count as usize == whole.len() {
        true => position as usize,
        false => whole.char_indices().nth(position as usize).map_or(whole.len(), |(offset, _)| offset),
    };
    Ok(like(arguments[0], &whole[offset(start)..offset(end.clamp(start, count))]))
}

pub fn concat(arguments: &[&Term]) -> Outcome {
    let length = arguments.iter().map(|argument| argument.text().len()).sum();
    within(&STRING, length)?;
    let mut joined = CompactString::with_capacity(length);
    for argument in arguments {
        joined.push_str(text(argument)?);
    }
    Ok(match arguments {
        [first, ..] if first.language().is_some() && arguments.iter().all(|one| one.datatype() == first.datatype()) => {
            like(first, joined)
        }
        _ => Term::string(joined),
    })
}

pub fn before(arguments: &[&Term]) -> Outcome {
    let (whole, mark) = pair(arguments)?;
    Ok(whole.split_once(mark).map_or_else(|| Term::string(""), |(before, _)| like(arguments[0], before)))
}

pub fn after(arguments: &[&Term]) -> Outcome {
    let (whole, mark) = pair(arguments)?;
    Ok(whole.split_once(mark).map_or_else(|| Term::string(""), |(_, after)| like(arguments[0], after)))
}

pub fn contains(arguments: &[&Term]) -> Outcome {
    pair(arguments).map(|(whole, part)| Term::boolean(whole.contains(part)))
}

pub fn starts(arguments: &[&Term]) -> Outcome {
    pair(arguments).map(|(whole, part)| Term::boolean(whole.starts_with(part)))
}

pub fn ends(arguments: &[&Term]) -> Outcome {
    pair(arguments).map(|(whole, part)| Term::boolean(whole.ends_with(part)))
}

pub fn push_percent(encoded: &mut CompactString, c: char) {
    for &byte in c.encode_utf8(&mut [0; 4]).as_bytes() {
        encoded.push_str(percent_encoding::percent_encode_byte(byte));
    }
}

/// Jena leaves most control characters as they are, and writes `£` as in Latin-1.
pub fn encode_for_uri(arguments: &[&Term]) -> Outcome {
    let whole = arguments[0].as_string().or(arguments[0].language().and(Some(arguments[0].text())));
    let whole = whole.ok_or(Failure::Error)?;
    let mut encoded = CompactString::default();
    for c in whole.chars() {
        match c {
            'a'..='z' | 'A'..='Z' | '0'..='9' | '-' | '.' | '_' | '~' => encoded.push(c),
            '£' => encoded.push_str("%A3"),
            '\0' if whole.chars().any(|c| c > '~' && c != '£') => push_percent(&mut encoded, c),
            '\0'..='\u{8}' | '\u{b}' | '\u{c}' | '\u{e}'..='\u{1f}' | '\u{7f}' => encoded.push(c),
            _ => push_percent(&mut encoded, c),
        }
    }
    within(&STRING, encoded.len()).map(|()| Term::string(encoded))
}
