//! A window on a source's text, decoded as it moves on.

use std::io::Read;

use encoding_rs::{Decoder, Encoding, UTF_8};
use simdutf8::compat::from_utf8;

use super::charset::{self, Charset};
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::base::limits::source::TOKEN;
use crate::base::text::quote;
use crate::source::fault::Fault;

const CHUNK: usize = 1 << 16;

/// What is done about bytes that should be UTF-8 and are not.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Invalid {
    Fail,
    /// They are read in the charset that they seem to be in, and noted in `garbled`.
    Guess,
    /// They become U+FFFD, as in Java.
    Replace,
}

pub struct Text<'a> {
    input: &'a mut dyn Read,
    budget: Budget,
    /// Read, but not yet decoded.
    raw: Vec<u8>,
    is_exhausted: bool,
    /// `None` for UTF-8 that is valid so far.
    decoder: Option<Decoder>,
    window: String,
    start: usize,
    /// The characters beyond ASCII of a charset with one byte to each. It stands in for `decoder`.
    upper_half: Option<Vec<char>>,
    invalid: Invalid,
    /// Whether it began with the byte order mark of UTF-8, which is not in the text.
    pub has_mark: bool,
    was_ascii: bool,
    /// Set once it has met such bytes, to the charset that they seem to be in.
    pub garbled: Option<Option<&'static Encoding>>,
}

impl<'a> Text<'a> {
    pub fn new(input: &'a mut dyn Read, budget: Budget, invalid: Invalid) -> Result<Self, Fault> {
        let (raw, window) = Default::default();
        let mut text = Self {
            input,
            budget,
            raw,
            is_exhausted: false,
            decoder: None,
            window,
            start: 0,
            upper_half: None,
            invalid,
            has_mark: false,
            was_ascii: true,
            garbled: None,
        };
        text.read(CHUNK)?;
        text.has_mark = text.raw.starts_with(b"\xEF\xBB\xBF");
        if text.has_mark {
            text.raw.drain(..3);
        }
        match text.first_bytes() {
            [0x1F, 0x8B, ..] => Err(Fault::NotRead("it is compressed".into())),
            start if charset::is_utf32(start) => Err(Fault::NotRead("it seems to be in UTF-32".into())),
            _ => Ok(text),
        }
    }

    /// Only before any text is asked for.
    pub fn first_bytes(&self) -> &[u8] {
        &self.raw
    }

