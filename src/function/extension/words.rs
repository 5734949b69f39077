//! `WordUtils` of Apache Commons Text.

use compact_str::CompactString;

use crate::function::failure::Outcome;
use crate::function::java::{is_white_space, lower, upper};
use crate::function::standard::text::lowered;
use crate::function::term::Term;

/// `Character.toTitleCase`. It differs from the upper case for four digraphs, and for Georgian.
fn title(c: char) -> char {
    match c {
        'Ǆ'..='ǆ' => 'ǅ',
        'Ǉ'..='ǉ' => 'ǈ',
        'Ǌ'..='ǌ' => 'ǋ',
        'Ǳ'..='ǳ' => 'ǲ',
        '\u{10d0}'..='\u{10ff}' => c,
        _ => upper(c),
    }
}

/// Each character, with whether it begins a word.
fn marked(text: &str, is_gap: fn(char) -> bool) -> impl Iterator<Item = (char, bool)> {
    text.chars().scan(true, move |is_after_gap, c| Some((c, std::mem::replace(is_after_gap, is_gap(c)) && !is_gap(c))))
}

/// Only a space ends a word here.
fn with_initials(text: &str, change: fn(char) -> char) -> Outcome {
    let changed = marked(text, |c| c == ' ').map(|(c, is_first)| if is_first { change(c) } else { c });
    Ok(Term::string(changed.collect::<CompactString>()))
}

pub fn capitalize(arguments: &[&Term]) -> Outcome {
    with_initials(arguments[0].text(), title)
}

pub fn capitalize_fully(arguments: &[&Term]) -> Outcome {
    with_initials(&lowered(arguments[0].text())?, title)
}

pub fn uncapitalize(arguments: &[&Term]) -> Outcome {
    with_initials(arguments[0].text(), lower)
}

pub fn initials(arguments: &[&Term]) -> Outcome {
    let initials = marked(arguments[0].text(), is_white_space).filter_map(|(c, is_first)| is_first.then_some(c));
    Ok(Term::string(initials.collect::<CompactString>()))
}

pub fn swap_case(arguments: &[&Term]) -> Outcome {
    let swapped = marked(arguments[0].text(), is_white_space).map(|(c, is_first)| match c.is_lowercase() {
        true if is_first => title(c),
        true => upper(c),
        false => lower(c),
    });
    Ok(Term::string(swapped.collect::<CompactString>()))
}
