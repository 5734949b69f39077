//! A witness as XML.

use std::fmt::Write;

use quick_xml::escape::escape;

use super::file::{File, refuse};
use crate::base::error::Result;
use crate::base::text::quote;
use crate::base::vocabulary::{abbreviate, split};
use crate::engine::Change;
use crate::function::java;
use crate::model::witness::{Container, Content};

pub(super) fn write(file: &File) -> Result<String> {
    if file.settings.is("slice", true) {
        return refuse("XML is sliced by `xml.path`, and what that selects is not worked out");
    }
    let mut writer = Writer { file, text: String::new() };
    writer.element(0, 0, None)?;
    if writer.text.contains(|c: char| c.is_control() && c != '\n' || matches!(c, '\u{fffe}' | '\u{ffff}')) {
        return refuse("a value holds a control character");
    }
    Ok(writer.text + "\n")
}

struct Writer<'a> {
    file: &'a File<'a>,
    text: String,
}

impl Writer<'_> {
    fn element(&mut self, index: usize, depth: usize, outer_language: Option<&str>) -> Result<()> {
        let element = self.file.container(index, depth)?;
        let mut namespaces = Vec::new();
        let name = element.types.first().map_or(Ok("item".into()), |iri| self.name(iri, &mut namespaces))?;
        _ = write!(self.text, "<{name}");
        let language = language(element)?;
        if language != outer_language {
            _ = write!(self.text, " xml:lang=\"{}\"", language.unwrap_or_default());
        }
        for (iri, value) in element.named() {
            let value = escape(text_of(value)?).replace('\n', "&#10;").replace('\t', "&#9;").replace('\r', "&#13;");
            _ = write!(self.text, " {}=\"{value}\"", self.name(iri, &mut namespaces)?);
        }
        for (number, namespace) in namespaces.iter().enumerate() {
            _ = write!(self.text, " xmlns:ns{number}=\"{}\"", escape(*namespace));
        }
        let items: Vec<_> = element.numbered(1).collect();
        match items[..] {
            [] => _ = write!(self.text, "/>"),
            [Some(text @ (Content::Value(_) | Content::Iri(_)))] => {
                _ = write!(self.text, ">{}</{name}>", self.characters(text)?)
            }
            // Text then keeps the white space around it, so nothing is indented.
            _ if items.iter().any(|item| is_text(*item)) && self.file.has(Change::XmlTextApart) => {
                if items.windows(2).any(|pair| pair.iter().all(|item| is_text(*item))) {
                    return refuse("two texts in a row are one text");
                }
                self.text.push('>');
                for item in items {
                    match item {
                        Some(Content::Container(child)) => self.element(*child, depth + 1, language)?,
                        Some(text) => self.text += &self.characters(text)?,
                        None => self.text += "<item/>",
                    }
                }
                _ = write!(self.text, "</{name}>");
            }
            _ => {
                self.text.push('>');
                self.children(&items, depth + 1, language)?;
                _ = write!(self.text, "\n{}</{name}>", "  ".repeat(depth));
            }
        }
        Ok(())
    }

    fn children(&mut self, items: &[Option<&Content>], depth: usize, language: Option<&str>) -> Result<()> {
        for (position, item) in items.iter().enumerate() {
            _ = write!(self.text, "\n{}", "  ".repeat(depth));
            match item {
                Some(Content::Container(child)) => self.element(*child, depth, language)?,
                Some(text) if position + 1 == items.len() => self.text += &self.characters(text)?,
                // Only an element moves the numbering on (`mixed-content`).
                Some(text) => self.text += &(self.characters(text)? + "<item/>"),
                None => self.text += "<item/>",
            }
        }
        Ok(())
    }

    fn characters(&self, content: &Content) -> Result<String> {
        let text = text_of(content)?;
        let is_trimmed = (java::trim(text) != text || text.contains('\n')) && !self.file.has(Change::XmlTextApart);
        if java::trim(text).is_empty() || is_trimmed || text.contains("]]>") {
            return refuse(format!("the engine would trim or drop the text {}", quote(text)));
        }
        // The engine trims the pieces on each side of an entity.
        Ok(if text.contains(['<', '&']) { format!("<![CDATA[{text}]]>") } else { text.into() })
    }

    /// The XML name that the engine turns into this IRI.
    fn name<'n>(&self, iri: &'n str, namespaces: &mut Vec<&'n str>) -> Result<String> {
        if let Some(name) = self.file.key(iri, 1).ok().filter(|name| is_name(name) && name != "xmlns") {
            return Ok(name);
        }
        let (namespace, local) = split(iri);
        if namespace.is_empty() || !is_name(local) {
            return refuse(format!("no XML name becomes {}", quote(&abbreviate(iri))));
        }
        let number = namespaces.iter().position(|known| *known == namespace).unwrap_or(namespaces.len());
        namespaces.extend((number == namespaces.len()).then_some(namespace));
        Ok(format!("ns{number}:{local}"))
    }
}

fn is_name(name: &str) -> bool {
    let is_letter = |c: char| c.is_ascii_alphabetic() || (c.is_alphabetic() && ('\u{c0}'..'\u{250}').contains(&c));
    name.starts_with(|c| is_letter(c) || c == '_')
        && name.chars().all(|c| is_letter(c) || c.is_ascii_digit() || "_-.".contains(c))
}

fn is_text(item: Option<&Content>) -> bool {
    matches!(item, Some(Content::Value(_)))
}

fn text_of(content: &Content) -> Result<&str> {
    match content {
        Content::Value(value) if value.language().is_some() => Ok(value.value()),
        _ => content.string(),
    }
}

/// The `xml:lang` that gives an element's values their tags. Only a release that has tags gets this far with one.
fn language(element: &Container) -> Result<Option<&str>> {
    let values =
        element.slots.values().filter_map(|one| if let Content::Value(value) = one { Some(value) } else { None });
    let languages: Vec<_> = values.map(|value| value.language()).collect();
    match languages.first() {
        Some(first) if languages.iter().any(|other| other != first) => {
            refuse("the values of one element share their language")
        }
        first => Ok(first.copied().flatten()),
    }
}
