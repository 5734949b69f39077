//! A program as names, strings and marks, in statements and blocks.

use std::ops::Range;

use super::literal;
use crate::base::limits::embedded::REGEX;
use crate::base::vocabulary::SCHEME;
use crate::embedded::host::Host;
use crate::embedded::quoting::{line_length, unescaped};
use crate::embedded::traced::Traced;

/// The words after which an expression begins.
const KEYWORDS: [&str; 17] = [
    "return", "yield", "throw", "raise", "assert", "in", "of", "and", "or", "not", "if", "elif", "else", "for",
    "while", "case", "default",
];

/// A statement that begins with one of these may not be run once, or at all.
const BRANCHES: [&str; 7] = ["if", "elif", "else", "for", "while", "case", "default"];

pub enum Kind {
    Name,
    String(Box<Traced>),
    /// Punctuation, or a keyword.
    Mark,
}

pub struct Token {
    pub kind: Kind,
    pub range: Range<usize>,
    pub begins_statement: bool,
    /// Statements of one block run one after the other. Indentation tells, in every language.
    pub block: usize,
}

#[derive(Default)]
pub struct Program {
    pub tokens: Vec<Token>,
    /// For each block, the number of tokens up to its end.
    pub block_ends: Vec<usize>,
    /// The blocks of the engine that are in no string that was read, so that they can be said to be unchecked.
    pub strays: Vec<Traced>,
}

pub fn read(source: &Traced, host: Host) -> Program {
    let program = Program { block_ends: vec![usize::MAX], ..Program::default() };
    let mut lexer =
        Lexer { source, host, at: 0, program, brackets: Vec::new(), blocks: Vec::new(), block: 0, is_new_line: true };
    while lexer.skip_blanks() {
        lexer.token();
    }
    lexer.program
}

