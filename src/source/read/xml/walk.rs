//! The containers and values that the engine makes of XML's elements, attributes and texts.

use super::names::{Names, name};
use crate::base::limits::source::{NESTING, TOKEN};
use crate::base::text::quote;
use crate::engine::java;
use crate::source::fault::Fault;
use crate::source::summary::{Oddities, Open, Recorder, Traits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Manner {
    /// Each piece of text is trimmed, and shares its number with the next element (`mixed-content`).
    TextTrimmed,
    /// [`Change::XmlTextApart`](crate::engine::Change)
    TextApart,
    /// For `xml.path`, which does not resolve prefixes.
    RawNames,
}

/// An element that the walk is in.
struct Level {
    open: Open,
    /// The numbers that its children have taken.
    taken: u64,
    /// `IN_LANGUAGE` or nothing.
    language: Traits,
    declares_prefixes: bool,
    /// Where its name begins in `open_names`.
    name_start: usize,
}

pub struct Walk<'a> {
    recorder: &'a mut Recorder,
    manner: Manner,
    pub names: Names,
    open: Vec<Level>,
    /// The names of those, one after the other.
    open_names: String,
    has_root: bool,
    pub has_begun: bool,
    pub line: u64,
    /// The text since the last tag, and the line where it begins.
    characters: String,
    characters_line: u64,
    /// Where in it the piece begins that no comment or CDATA section has ended yet.
    piece_start: usize,
}

impl<'a> Walk<'a> {
    pub fn new(recorder: &'a mut Recorder, manner: Manner) -> Self {
        let (open, open_names, has_root, has_begun, characters, characters_line, piece_start) = Default::default();
        let (names, line) = (Names::new(manner == Manner::RawNames), 1);
        Self {
            recorder,
            manner,
            names,
            open,
            open_names,
            has_root,
            has_begun,
            line,
            characters,
            characters_line,
            piece_start,
        }
    }

    pub fn finish(self) -> Result<(), Fault> {
        match (self.open.is_empty(), self.has_root) {
            (true, true) => Ok(()),
            (false, _) => Err(Fault::malformed("it ends inside an element").on_line(self.line)),
            (_, false) => Err(Fault::malformed("it has no element")),
        }
    }

    /// Whether there has been any since the last tag.
    pub fn has_text(&self) -> bool {
        !self.characters.is_empty()
    }

    pub fn start(&mut self, element: &str, attributes: &[(&str, &str)]) -> Result<(), Fault> {
        let (open, language) = self.element(element, attributes)?;
        self.open.push(Level { open, taken: 0, language, declares_prefixes: false, name_start: self.open_names.len() });
        self.open_names.push_str(element);
        Ok(())
    }

    /// The element just started has declared some.
    pub fn forget_prefixes_at_end(&mut self) {
        self.open.last_mut().into_iter().for_each(|level| level.declares_prefixes = true);
        self.note(Oddities::DECLARED_PREFIX);
    }

    /// Notes it for the element that the walk is in.
    pub fn note(&mut self, oddity: Oddities) {
        if let Some(level) = self.open.last() {
            self.recorder.note(level.open, oddity);
        }
    }

    pub fn end_tag(&mut self, element: &str) -> Result<(), Fault> {
        if self.open.last().is_some_and(|level| level.taken == 0) && java::trim(&self.characters).is_empty() {
            self.note(Oddities::EMPTY_PAIR);
        }
        self.end(element)
    }

    pub fn end(&mut self, element: &str) -> Result<(), Fault> {
        self.end_text(false);
        let Some(level) = self.open.pop().filter(|level| self.open_names[level.name_start..] == *element) else {
            return Err(Fault::malformed(format!("the end tag {} is not that of the open element", quote(element))));
        };
        self.open_names.truncate(level.name_start);
        if level.declares_prefixes {
            self.names.forget();
        }
        Ok(())
    }