    /// The UTF-16 whose byte order mark it begins with.
    pub fn marked_utf16(&self) -> Option<&'static Encoding> {
        Encoding::for_bom(&self.raw).map(|(encoding, _)| encoding).filter(|&encoding| encoding != UTF_8)
    }

    /// Puts a byte order mark of UTF-8 back. Only before any text is asked for.
    pub fn keep_mark(&mut self) {
        if self.has_mark {
            self.raw.splice(..0, "\u{feff}".bytes());
        }
    }

    pub fn decode_as(&mut self, encoding: &'static Encoding) {
        self.decoder = Some(encoding.new_decoder_with_bom_removal());
    }

    /// Decodes it as Java's charset of this name does. Unless `is_exact`, the web's of that name will do.
    pub fn decode_by_name(&mut self, name: &str, is_exact: bool) -> Result<(), Fault> {
        let not_decoded = || Fault::NotRead(format!("we cannot decode {}", quote(name)));
        match charset::named(name) {
            Charset::Undecodable => return Err(not_decoded()),
            Charset::Decodable(encoding) if encoding.name().starts_with("UTF-16") => {
                self.decoder = Some(match name.to_ascii_lowercase().ends_with('e') && name.contains("16") {
                    true => encoding.new_decoder_without_bom_handling(),
                    false => self.marked_utf16().unwrap_or(encoding).new_decoder_with_bom_removal(),
                });
            }
            Charset::Decodable(encoding) if encoding != UTF_8 && is_exact => {
                self.upper_half = Some(charset::upper_half(name, encoding).ok_or_else(not_decoded)?);
            }
            Charset::Decodable(encoding) if encoding != UTF_8 => self.decode_as(encoding),
            _ => {}
        }
        Ok(())
    }

    /// Decodes UTF-16 if that is what it begins as.
    pub fn detect_utf16(mut self) -> Self {
        if let Some(encoding) = charset::utf16(&self.raw) {
            self.decode_as(encoding);
        }
        self
    }

    /// All of it, for a format that cannot be read as a stream.
    pub fn whole(mut self, limit: &'static Limit) -> Result<String, Fault> {
        while !self.is_all() {
            if self.window.len() > limit.most {
                return Err(Fault::TooLarge(limit));
            }
            self.widen()?;
        }
        Ok(self.window)
    }

    /// What is in the window and has not been passed.
    pub fn rest(&self) -> &str {
        &self.window[self.start..]
    }

    pub fn pass(&mut self, bytes: usize) {
        self.start += bytes;
    }

    /// Whether nothing follows the window.
    pub fn is_all(&self) -> bool {
        self.is_exhausted && self.raw.is_empty()
    }

    fn read(&mut self, bytes: usize) -> Result<(), Fault> {
        self.budget.check().map_err(|_| Fault::Timeout)?;
        self.raw.reserve(bytes);
        let read = (&mut *self.input).take(bytes as u64).read_to_end(&mut self.raw);
        self.is_exhausted = read.map_err(|error| Fault::NotRead(error.to_string()))? < bytes;
        Ok(())
    }

    /// Widens the window, to about twice its size if that is large. Unless `is_all`, it has to be asked again.
    pub fn more(&mut self) -> Result<(), Fault> {
        self.window.drain(..std::mem::take(&mut self.start));
        if self.window.len() > TOKEN.most {
            return Err(Fault::TooLarge(&TOKEN));
        }
        self.widen()
    }

    fn widen(&mut self) -> Result<(), Fault> {
        if !self.is_exhausted {
            self.read(self.window.len().clamp(CHUNK, TOKEN.most / 4))?;
        }
        if let Some(half) = &self.upper_half {
            let letter = |byte: u8| byte.checked_sub(0x80).map_or(char::from(byte), |index| half[usize::from(index)]);
            self.window.extend(self.raw.drain(..).map(letter));
        } else if self.decoder.is_none() {
            let (valid, is_invalid) = match from_utf8(&self.raw) {
                Ok(all) => (all, false),
                Err(error) => {
                    let valid = from_utf8(&self.raw[..error.valid_up_to()]).unwrap_or_default();
                    (valid, error.error_len().is_some() || self.is_exhausted)
                }
            };
            if is_invalid && self.invalid == Invalid::Replace {
                self.decoder = Some(UTF_8.new_decoder_without_bom_handling());
            } else if is_invalid && self.invalid == Invalid::Guess {
                // After good UTF-8 beyond ASCII, the file is in no one charset. A letter or two can be so by chance.
                let is_mixed = !self.was_ascii || valid.chars().filter(|c| !c.is_ascii()).count() > 2;
                let guess = if is_mixed { None } else { charset::guess(&self.raw) };
                self.garbled = Some(guess);
                self.decode_as(guess.unwrap_or(UTF_8));
            } else if is_invalid && valid.is_empty() {
                return Err(Fault::doubtful("it is neither UTF-8 nor UTF-16"));
            } else {
                self.was_ascii = self.was_ascii && valid.is_ascii();
                self.window.push_str(valid);
                self.raw.drain(..valid.len());
            }
        }
        if let Some(decoder) = &mut self.decoder
            && !self.raw.is_empty()
        {
            let is_surrogate = |pair: &[u8]| matches!(pair, [0xED, 0xA0..=0xBF]);
            if self.invalid == Invalid::Replace && decoder.encoding() == UTF_8 && self.raw.windows(2).any(is_surrogate)
            {
                return Err(Fault::unsure_of("a surrogate in UTF-8"));
            }
            self.window.reserve(decoder.max_utf8_buffer_length(self.raw.len()).unwrap_or(0));
            _ = decoder.decode_to_string(&self.raw, &mut self.window, self.is_exhausted);
            self.raw.clear();
        }
        Ok(())
    }
}
