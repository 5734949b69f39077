//! Reads a regular expression as `java.util.regex` does, and writes it in the syntax of `fancy-regex`.

use super::class::{self, Single};
use super::cursor::{Cursor, Flags, Flaw, bad};
use super::property::ALL;
use crate::base::limits::function::{REGEX_LENGTH, REGEX_NESTING};
use crate::base::text::quote;

/// What a translation is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Only its flaws and its groups are wanted.
    Check,
    /// Any text.
    Exact,
    /// Text without the characters that `Translation` names. Anchors then need no looking around, which is slow.
    Quick,
}

#[derive(Default)]
pub struct Translation {
    pub text: String,
    /// The name of each capturing group, from the first.
    pub groups: Vec<Option<String>>,
    /// Something that Java takes and the translation would not match alike.
    pub untranslated: Option<&'static str>,
    /// Whether it repeats what can be empty. Then only the fact of a match is sure to be Java's, and not its place.
    pub has_empty_loop: bool,
    /// The groups in which Java may keep what a failed attempt captured.
    pub stale_groups: Vec<usize>,
    /// Whether a quick translation is wrong on a line break, and on a letter beyond ASCII.
    pub minds_breaks: bool,
    pub minds_letters: bool,
}

pub fn translate(pattern: &str, flags: Flags, purpose: Purpose) -> Result<Translation, Flaw> {
    if pattern.len() > REGEX_LENGTH.most {
        return Err(Flaw::Limit(&REGEX_LENGTH));
    }
    let cursor = Cursor::new(pattern, flags);
    let mut reader = Reader { cursor, purpose, made: Translation::default(), open: Vec::new(), referred: Vec::new() };
    let whole = match reader.choice(0) {
        Ok(_) if reader.cursor.peek().is_some() => bad("a `)` closes nothing"),
        whole => whole,
    };
    match whole {
        Err(Flaw::Bad(_)) if reader.cursor.has_skipped => Err(Flaw::Unknown("this use of the flag `x`".into())),
        Err(flaw) => Err(flaw),
        Ok(whole) => {
            let is_stale = reader.referred.iter().any(|group| reader.made.stale_groups.contains(group));
            if is_stale || (reader.made.has_empty_loop && !reader.referred.is_empty()) {
                reader.made.untranslated = Some("a reference to such a group");
            }
            Ok(Translation { text: whole.text, ..reader.made })
        }
    }
}

bitflags::bitflags! {
    /// What a piece has anywhere in it, but for what it only looks at.
    #[derive(Clone, Copy, Default)]
    struct Has: u8 {
        /// An alternative, or a count that varies.
        const CHOICE = 1;
        const OPEN_COUNT = 1 << 1;
        /// What Java cannot measure for a look behind.
        const NO_LENGTH = 1 << 2;
        /// `\R`
        const LINE_BREAK = 1 << 3;
    }
}

struct Piece {
    text: String,
    may_be_empty: bool,
    has: Has,
}

impl Piece {
    fn single(text: impl Into<String>) -> Self {
        Self { text: text.into(), may_be_empty: false, has: Has::empty() }
    }

    fn empty(text: impl Into<String>) -> Self {
        Self { may_be_empty: true, ..Self::single(text) }
    }
}

struct Reader {
    cursor: Cursor,
    purpose: Purpose,
    made: Translation,
    /// The capturing groups that the cursor is in, and those that were referred to.
    open: Vec<usize>,
    referred: Vec<usize>,
}

impl Reader {
    fn choice(&mut self, depth: usize) -> Result<Piece, Flaw> {
        if depth > REGEX_NESTING.most {
            return Err(Flaw::Limit(&REGEX_NESTING));
        }
        let (mut whole, mut may_be_empty) = (Piece::single(""), true);
        loop {
            match self.cursor.peek() {
                None | Some(')') => return Ok(Piece { may_be_empty: whole.may_be_empty || may_be_empty, ..whole }),
                Some('|') => {
                    self.cursor.at += 1;
                    whole.text.push('|');
                    whole.has |= Has::CHOICE;
                    whole.may_be_empty |= std::mem::replace(&mut may_be_empty, true);
                }
                Some(_) => {
                    let piece = self.piece(depth)?;
                    whole.text.push_str(&piece.text);
                    whole.has |= piece.has;
                    may_be_empty &= piece.may_be_empty;
                }
            }
        }
    }

