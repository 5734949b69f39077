//! All that matches one character: a literal, an escape, a class in brackets.

use std::fmt::Write;
use std::sync::LazyLock;

use super::cursor::{Cursor, Flags, Flaw, bad};
use super::property::{self, NONE};
use crate::base::limits::function::REGEX_NESTING;
use crate::base::text::quote;
use crate::function::java::{lower, upper};

pub(super) enum Single {
    /// A code point, which may be a lone surrogate.
    Char(u32),
    Set(String),
}

/// What follows a backslash, unless it is an anchor or a reference.
pub(super) fn escape(cursor: &mut Cursor) -> Result<Single, Flaw> {
    let Some(letter) = cursor.next_as_written() else { return bad("it ends in a lone `\\`") };
    if let Some(set) = property::shorthand(letter, cursor.flags) {
        return Ok(Single::Set(set));
    }
    let number = match letter {
        'p' | 'P' => {
            let name = if cursor.eat('{') { cursor.until('}') } else { cursor.next().map(String::from) };
            let Some(name) = name else { return bad(format!("`\\{letter}` lacks a name in `{{ }}`")) };
            // Java passes over some white space in a name.
            cursor.has_skipped |= cursor.flags.contains(Flags::COMMENTS);
            let set = property::named(&name, cursor.flags)?;
            return Ok(Single::Set(if letter == 'P' { format!("[^{set}]") } else { set }));
        }
        'N' if cursor.eat('{') => return Err(Flaw::Unknown("a character's name in `\\N{ }`".into())),
        'a' => Some(7),
        't' => Some(9),
        'n' => Some(10),
        'f' => Some(12),
        'r' => Some(13),
        'e' => Some(27),
        'c' => cursor.next().map(|c| u32::from(c) ^ 64),
        '0' => Some(cursor.digits(8, 3, 0o377)).filter(|&(_, count)| count > 0).map(|(number, _)| number),
        'x' if cursor.eat('{') => {
            let (number, count) = cursor.digits(16, usize::MAX, char::MAX.into());
            (count > 0 && cursor.eat('}')).then_some(number)
        }
        'x' => hexadecimal(cursor, 2),
        'u' => utf16(cursor),
        _ if letter.is_ascii_alphanumeric() => return bad(format!("`\\{letter}` means nothing there")),
        _ => Some(letter.into()),
    };
    number.map_or_else(|| bad(format!("`\\{letter}` lacks the code of a character")), |number| Ok(Single::Char(number)))
}

fn hexadecimal(cursor: &mut Cursor, length: usize) -> Option<u32> {
    let (number, count) = cursor.digits(16, length, u32::MAX);
    (count == length).then_some(number)
}

fn utf16(cursor: &mut Cursor) -> Option<u32> {
    let (high, after) = (hexadecimal(cursor, 4)?, cursor.at);
    if (0xD800..0xDC00).contains(&high)
        && cursor.eat('\\')
        && cursor.eat('u')
        && let low @ 0xDC00..0xE000 = hexadecimal(cursor, 4)?
    {
        return Some(0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00));
    }
    cursor.at = after;
    Some(high)
}

/// What follows a `[`.
pub(super) fn bracketed(cursor: &mut Cursor, folds: bool, depth: usize) -> Result<String, Flaw> {
    if depth > REGEX_NESTING.most {
        return Err(Flaw::Limit(&REGEX_NESTING));
    }
    let is_negated = cursor.ahead(0) == Some('^');
    cursor.at += usize::from(is_negated);
    let (mut set, mut is_empty, mut is_intersection) = (String::new(), true, false);
    let odd = || Err(Flaw::Unknown("an odd `&` in a class".into()));
    loop {
        let start = cursor.at;
        let Some(c) = cursor.next() else { return bad("a `[` is never closed") };
        let is_doubled = c == '&' && cursor.eat('&');
        match c {
            ']' if is_empty && is_intersection => return odd(),
            ']' if !is_empty => return Ok(format!("[{}{set}]", if is_negated { "^" } else { "" })),
            '&' if is_doubled && !is_empty => {
                set.push_str("&&");
                (is_empty, is_intersection) = (true, true);
                continue;
            }
            '&' if is_doubled || is_intersection || cursor.flags.contains(Flags::COMMENTS) => return odd(),
            '[' => set.push_str(&bracketed(cursor, folds, depth + 1)?),
            _ => {
                cursor.at = start;
                set.push_str(&item(cursor, folds)?);
            }
        }
        is_empty = false;
    }
}

