//! Text as each format spells it. The escapes are Jena's.

use std::io::Write;

/// Appends a text. Only one with a byte that `is_special` is gone through character by character, and then `escape`
/// says whether it wrote the character.
#[inline]
fn push(
    text: &str,
    out: &mut Vec<u8>,
    is_special: impl Fn(u8) -> bool,
    escape: impl Fn(usize, char, &mut Vec<u8>) -> bool,
) {
    if !has(text, is_special) {
        return out.extend_from_slice(text.as_bytes());
    }
    for (at, character) in text.char_indices() {
        if !escape(at, character, out) {
            out.extend_from_slice(&text.as_bytes()[at..at + character.len_utf8()]);
        }
    }
}

/// With no early exit, it compiles to vector instructions.
#[inline]
fn has(text: &str, is_special: impl Fn(u8) -> bool) -> bool {
    text.bytes().fold(0, |found, byte| found | u8::from(is_special(byte))) != 0
}

fn backslashed(character: char, out: &mut Vec<u8>) -> bool {
    let letter = match character {
        '"' => b'"',
        '\\' => b'\\',
        '\n' => b'n',
        '\r' => b'r',
        '\t' => b't',
        '\u{c}' => b'f',
        _ => return false,
    };
    out.extend_from_slice(&[b'\\', letter]);
    true
}

fn numbered(character: char, out: &mut Vec<u8>) -> bool {
    write!(out, "\\u{:04X}", u32::from(character)).is_ok()
}

/// The first byte of U+FFFD.
const REPLACEMENT_START: u8 = 0xEF;

/// An IRI of Turtle or N-Triples.
pub fn iri(iri: &str, out: &mut Vec<u8>) {
    let is_special = |byte: u8| {
        (byte <= b' ')
            | (byte == b'"')
            | (byte == b'<')
            | (byte == b'>')
            | (byte == b'\\')
            | (byte == b'^')
            | (byte == b'`')
            | (b'{'..=b'}').contains(&byte)
            | (byte == 0x7F)
    };
    out.push(b'<');
    push(iri, out, is_special, |_, c, out| u8::try_from(c).is_ok_and(is_special) && numbered(c, out));
    out.push(b'>');
}

/// A string of Turtle or N-Triples. Jena escapes U+FFFD in a graph, and not in rows.
pub fn string(text: &str, is_in_row: bool, out: &mut Vec<u8>) {
    let is_special = |byte| (byte < b' ') | (byte == b'"') | (byte == b'\\') | (byte == REPLACEMENT_START);
    out.push(b'"');
    push(text, out, is_special, |_, c, out| {
        backslashed(c, out) || c == char::REPLACEMENT_CHARACTER && !is_in_row && numbered(c, out)
    });
    out.push(b'"');
}

pub fn json(text: &str, out: &mut Vec<u8>) {
    let is_special = |byte| !(b' '..0x7F).contains(&byte) | (byte == b'"') | (byte == b'\\') | (byte == b'<');
    out.push(b'"');
    push(text, out, is_special, |at, character, out| match character {
        // So that it cannot end a script on a web page.
        '/' if text[..at].ends_with('<') => out.write_all(b"\\/").is_ok(),
        '\u{8}' => out.write_all(b"\\b").is_ok(),
        '\0'..' ' | '\u{7f}'..='\u{9f}' | '\u{2000}'..'\u{2100}' => {
            backslashed(character, out) || numbered(character, out)
        }
        _ => backslashed(character, out),
    });
    out.push(b'"');
}

/// The text of an element, or of an attribute.
pub fn xml(text: &str, is_attribute: bool, out: &mut Vec<u8>) {
    let is_special = |byte| (byte < b' ') | (byte == b'&') | (byte == b'<') | (byte == b'>') | (byte == b'"');
    push(text, out, is_special, |_, character, out| match character {
        '&' => out.write_all(b"&amp;").is_ok(),
        '<' => out.write_all(b"&lt;").is_ok(),
        '>' => out.write_all(b"&gt;").is_ok(),
        '"' if is_attribute => out.write_all(b"&quot;").is_ok(),
        '\0'..' ' => write!(out, "&#x{:04X};", u32::from(character)).is_ok(),
        _ => false,
    });
}

/// The empty string is quoted, which tells it from a variable that is not bound.
pub fn csv(text: &str, out: &mut Vec<u8>) {
    if !text.is_empty() && !has(text, |byte| (byte == b',') | (byte == b'"') | (byte == b'\r') | (byte == b'\n')) {
        return out.extend_from_slice(text.as_bytes());
    }
    out.push(b'"');
    push(text, out, |byte| byte == b'"', |_, c, out| c == '"' && out.write_all(b"\"\"").is_ok());
    out.push(b'"');
}

/// Any label as letters and digits, so that no two become the same.
pub fn label(label: &str, out: &mut Vec<u8>) {
    const HEX: &[u8; 16] = b"0123456789ABCDEF";
    for byte in label.bytes() {
        if byte.is_ascii_alphanumeric() && byte != b'X' {
            out.push(byte);
        } else {
            out.extend_from_slice(&[b'X', HEX[usize::from(byte >> 4)], HEX[usize::from(byte & 15)]]);
        }
    }
}
