//! The words and here-documents of a shell script.

use super::host::{Excerpt, Host, mentions_engine};
use super::quoting::{inside, line_length, unescaped};
use super::templates::name_length;
use super::traced::{Layer, Put, Traced};
use crate::base::limits::embedded::NESTING;

const DOUBLE: Layer = Layer::Escapes(&[('\\', "\\\\"), ('"', "\\\""), ('$', "\\$"), ('`', "\\`")]);
const SINGLE: Layer = Layer::Escapes(&[('\'', "'\\''")]);
const DOCUMENT: Layer = Layer::Escapes(&[('\\', "\\\\"), ('$', "\\$"), ('`', "\\`")]);

pub fn excerpts(text: &Traced) -> Vec<Excerpt> {
    let mut script = Script { text, at: 0, end: text.len(), depth: 0, awaited: Vec::new(), found: Vec::new() };
    script.commands();
    script.found
}

/// A here-document, whose text begins on the next line.
struct Document {
    delimiter: String,
    is_quoted: bool,
}

struct Script<'a> {
    text: &'a Traced,
    at: usize,
    end: usize,
    depth: usize,
    awaited: Vec<Document>,
    found: Vec<Excerpt>,
}

impl<'a> Script<'a> {
    fn rest(&self) -> &'a str {
        self.text.get(self.at..self.end).unwrap_or_default()
    }

    fn keep(&mut self, text: Traced) {
        if mentions_engine(&text) {
            self.found.push(text.into());
        }
    }

    /// Up to the end, or past the `)` that closes a substitution.
    fn commands(&mut self) {
        let mut open = 0usize;
        while let Some(next) = self.rest().chars().next() {
            match next {
                '#' => self.at += line_length(self.rest()),
                '<' if self.rest().starts_with("<<<") => self.at += 3,
                '<' if self.rest().starts_with("<<") => self.await_document(),
                // Outside quotes this is no shell, and has to be said.
                '<' if self.rest()[1..].starts_with(crate::base::vocabulary::SCHEME) => {
                    let start = self.at;
                    self.at += self.rest().find([' ', '\n']).unwrap_or(self.rest().len());
                    self.keep(self.text.literal(start..self.at));
                }
                _ if ends_word(next) => {
                    self.at += 1;
                    match next {
                        '\n' => std::mem::take(&mut self.awaited).iter().for_each(|document| self.document(document)),
                        '(' => open += 1,
                        ')' if open == 0 && self.depth > 0 => return,
                        ')' => open = open.saturating_sub(1),
                        _ => {}
                    }
                }
                _ => {
                    let word = self.word();
                    self.keep(value_of(&word));
                }
            }
        }
    }

    fn await_document(&mut self) {
        self.at = self.end - self.rest()[2..].trim_start_matches(['-', ' ', '\t']).len();
        let written = &self.rest()[..self.rest().find(ends_word).unwrap_or(self.rest().len())];
        self.at += written.len();
        let delimiter = written.replace(['"', '\'', '\\'], "");
        // `1 << 2` is arithmetic.
        if !delimiter.starts_with(|c: char| c.is_ascii_digit() || c == '$') && !delimiter.is_empty() {
            self.awaited.push(Document { is_quoted: delimiter != written, delimiter });
        }
    }

    fn document(&mut self, document: &Document) {
        let is_last = |line: &&str| line.trim().trim_end_matches([')', '"']) == document.delimiter;
        let length = self.rest().split_inclusive('\n').take_while(|line| !is_last(line)).map(str::len).sum::<usize>();
        let (start, end) = (self.at, self.at + length);
        let text = if document.is_quoted {
            self.text.literal(start..end)
        } else {
            let outer_end = std::mem::replace(&mut self.end, end);
            let text = self.expanded(&['\\', '$', '`']).within(&DOCUMENT);
            self.end = outer_end;
            text
        };
        self.keep(text);
        self.at = end;
        self.at += self.rest().find(&document.delimiter).map_or(0, |at| at + document.delimiter.len());
    }

    fn word(&mut self) -> Traced {
        let mut word = Traced::default();
        while let Some(next) = self.rest().chars().next().filter(|&next| !ends_word(next)) {
            let (start, rest) = (self.at, self.rest());
            match next {
                '\'' => {
                    let length = rest[1..].find('\'').unwrap_or(rest.len() - 1);
                    word.append(&self.text.literal(start + 1..start + 1 + length).within(&SINGLE));
                    self.at += length + 2;
                }
                '"' => {
                    self.at += 1;
                    word.append(&self.expanded(&['\\', '$', '`', '"']).within(&DOUBLE));
                    self.at += 1;
                }
                '$' if rest.starts_with("$'") => {
                    let length = quoted_length(&rest[2..]);
                    word.append(&unescaped(&self.text.literal(start + 2..start + 2 + length), "'", Host::Python));
                    self.at += length + 3;
                }
                _ => self.step(&mut word, |_| true),
            }
        }
        word
    }

    /// The text between double quotes, or of a here-document. A backslash escapes the `special` characters.
    fn expanded(&mut self, special: &[char]) -> Traced {
        let mut text = Traced::default();
        loop {
            let plain = self.rest().find(special).unwrap_or(self.rest().len());
            text.push(self.text, self.at..self.at + plain);
            self.at += plain;
            if self.rest().is_empty() || self.rest().starts_with('"') {
                return text.literal(0..text.len());
            }
            self.step(&mut text, |escaped| special.contains(&escaped));
        }
    }

    /// Reads one escape, expansion or character.
    fn step(&mut self, text: &mut Traced, is_escaped: impl Fn(char) -> bool) {
        let (start, rest) = (self.at, self.rest());
        let mut characters = rest.chars();
        let until = |close: char| rest[1..].find([close, '\n']).map_or(rest.len(), |at| at + 2);
        let (length, put) = match (characters.next().unwrap_or_default(), characters.next().unwrap_or_default()) {
            ('\\', '\n') => (2, Put::Nothing),
            ('\\', '\r') if rest[2..].starts_with('\n') => (3, Put::Nothing),
            ('\\', next) if rest.len() > 1 && is_escaped(next) => (1 + next.len_utf8(), Put::Char(next)),
            ('$', '(') if self.depth < NESTING.most => {
                (self.at, self.depth) = (start + 2, self.depth + 1);
                self.commands();
                self.depth -= 1;
                (self.at.min(self.end) - start, Put::Hole(None))
            }
            ('$', '{') if rest[2..].starts_with('{') => {
                (until('}') + usize::from(rest[until('}')..].starts_with('}')), Put::Hole(None))
            }
            ('$', '{') => (until('}'), Put::filled_by(rest[2..until('}')].trim_end_matches('}'))),
            ('$', '0'..='9' | '@' | '*' | '#' | '?' | '$' | '!') => (2, Put::Hole(None)),
            ('$', 'a'..='z' | 'A'..='Z' | '_') => {
                let name = &rest[1..=name_length(&rest[1..])];
                (name.len() + 1, Put::filled_by(name))
            }
            ('`', _) if rest[1..until('`')].ends_with('`') => (until('`'), Put::Hole(None)),
            // A command that goes on over lines is read as any other.
            ('`', _) => (1, Put::Nothing),
            (first, _) => (first.len_utf8(), Put::Same),
        };
        self.at = start + length;
        text.put(self.text, start..self.at, put);
    }
}

fn ends_word(character: char) -> bool {
    " \t\r\n;&|<>()".contains(character)
}

/// What follows `QUERY=`, `--query=` or the `query=` of a form.
fn value_of(word: &Traced) -> Traced {
    let value = word.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "_-+".contains(c)).strip_prefix('=');
    word.slice(word.len() - value.unwrap_or(word).len()..word.len())
}

/// The length of what is between `$'` and `'`, which may go on over lines.
fn quoted_length(text: &str) -> usize {
    let mut at = 0;
    loop {
        match inside(&text[at..], "'") {
            Err(length) if at + length < text.len() => at += length + 1,
            Ok(length) | Err(length) => return at + length,
        }
    }
}
