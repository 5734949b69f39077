//! JSON, as a stream. `serde_json` would refuse what the engine takes, such as `1e400` and a lone surrogate, and
//! it tells neither a value's line nor how a number was spelt.

use std::io::Read;

use super::numbers::{Number, number, spell_double};
use crate::base::limits::source::NESTING;
use crate::base::text::quote;
use crate::engine::Change;
use crate::source::event::{Datatype, Name, Slot, Value};
use crate::source::fault::Fault;
use crate::source::read::out::{Out, Told};
use crate::source::read::text::{Invalid, Text};
use crate::source::traits::Traits;

/// Gives whether more follows the first value, which the engine ignores.
pub fn read(input: &mut dyn Read, out: &mut Out) -> Result<bool, Fault> {
    // The engine's parser finds the encoding by itself, and ignores `charset`.
    let text = Text::new(input, out.budget, Invalid::Fail)?.detect_utf16();
    let mut parser = Parser { text, line: 1, room: String::new(), has_lone_surrogate: false };
    parser.document(out).map_err(|fault| match fault {
        Fault::Malformed(cause, None) if out.is_sliced => {
            Fault::doubtful(format!("we cannot tell what slices the engine makes, since {cause}")).on_line(parser.line)
        }
        fault => fault.on_line(parser.line),
    })?;
    let goes_on = !matches!(parser.peek(), Ok(None));
    if goes_on && !out.is_exact() {
        out.stops(Fault::doubtful(format!(
            "the engine reads only its first value, and more follows on line {}",
            parser.line
        )))?;
    } else if goes_on && out.is_sliced {
        out.approximates("slices of a second value")?;
    }
    Ok(goes_on)
}

/// Opens an object or an array.
#[inline]
pub fn open(out: &mut Out, slot: Slot, line: u64) -> Told {
    match slot {
        Slot::Number(number) => out.child(slot, None, format_args!("/_{number}"), line),
        Slot::Key(key) => {
            let slot = Slot::Key(Name { is_escaped_twice: true, ..key });
            out.child(slot, None, format_args!("/{}", out.escaped(key.text)), line)
        }
    }
}

struct Parser<'a> {
    text: Text<'a>,
    line: u64,
    /// For a string or a number that is spelt otherwise than in the file.
    room: String,
    has_lone_surrogate: bool,
}

