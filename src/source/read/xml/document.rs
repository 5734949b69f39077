//! A document as the engine's VTD-XML holds it for `xml.path`: a flat row of tokens, with names and texts as written.

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use crate::base::limits::source::{HELD, TREE_DEPTH};
use crate::source::fault::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Document,
    Element,
    /// The name of an attribute, and that of one that declares a namespace. A value follows each.
    Key,
    Prefix,
    Value,
    Text,
    CData,
    /// A comment, or the name or the rest of a processing instruction.
    Other,
}

pub struct Token<'a> {
    pub sort: Sort,
    pub text: &'a str,
    /// That of an element, or of the element that it is in.
    pub depth: u16,
    pub parent: u32,
    /// The index after those of all in it.
    pub end: u32,
    pub line: u32,
}

impl Token<'_> {
    /// With line breaks made one, and references resolved.
    pub fn meant(&self) -> Cow<'_, str> {
        meant(self.text, self.sort != Sort::CData)
    }

    /// The same with white space collapsed, unless it is written as a reference. `None` where the engine garbles it.
    pub fn collapsed(&self) -> Option<String> {
        if self.sort == Sort::CData {
            return Some(self.meant().into());
        }
        let words: Vec<_> = self.text.split_ascii_whitespace().map(|word| meant(word, true)).collect();
        (!words.iter().skip(1).any(|word| word.starts_with(|c: char| c.len_utf16() > 1))).then(|| words.join(" "))
    }
}

fn meant(text: &str, has_references: bool) -> Cow<'_, str> {
    if text.contains('\r') {
        return meant(&text.replace("\r\n", "\n").replace('\r', "\n"), has_references).into_owned().into();
    }
    if has_references { unescape(text).unwrap_or(text.into()) } else { text.into() }
}

struct Builder<'a> {
    whole: &'a str,
    tokens: Vec<Token<'a>>,
    open: Vec<usize>,
    line: u32,
}

/// The text has to be well formed. The first token is the document.
pub fn tokens(whole: &str) -> Result<Vec<Token<'_>>, Fault> {
    /// VTD-XML splits a longer text.
    const LONGEST_TEXT: usize = (1 << 20) - 1;
    let (mut parser, mut builder) =
        (Reader::from_str(whole), Builder { whole, tokens: Vec::new(), open: Vec::new(), line: 1 });
    builder.begin(Sort::Document, "");
    // Where the text since the last markup begins, and whether that markup was a start tag.
    let (mut text_start, mut is_after_start) = (0, false);
    loop {
        let start = parser.buffer_position() as usize;
        let event = parser.read_event().map_err(|error| Fault::malformed(error.to_string()))?;
        if matches!(event, Event::Text(_) | Event::GeneralRef(_)) {
            continue;
        }
        let (text, end) = (&whole[text_start..start], parser.buffer_position() as usize);
        if !text.trim_ascii().is_empty() || (is_after_start && matches!(event, Event::End(_))) {
            builder.leaf(Sort::Text, text);
        }
        builder.line += memchr::memchr_iter(b'\n', text.as_bytes()).count() as u32;
        match &event {
            _ if text.len().max(end - start) > LONGEST_TEXT => {
                return Err(Fault::unsure_of("so long a text under `xml.path`"));
            }
            _ if builder.open.len() > TREE_DEPTH.most => return Err(Fault::TooLarge(&TREE_DEPTH)),
            _ if whole.len() + builder.tokens.len() * size_of::<Token>() > HELD.most => {
                return Err(Fault::TooLarge(&HELD));
            }
            Event::Start(tag) | Event::Empty(tag) => builder.element(tag),
            Event::CData(text) => builder.leaf(Sort::CData, builder.own(text)),
            Event::Comment(_) => builder.leaf(Sort::Other, ""),
            Event::PI(_) => {
                builder.leaf(Sort::Other, "");
                builder.leaf(Sort::Other, "");
            }
            _ => {}
        }
        if matches!(event, Event::Empty(_) | Event::End(_) | Event::Eof) {
            builder.end();
        }
        if event == Event::Eof {
            return Ok(builder.tokens);
        }
        builder.line += memchr::memchr_iter(b'\n', &whole.as_bytes()[start..end]).count() as u32;
        (text_start, is_after_start) = (end, matches!(event, Event::Start(_)));
    }
}

impl<'a> Builder<'a> {
    /// A piece of the text, for as long as that lives.
    fn own(&self, piece: &str) -> &'a str {
        let start = piece.as_ptr().addr().wrapping_sub(self.whole.as_ptr().addr());
        self.whole.get(start..start.saturating_add(piece.len())).unwrap_or_default()
    }

    fn leaf(&mut self, sort: Sort, text: &'a str) {
        let (parent, end) = (self.open.last().map_or(0, |&parent| parent as u32), self.tokens.len() as u32 + 1);
        let depth = self.open.len() as u16 + u16::from(sort == Sort::Element);
        self.tokens.push(Token { sort, text, depth, parent, end, line: self.line });
    }

    fn begin(&mut self, sort: Sort, text: &'a str) {
        self.leaf(sort, text);
        self.open.push(self.tokens.len() - 1);
    }

    fn end(&mut self) {
        if let Some(element) = self.open.pop() {
            self.tokens[element].end = self.tokens.len() as u32;
        }
    }

    fn element(&mut self, tag: &BytesStart) {
        self.begin(Sort::Element, self.own(tag.name().into_inner()));
        for attribute in tag.attributes().with_checks(false).flatten() {
            let sort = if attribute.key.as_namespace_binding().is_some() { Sort::Prefix } else { Sort::Key };
            self.leaf(sort, self.own(attribute.key.into_inner()));
            self.leaf(Sort::Value, self.own(&attribute.value));
        }
    }
}
