//! Cuts a window of the text into tags and texts, and tells them to the walk.

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::attributes::AttrError;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Error, Reader, XmlVersion};
use smallvec::SmallVec;

use super::plain::{self, Tag};
use super::walk::Walk;
use crate::base::text::quote;
use crate::source::fault::Fault;
use crate::source::summary::Oddities;

/// Takes the tokens that are whole in the window, and gives their length.
pub fn take(window: &str, is_all: bool, walk: &mut Walk) -> Result<usize, Fault> {
    let mut rest = if walk.has_begun { window } else { window.trim_start_matches('\u{feff}') };
    let mut line_ends = memchr::memchr_iter(b'\n', window.as_bytes());
    let (mut line_end, mut attributes) = (line_ends.next(), Vec::new());
    loop {
        // White space between two tags is no text.
        let start = if walk.has_text() { rest } else { rest.trim_start_matches([' ', '\n', '\r', '\t']) };
        let tag = plain::tag(start, &mut attributes);
        let passed = window.len() - if tag.is_some() { start.len() } else { rest.len() };
        while line_end.is_some_and(|end| end < passed) {
            (walk.line, line_end) = (walk.line + 1, line_ends.next());
        }
        rest = match tag {
            Some((Tag::Start(name), after)) => walk.start(name, &attributes).map(|()| after)?,
            Some((Tag::Leaf(name, content), after)) => walk.leaf(name, &attributes, content).map(|()| after)?,
            Some((Tag::End(name), after)) => walk.end_tag(name).map(|()| after)?,
            None => match other(rest, is_all, walk)? {
                0 => return Ok(passed),
                length => &rest[rest.floor_char_boundary(length)..],
            },
        };
        walk.has_begun = true;
    }
}

/// Takes any one token, and gives its length. That is 0 if the window has no whole one left.
fn other(text: &str, is_all: bool, walk: &mut Walk) -> Result<usize, Fault> {
    let characters = memchr::memchr2(b'<', b'&', text.as_bytes()).unwrap_or(text.len());
    if characters > 0 {
        walk.characters(&text[..characters])?;
        return Ok(characters);
    }
    let mut parser = Reader::from_str(text);
    (parser.config_mut().check_end_names, parser.config_mut().allow_unmatched_ends) = (false, true);
    match parser.read_event() {
        Ok(Event::Start(tag)) => start(&tag, walk)?,
        Ok(Event::Empty(tag)) => start(&tag, walk).and_then(|()| walk.end(tag.name().into_inner()))?,
        Ok(Event::End(tag)) => walk.end_tag(tag.name().into_inner())?,
        Ok(Event::GeneralRef(entity)) => walk.characters(resolve(&entity)?.encode_utf8(&mut [0; 4]))?,
        Ok(Event::CData(text)) => {
            walk.note(Oddities::MARKUP);
            walk.end_piece();
            walk.characters(&text)?;
            walk.end_piece();
        }
        Ok(Event::Decl(_)) if walk.has_begun => return Err(Fault::malformed("its `<?xml` is not at its very start")),
        Ok(Event::Eof) => return Ok(0),
        Ok(_) => {
            walk.note(Oddities::MARKUP);
            walk.end_piece();
        }
        // The window may have cut it off.
        Err(error) if !is_all && (matches!(error, Error::Syntax(_)) || text.len() < 1024) => return Ok(0),
        Err(error) => return Err(Fault::malformed(error.to_string())),
    }
    Ok(parser.buffer_position() as usize)
}

fn start(tag: &BytesStart, walk: &mut Walk) -> Result<(), Fault> {
    if tag.attributes_raw().contains('<') {
        return Err(Fault::malformed("an attribute has a `<`"));
    }
    let declares_prefixes = walk.names.declare(tag)?;
    let mut attributes = SmallVec::<[_; 8]>::new();
    let mut is_loose = false;
    for attribute in tag.attributes() {
        let attribute = attribute.map_err(|error| match error {
            AttrError::Duplicated(at, _) => {
                let key = tag.get(at..).and_then(|rest| rest.split(['=', ' ']).next()).unwrap_or_default();
                Fault::malformed(format!("duplicated attribute {}", quote(key)))
            }
            error => Fault::malformed(error.to_string()),
        })?;
        is_loose |= attribute.value.contains(['\t', '\n', '\r']);
        let value = attribute.normalized_value(XmlVersion::Implicit1_0);
        let value = value.map_err(|error| Fault::malformed(error.to_string()))?;
        if !declares_prefixes || attribute.key.as_namespace_binding().is_none() {
            attributes.push((attribute.key.into_inner(), value));
        }
    }
    let attributes: SmallVec<[_; 8]> = attributes.iter().map(|(key, value)| (*key, &**value)).collect();
    walk.start(tag.name().into_inner(), &attributes)?;
    if is_loose {
        walk.note(Oddities::LOOSE_TEXT);
    }
    if declares_prefixes {
        walk.forget_prefixes_at_end();
    }
    Ok(())
}

fn resolve(entity: &BytesRef) -> Result<char, Fault> {
    let numbered = entity.resolve_char_ref().map_err(|error| Fault::malformed(error.to_string()))?;
    numbered.or_else(|| resolve_xml_entity(entity)?.chars().next()).ok_or_else(|| {
        let name = quote(&format!("&{};", &**entity));
        Fault::malformed(format!("the engine reads no DTD, so it does not know the entity {name}"))
    })
}
