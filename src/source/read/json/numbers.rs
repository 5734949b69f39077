//! Numbers as JSON writes them, and as the engine does.

use crate::function::java;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Number {
    Int,
    /// An integer beyond 32 bits.
    Wide,
    Fraction,
    Exponent,
}

/// The sort of a number, if the word is one.
#[inline]
pub fn number(word: &str) -> Option<Number> {
    fn after_digits(text: &[u8]) -> Option<&[u8]> {
        let count = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        (count > 0).then(|| &text[count..])
    }
    let unsigned = word.strip_prefix('-').unwrap_or(word).as_bytes();
    let mut rest = unsigned.strip_prefix(b"0").or_else(|| after_digits(unsigned))?;
    if rest.is_empty() {
        return Some(if word.len() >= 10 && word.parse::<i32>().is_err() { Number::Wide } else { Number::Int });
    }
    if let [b'.', fraction @ ..] = rest {
        rest = after_digits(fraction)?;
    }
    match rest {
        [] => Some(Number::Fraction),
        [b'e' | b'E', b'+' | b'-', exponent @ ..] | [b'e' | b'E', exponent @ ..] => {
            after_digits(exponent)?.is_empty().then_some(Number::Exponent)
        }
        _ => None,
    }
}

/// The lexical form that the engine gives to the double which is written so.
pub fn spell_double<'a>(word: &'a str, room: &'a mut String) -> &'a str {
    let parts = word.strip_prefix('-').unwrap_or(word).split_once('.');
    // Java writes a short number of moderate size as it is, but for its last zeros.
    if let Some((whole, fraction)) = parts
        && word.len() < 16
        && !word.contains(['e', 'E'])
        && (1..8).contains(&whole.len())
        && fraction.starts_with(|c: char| c.is_ascii_digit())
        && (whole != "0" || !fraction.starts_with("000"))
    {
        return &word[..word.len() - fraction.len() + fraction.trim_end_matches('0').len().max(1)];
    }
    *room = match word.parse::<f64>() {
        Ok(f64::INFINITY) => "INF".into(),
        Ok(f64::NEG_INFINITY) => "-INF".into(),
        Ok(number) if number.is_finite() => java::double(number),
        _ => "NaN".into(),
    };
    room
}
