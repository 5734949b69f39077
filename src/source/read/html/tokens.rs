//! Cuts HTML into tokens as jsoup does. Unlike a browser it ends a tag at a `<`, keeps carriage returns and the letter
//! case of names, knows CDATA everywhere, and takes no entity that is only the start of a word.

use std::borrow::Cow;

use web_atoms::{C1_REPLACEMENTS, NAMED_ENTITIES};

use super::page::Attribute;
use crate::source::fault::Fault;
use crate::source::select::css::SPACES;

/// jsoup drops any more.
const ATTRIBUTES_KEPT: usize = 512;

#[derive(Clone)]
pub enum Token<'a> {
    /// Its name as written, and whether it ends in `/>`.
    Start(&'a str, Vec<Attribute<'a>>, bool),
    End(&'a str),
    Text(Cow<'a, str>),
    CData(&'a str),
    Comment(&'a str),
    /// Whether it is well formed.
    Doctype(bool),
}

pub struct Tokens<'a> {
    pub rest: &'a str,
}

pub fn not_read<T>(what: &str) -> Result<T, Fault> {
    Err(Fault::unsure_of(what))
}

fn is_space(byte: u8) -> bool {
    byte.is_ascii_whitespace()
}

impl<'a> Tokens<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    fn eat(&mut self, mark: &str) -> bool {
        self.rest.strip_prefix(mark).inspect(|rest| self.rest = rest).is_some()
    }

    /// The text up to the first byte from `start` on that ends it.
    fn take_until(&mut self, start: usize, ends: impl Fn(u8) -> bool) -> &'a str {
        self.take(self.rest.bytes().skip(start).position(ends).map_or(self.rest.len(), |length| start + length))
    }

    /// The text before a mark, or all the rest. The mark is passed too.
    fn take_through(&mut self, mark: &str) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_once(mark).unwrap_or((self.rest, ""));
        taken
    }

    pub fn next(&mut self) -> Result<Option<Token<'a>>, Fault> {
        let bytes = self.rest.as_bytes();
        let is_markup = |&at: &usize| match bytes[at + 1..] {
            [b'/', b'>', ..] | [b'/'] | [] => false,
            [next, ..] => next.is_ascii_alphabetic() || b"!?/".contains(&next),
        };
        let length = memchr::memchr_iter(b'<', bytes).find(is_markup).unwrap_or(bytes.len());
        Ok(Some(match bytes {
            [] => return Ok(None),
            _ if length > 0 && self.rest[..length].contains("</>") => return not_read("`</>`"),
            _ if length > 0 => Token::Text(decoded(self.take(length), false)?),
            _ if self.eat("<!--") => Token::Comment(self.comment()?),
            _ if self.eat("<![CDATA[") => Token::CData(self.take_through("]]>")),
            [_, b'!', rest @ ..] if rest.get(..7).is_some_and(|word| word.eq_ignore_ascii_case(b"doctype")) => {
                Token::Doctype(is_doctype(&self.take_through(">")["<!doctype".len()..]))
            }
            [_, b'/', first, ..] | [_, first, ..] if first.is_ascii_alphabetic() => return self.tag(),
            _ => {
                _ = self.eat("<!") || self.eat("<");
                Token::Comment(self.take_through(">"))
            }
        }))
    }

    fn comment(&mut self) -> Result<&'a str, Fault> {
        if self.eat(">") || self.eat("->") {
            return Ok("");
        } else if !self.rest.starts_with("--") {
            self.eat("-");
        }
        let mut ends = memchr::memchr_iter(b'>', self.rest.as_bytes()).map(|at| &self.rest[..at]);
        let Some(text) = ends.find_map(|text| text.strip_suffix("--").or_else(|| text.strip_suffix("--!"))) else {
            return not_read("a comment that is never closed");
        };
        self.take(text.len());
        self.take_through(">");
        Ok(text)
    }

    /// `None` if the page ends inside it.
    fn tag(&mut self) -> Result<Option<Token<'a>>, Fault> {
        let is_end = self.eat("</") || !self.eat("<");
        let name = self.take_until(0, |byte| is_space(byte) || b"/<>".contains(&byte));
        let (mut attributes, mut is_self_closing, mut is_after_name) = (Vec::new(), false, false);
        loop {
            self.rest = self.rest.trim_start_matches(SPACES);
            if self.eat("/") {
                (is_self_closing, is_after_name) = (self.rest.starts_with('>'), false);
            } else if self.eat(">") || (self.rest.starts_with('<') && !is_after_name) {
                return Ok(Some(if is_end {
                    Token::End(name)
                } else {
                    Token::Start(name, attributes, is_self_closing)
                }));
            } else if self.rest.is_empty() {
                return Ok(None);
            } else {
                let key = self.take_until(1, |byte| is_space(byte) || b"/=>".contains(&byte));
                self.rest = self.rest.trim_start_matches(SPACES);
                is_after_name = !self.eat("=");
                let value = if is_after_name { None } else { self.value()? };
                if attributes.len() < ATTRIBUTES_KEPT {
                    attributes.push((key.into(), value));
                }
            }
        }
    }

    fn value(&mut self) -> Result<Option<Cow<'a, str>>, Fault> {
        self.rest = self.rest.trim_start_matches(SPACES);
        let raw = match ["\"", "'"].into_iter().find(|quote| self.eat(quote)) {
            Some(quote) => self.take_through(quote),
            None if self.rest.is_empty() => return not_read("a page that ends in `=`"),
            None if self.rest.starts_with('>') => return Ok(None),
            None => self.take_until(0, |byte| is_space(byte) || byte == b'>'),
        };
        decoded(raw, true).map(Some)
    }

    /// The content of an element that holds no other, up to its end tag.
    pub fn raw_text(&mut self, element: &str) -> Result<Cow<'a, str>, Fault> {
        let is_end = |&at: &usize| {
            let (name, after) = self.rest.as_bytes()[at + 2..].split_at_checked(element.len()).unwrap_or_default();
            name.eq_ignore_ascii_case(element.as_bytes())
                && after.first().is_some_and(|&next| is_space(next) || next == b'/' || next == b'>')
        };
        let end = memchr::memmem::find_iter(self.rest.as_bytes(), "</").find(is_end);
        let text = self.take(end.unwrap_or(self.rest.len()));
        let hides_script = || text.split_once("<!--").is_some_and(|(_, rest)| rest.contains("<script"));
        let is_lower_or_upper =
            || [element, &element.to_uppercase()].iter().any(|name| self.rest[2..].starts_with(name));
        match element {
            "title" | "textarea" if text.contains('<') && (end.is_none() || !is_lower_or_upper()) => {
                not_read(&format!("a `<{element}>` that is never closed"))
            }
            "title" | "textarea" => decoded(text, false),
            "script" if hides_script() => not_read("a script that has `<!--` and then `<script`"),
            _ => Ok(text.into()),
        }
    }
}

