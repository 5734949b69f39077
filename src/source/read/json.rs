//! JSON, as a stream. `serde_json` would refuse what the engine takes, such as `1e400` and a lone surrogate, and
//! it tells neither a value's line nor how a number was spelt.

use std::io::Read;

use super::text::Text;
use crate::base::budget::Budget;
use crate::base::limits::source::NESTING;
use crate::base::text::quote;
use crate::source::fault::Fault;
use crate::source::summary::{Open, Place, Recorder, Traits};

pub fn read(input: &mut dyn Read, recorder: &mut Recorder, budget: Budget) -> Result<(), Fault> {
    // The engine's parser finds the encoding by itself, and ignores `charset`.
    let mut parser = Parser { text: Text::new(input, budget, true)?.detect_utf16(), line: 1, unescaped: String::new() };
    parser.document(recorder).map_err(|fault| fault.on_line(parser.line))?;
    if !matches!(parser.peek(), Ok(None)) {
        let cause = format!("the engine reads only its first value, and more follows on line {}", parser.line);
        recorder.summary.fault = Some(Fault::doubtful(cause));
    }
    Ok(())
}

struct Parser<'a> {
    text: Text<'a>,
    line: u64,
    unescaped: String,
}

/// A container that the parser is in.
struct Level {
    open: Open,
    closer: u8,
    items: u64,
}

impl Parser<'_> {
    fn document(&mut self, recorder: &mut Recorder) -> Result<(), Fault> {
        let first = self.peek()?;
        let root = recorder.root(None, self.line);
        let mut levels = match first {
            Some(opener @ (b'{' | b'[')) => vec![self.enter(root, opener)],
            None => return Err(Fault::doubtful("it is empty")),
            Some(first)
                if b"\"-0123456789".contains(&first)
                    || ["true", "false", "null"].iter().any(|word| self.text.rest().starts_with(word)) =>
            {
                return Err(Fault::doubtful("the engine makes nothing of a lone value"));
            }
            Some(_) => return Err(self.unexpected("`{` or `[`")),
        };
        while let Some(level) = levels.last_mut() {
            match self.peek()? {
                next if next == Some(level.closer) => {
                    self.text.pass(1);
                    levels.pop();
                    continue;
                }
                _ if level.items == 0 => {}
                Some(b',') => self.text.pass(1),
                _ => return Err(self.unexpected(&format!("`,` or `{}`", char::from(level.closer)))),
            }
            level.items += 1;
            let place = if level.closer == b']' {
                recorder.item(level.open, level.items)
            } else {
                self.member(level.open, recorder)?
            };
            let (next, line) = (self.peek()?, self.line);
            match next {
                Some(b'{' | b'[') if levels.len() == NESTING.most => {
                    return Err(Fault::TooLarge(&NESTING));
                }
                Some(opener @ (b'{' | b'[')) => levels.push(self.enter(recorder.container(place, "[]", line), opener)),
                Some(b'"') => self.string(|text| recorder.value(place, text, Traits::empty(), line))?,
                _ => self.word(place, recorder)?,
            }
        }
        Ok(())
    }

    fn enter(&mut self, open: Open, opener: u8) -> Level {
        self.text.pass(1);
        Level { open, closer: if opener == b'{' { b'}' } else { b']' }, items: 0 }
    }

    fn member(&mut self, object: Open, recorder: &mut Recorder) -> Result<Place, Fault> {
        if self.peek()? != Some(b'"') {
            return Err(self.unexpected("a key in double quotes"));
        }
        let place = self.string(|key| recorder.member(object, key))?;
        if self.peek()? != Some(b':') {
            return Err(self.unexpected("`:`"));
        }
        self.text.pass(1);
        Ok(place)
    }

    /// Passes white space, and gives the next byte.
    #[inline]
    fn peek(&mut self) -> Result<Option<u8>, Fault> {
        loop {
            let bytes = self.text.rest().as_bytes();
            for (at, &byte) in bytes.iter().enumerate() {
                match byte {
                    b'\n' => self.line += 1,
                    b' ' | b'\t' | b'\r' => {}
                    _ => {
                        self.text.pass(at);
                        return Ok(Some(byte));
                    }
                }
            }
            self.text.pass(bytes.len());
            if self.text.is_all() {
                return Ok(None);
            }
            self.text.more()?;
        }
    }

    fn unexpected(&self, wanted: &str) -> Fault {
        let word: String = self.text.rest().chars().take(20).take_while(|c| !c.is_ascii_whitespace()).collect();
        Fault::malformed(format!(
            "expected {wanted}, found {}",
            if word.is_empty() { "its end".into() } else { quote(&word) }
        ))
    }

    /// A number, a boolean or null.
    fn word(&mut self, place: Place, recorder: &mut Recorder) -> Result<(), Fault> {
        let word = loop {
            let rest = self.text.rest();
            match rest.bytes().position(|byte| !byte.is_ascii_alphanumeric() && !matches!(byte, b'+' | b'-' | b'.')) {
                None if !self.text.is_all() => self.text.more()?,
                end => break &self.text.rest()[..end.unwrap_or(rest.len())],
            }
        };
        match word {
            "null" => recorder.null(place, self.line),
            "true" | "false" => recorder.value(place, word, Traits::BOOLEAN, self.line),
            _ => recorder.value(place, word, number(word).ok_or_else(|| self.unexpected("a value"))?, self.line),
        }
        self.text.pass(word.len());
        Ok(())
    }

    fn string<T>(&mut self, take: impl FnOnce(&str) -> T) -> Result<T, Fault> {
        let (mut at, mut has_escape) = (1, false);
        loop {
            let bytes = self.text.rest().as_bytes();
            let ahead = bytes.get(at..).unwrap_or_default();
            at += ahead.iter().position(|&byte| byte == b'"' || byte == b'\\' || byte < b' ').unwrap_or(ahead.len());
            match bytes.get(at) {
                Some(b'"') => break,
                Some(b'\\') => (at, has_escape) = (at + 2, true),
                Some(_) => return Err(Fault::malformed("a string has a line break or another control character")),
                None if self.text.is_all() => return Err(Fault::malformed("it ends inside a string")),
                None => self.text.more()?,
            }
        }
        let raw = &self.text.rest()[1..at];
        let taken = take(match has_escape {
            true => unescape(raw, &mut self.unescaped).ok_or_else(|| Fault::malformed("a string has a bad escape"))?,
            false => raw,
        });
        self.text.pass(at + 1);
        Ok(taken)
    }
}