struct Lexer<'a> {
    source: &'a Traced,
    host: Host,
    at: usize,
    program: Program,
    brackets: Vec<u8>,
    /// The open ones, each with its indentation.
    blocks: Vec<(usize, usize)>,
    block: usize,
    is_new_line: bool,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    /// False at the end.
    fn skip_blanks(&mut self) -> bool {
        let is_python = self.host == Host::Python;
        while let Some(next) = self.rest().chars().next() {
            let rest = self.rest();
            self.is_new_line |= matches!(next, '\n' | '\r');
            self.at += match next {
                '#' if is_python => line_length(rest),
                '/' if !is_python && rest.starts_with("//") => line_length(rest),
                '/' if !is_python && rest.starts_with("/*") => rest[2..].find("*/").map_or(rest.len(), |at| at + 4),
                '\\' if rest[1..].starts_with("\r\n") => 3,
                '\\' if rest[1..].starts_with(['\n', '\r']) => 2,
                _ if next.is_whitespace() => next.len_utf8(),
                _ => return true,
            };
        }
        false
    }

    fn last(&self) -> Option<(&Kind, &'a str)> {
        self.program.tokens.last().map(|token| (&token.kind, &self.source[token.range.clone()]))
    }

    fn goes_on(&self) -> bool {
        match self.host {
            Host::Python => !self.brackets.is_empty(),
            _ => {
                matches!(self.brackets.last(), Some(b'(' | b'['))
                    || self.rest().starts_with(['+', '.', '?', ':'])
                    || self.last().is_some_and(|(_, last)| matches!(last, "+" | "=" | "+=" | "."))
            }
        }
    }

    fn begin_statement(&mut self) {
        let before = &self.source[..self.at];
        let indentation = before.len() - before.trim_end_matches([' ', '\t']).len();
        let Program { tokens, block_ends, .. } = &mut self.program;
        while let Some((_, closed)) = self.blocks.pop_if(|(open, _)| *open > indentation) {
            block_ends[closed] = tokens.len();
        }
        let mut new_block = || {
            block_ends.push(usize::MAX);
            block_ends.len() - 1
        };
        self.block = match self.blocks.last() {
            Some(&(open, block)) if open == indentation => block,
            _ => {
                let block = new_block();
                self.blocks.push((indentation, block));
                block
            }
        };
        let rest = &self.source[self.at..];
        if rest.starts_with('}') || BRANCHES.contains(&&rest[..word_length(rest)]) {
            self.block = new_block();
            self.blocks.push((usize::MAX, self.block));
        }
    }

    fn token(&mut self) {
        let begins_statement = std::mem::take(&mut self.is_new_line) && !self.goes_on();
        if begins_statement {
            self.begin_statement();
        }
        let (start, rest) = (self.at, self.rest());
        let word = &rest[..word_length(rest)];
        let is_prefix = word.len() <= 2 && word.chars().all(|c| "rbfutRBFUT".contains(c)) && self.host == Host::Python;
        let after = &rest[word.len()..];
        let string = |text| Kind::String(Box::new(text));
        let (kind, length) = if after.starts_with(['"', '\'']) && (word.is_empty() || is_prefix)
            || after.starts_with('`') && self.host == Host::JavaScript
        {
            // The tag of a template, as in String.raw`…`, is taken to keep its text.
            if self.last().is_some_and(|(_, last)| last == ".") && !word.is_empty() {
                self.program.tokens.truncate(self.program.tokens.len().saturating_sub(2));
            }
            let (text, end) = literal::read(self.source, start + word.len(), word, self.host);
            if !text.contains(SCHEME) {
                self.note_stray(start..end);
            }
            (string(text), end - start)
        } else if self.host == Host::Python && begins_statement && rest.starts_with(['!', '%']) {
            let length = command_length(rest);
            (string(self.source.literal(start..start + length)), length)
        } else if let Some(length) = self.regex_length() {
            let pattern = unescaped(&self.source.literal(start + 1..start + length - 1), "`", self.host);
            (string(pattern), length + word_length(&rest[length..]))
        } else if rest.strip_prefix('<').is_some_and(|rest| rest.starts_with(SCHEME)) {
            // This is no code, so a string was misread.
            self.note_stray(start..start + 1 + SCHEME.len());
            (Kind::Mark, 1)
        } else if matches!(word, "new" | "await") {
            self.at += word.len();
            return;
        } else if word.is_empty() {
            (Kind::Mark, self.mark())
        } else {
            (if KEYWORDS.contains(&word) { Kind::Mark } else { Kind::Name }, word.len())
        };
        self.at += length;
        self.program.tokens.push(Token { kind, range: start..self.at, begins_statement, block: self.block });
    }

    fn note_stray(&mut self, range: Range<usize>) {
        let scheme = self.source[range.clone()].find(SCHEME).map(|at| range.start + at);
        if let Some(at) = scheme.filter(|&at| self.source[..at].ends_with('<')) {
            self.program.strays.push(self.source.literal(at - 1..at + SCHEME.len()));
        }
    }

    fn mark(&mut self) -> usize {
        match self.rest().as_bytes() {
            [b'+' | b'=' | b'!' | b'<' | b'>' | b'%', b'=', ..] | [b'=', b'>', ..] | [b'+', b'+', ..] => return 2,
            [open @ (b'(' | b'[' | b'{'), ..] => self.brackets.push(*open),
            [b')' | b']' | b'}', ..] => _ = self.brackets.pop(),
            _ => {}
        }
        self.rest().chars().next().map_or(1, char::len_utf8)
    }

    /// A slash begins a regular expression where it cannot divide.
    fn regex_length(&self) -> Option<usize> {
        let rest = self.rest().strip_prefix('/').filter(|_| self.host == Host::JavaScript)?;
        if self.last().is_some_and(|(kind, last)| !matches!(kind, Kind::Mark) || matches!(last, ")" | "]" | "}" | "<"))
        {
            return None;
        }
        let (mut bytes, mut is_in_class) = (rest.bytes().take(REGEX.most).enumerate(), false);
        while let Some((at, byte)) = bytes.next() {
            match byte {
                b'\\' => _ = bytes.next(),
                b'[' | b']' => is_in_class = byte == b'[',
                b'/' if !is_in_class => return Some(at + 2),
                b'\n' | b'\r' => break,
                _ => {}
            }
        }
        None
    }
}

fn word_length(text: &str) -> usize {
    text.find(|c: char| !c.is_alphanumeric() && c != '_' && c != '$').unwrap_or(text.len())
}

/// The length of a notebook's `!command` or `%magic`, which a backslash continues.
fn command_length(text: &str) -> usize {
    let continued: usize =
        text.split_inclusive('\n').take_while(|line| line.trim_end().ends_with('\\')).map(str::len).sum();
    continued + line_length(&text[continued..])
}