/// A character, a range or a named class within brackets.
fn item(cursor: &mut Cursor, folds: bool) -> Result<String, Flaw> {
    let first = match bound(cursor, false)? {
        Single::Set(set) => return Ok(set),
        Single::Char(first) => first,
    };
    if cursor.peek() != Some('-') || matches!(cursor.ahead(1), Some('[' | ']')) {
        return Ok(characters(first, None, cursor.flags, folds));
    }
    cursor.at += 1;
    match bound(cursor, true)? {
        Single::Char(last) if last >= first => Ok(characters(first, Some(last), cursor.flags, folds)),
        Single::Char(last) => {
            let [first, last] = [first, last].map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER));
            bad(format!("the range {} runs backwards", quote(&format!("{first}-{last}"))))
        }
        Single::Set(_) => bad("a range ends in a class"),
    }
}

fn bound(cursor: &mut Cursor, is_last: bool) -> Result<Single, Flaw> {
    match cursor.next() {
        Some('\\') if cursor.ahead(0) == Some('v') && (is_last || cursor.ahead(1) == Some('-')) => {
            cursor.at += 1;
            Ok(Single::Char(11))
        }
        Some('\\') => escape(cursor),
        Some(c) => Ok(Single::Char(c.into())),
        None => bad("a `[` is never closed"),
    }
}

/// One character or a range. With `folds`, also those in another case that the flags let in.
pub(super) fn characters(first: u32, last: Option<u32>, flags: Flags, folds: bool) -> String {
    static CASED: LazyLock<Vec<[char; 3]>> = LazyLock::new(|| {
        let all = ('A'..='\u{2e00}').chain('\u{a640}'..='\u{abbf}').chain('\u{ff21}'..='\u{118df}');
        let all = all.chain('\u{16e40}'..='\u{16e7f}').chain('\u{1e900}'..='\u{1e943}');
        all.map(|c| [c, upper(c), lower(upper(c))]).filter(|[c, upper, folded]| c != upper || c != folded).collect()
    });
    let range = first..=last.unwrap_or(first);
    // No text holds a lone surrogate.
    let low = char::from_u32(first).unwrap_or('\u{e000}');
    let high = char::from_u32(*range.end()).unwrap_or('\u{d7ff}');
    if low > high {
        return NONE.into();
    }
    let mut set = format!(r"[\x{{{:X}}}-\x{{{:X}}}", u32::from(low), u32::from(high));
    let mut add = |c: char| _ = write!(set, r"\x{{{:X}}}", u32::from(c));
    if folds && flags.contains(Flags::ANY_CASE | Flags::UNICODE_CASE) {
        let wanted = lower(upper(low));
        if last.is_none() {
            add(wanted);
        }
        for &[c, upper, folded] in CASED.iter().filter(|[c, ..]| !range.contains(&u32::from(*c))) {
            let is_in_range = range.contains(&upper.into()) || range.contains(&folded.into());
            if if last.is_some() { is_in_range } else { folded == wanted } {
                add(c);
            }
        }
    } else if folds && flags.contains(Flags::ANY_CASE) {
        for c in ('A'..='Z').chain('a'..='z').filter(|&c| range.contains(&(u32::from(c) ^ 32))) {
            add(c);
        }
    }
    set + "]"
}
