//! The tags and texts that need no decoding. Most XML is all of these, and the parser takes twice as long over them.

const NAME: u8 = 1;
/// It stands for itself in a text, between double quotes, and between single ones.
const TEXT: u8 = 1 << 1;
const IN_DOUBLE: u8 = 1 << 2;
const IN_SINGLE: u8 = 1 << 3;
const LITERAL: u8 = TEXT | IN_DOUBLE | IN_SINGLE;
const SPACE: u8 = 1 << 4;

static BYTES: [u8; 256] = {
    let (mut table, mut byte) = ([LITERAL; 256], 0);
    while byte < 256 {
        table[byte] = match byte as u8 {
            b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'-' | b'.' | b':' | 0x80.. => NAME | LITERAL,
            b' ' => SPACE | LITERAL,
            b'\t' | b'\n' | b'\r' => SPACE,
            b'"' => TEXT | IN_SINGLE,
            b'\'' => TEXT | IN_DOUBLE,
            0..b' ' | b'<' | b'&' => 0,
            _ => LITERAL,
        };
        byte += 1;
    }
    table
};

/// With more attributes, the search for a repeated one is the parser's.
const MOST_ATTRIBUTES: usize = 32;

pub enum Tag<'a> {
    Start(&'a str),
    End(&'a str),
    /// An element's name, and all its content: one line with no space at either end, or nothing.
    Leaf(&'a str, &'a str),
}

/// The bytes of this sort at the start, and what follows them.
#[inline]
fn split(text: &str, sort: u8) -> Option<(&str, &str)> {
    text.split_at_checked(text.bytes().position(|byte| BYTES[usize::from(byte)] & sort == 0)?)
}

#[inline]
fn name(text: &str) -> Option<(&str, &str)> {
    split(text, NAME).filter(|(name, _)| !name.is_empty())
}

/// The plain tag that a text begins with, and what follows it. No attribute of it is XML's own, as `xmlns` is.
#[inline]
pub fn tag<'a>(text: &'a str, attributes: &mut Vec<(&'a str, &'a str)>) -> Option<(Tag<'a>, &'a str)> {
    attributes.clear();
    if let Some(rest) = text.strip_prefix("</") {
        let (element, rest) = name(rest)?;
        return Some((Tag::End(element), rest.strip_prefix('>')?));
    }
    let (element, mut rest) = name(text.strip_prefix('<')?)?;
    let mut is_one_line = true;
    loop {
        if let Some(rest) = rest.strip_prefix('>') {
            let leaf = leaf(element, rest).filter(|_| is_one_line);
            return Some(leaf.unwrap_or((Tag::Start(element), rest)));
        }
        let (gap, after) = split(rest, SPACE)?;
        if let Some(rest) = after.strip_prefix("/>") {
            return Some((Tag::Leaf(element, ""), rest));
        }
        let (key, value, after) = attribute(after).filter(|_| !gap.is_empty())?;
        let is_repeated = attributes.iter().any(|(known, _)| *known == key);
        if key.starts_with("xml") || is_repeated || attributes.len() == MOST_ATTRIBUTES {
            return None;
        }
        attributes.push((key, value));
        (rest, is_one_line) = (after, is_one_line && gap == " ");
    }
}

/// Its key, its value, and what follows.
#[inline]
fn attribute(text: &str) -> Option<(&str, &str, &str)> {
    let (key, rest) = name(text)?;
    let (quote, sort) = match rest.as_bytes() {
        [b'=', b'"', ..] => ('"', IN_DOUBLE),
        [b'=', b'\'', ..] => ('\'', IN_SINGLE),
        _ => return None,
    };
    let (value, rest) = split(&rest[2..], sort)?;
    Some((key, value, rest.strip_prefix(quote)?))
}

#[inline]
fn leaf<'a>(element: &'a str, text: &'a str) -> Option<(Tag<'a>, &'a str)> {
    let (content, rest) = split(text, TEXT)?;
    let rest = rest.strip_prefix("</")?.strip_prefix(element)?.strip_prefix('>')?;
    (!content.is_empty() && !content.starts_with(' ') && !content.ends_with(' '))
        .then_some((Tag::Leaf(element, content), rest))
}