impl Parser<'_> {
    fn document(&mut self, out: &mut Out) -> Told {
        // For each container that is open, the byte that ends it and its items so far.
        let (mut levels, mut key) = (Vec::<(u8, u64)>::new(), String::new());
        match self.peek()? {
            Some(opener @ (b'{' | b'[')) if opener == b'[' || !out.is_sliced => levels.push(self.enter(opener)),
            _ => return self.lone_value(out),
        }
        out.root("", None, self.line)?;
        while let Some((closer, items)) = levels.last_mut() {
            match self.peek()? {
                next if next == Some(*closer) => {
                    self.text.pass(1);
                    levels.pop();
                    out.close()?;
                    continue;
                }
                _ if *items == 0 => {}
                Some(b',') => self.text.pass(1),
                _ => return Err(self.unexpected(&format!("`,` or `{}`", char::from(*closer)))),
            }
            *items += 1;
            let slot = if *closer == b']' { Slot::Number(*items) } else { Slot::Key(Name::plain(self.key(&mut key)?)) };
            let (next, line) = (self.peek()?, self.line);
            match next {
                Some(b'{' | b'[') if levels.len() == NESTING.most => return Err(Fault::TooLarge(&NESTING)),
                Some(opener @ (b'{' | b'[')) => {
                    levels.push(self.enter(opener));
                    open(out, slot, line)?;
                }
                Some(b'"') => self.string(|text| out.value(slot, Value::string(text), line))?,
                _ => self.word(slot, out)?,
            }
            if self.has_lone_surrogate {
                out.approximates("a lone surrogate")?;
            }
        }
        Ok(())
    }

    /// The engine makes a bare root of a file that has no container to read.
    fn lone_value(&mut self, out: &mut Out) -> Told {
        let first = self.peek()?;
        let word = self.text.rest().split_ascii_whitespace().next().unwrap_or("null");
        match first {
            _ if out.is_sliced => {
                Err(Fault::mended_by("`slice` needs an array at the top, or a `json.path`", "slice", "false"))
            }
            _ if first != Some(b'"') && !["true", "false", "null"].contains(&word) && number(word).is_none() => {
                let fault = self.unexpected("`{` or `[`");
                Err(if ["true", "false", "null"].iter().any(|known| word.starts_with(known)) {
                    Fault::doubtful(fault.to_string())
                } else {
                    fault
                })
            }
            _ if out.is_for_matches() => out.approximates("a `json.path` over a lone value"),
            _ if out.is_exact() => out.root("", None, 1).and_then(|()| out.close()),
            None => Err(Fault::doubtful("it is empty")),
            Some(_) => Err(Fault::doubtful("the engine makes nothing of a lone value")),
        }
    }

    fn enter(&mut self, opener: u8) -> (u8, u64) {
        self.text.pass(1);
        (if opener == b'{' { b'}' } else { b']' }, 0)
    }

    /// It is copied, since the window may move before its value is read.
    #[inline]
    fn key<'k>(&mut self, key: &'k mut String) -> Result<&'k str, Fault> {
        if self.peek()? != Some(b'"') {
            return Err(self.unexpected("a key in double quotes"));
        }
        key.clear();
        self.string(|text| {
            key.push_str(text);
            Ok(())
        })?;
        if self.peek()? != Some(b':') {
            return Err(self.unexpected("`:`"));
        }
        self.text.pass(1);
        Ok(key)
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
    fn word(&mut self, slot: Slot, out: &mut Out) -> Told {
        let word = loop {
            let rest = self.text.rest();
            match rest.bytes().position(|byte| !byte.is_ascii_alphanumeric() && !matches!(byte, b'+' | b'-' | b'.')) {
                None if !self.text.is_all() => self.text.more()?,
                end => break &self.text.rest()[..end.unwrap_or(rest.len())],
            }
        };
        let value = match (word, number(word)) {
            (_, Some(sort)) if out.has(Change::JsonDecimals) => {
                let traits = if sort == Number::Wide { Traits::WIDE } else { Traits::empty() };
                Some(Value {
                    traits,
                    ..Value::new(word, if sort == Number::Exponent { Datatype::Double } else { Datatype::Decimal })
                })
            }
            (_, Some(Number::Int)) => Some(Value::new(if word == "-0" { "0" } else { word }, Datatype::Int)),
            (_, Some(Number::Wide)) if matches!(slot, Slot::Key(_)) => Some(Value::string(word)),
            (_, Some(Number::Wide)) => {
                return Err(Fault::malformed(format!(
                    "an array has the integer {}, and the engine fails on one beyond 32 bits",
                    quote(word)
                )));
            }
            (_, Some(_)) => Some(Value::new(spell_double(word, &mut self.room), Datatype::Double)),
            ("true" | "false", _) => Some(Value::new(word, Datatype::Boolean)),
            ("null", _) => None,
            _ => return Err(self.unexpected("a value")),
        };
        match value {
            Some(value) => out.value(slot, value, self.line)?,
            None => out.null(slot, self.line)?,
        }
        self.text.pass(word.len());
        Ok(())
    }

    #[inline]
    fn string(&mut self, take: impl FnOnce(&str) -> Told) -> Told {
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
        if has_escape {
            self.has_lone_surrogate |=
                unescape(raw, &mut self.room).ok_or_else(|| Fault::malformed("a string has a bad escape"))?;
        }
        take(if has_escape { &self.room } else { raw })?;
        self.text.pass(at + 1);
        Ok(())
    }
}

/// Gives whether it had a lone surrogate, or `None` if an escape is bad.
fn unescape(mut raw: &str, text: &mut String) -> Option<bool> {
    let mut has_lone_surrogate = false;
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
                Err(_) => {
                    has_lone_surrogate = true;
                    (char::REPLACEMENT_CHARACTER, 6)
                }
            },
            letter => (char::from(b"\"\\/\x08\x0c\n\r\t"[b"\"\\/bfnrt".iter().position(|known| known == letter)?]), 2),
        };
        text.push(meant);
        raw = &raw[length..];
    }
    text.push_str(raw);
    Some(has_lone_surrogate)
}
