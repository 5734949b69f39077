//! The characters of a regular expression, and the flags in force among them.

use crate::base::limits::Limit;

/// Why a regular expression was not read to its end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// Java refuses it, for this reason.
    Bad(String),
    /// It has this, and Java may take it or not.
    Unknown(String),
    Limit(&'static Limit),
}

pub(super) fn bad<T>(reason: impl Into<String>) -> Result<T, Flaw> {
    Err(Flaw::Bad(reason.into()))
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Flags: u8 {
        const ANY_CASE = 1;
        const UNICODE_CASE = 1 << 1;
        const MULTILINE = 1 << 2;
        const DOT_ALL = 1 << 3;
        const UNIX_LINES = 1 << 4;
        const COMMENTS = 1 << 5;
        const UNICODE_CLASSES = 1 << 6;
        /// The whole pattern is plain text.
        const QUOTED = 1 << 7;
    }
}

impl Flags {
    /// Those of REGEX and REPLACE, or else the first letter that Jena refuses.
    pub fn of_sparql(letters: &str) -> Result<Self, char> {
        let flag = |letter| match letter {
            'i' => Ok(Self::ANY_CASE | Self::UNICODE_CASE),
            'm' => Ok(Self::MULTILINE),
            's' => Ok(Self::DOT_ALL),
            'q' => Ok(Self::QUOTED),
            _ => Err(letter),
        };
        letters.chars().map(flag).collect()
    }

    /// One in `(?i)`.
    pub(super) fn inline(letter: char) -> Option<Self> {
        Some(match letter {
            'i' => Self::ANY_CASE,
            'u' => Self::UNICODE_CASE,
            'm' => Self::MULTILINE,
            's' => Self::DOT_ALL,
            'd' => Self::UNIX_LINES,
            'x' => Self::COMMENTS,
            'U' => Self::UNICODE_CLASSES | Self::UNICODE_CASE,
            _ => return None,
        })
    }
}

pub(super) struct Cursor {
    chars: Vec<char>,
    pub at: usize,
    pub flags: Flags,
    /// Whether white space or a comment was passed over. Java does so in some odd places and not in others.
    pub has_skipped: bool,
}

impl Cursor {
    pub fn new(pattern: &str, flags: Flags) -> Self {
        let mut chars = Vec::with_capacity(pattern.len());
        if flags.contains(Flags::QUOTED) {
            push_quoted(pattern, &mut chars);
        } else {
            unquote(pattern, &mut chars);
        }
        Self { chars, at: 0, flags, has_skipped: false }
    }

    /// What lies so far ahead, be it white space or not.
    pub fn ahead(&self, distance: usize) -> Option<char> {
        self.chars.get(self.at + distance).copied()
    }

    pub fn next_as_written(&mut self) -> Option<char> {
        self.ahead(0).inspect(|_| self.at += 1)
    }

    pub fn peek(&mut self) -> Option<char> {
        let mut in_comment = false;
        while let Some(c) = self.ahead(0)
            && self.flags.contains(Flags::COMMENTS)
        {
            let is_break = matches!(c, '\r' | '\u{85}' | '\u{2028}' | '\u{2029}');
            let ends = c == '\n' || c == '\0' || (is_break && !self.flags.contains(Flags::UNIX_LINES));
            in_comment = c == '#' || (in_comment && !ends);
            if !in_comment && !matches!(c, ' ' | '\t'..='\r') {
                break;
            }
            self.at += 1;
            self.has_skipped = true;
        }
        self.ahead(0)
    }

    pub fn next(&mut self) -> Option<char> {
        self.peek().inspect(|_| self.at += 1)
    }

    pub fn eat(&mut self, wanted: char) -> bool {
        let is_there = self.peek() == Some(wanted);
        self.at += usize::from(is_there);
        is_there
    }

    /// The number that the next digits make, and how many they were. It takes none that would pass `greatest`.
    pub fn digits(&mut self, radix: u32, most: usize, greatest: u32) -> (u32, usize) {
        let (mut number, mut count) = (0u32, 0);
        while count < most
            && let Some(digit) = self.peek().and_then(|c| c.to_digit(radix))
            && let Ok(longer) = u32::try_from(u64::from(number) * u64::from(radix) + u64::from(digit))
            && longer <= greatest
        {
            (number, count) = (longer, count + 1);
            self.at += 1;
        }
        (number, count)
    }

    /// The text up to `end`, which is passed too.
    pub fn until(&mut self, end: char) -> Option<String> {
        let length = self.chars[self.at..].iter().position(|&c| c == end)?;
        let text = self.chars[self.at..][..length].iter().collect();
        self.at += length + 1;
        Some(text)
    }
}

/// Java writes `\Q…\E` out as escapes before it reads anything else.
fn unquote(mut rest: &str, chars: &mut Vec<char>) {
    while let Some((before, after)) = rest.split_once('\\') {
        chars.extend(before.chars());
        if let Some(after) = after.strip_prefix('Q') {
            let (quoted, after) = after.split_once("\\E").unwrap_or((after, ""));
            push_quoted(quoted, chars);
            rest = after;
        } else {
            let mut after = after.chars();
            chars.push('\\');
            chars.extend(after.next());
            rest = after.as_str();
        }
    }
    chars.extend(rest.chars());
}

fn push_quoted(text: &str, chars: &mut Vec<char>) {
    for (index, c) in text.chars().enumerate() {
        if c.is_ascii_digit() && index == 0 {
            // It must not lengthen an escape before it.
            chars.extend(['\\', 'x', '3']);
        } else if c.is_ascii() && !c.is_ascii_alphanumeric() {
            chars.push('\\');
        }
        chars.push(c);
    }
}
