//! A page's nodes as jsoup writes them: as markup, indented and escaped, and as plain text.

use std::fmt::Write;

use super::page::{Attribute, Content, NodeId, Page};
use super::tags::{Sort, is_listed};
use crate::source::select::css::SPACES;

const BOOLEAN_ATTRIBUTES: &str = "allowfullscreen async autofocus checked compact declare default defer disabled \
    formnovalidate hidden inert ismap itemscope multiple muted nohref noresize noshade novalidate nowrap open readonly \
    required reversed seamless selected sortable truespeed typemustmatch";

pub fn write_attributes(attributes: &[Attribute], out: &mut String) {
    for (key, value) in attributes {
        let key = key.replace(|c: char| c.is_control() || " \"'/=".contains(c), "");
        if key.is_empty() {
            continue;
        }
        out.extend([" ", &key]);
        let is_implied = |value: &&str| {
            (value.is_empty() || value.eq_ignore_ascii_case(&key)) && is_listed(&key.to_lowercase(), BOOLEAN_ATTRIBUTES)
        };
        if let Some(value) = value.as_deref().filter(|value| !is_implied(value)) {
            out.push_str("=\"");
            escape(value, true, out);
            out.push('"');
        }
    }
}

fn escape(text: &str, is_attribute: bool, out: &mut String) {
    for next in text.chars() {
        match next {
            '&' => out.push_str("&amp;"),
            '\u{a0}' => out.push_str("&nbsp;"),
            '<' if !is_attribute => out.push_str("&lt;"),
            '>' if !is_attribute => out.push_str("&gt;"),
            '"' if is_attribute => out.push_str("&quot;"),
            ..' ' if !"\t\n\r".contains(next) => _ = write!(out, "&#x{:x};", u32::from(next)),
            _ => out.push(next),
        }
    }
}

fn is_blank(text: &str) -> bool {
    text.trim_start_matches(SPACES).is_empty()
}

impl Page<'_> {
    fn keeps_space(&self, element: NodeId) -> bool {
        self.upward(element).take(6).any(|above| self.tag(above).layout.contains(Sort::KEEPS_SPACE))
    }

    /// Whether a node is a text of nothing but white space.
    pub fn is_blank(&self, node: NodeId) -> bool {
        self.text(node).is_some_and(is_blank)
    }

    /// Appends all the text in an element, or with `is_own` only that of its own, to an empty string.
    pub fn write_text(&self, element: NodeId, is_own: bool, out: &mut String) {
        let part = |out: &mut String| out.extend((!out.is_empty() && !out.ends_with(' ')).then_some(' '));
        let children = &self.nodes[element].children;
        for (at, &child) in children.iter().enumerate() {
            match &self.nodes[child].content {
                Content::Text(text) if !self.keeps_space(element) => {
                    for next in text.chars() {
                        match next {
                            '\u{200b}' | '\u{ad}' => {}
                            _ if next == '\u{a0}' || SPACES.contains(&next) => part(out),
                            _ => out.push(next),
                        }
                    }
                }
                Content::Element(..) => {
                    let is_block = self.tag(child).is_block() && !is_own;
                    if is_block || self.tag(child).lower == "br" {
                        part(out);
                    }
                    if !is_own {
                        self.write_text(child, false, out);
                    }
                    let runs_on =
                        |&next: &NodeId| self.element(next).map_or(self.text(next).is_some(), |tag| !tag.indents());
                    if is_block && children.get(at + 1).is_some_and(runs_on) {
                        part(out);
                    }
                }
                _ => out.push_str(self.text(child).unwrap_or_default()),
            }
        }
    }
}
