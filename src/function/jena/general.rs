//! Jena's own functions on IRIs, texts, truth and time.

use compact_str::CompactString;
use unicode_normalization::UnicodeNormalization;

use crate::base::text::quote;
use crate::function::compare::truth;
use crate::function::context::Context;
use crate::function::failure::{Failure, Outcome, append, refuse};
use crate::function::java;
use crate::function::standard::matching::Replacer;
use crate::function::standard::time;
use crate::function::term::Term;
use crate::function::value::{self, Value, as_string};

/// Where the longest name of XML begins that ends an IRI.
fn local_start(iri: &str) -> Result<usize, Failure> {
    let is_letter = |c: char| c.is_ascii_alphabetic() || c == '_' || (matches!(c, 'À'..='ÿ') && c.is_alphabetic());
    let rest = iri.trim_end_matches(|c: char| is_letter(c) || c.is_ascii_digit() || matches!(c, '-' | '.' | '·'));
    if rest.is_empty() || rest.ends_with(|c| c > 'ÿ') {
        return refuse(format!("the local name of {}", quote(iri)));
    }
    // It leaves whole a code after a `%`, and some address after `mailto:`.
    let is_after_percent = |distance: usize| rest.len() >= distance && rest.as_bytes()[rest.len() - distance] == b'%';
    let skipped = if is_after_percent(2) { 1 } else { 2 * usize::from(is_after_percent(1)) };
    let tail = iri[rest.len()..].char_indices().skip(skipped).map(|(at, c)| (rest.len() + at, c));
    let mut starts = tail.filter(|&(at, c)| is_letter(c) && &iri[..at] != "mailto:");
    Ok(starts.next().map_or(iri.len(), |(at, _)| at))
}

pub fn local_name(arguments: &[&Term]) -> Outcome {
    let iri = arguments[0].as_iri().ok_or(Failure::Error)?;
    Ok(Term::string(&iri[local_start(iri)?..]))
}

pub fn namespace(arguments: &[&Term]) -> Outcome {
    let iri = arguments[0].as_iri().ok_or(Failure::Error)?;
    Ok(Term::string(&iri[..local_start(iri)?]))
}

fn joined(separator: &str, parts: &[&Term]) -> Outcome {
    let mut text = String::new();
    for (index, part) in parts.iter().enumerate() {
        append(&mut text, if index > 0 { separator } else { "" })?;
        append(&mut text, &as_string(part)?)?;
    }
    Ok(Term::string(text))
}

pub fn join(arguments: &[&Term]) -> Outcome {
    joined(&as_string(arguments[0])?, &arguments[1..])
}

pub fn concat(arguments: &[&Term]) -> Outcome {
    joined("", arguments)
}

/// From a position to another, counted from 0.
pub fn substring(arguments: &[&Term]) -> Outcome {
    let text = value::text(arguments[0])?;
    // Jena counts the start in UTF-16 units, and the length in code points.
    if text.chars().any(|c| c.len_utf16() == 2) {
        return refuse("`afn:substr` on a character beyond U+FFFF");
    }
    let position = |term: &Term| usize::try_from(value::int(term)?).map_err(|_| Failure::Error);
    let length = text.chars().count();
    match (position(arguments[1])?, arguments.get(2).map_or(Ok(length), |end| position(end))?) {
        (start, end) if start <= end && end <= length => {
            Ok(Term::string(text.chars().take(end).skip(start).collect::<CompactString>()))
        }
        _ => Err(Failure::Error),
    }
}

pub fn normalize_space(arguments: &[&Term]) -> Outcome {
    let text = as_string(arguments[0])?;
    let words: Vec<_> =
        java::trim(&text).split([' ', '\t', '\n', '\u{b}', '\u{c}', '\r']).filter(|word| !word.is_empty()).collect();
    Ok(Term::string(words.join(" ")))
}

pub fn normalize_unicode(arguments: &[&Term]) -> Outcome {
    let text = as_string(arguments[0])?;
    let form = arguments.get(1).map(|form| as_string(form)).transpose()?;
    Ok(Term::string(match form.map_or("NFC".into(), |form| form.to_ascii_uppercase()).as_str() {
        "" => text.chars().collect::<CompactString>(),
        "NFC" => text.nfc().collect(),
        "NFD" => text.nfd().collect(),
        "NFKC" => text.nfkc().collect(),
        "NFKD" => text.nfkd().collect(),
        _ => return Err(Failure::Error),
    }))
}

/// As REPLACE, but no pattern is compiled before its row.
pub fn replace(arguments: &[&Term], context: &mut Context) -> Outcome {
    Replacer::new(&[None; 4])?.apply(arguments, context)
}

pub fn is<const WANTED: bool>(arguments: &[&Term]) -> Outcome {
    match Value::of(arguments[0])? {
        Value::Boolean(_) if WANTED => Ok(arguments[0].clone()),
        _ => truth(arguments[0]).map(|truth| Term::boolean(truth == WANTED)),
    }
}

/// A part of a moment, from 0 for its year.
pub fn of_moment<const INDEX: usize>(arguments: &[&Term]) -> Outcome {
    if let Value::Duration(_) = Value::of(arguments[0])? {
        Err(Failure::Error)
    } else {
        time::field::<INDEX>(arguments)
    }
}

pub fn of_duration<const INDEX: usize>(arguments: &[&Term]) -> Outcome {
    if let Value::Duration(_) = Value::of(arguments[0])? {
        time::field::<INDEX>(arguments)
    } else {
        Err(Failure::Error)
    }
}
