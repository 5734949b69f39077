//! Java's `URLEncoder` and `URLDecoder`, which are for the fields of a form.

use compact_str::CompactString;

use crate::base::limits::function::STRING;
use crate::base::text::quote;
use crate::function::failure::{Failure, Outcome, refuse, stop, within};
use crate::function::standard::text::push_percent;
use crate::function::term::Term;

fn check_charset(name: &Term) -> Result<(), Failure> {
    match name.text() {
        name if name.eq_ignore_ascii_case("UTF-8") || name.eq_ignore_ascii_case("UTF8") => Ok(()),
        name if !crate::function::java::may_name_charset(name) => stop(format!("{} is no character set", quote(name))),
        name => refuse(format!("a URL in the character set {}", quote(name))),
    }
}

pub fn encode(arguments: &[&Term]) -> Outcome {
    check_charset(arguments[1])?;
    let mut encoded = CompactString::default();
    for c in arguments[0].text().chars() {
        match c {
            'a'..='z' | 'A'..='Z' | '0'..='9' | '-' | '.' | '_' | '*' => encoded.push(c),
            ' ' => encoded.push('+'),
            _ => push_percent(&mut encoded, c),
        }
    }
    within(&STRING, encoded.len()).map(|()| Term::string(encoded))
}

pub fn decode(arguments: &[&Term]) -> Outcome {
    check_charset(arguments[1])?;
    let text = arguments[0].text();
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or_default().replace('+', " ").into_bytes();
    for piece in pieces {
        // Java reads the two characters as any number, so a sign passes.
        let byte = piece.get(..2).and_then(|code| u8::try_from(i16::from_str_radix(code, 16).ok()?).ok());
        let Some(byte) = byte else { return stop(format!("{} has a `%` without a code", quote(text))) };
        bytes.push(byte);
        bytes.extend(piece[2..].replace('+', " ").bytes());
    }
    if bytes.windows(2).any(|pair| matches!(pair, [0xED, 0xA0..0xC0])) {
        return refuse("a URL with an encoded surrogate");
    }
    Ok(Term::string(String::from_utf8_lossy(&bytes)))
}