/// Whether what follows `<!DOCTYPE` is a name, and perhaps identifiers in quotes.
fn is_doctype(text: &str) -> bool {
    let pieces: Vec<_> = text.split('"').step_by(2).flat_map(str::split_ascii_whitespace).collect();
    match (&pieces[..], text.matches('"').count()) {
        ([_], 0) => true,
        ([_, word], 2 | 4) => word.eq_ignore_ascii_case("public"),
        _ => false,
    }
}

fn decoded(text: &str, is_attribute: bool) -> Result<Cow<'_, str>, Fault> {
    if memchr::memchr(b'&', text.as_bytes()).is_none() {
        return Ok(text.into());
    }
    let mut pieces = text.split('&');
    let mut decoded = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let Some((codes, rest)) = numbered(piece).or_else(|| named(piece, is_attribute)) else {
            decoded.extend(["&", piece]);
            continue;
        };
        for code in codes.into_iter().flatten() {
            let Some(meant) = char::from_u32(code).filter(|&meant| meant != '\0') else {
                return not_read("a reference to a surrogate or to the null character");
            };
            decoded.push(meant);
        }
        decoded.push_str(rest.strip_prefix(';').unwrap_or(rest));
    }
    Ok(decoded.into())
}

/// The one or two characters that a reference stands for, and what follows it.
type Reference<'a> = Option<([Option<u32>; 2], &'a str)>;

fn numbered(text: &str) -> Reference<'_> {
    let text = text.strip_prefix('#')?;
    let (text, radix) = text.strip_prefix(['x', 'X']).map_or((text, 10), |digits| (digits, 16));
    let (digits, rest) = text.split_at(text.find(|c: char| !c.is_digit(radix)).unwrap_or(text.len()));
    let code = match u32::from_str_radix(digits, radix) {
        Ok(code @ 0x80..0xA0) => C1_REPLACEMENTS[code as usize - 0x80].map_or(code, u32::from),
        Ok(code @ ..=0x10_FFFF) => code,
        _ => char::REPLACEMENT_CHARACTER.into(),
    };
    (!digits.is_empty()).then_some(([Some(code), None], rest))
}

fn named(text: &str, is_attribute: bool) -> Reference<'_> {
    let rest = text.trim_start_matches(char::is_alphabetic).trim_start_matches(|c: char| c.is_ascii_digit());
    let name = &text[..text.len() - rest.len() + usize::from(rest.starts_with(';'))];
    let &(first, second) = NAMED_ENTITIES.get(name)?;
    let goes_on = is_attribute && rest.starts_with(|c: char| c.is_alphabetic() || "=-_".contains(c));
    (first != 0 && !goes_on).then_some(([Some(first), (second != 0).then_some(second)], rest))
}