    /// An atom with its count.
    fn piece(&mut self, depth: usize) -> Result<Piece, Flaw> {
        let (flags, folds) = (self.cursor.flags, self.purpose != Purpose::Check);
        let (groups_before, mut is_group) = (self.made.groups.len(), false);
        let atom = match self.cursor.next().unwrap_or_default() {
            '(' => {
                is_group = self.cursor.peek() != Some('?') || !matches!(self.cursor.ahead(1), Some('=' | '!' | '>'));
                is_group &= !(self.cursor.ahead(1) == Some('<') && matches!(self.cursor.ahead(2), Some('=' | '!')));
                let Some(group) = self.group(depth)? else { return Ok(Piece::empty("")) };
                group
            }
            '[' => Piece::single(class::bracketed(&mut self.cursor, folds, depth)?),
            '\\' => self.escape()?,
            '^' if flags.contains(Flags::MULTILINE) => self.line_start(),
            '^' => Piece::empty(r"\A"),
            '$' => self.line_end(flags.contains(Flags::MULTILINE)),
            '.' if flags.contains(Flags::DOT_ALL) => Piece::single(ALL),
            '.' => Piece::single(format!("[^{}]", self.breaks())),
            mark @ ('*' | '+' | '?') => return bad(format!("`{mark}` has nothing to repeat")),
            '{' => {
                self.cursor.at -= 1;
                Piece::empty("")
            }
            c => Piece::single(class::characters(c.into(), None, flags, folds)),
        };
        match self.count()? {
            Some(count) => Ok(self.repeat(atom, count, is_group, groups_before)),
            None => Ok(atom),
        }
    }

    fn count(&mut self) -> Result<Option<(u32, Option<u32>)>, Flaw> {
        let count = match self.cursor.peek() {
            Some('?') => (0, Some(1)),
            Some('*') => (0, None),
            Some('+') => (1, None),
            Some('{') if self.cursor.ahead(1).is_some_and(|c| c.is_ascii_digit()) => {
                self.cursor.at += 1;
                let number = |cursor: &mut Cursor| cursor.digits(10, usize::MAX, i32::MAX.unsigned_abs());
                let (fewest, _) = number(&mut self.cursor);
                let (most, digits) = if self.cursor.eat(',') { number(&mut self.cursor) } else { (fewest, 1) };
                if self.cursor.peek() != Some('}') {
                    return bad("a count in `{ }` is not closed after its numbers");
                } else if digits > 0 && most < fewest {
                    return bad(format!("the count `{{{fewest},{most}}}` runs backwards"));
                }
                (fewest, (digits > 0).then_some(most))
            }
            Some('{') => return bad("a `{` begins no count"),
            _ => return Ok(None),
        };
        self.cursor.at += 1;
        Ok(Some(count))
    }

    fn repeat(&mut self, atom: Piece, (fewest, most): (u32, Option<u32>), is_group: bool, before: usize) -> Piece {
        let is_lazy = self.cursor.eat('?');
        let is_possessive = !is_lazy && self.cursor.eat('+');
        let is_optional = (fewest, most) == (0, Some(1));
        // Java goes back into a round only where it is a group that it sees a choice in.
        let is_loop = is_group && !is_possessive && (is_optional || atom.has.intersects(Has::CHOICE));
        let mut has = atom.has;
        has.set(Has::CHOICE, has.contains(Has::CHOICE) || most != Some(fewest));
        has.set(Has::OPEN_COUNT, has.contains(Has::OPEN_COUNT) || most.is_none());
        has.set(Has::NO_LENGTH, has.contains(Has::NO_LENGTH) || (is_loop && !is_optional));
        if !is_loop {
            // The group's own capture is put back, and those within it are not.
            let is_own = is_group && !is_possessive && !atom.text.starts_with("(?");
            self.made.stale_groups.extend(before + 1 + usize::from(is_own)..=self.made.groups.len());
        }
        if atom.may_be_empty && !is_optional {
            self.made.has_empty_loop = true;
            if fewest > 1 || is_possessive {
                self.made.untranslated = Some("this count of what can be empty");
            }
        }
        let is_atomic = !is_loop && atom.has.intersects(Has::CHOICE | Has::LINE_BREAK);
        let most = most.map(|most| most.to_string()).unwrap_or_default();
        let (open, lazy) = (if is_atomic { "(?>" } else { "(?:" }, if is_lazy { "?" } else { "" });
        let text = format!("{open}{}){{{fewest},{most}}}{lazy}", atom.text);
        let text = if is_possessive { self.atomic(&text) } else { text };
        Piece { text, may_be_empty: atom.may_be_empty || fewest == 0, has }
    }

