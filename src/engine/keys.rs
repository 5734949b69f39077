//! How the engine turns the text of a key into the end of an IRI.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'_').remove(b'.').remove(b'-').remove(b'~');

/// Percent-encodes a key. Some keys, such as those of JSON containers, get this `times` two.
pub fn escape(key: &str, times: usize) -> String {
    (0..times).fold(key.to_owned(), |key, _| utf8_percent_encode(&key, ESCAPED).to_string())
}

/// The key that [`escape`] turns into `local`, if there is one.
pub fn key_of(local: &str, times: usize) -> Option<String> {
    let key = (0..times)
        .try_fold(local.to_owned(), |text, _| Some(percent_decode_str(&text).decode_utf8().ok()?.into_owned()))?;
    (escape(&key, times) == local).then_some(key)
}

/// Escapes what every release escapes. Releases differ on `_` and on letters outside ASCII.
pub fn escape_as_all_releases(local: &str) -> String {
    let mut escaped = String::new();
    let mut characters = local.char_indices();
    while let Some((at, character)) = characters.next() {
        let digits = local.get(at + 1..at + 3).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()));
        match digits {
            Some(digits) if character == '%' => {
                escaped.push('%');
                escaped.push_str(&digits.to_uppercase());
                characters.nth(1);
            }
            _ if !character.is_ascii() => escaped.push(character),
            _ => escaped.push_str(&escape(character.encode_utf8(&mut [0; 4]), 1)),
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escaping_can_be_undone_only_where_the_engine_did_it() {
        assert_eq!(escape("a b", 2), "a%2520b");
        assert_eq!(key_of("a%2520b", 2).as_deref(), Some("a b"));
        assert_eq!(key_of("a%20b", 2), None);
    }

    #[test]
    fn what_releases_differ_on_is_left_alone() {
        assert_eq!(escape_as_all_releases("città%5fa:b%"), "città%5Fa%3Ab%25");
    }
}
