//! Text that knows where in the host file each part of it is written, and how.

use std::ops::{Deref, Range};
use std::rc::Rc;

use crate::base::limits::embedded::LAYERS;
use crate::base::text::Span;

/// It stands in the text for what the host fills in.
pub const HOLE: char = '\u{fffc}';

/// One way in which the host spells text. A string in a notebook has two, that of Python and that of JSON.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Layer {
    /// These characters are written so.
    Escapes(&'static [(char, &'static str)]),
    /// Each line begins with this.
    Margin(Rc<str>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Kind {
    /// Byte for byte as in the host.
    Copied,
    /// It stands for all its bytes in the host, as an escape does.
    Decoded,
    Hole(Option<Rc<str>>),
}

#[derive(Clone, Debug)]
struct Run {
    /// Where it begins in the text. It ends where the next begins.
    at: usize,
    host: Span,
    kind: Kind,
    /// Where the string that it comes from begins in the host.
    literal: usize,
    /// The outermost first.
    layers: Rc<[Layer]>,
}

#[derive(Clone, Debug, Default)]
pub struct Traced {
    text: String,
    runs: Vec<Run>,
}

/// What to put in place of some text.
pub enum Put {
    Same,
    Nothing,
    Char(char),
    Text(String),
    /// With the name of what fills it, if that is a plain one.
    Hole(Option<String>),
    Piece(Traced),
}

impl Put {
    /// A hole that an expression of the host fills.
    pub fn filled_by(code: &str) -> Self {
        const LONGEST: usize = 64;
        let code = code.trim();
        let is_name = code.len() <= LONGEST
            && code.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            && code.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.".contains(&byte));
        Put::Hole(is_name.then(|| code.into()))
    }
}

impl Deref for Traced {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

impl Traced {
    pub fn of_file(text: &str) -> Self {
        let run = Run { at: 0, host: Span::new(0, text.len()), kind: Kind::Copied, literal: 0, layers: Rc::new([]) };
        Self { text: text.into(), runs: vec![run] }
    }

    /// About the bytes that a copy takes.
    pub fn weight(&self) -> usize {
        self.text.len() + size_of::<Run>() * (self.runs.len() + 1)
    }

    fn index(&self, offset: usize) -> usize {
        self.runs.partition_point(|run| run.at <= offset).saturating_sub(1)
    }

    /// The runs in a range, cut to it. An empty range gives one that is empty.
    fn cut(&self, range: Range<usize>) -> impl Iterator<Item = Run> {
        let Range { start, end } = range;
        let runs = self.runs.get(self.index(start)..=self.index(end.saturating_sub(1).max(start)));
        let text_end = self.text.len();
        runs.unwrap_or_default().iter().map(move |run| {
            let host = match run.kind {
                Kind::Copied => Span::new(
                    run.host.start + start.saturating_sub(run.at),
                    run.host.end.min(run.host.start + end.saturating_sub(run.at)),
                ),
                _ if start == text_end => Span::new(run.host.end, run.host.end),
                _ if start == end => Span::new(run.host.start, run.host.start),
                _ => run.host,
            };
            Run { at: run.at.max(start), host, ..run.clone() }
        })
    }

    /// Where a range is written. One that goes back in the host, into a constant, ends there.
    pub fn place(&self, range: Range<usize>) -> Span {
        let mut spans = self.cut(range).map(|run| run.host);
        let first = spans.next().unwrap_or_default();
        spans
            .filter(|next| next.start >= first.start)
            .fold(first, |all, next| Span::new(all.start, all.end.max(next.end)))
    }

    /// The strings of the host that a range comes from, each by its start.
    pub fn literals(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        self.cut(range).filter(|run| !matches!(run.kind, Kind::Hole(_))).map(|run| run.literal)
    }

    pub fn has_hole(&self) -> bool {
        self.runs.iter().any(|run| matches!(run.kind, Kind::Hole(_)))
    }

    pub fn hole_name(&self, offset: usize) -> Option<&str> {
        if let Kind::Hole(name) = &self.runs.get(self.index(offset))?.kind { name.as_deref() } else { None }
    }

    fn push_run(&mut self, run: Run) {
        match self.runs.last_mut() {
            Some(last)
                if (&last.kind, &run.kind, last.host.end, last.literal)
                    == (&Kind::Copied, &Kind::Copied, run.host.start, run.literal)
                    && last.layers == run.layers =>
            {
                last.host.end = run.host.end;
            }
            _ => self.runs.push(run),
        }
    }

    pub fn push(&mut self, other: &Self, range: Range<usize>) {
        let Some(text) = other.get(range.clone()).filter(|text| !text.is_empty()) else { return };
        for run in other.cut(range.clone()) {
            self.push_run(Run { at: self.text.len() + run.at - range.start, ..run });
        }
        self.text.push_str(text);
    }

    pub fn append(&mut self, other: &Self) {
        self.push(other, 0..other.len());
    }

    /// Adds what stands for a range of another text.
    pub fn put(&mut self, other: &Self, range: Range<usize>, put: Put) {
        let (text, kind) = match put {
            Put::Same => return self.push(other, range),
            Put::Piece(piece) => return self.append(&piece),
            Put::Nothing => return,
            Put::Char(character) => (character.into(), Kind::Decoded),
            Put::Text(text) => (text, Kind::Decoded),
            Put::Hole(name) => (HOLE.into(), Kind::Hole(name.map(Rc::from))),
        };
        if let Some(first) = other.cut(range.clone()).next().filter(|_| !text.is_empty()) {
            self.runs.push(Run { at: self.text.len(), host: other.place(range), kind, ..first });
            self.text.push_str(&text);
        }
    }

    pub fn slice(&self, range: Range<usize>) -> Self {
        let mut slice = Self::default();
        slice.push(self, range);
        slice
    }

    /// A range, as a string of its own.
    pub fn literal(&self, range: Range<usize>) -> Self {
        let mut slice = self.slice(range);
        let start = slice.runs.first().map_or(0, |run| run.host.start);
        for run in &mut slice.runs {
            run.literal = start;
        }
        slice
    }

    /// Notes that what is written into it has to be spelt so.
    pub fn within(mut self, layer: &Layer) -> Self {
        let mut last = None::<[Rc<[Layer]>; 2]>;
        for run in self.runs.iter_mut().filter(|run| run.layers.len() < LAYERS.most) {
            let known = last.take().filter(|[old, _]| Rc::ptr_eq(old, &run.layers));
            let pair =
                known.unwrap_or_else(|| [run.layers.clone(), run.layers.iter().chain([layer]).cloned().collect()]);
            run.layers = pair[1].clone();
            last = Some(pair);
        }
        self
    }

    /// At each of the characters `starts`, `step` gets the offset, and may say how many bytes to replace with what.
    pub fn rewritten(&self, starts: &[char], mut step: impl FnMut(usize) -> Option<(usize, Put)>) -> Self {
        let (mut result, mut copied) = (Self::default(), 0);
        for (at, _) in self.match_indices(starts) {
            if at >= copied
                && let Some((length, put)) = step(at)
            {
                result.push(self, copied..at);
                copied = at + length;
                result.put(self, at..copied, put);
            }
        }
        result.push(self, copied..self.len());
        result
    }

    /// An edit of this text, as one of the host. `None` if it takes in a hole, or more than one string.
    ///
    /// Whether the host reads it back as it was meant depends on what stands around it, so the caller has to try.
    pub fn edit(&self, range: Range<usize>, replacement: &str) -> Option<(Span, String)> {
        // An insertion joins the text before it, if that is of the same line.
        let before =
            self.get(..range.start)?.chars().next_back().filter(|c| range.is_empty() && !matches!(c, '\n' | ' '));
        let last = before.and_then(|c| self.cut(range.start - c.len_utf8()..range.start).next());
        let runs: Vec<_> = match last.filter(|run| !matches!(run.kind, Kind::Hole(_))) {
            Some(run) => vec![Run { host: Span::new(run.host.end, run.host.end), ..run }],
            None => self.cut(range).collect(),
        };
        let (first, last) = (runs.first()?, runs.last()?);
        if runs.iter().any(|run| run.literal != first.literal || matches!(run.kind, Kind::Hole(_))) {
            return None;
        }
        let spelt = first.layers.iter().rev().fold(replacement.to_owned(), |text, layer| layer.spell(&text));
        Some((first.host.to(last.host), spelt))
    }
}

impl Layer {
    fn spell(&self, text: &str) -> String {
        match self {
            Layer::Margin(margin) => text.replace('\n', &format!("\n{margin}")),
            Layer::Escapes(escapes) => {
                let escape = |c| escapes.iter().find(|(plain, _)| *plain == c).map(|(_, escape)| (*escape).to_owned());
                text.chars().map(|c| escape(c).unwrap_or_else(|| c.into())).collect()
            }
        }
    }
}
