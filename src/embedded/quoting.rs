//! Backslashes and margins: how each language spells a string.

use super::host::Host;
use super::traced::{Layer, Put, Traced};

const DOUBLE: Layer = Layer::Escapes(&[('\\', "\\\\"), ('"', "\\\""), ('\n', "\\n"), ('\r', "\\r"), ('\t', "\\t")]);
const SINGLE: Layer = Layer::Escapes(&[('\\', "\\\\"), ('\'', "\\'"), ('\n', "\\n"), ('\r', "\\r"), ('\t', "\\t")]);
const TEMPLATE: Layer = Layer::Escapes(&[('\\', "\\\\"), ('`', "\\`")]);
const LONG: Layer = Layer::Escapes(&[('\\', "\\\\")]);

/// The quote marks that a text begins with, in a language that has triple ones.
pub fn opening(text: &str) -> &str {
    &text[..crate::syntax::lexer::quote_marks(text)]
}

/// The length of a string's inside, given what follows its opening quote. If it is never closed, that is an error.
pub fn inside(text: &str, quote: &str) -> Result<usize, usize> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    while at < bytes.len() {
        match bytes[at] {
            b'\\' => at += if bytes[at + 1..].starts_with(b"\r\n") { 3 } else { 2 },
            b'\n' | b'\r' if quote.len() == 1 => return Err(at),
            _ if bytes[at..].starts_with(quote.as_bytes()) => return Ok(at),
            _ => at += 1,
        }
    }
    Err(bytes.len())
}

/// The value of what stands between such quotes.
pub fn unescaped(text: &Traced, quote: &str, host: Host) -> Traced {
    let layer = match quote {
        "\"" => DOUBLE,
        "'" => SINGLE,
        "`" => TEMPLATE,
        _ => LONG,
    };
    text.rewritten(&['\\'], |at| escape(&text[at..], host)).within(&layer)
}

fn escape(text: &str, host: Host) -> Option<(usize, Put)> {
    let letter = text[1..].chars().next()?;
    let (is_script, is_java) = (host == Host::JavaScript, host == Host::Java);
    let (length, character) = match letter {
        '\r' | '\n' => return Some((if text[1..].starts_with("\r\n") { 3 } else { 2 }, Put::Nothing)),
        'n' => (2, '\n'),
        'r' => (2, '\r'),
        't' => (2, '\t'),
        'b' => (2, '\u{8}'),
        'f' => (2, '\u{c}'),
        'v' => (2, '\u{b}'),
        'a' if !is_script => (2, '\u{7}'),
        's' if is_java => (2, ' '),
        'x' => (4, char::from_u32(hex(text, 2, 2)?)?),
        'U' if !is_script => (10, char::from_u32(hex(text, 2, 8)?)?),
        'u' if is_script && text[2..].starts_with('{') => {
            let digits = text[3..].bytes().take(7).position(|byte| byte == b'}')?;
            (digits + 4, char::from_u32(hex(text, 3, digits)?)?)
        }
        'u' => utf16(text)?,
        '0'..='7' => {
            let digits = text[1..].bytes().take(3).take_while(|byte| matches!(byte, b'0'..=b'7')).count();
            (digits + 1, char::from_u32(u32::from_str_radix(&text[1..=digits], 8).ok()?)?)
        }
        '\\' | '"' | '\'' => (2, letter),
        // Python keeps the backslash of an escape that it does not know.
        _ if host == Host::Python || letter == super::traced::HOLE => return None,
        _ => (1 + letter.len_utf8(), letter),
    };
    Some((length, Put::Char(character)))
}

fn hex(text: &str, from: usize, digits: usize) -> Option<u32> {
    let digits = text.get(from..from + digits).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
    u32::from_str_radix(digits, 16).ok()
}

/// One `\uXXXX`, or two that are a surrogate pair.
fn utf16(text: &str) -> Option<(usize, char)> {
    let unit = |at| u16::try_from(hex(text.get(at..)?.strip_prefix("\\u")?, 0, 4)?).ok();
    let character = char::decode_utf16([unit(0)?].into_iter().chain(unit(6))).next()?.ok()?;
    Some((6 * character.len_utf16(), character))
}

pub fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// Without the indentation that all its lines share. For Java, a last line that is blank counts too.
pub fn dedented(text: &Traced, host: Host) -> Traced {
    let last = text.rsplit('\n').next().filter(|_| host == Host::Java);
    let lines = text.split('\n').filter(|line| !line.trim().is_empty()).chain(last);
    let margin = lines.map(indentation).min_by_key(|margin| margin.len()).unwrap_or_default();
    let (mut result, mut at) = (Traced::default(), 0);
    for line in text.split_inclusive('\n') {
        result.push(text, at + indentation(line).len().min(margin.len())..at + line.len());
        at += line.len();
    }
    result.within(&Layer::Margin(margin.into()))
}

/// The length of the first line, without its end.
pub fn line_length(text: &str) -> usize {
    memchr::memchr2(b'\n', b'\r', text.as_bytes()).unwrap_or(text.len())
}
