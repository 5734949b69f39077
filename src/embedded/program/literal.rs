//! One string literal: where it ends, and its value, with a hole for each interpolation.

use crate::base::limits::embedded::NESTING;
use crate::embedded::host::Host;
use crate::embedded::quoting::{dedented, inside, opening, unescaped};
use crate::embedded::templates::DOUBLED_BRACES;
use crate::embedded::traced::{Put, Traced};

/// The literal whose quote is at an offset, and where it ends. `prefix` is the word before it, such as `rf`.
pub fn read(source: &Traced, at: usize, prefix: &str, host: Host) -> (Traced, usize) {
    let style = Style::of(&source[at..], prefix, host);
    let start = at + style.quote.len();
    let length = style.inside(&source[start..], 0);
    let end = start + length.unwrap_or_else(|length| length);
    let mut text = source.literal(start..end);
    if host == Host::Java && style.quote.len() > 1 {
        let first_line = text.find('\n').map_or(0, |at| at + 1);
        text = dedented(&text.slice(first_line..text.len()), host);
    }
    if style.interpolates {
        text = style.with_holes(&text);
    }
    if !style.is_raw {
        text = unescaped(&text, style.quote, host);
    }
    (text, end + length.map_or(0, |_| style.quote.len()))
}

struct Style<'a> {
    host: Host,
    quote: &'a str,
    is_raw: bool,
    interpolates: bool,
}

impl<'a> Style<'a> {
    fn of(text: &'a str, prefix: &str, host: Host) -> Self {
        let quote = if host == Host::JavaScript { &text[..1] } else { opening(text) };
        let (is_raw, interpolates) = match host {
            Host::Python => (prefix.contains(['r', 'R']), prefix.contains(['f', 'F', 't', 'T'])),
            _ => (prefix == "raw", quote == "`"),
        };
        Self { host, quote, is_raw, interpolates }
    }

    /// As [`inside`]. An interpolation may have any quotes in it.
    fn inside(&self, text: &str, depth: usize) -> Result<usize, usize> {
        if !self.interpolates {
            return inside(text, self.quote);
        }
        let (bytes, mut at) = (text.as_bytes(), 0);
        while at < bytes.len() {
            at += match bytes[at] {
                b'\n' | b'\r' if self.quote.len() == 1 && self.quote != "`" => return Err(at),
                _ if bytes[at..].starts_with(self.quote.as_bytes()) => return Ok(at),
                b'\\' | b'{' | b'$' => self.special(&text[at..], depth).map_or(1, |(length, _)| length),
                _ => 1,
            };
        }
        Err(bytes.len())
    }

    fn with_holes(&self, text: &Traced) -> Traced {
        let holed = text.rewritten(&['\\', '{', '}', '$'], |at| self.special(&text[at..], 0));
        if self.host == Host::Python { holed.within(&DOUBLED_BRACES) } else { holed }
    }

    /// The escape, the doubled brace or the interpolation that a text begins with.
    fn special(&self, text: &str, depth: usize) -> Option<(usize, Put)> {
        let is_python = self.host == Host::Python;
        let opening = match text.as_bytes() {
            [b'\\', b'{' | b'}', ..] if is_python => return None,
            [b'\\', b'\r', b'\n', ..] => return Some((3, Put::Same)),
            [b'\\', next, ..] if next.is_ascii() => return Some((2, Put::Same)),
            [b'{', b'{', ..] | [b'}', b'}', ..] if is_python => return Some((2, Put::Text(text[..1].into()))),
            [b'{', ..] if is_python => 1,
            [b'$', b'{', ..] if !is_python => 2,
            _ => return None,
        };
        let length = opening + self.code_length(&text[opening..], depth + 1);
        let code = text[opening..length].strip_suffix('}').unwrap_or_default();
        Some((length, Put::filled_by(code)))
    }

    /// Up to and with the brace that closes an interpolation.
    fn code_length(&self, text: &str, depth: usize) -> usize {
        let (mut at, mut open) = (0, 0usize);
        while let Some(skipped) = text[at..].find(['{', '}', '"', '\'', '`']) {
            at += skipped + 1;
            match text.as_bytes()[at - 1] {
                b'{' => open += 1,
                b'}' if open == 0 => return at,
                b'}' => open -= 1,
                // The quote is in a regular expression, as in `${name.replace(/"/g, "")}`.
                _ if self.host == Host::JavaScript && text[..at - 1].ends_with(['/', '\\']) => {}
                _ if depth >= NESTING.most => return text.len(),
                _ => {
                    let inner = Style::of(&text[at - 1..], "", self.host);
                    let start = at - 1 + inner.quote.len();
                    match inner.inside(&text[start..], depth) {
                        Ok(length) => at = start + length + inner.quote.len(),
                        Err(length) => return start + length,
                    }
                }
            }
        }
        text.len()
    }
}