    fn atomic(&mut self, text: &str) -> String {
        if self.made.has_empty_loop {
            self.made.untranslated = Some("an atomic group after a count of what can be empty");
        }
        format!("(?>{text})")
    }

    /// What follows a `(`. `None` is for flags alone, which hold until the group around them ends.
    fn group(&mut self, depth: usize) -> Result<Option<Piece>, Flaw> {
        let (outer_flags, before) = (self.cursor.flags, self.made.groups.len());
        let opening = if self.cursor.eat('?') { self.opening()? } else { Some(self.capture(None)) };
        let Some(opening) = opening else { return Ok(None) };
        let inner = self.choice(depth + 1)?;
        if !self.cursor.eat(')') {
            return bad("a `(` is never closed");
        }
        self.cursor.flags = outer_flags;
        if opening == "(" {
            self.open.pop();
        } else if opening != "(?:" {
            self.made.stale_groups.extend(before + 1..=self.made.groups.len());
        }
        if opening.starts_with("(?<") && inner.has.contains(Has::NO_LENGTH) {
            return bad("Java cannot tell how far back its `(?<` looks");
        } else if opening.starts_with("(?<") && inner.has.contains(Has::OPEN_COUNT) {
            // Java takes some of these, by an overflow.
            return Err(Flaw::Unknown("a look behind with `*` or `+`".into()));
        }
        Ok(Some(match opening {
            "(" | "(?:" => Piece { text: format!("{opening}{})", inner.text), ..inner },
            "(?>" => Piece { text: self.atomic(&inner.text), ..inner },
            _ => Piece::empty(format!("{opening}{})", inner.text)),
        }))
    }

