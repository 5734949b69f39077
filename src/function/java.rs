//! Java's ways with text, where they differ from Rust's.

/// `Character.isWhitespace`, which leaves out the no-break spaces.
pub fn is_white_space(c: char) -> bool {
    matches!(c, '\u{1c}'..='\u{1f}')
        || (c.is_whitespace() && !matches!(c, '\u{85}' | '\u{a0}' | '\u{2007}' | '\u{202f}'))
}

/// `String.strip`
pub fn strip(text: &str) -> &str {
    text.trim_matches(is_white_space)
}

/// `String.trim`, which takes control characters too, and nothing beyond ASCII.
pub fn trim(text: &str) -> &str {
    let start = text.bytes().position(|byte| byte > b' ').unwrap_or(text.len());
    let end = text.bytes().rposition(|byte| byte > b' ').map_or(start, |last| last + 1);
    &text[start..end]
}

/// `Character.toUpperCase`, which never gives two letters for one.
pub fn upper(c: char) -> char {
    match c {
        '\u{1f80}'..='\u{1fa7}' => char::from_u32(u32::from(c) | 8).unwrap_or(c),
        '\u{1fb3}' | '\u{1fc3}' | '\u{1ff3}' => char::from_u32(u32::from(c) + 9).unwrap_or(c),
        _ if c.to_uppercase().len() == 1 => c.to_uppercase().next().unwrap_or(c),
        _ => c,
    }
}

/// `Character.toLowerCase`
pub fn lower(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}

/// Whether `java.net.URI` takes the characters of these two, one after the other.
pub fn is_uri(start: &str, end: &str) -> bool {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.:/".contains(&byte);
    let is_escape = |rest: &str| rest.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
    let is_illegal = |c: char| c.is_control() || c.is_whitespace() || "\"<>\\^`{|}".contains(c);
    if end.bytes().all(is_plain) && start.strip_suffix('#').unwrap_or(start).bytes().all(is_plain) {
        return true;
    }
    let whole = [start, end].concat();
    !whole.contains(is_illegal) && whole.matches('#').count() < 2 && whole.split('%').skip(1).all(is_escape)
}

/// `Double.toString`
pub fn double(number: f64) -> String {
    let is_plain = number == 0.0 || (1e-3..1e7).contains(&number.abs());
    let text = if is_plain { number.to_string() } else { format!("{number:E}") };
    match text.find('E') {
        _ if text.contains('.') => text,
        Some(at) => format!("{}.0{}", &text[..at], &text[at..]),
        None => text + ".0",
    }
}

#[test]
fn text_and_numbers_are_as_in_java() {
    assert_eq!(strip("\u{3000}a\u{a0} "), "a\u{a0}");
    assert_eq!([trim("\u{1} a\u{3000}\n"), trim(" ")], ["a\u{3000}", ""]);
    assert_eq!([7.0, 0.25, 1e7, 12345678.0, 0.0001].map(double), ["7.0", "0.25", "1.0E7", "1.2345678E7", "1.0E-4"]);
}
