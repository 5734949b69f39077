//! The marks that people leave in a query for a script to fill in.

use std::ops::Range;

use memchr::{memchr_iter, memchr3_iter};

/// No placeholder is longer, which keeps the search for its end short.
const LONGEST: usize = 200;

/// The length of the placeholder that `text` begins with: `%x`, `%%x%%`, `%(x)s`, `{{ x }}`, `${x}`,
/// `{x}`, `__x__`.
pub fn length(text: &str) -> Option<usize> {
    let bytes = &text.as_bytes()[..text.len().min(LONGEST)];
    let run =
        |from: usize, wanted: fn(&u8) -> bool| from + bytes[from..].iter().take_while(|byte| wanted(byte)).count();
    let closed = |at: usize, end: &[u8]| bytes[at..].starts_with(end).then_some(at + end.len());
    let name = |from: usize| {
        let begins = bytes.get(from).is_some_and(|byte| byte.is_ascii_alphabetic() || *byte == b'_');
        begins.then(|| run(from, |byte| byte.is_ascii_alphanumeric() || *byte == b'_'))
    };
    let dotted = |from| Some(run(name(from)?, |b| b.is_ascii_alphanumeric() || b"_.-".contains(b)));
    match bytes {
        [b'{', b'{', ..] => {
            let mut end = run(dotted(run(2, |byte| *byte == b' '))?, |byte| *byte == b' ');
            if matches!(bytes.get(end), Some(b'|' | b'[')) {
                end = run(end, |byte| !b"{}\r\n".contains(byte));
            }
            closed(end, b"}}")
        }
        [b'{', ..] => {
            // These make a whole VALUES block.
            let is_keyword =
                |end| ["UNDEF", "true", "false"].iter().any(|word| text[1..end].eq_ignore_ascii_case(word));
            closed(name(1).filter(|&end| !is_keyword(end))?, b"}")
        }
        [b'_', b'_', first, ..] if first.is_ascii_alphabetic() => Some(text[2..name(2)?].find("__")? + "____".len()),
        [b'$', b'{', ..] => closed(dotted(2)?, b"}"),
        [b'%', b'(', ..] => closed(name(2)?, b")s"),
        [b'%', b'%', ..] => {
            let marks = run(0, |byte| *byte == b'%');
            closed(dotted(marks)?, &bytes[..marks])
        }
        [b'%', ..] => name(1).filter(|_| !is_escape(bytes)).map(|end| closed(end, b"%").unwrap_or(end)),
        _ => None,
    }
}

/// The name in a placeholder. One with a filter, such as `{{ x|e }}`, has none that a value could match.
pub fn name(mark: &str) -> Option<&str> {
    length(mark)?;
    let inner = mark.strip_prefix("%(").and_then(|rest| rest.strip_suffix(")s"));
    let inner = inner.or_else(|| mark.strip_prefix("__")?.strip_suffix("__"));
    Some(inner.unwrap_or_else(|| mark.trim_matches(['%', '$', '{', '}', ' '])))
}

/// The name of the parameter `?_name` or `?__name`, with any suffix, given the name of the variable.
pub fn parameter(variable: &str) -> Option<&str> {
    variable.strip_prefix('_').map(|rest| rest.strip_prefix('_').unwrap_or(rest))
}

/// Whether `%XX` is a percent-encoded byte. `%c3%a9` is, but `%date` is a placeholder.
fn is_escape(bytes: &[u8]) -> bool {
    let [_, high, low, rest @ ..] = bytes else { return false };
    let reads_as_word =
        high.is_ascii_lowercase() && low.is_ascii_lowercase() && rest.first().is_some_and(u8::is_ascii_lowercase);
    high.is_ascii_hexdigit() && low.is_ascii_hexdigit() && !reads_as_word
}

/// Where each placeholder in `text` starts and ends.
pub fn places(text: &str) -> impl Iterator<Item = Range<usize>> {
    let starts = memchr3_iter(b'%', b'{', b'_', text.as_bytes()).chain(memchr_iter(b'$', text.as_bytes()));
    // In a regular expression, `\p{Lu}` is a class.
    let starts = starts.filter(|&at| !text[..at].ends_with("\\p") && !text[..at].ends_with("\\P"));
    starts.filter_map(|at| Some(at..at + length(&text[at..])?))
}

pub fn occurs_in(text: &str) -> bool {
    places(text).next().is_some()
}

/// What follows the last placeholder, which is all of `text` if it has none.
pub fn known_end(text: &str) -> &str {
    &text[places(text).map(|place| place.end).max().unwrap_or(0)..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_style_is_read_to_its_end() {
        for mark in ["%s", "%date", "%%x%%", "%%%A_B%%%", "%(x)s", "{{ a.b }}", "{{x|e}}", "${x}", "{NAME}", "__A_B__"]
        {
            assert_eq!(length(&format!("{mark}/rest")), Some(mark.len()), "{mark}");
        }
    }

    #[test]
    fn each_style_has_its_name() {
        for mark in ["%a_b", "%%a_b%%", "%(a_b)s", "{{ a_b }}", "${a_b}", "{a_b}", "__a_b__"] {
            assert_eq!(name(mark), Some("a_b"), "{mark}");
        }
    }

    #[test]
    fn ordinary_text_holds_none() {
        for text in [
            "100%",
            "a%20b",
            "%C3%A9t",
            "%c3%a9",
            "{{ ?s ?p ?o }}",
            "{{}}",
            "$.a[*]",
            "{UNDEF}",
            "a{2}",
            "\\p{Lu}\\P{Alpha}",
            "a__b",
            "____",
        ] {
            assert!(!occurs_in(text), "{text}");
        }
    }
}