/// The sort of a number, if the word is one.
pub fn number(word: &str) -> Option<Traits> {
    fn after_digits(text: &[u8]) -> Option<&[u8]> {
        let count = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        (count > 0).then(|| &text[count..])
    }
    let unsigned = word.strip_prefix('-').unwrap_or(word).as_bytes();
    let mut rest = unsigned.strip_prefix(b"0").or_else(|| after_digits(unsigned))?;
    if rest.is_empty() {
        let is_wide = word.len() >= 10 && word.parse::<i32>().is_err();
        return Some(if is_wide { Traits::NUMBER | Traits::WIDE } else { Traits::NUMBER });
    }
    if let [b'.', fraction @ ..] = rest {
        rest = after_digits(fraction)?;
    }
    if let [b'e' | b'E', b'+' | b'-', exponent @ ..] | [b'e' | b'E', exponent @ ..] = rest {
        rest = after_digits(exponent)?;
    }
    rest.is_empty().then_some(Traits::NUMBER)
}

fn unescape<'a>(mut raw: &str, text: &'a mut String) -> Option<&'a str> {
    let unit = |rest: &str| {
        let digits = rest.strip_prefix("\\u")?.get(..4).filter(|digits| !digits.starts_with('+'))?;
        u16::from_str_radix(digits, 16).ok()
    };
    text.clear();
    while let Some(at) = raw.find('\\') {
        text.push_str(&raw[..at]);
        raw = &raw[at..];
        let (meant, length) = match raw.as_bytes().get(1)? {
            b'u' => match char::decode_utf16([unit(raw)?].into_iter().chain(unit(&raw[6..]))).next()? {
                Ok(meant) => (meant, 6 * meant.len_utf16()),
                Err(_) => (char::REPLACEMENT_CHARACTER, 6),
            },
            letter => (char::from(b"\"\\/\x08\x0c\n\r\t"[b"\"\\/bfnrt".iter().position(|known| known == letter)?]), 2),
        };
        text.push(meant);
        raw = &raw[length..];
    }
    text.push_str(raw);
    Some(text)
}
