//! The strings of Turtle. oxttl tells no places.

use super::host::{Excerpt, Host, mentions_engine};
use super::quoting::{inside, line_length, opening, unescaped};
use super::traced::Traced;

pub fn excerpts(text: &Traced) -> Vec<Excerpt> {
    let (mut excerpts, mut at) = (Vec::new(), 0);
    while let Some(skipped) = text[at..].find(['#', '<', '\\', '"', '\'']) {
        at += skipped;
        let rest = &text[at..];
        at += match rest.as_bytes()[0] {
            b'#' => line_length(rest),
            b'<' => 1 + rest[1..].find(['<', '>', ' ', '"', '\n']).unwrap_or(rest.len() - 1),
            b'\\' => 1 + rest[1..].chars().next().map_or(0, char::len_utf8),
            _ => {
                let quote = opening(rest);
                let (start, length) = (at + quote.len(), inside(&rest[quote.len()..], quote));
                let range = start..start + length.unwrap_or_else(|length| length);
                if mentions_engine(&text[range.clone()]) {
                    excerpts.push(unescaped(&text.literal(range.clone()), quote, Host::Turtle).into());
                }
                range.end - at + length.map_or(0, |_| quote.len())
            }
        };
    }
    excerpts
}