    /// A whole element, whose content needs no trimming.
    pub fn leaf(&mut self, element: &str, attributes: &[(&str, &str)], content: &str) -> Result<(), Fault> {
        let (open, language) = self.element(element, attributes)?;
        if !content.is_empty() {
            let place = self.recorder.item(open, 1);
            self.recorder.value(place, content, language, self.line);
        }
        Ok(())
    }

    /// Gives its container, and `IN_LANGUAGE` or nothing.
    #[inline]
    fn element(&mut self, element: &str, attributes: &[(&str, &str)]) -> Result<(Open, Traits), Fault> {
        if self.open.len() == NESTING.most {
            return Err(Fault::TooLarge(&NESTING));
        }
        self.end_text(true);
        let (id, line) = (self.names.identify(element, true)?, self.line);
        let (open, mut language) = match self.open.last_mut() {
            None if self.has_root => return Err(Fault::malformed("it has a second document element")),
            None => (self.recorder.root(Some(name(id)), line), Traits::empty()),
            Some(parent) => {
                parent.taken += 1;
                let place = self.recorder.item(parent.open, parent.taken);
                (self.recorder.element(place, id, line, || name(id)), parent.language)
            }
        };
        self.has_root = true;
        if let Some((_, tag)) = attributes.iter().find(|(key, _)| *key == "xml:lang") {
            language.set(Traits::IN_LANGUAGE, !tag.is_empty() && self.manner != Manner::RawNames);
        }
        let mut last_slot = 0;
        for &(key, value) in attributes {
            let id = self.names.identify(key, false)?;
            let place = self.recorder.key(open, id, || name(id));
            if place.slot < std::mem::replace(&mut last_slot, place.slot) {
                self.recorder.note(open, Oddities::REORDERED);
            }
            self.recorder.value(place, value, if key.starts_with("xml:") { Traits::empty() } else { language }, line);
        }
        Ok((open, language))
    }

    pub fn characters(&mut self, text: &str) -> Result<(), Fault> {
        let is_control = |byte: u8| byte < b' ' && !matches!(byte, b'\t' | b'\n' | b'\r');
        if self.open.is_empty() && !java::trim(text).is_empty() {
            return Err(Fault::malformed("it has text outside its document element"));
        } else if text.bytes().fold(false, |has, byte| has | is_control(byte)) && self.manner != Manner::RawNames {
            return Err(Fault::malformed("its text has a control character"));
        }
        if self.characters.is_empty() {
            self.characters_line = self.line;
        }
        self.characters.push_str(text);
        if self.characters.len() > TOKEN.most { Err(Fault::TooLarge(&TOKEN)) } else { Ok(()) }
    }

    pub fn end_piece(&mut self) {
        let piece = &self.characters[self.piece_start..];
        let kept = java::trim(piece).len();
        self.recorder.summary.has_loose_text |= kept < piece.len() && (kept > 0 || self.piece_start > 0);
        if let Some(level) = self.open.last()
            && (1..piece.len()).contains(&kept)
        {
            self.recorder.note(level.open, Oddities::LOOSE_TEXT);
        }
        if kept < piece.len() && self.manner == Manner::TextTrimmed {
            let start = self.piece_start + piece.bytes().position(|byte| byte > b' ').unwrap_or(0);
            self.characters.truncate(start + kept);
            self.characters.drain(self.piece_start..start);
        }
        self.piece_start = self.characters.len();
    }

    #[inline]
    fn end_text(&mut self, is_before_element: bool) {
        if self.characters.is_empty() {
            return;
        }
        self.end_piece();
        if let Some(level) = self.open.last_mut().filter(|_| !java::trim(&self.characters).is_empty()) {
            let place = self.recorder.item(level.open, level.taken + 1);
            self.recorder.value(place, &self.characters, level.language, self.characters_line);
            self.recorder.summary.has_loose_text |= is_before_element;
            if is_before_element || level.taken > 0 {
                self.recorder.note(level.open, Oddities::LOOSE_TEXT);
            }
            level.taken += u64::from(self.manner == Manner::TextApart);
        }
        self.characters.clear();
        self.piece_start = 0;
    }
}
