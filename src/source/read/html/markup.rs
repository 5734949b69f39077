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

fn new_line(depth: usize, out: &mut String) {
    const WIDEST_INDENT: usize = 30;
    out.push('\n');
    out.extend(std::iter::repeat_n(' ', depth.min(WIDEST_INDENT)));
}

impl Page<'_> {
    /// Appends the child of an element that has this index.
    pub fn write_markup(&self, parent: NodeId, at: usize, depth: usize, out: &mut String) {
        let node = self.nodes[parent].children[at];
        match &self.nodes[node].content {
            Content::Element(_, attributes) => {
                let (tag, count) = (self.tag(node), self.nodes[node].children.len());
                if self.begins_line(parent, at) && !out.is_empty() {
                    new_line(depth, out);
                }
                out.extend(["<", &tag.name]);
                write_attributes(attributes, out);
                if count == 0 && (tag.layout.contains(Sort::VOID) || tag.is_self_closing) {
                    return out.push_str(if tag.layout.contains(Sort::VOID) { ">" } else { " />" });
                }
                out.push('>');
                for at in 0..count {
                    self.write_markup(node, at, depth + 1, out);
                }
                if count > 0 && tag.indents() && !self.keeps_space(parent) {
                    new_line(depth, out);
                }
                out.extend(["</", &tag.name, ">"]);
            }
            Content::Text(text) if self.keeps_space(parent) => escape(text, false, out),
            Content::Text(text) => self.write_words(text, parent, at, depth, out),
            Content::Data(text) => out.push_str(text),
            Content::CData(text) => out.extend(["<![CDATA[", text, "]]>"]),
            Content::Comment(text) => {
                if self.is_first(parent, at) && self.tag(parent).indents() {
                    new_line(depth, out);
                }
                out.extend(["<!--", text, "-->"]);
            }
        }
    }

    /// A text whose white space does not count.
    fn write_words(&self, text: &str, parent: NodeId, at: usize, depth: usize, out: &mut String) {
        let (tag, siblings) = (self.tag(parent), &self.nodes[parent].children);
        let (previous, next) = (at.checked_sub(1).and_then(|at| self.element(siblings[at])), siblings.get(at + 1));
        let follows_break = previous.is_some_and(|tag| tag.lower == "br");
        let parts_lines = next.is_some_and(|&next| self.is_blank(next) || self.begins_line(parent, at + 1))
            || previous.is_some_and(|tag| tag.is_block())
            || follows_break;
        if parts_lines && is_blank(text) {
            return;
        } else if follows_break || (at == 0 && tag.indents() && !is_blank(text)) {
            new_line(depth, out);
        }
        let trims = tag.is_block() || tag.indents();
        let text = if trims && at == 0 { text.trim_start_matches(SPACES) } else { text };
        let text = if trims && next.is_none() { text.trim_end_matches(SPACES) } else { text };
        let mut is_after_space = false;
        for (index, word) in text.split(SPACES).enumerate() {
            if index > 0 && !is_after_space {
                out.push(' ');
            }
            escape(word, false, out);
            is_after_space = index > 0 && word.is_empty();
        }
    }

    /// Whether nothing but white space comes before a child.
    fn is_first(&self, parent: NodeId, at: usize) -> bool {
        at == 0 || (at == 1 && self.is_blank(self.nodes[parent].children[0]))
    }

    /// Whether a child is an element that is written on a new line.
    fn begins_line(&self, parent: NodeId, at: usize) -> bool {
        let (Some(tag), around) = (self.element(self.nodes[parent].children[at]), self.tag(parent)) else {
            return false;
        };
        let runs_on = around.is_block() && !self.is_first(parent, at) && tag.lower != "br";
        (tag.is_block() || (around.indents() && !runs_on)) && !self.keeps_space(parent)
    }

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