    /// What follows a `(?`.
    fn opening(&mut self) -> Result<Option<&'static str>, Flaw> {
        let start = self.cursor.at;
        let opening = match self.cursor.next_as_written() {
            Some('=') => "(?=",
            Some('!') => "(?!",
            Some('>') => "(?>",
            Some('<') if self.cursor.eat('=') => "(?<=",
            Some('<') if self.cursor.eat('!') => "(?<!",
            Some('<') => {
                let name = self.name()?;
                if self.number_of(&name).is_some() {
                    return bad(format!("two groups are named {}", quote(&name)));
                }
                self.capture(Some(name))
            }
            _ => {
                self.cursor.at = start;
                return self.flags();
            }
        };
        Ok(Some(opening))
    }

    fn flags(&mut self) -> Result<Option<&'static str>, Flaw> {
        let mut is_on = true;
        loop {
            match self.cursor.next() {
                Some(')') => return Ok(None),
                Some(':') => return Ok(Some("(?:")),
                Some('-') if is_on => is_on = false,
                Some('c') => self.made.untranslated = Some("the flag `c`"),
                Some(letter) if let Some(flag) = Flags::inline(letter) => self.cursor.flags.set(flag, is_on),
                Some(other) => return bad(format!("Java has no group {}", quote(&format!("(?{other}")))),
                None => return bad("a `(` is never closed"),
            }
        }
    }

    fn capture(&mut self, name: Option<String>) -> &'static str {
        self.made.groups.push(name);
        self.open.push(self.made.groups.len());
        "("
    }

    fn name(&mut self) -> Result<String, Flaw> {
        let mut name = String::new();
        loop {
            match self.cursor.next() {
                Some('>') if !name.is_empty() => return Ok(name),
                Some(c) if c.is_ascii_alphabetic() || (c.is_ascii_digit() && !name.is_empty()) => name.push(c),
                _ => return bad("a group's name has to be a letter, then letters and digits, in `< >`"),
            }
        }
    }

    fn number_of(&self, name: &str) -> Option<usize> {
        self.made.groups.iter().position(|group| group.as_deref() == Some(name)).map(|index| index + 1)
    }

    fn escape(&mut self) -> Result<Piece, Flaw> {
        let start = self.cursor.at;
        Ok(match self.cursor.next_as_written() {
            Some('A') => Piece::empty(r"\A"),
            Some('z') => Piece::empty(r"\z"),
            Some('Z') => self.line_end(false),
            Some('b') if self.cursor.peek() == Some('{') && self.cursor.ahead(1) == Some('g') => {
                return Err(Flaw::Unknown(r"`\b{g}`".into()));
            }
            Some(letter @ ('b' | 'B')) => self.word_boundary(letter),
            Some(letter @ ('G' | 'X')) => {
                self.made.untranslated = Some(if letter == 'G' { r"`\G`" } else { r"`\X`" });
                Piece::empty("")
            }
            Some('R') => {
                let text = r"(?:\r\n|[\x{A}-\x{D}\x{85}\x{2028}\x{2029}])";
                Piece { has: Has::LINE_BREAK, ..Piece::single(text) }
            }
            Some('k') if self.cursor.eat('<') => {
                let name = self.name()?;
                let Some(number) = self.number_of(&name) else {
                    return bad(format!("no group before it is named {}", quote(&name)));
                };
                self.reference(number)
            }
            Some(first @ '1'..='9') => {
                self.cursor.at = start;
                let greatest = (self.made.groups.len() as u32).max(u32::from(first) - u32::from('0'));
                let (number, _) = self.cursor.digits(10, usize::MAX, greatest);
                self.reference(number as usize)
            }
            _ => {
                self.cursor.at = start;
                Piece::single(match class::escape(&mut self.cursor)? {
                    Single::Char(c) => class::characters(c, None, self.cursor.flags, self.purpose != Purpose::Check),
                    Single::Set(set) => format!("[{set}]"),
                })
            }
        })
    }

    fn reference(&mut self, number: usize) -> Piece {
        let case = self.cursor.flags & (Flags::ANY_CASE | Flags::UNICODE_CASE);
        if number > self.made.groups.len() || self.open.contains(&number) {
            self.made.untranslated = Some("a reference to a group that has not ended");
        } else if case == Flags::ANY_CASE {
            self.made.untranslated = Some("a reference under `(?i)`");
        }
        self.referred.push(number);
        let text = format!(r"(?{}:\k<{number}>)", if case.contains(Flags::ANY_CASE) { "i" } else { "" });
        Piece { has: Has::NO_LENGTH, ..Piece::empty(text) }
    }

    fn breaks(&self) -> &'static str {
        if self.cursor.flags.contains(Flags::UNIX_LINES) { r"\n" } else { r"\n\r\x{85}\x{2028}\x{2029}" }
    }

    /// Not between the two characters of one line break.
    fn outside_break(&self) -> &'static str {
        if self.cursor.flags.contains(Flags::UNIX_LINES) { "" } else { r"(?!(?<=\r)\n)" }
    }

    /// No line begins at the end of the text.
    fn line_start(&mut self) -> Piece {
        self.made.minds_breaks = true;
        match self.purpose {
            Purpose::Exact => Piece::empty(format!(r"(?<![^{}]){}(?!\z)", self.breaks(), self.outside_break())),
            _ => Piece::empty(r"\A"),
        }
    }

    /// The text also ends before its last line break.
    fn line_end(&mut self, of_any_line: bool) -> Piece {
        self.made.minds_breaks = true;
        let (breaks, outside) = (self.breaks(), self.outside_break());
        Piece::empty(match self.purpose {
            Purpose::Exact if of_any_line => format!("(?![^{breaks}]){outside}"),
            Purpose::Exact if outside.is_empty() => r"(?=\n?\z)".into(),
            Purpose::Exact => format!(r"(?=(?:\r\n|[{breaks}])?\z){outside}"),
            _ => r"\z".into(),
        })
    }

    /// In Java 17 any letter or digit is part of a word, though `\w` matches only those of ASCII.
    fn word_boundary(&mut self, letter: char) -> Piece {
        self.made.minds_letters = true;
        let word = if self.cursor.flags.contains(Flags::UNICODE_CLASSES) { r"\w" } else { r"[\p{L}\p{Nd}_]" };
        Piece::empty(match (self.purpose, letter) {
            (Purpose::Exact, 'b') => format!("(?:(?<={word})(?!{word})|(?<!{word})(?={word}))"),
            (Purpose::Exact, _) => format!("(?:(?<={word})(?={word})|(?<!{word})(?!{word}))"),
            _ => format!(r"\{letter}"),
        })
    }
}
