//! Makes a tree of the tokens. These are the rules of the HTML standard as jsoup 1.17 applies them, which is not quite
//! as a browser does: it leaves text in a table where it stands, joins no texts, and takes `<div/>` for an empty element.

use compact_str::CompactString;

use super::markup;
use super::page::{Attribute, Content, DOCUMENT, NodeId, Page};
use super::stack::Stack;
use super::tags::{Language, Sort, Tag, is_listed};
use super::tokens::{Token, Tokens, not_read};
use crate::base::budget::Budget;
use crate::base::limits::source::{HTML_NODES, TREE_DEPTH};
use crate::source::fault::Fault;
use crate::source::select::css::SPACES;

/// Where in the page the next token stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Start,
    BeforeHtml,
    BeforeHead,
    Head,
    HeadNoscript,
    AfterHead,
    Body,
    Table,
    Caption,
    Columns,
    Section,
    Row,
    Cell,
    Select,
    SelectInTable,
    Template,
    AfterBody,
    AfterHtml,
}

/// A token, with the name of a tag in lower case. That is empty for any other token.
struct Next<'a> {
    token: Token<'a>,
    name: CompactString,
    sort: Sort,
}

impl Next<'_> {
    fn starts(&self, names: &str) -> bool {
        matches!(self.token, Token::Start(..)) && (names == "*" || is_listed(&self.name, names))
    }

    fn ends(&self, names: &str) -> bool {
        matches!(self.token, Token::End(_)) && (names == "*" || is_listed(&self.name, names))
    }

    fn starts_a(&self, sort: Sort) -> bool {
        self.starts("*") && self.sort.contains(sort)
    }

    fn ends_a(&self, sort: Sort) -> bool {
        self.ends("*") && self.sort.contains(sort)
    }

    fn text(&self) -> Option<&str> {
        match &self.token {
            Token::Text(text) => Some(text),
            Token::CData(text) => Some(text),
            _ => None,
        }
    }

    fn is_blank(&self) -> bool {
        self.text().is_some_and(|text| text.trim_start_matches(SPACES).is_empty())
    }

    fn attributes(&self) -> &[Attribute<'_>] {
        if let Token::Start(_, attributes, _) = &self.token { attributes } else { &[] }
    }
}

type Done = Result<(), Fault>;

pub fn parse(text: &str, budget: Budget) -> Result<Page<'_>, Fault> {
    if text.contains(['\0', '\u{ffff}']) {
        return not_read("a null character");
    }
    let (head, form, pending_end, templates, has_odd_doctype, turns) = Default::default();
    let (tokens, stack, mode) = (Tokens { rest: text }, Stack::new(), Mode::Start);
    let mut builder = Builder { tokens, stack, mode, head, form, pending_end, templates, has_odd_doctype, turns };
    let (mut counted, mut copied) = (0, 0);
    for step in 0.. {
        budget.check_at(step).map_err(|_| Fault::Timeout)?;
        let passed = text.len() - builder.tokens.rest.len();
        builder.stack.line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..passed]).count() as u64;
        counted = passed;
        let next = builder.pending_end.take().map_or_else(|| builder.tokens.next(), |name| Ok(Some(Token::End(name))));
        let Some(token) = next? else { break };
        let known = builder.stack.page.nodes.len();
        builder.take(token)?;
        builder.turns = 0;
        let page = &builder.stack.page;
        copied += (known..page.nodes.len()).map(|node| page.attributes(node).len()).sum::<usize>();
        if builder.stack.open.len() > TREE_DEPTH.most {
            return Err(Fault::TooLarge(&TREE_DEPTH));
        } else if page.nodes.len() + copied > HTML_NODES.most {
            return Err(Fault::TooLarge(&HTML_NODES));
        }
    }
    builder.finish()
}

struct Builder<'a> {
    tokens: Tokens<'a>,
    stack: Stack<'a>,
    mode: Mode,
    head: Option<NodeId>,
    form: Option<NodeId>,
    /// The end tag that a `/>` stands for.
    pending_end: Option<&'a str>,
    /// The mode inside each open template.
    templates: Vec<Mode>,
    has_odd_doctype: bool,
    /// How often the token at hand has been passed on.
    turns: usize,
}

impl<'a> Builder<'a> {
    fn finish(mut self) -> Result<Page<'a>, Fault> {
        match self.mode {
            _ if !self.templates.is_empty() => return not_read("a `<template>` that is never closed"),
            Mode::HeadNoscript => return not_read("a `<noscript>` that is never closed"),
            Mode::Start | Mode::BeforeHtml | Mode::BeforeHead | Mode::Head | Mode::AfterHead => self.end("body")?,
            _ => {}
        }
        // Elements can leave the stack before those inside them, so the tree may be deeper than that was.
        let (page, mut level) = (self.stack.page, vec![DOCUMENT]);
        for _ in 0..=TREE_DEPTH.most {
            level = level.iter().flat_map(|&element| page.child_elements(element)).collect();
        }
        if level.is_empty() { Ok(page) } else { Err(Fault::TooLarge(&TREE_DEPTH)) }
    }

    fn take(&mut self, token: Token<'a>) -> Done {
        let name = match token {
            Token::Start(name, ..) | Token::End(name) => CompactString::from_str_to_lowercase(name),
            _ => CompactString::default(),
        };
        let sort = if name.is_empty() { Sort::empty() } else { self.stack.sort(&name) };
        self.process(Next { token, name, sort })
    }

    fn start(&mut self, name: &'a str) -> Done {
        self.take(Token::Start(name, Vec::new(), false))
    }

    fn end(&mut self, name: &'a str) -> Done {
        self.take(Token::End(name))
    }

    fn process(&mut self, next: Next<'a>) -> Done {
        // Some orders of tags send jsoup round in a circle.
        const MOST_TURNS: usize = 64;
        self.turns += 1;
        if self.turns > MOST_TURNS {
            return not_read(&format!("the tags on line {}", self.stack.line));
        }
        let (tag, is_text) = (self.stack.tag(), next.text().is_some());
        let holds_html = match tag.language {
            Language::Html => return self.apply(self.mode, next),
            Language::Svg => is_listed(&tag.name, "desc foreignObject title"),
            Language::Math if tag.lower == "annotation-xml" && next.starts("*") => {
                return not_read("an element inside `<annotation-xml>`");
            }
            Language::Math => is_listed(&tag.lower, "mi mn mo ms mtext") && !next.starts("mglyph malignmark"),
        };
        let is_styled = |(key, _): &Attribute| is_listed(&key.to_lowercase(), "color face size");
        let is_html = next.starts_a(Sort::NEVER_FOREIGN)
            || (next.starts("font") && next.attributes().iter().any(is_styled))
            || next.ends("br p");
        if is_html || (holds_html && (is_text || next.starts("*"))) {
            return self.apply(self.mode, next);
        } else if next.starts("*") {
            self.insert_foreign(next, tag.language);
        } else if next.ends("*") {
            let is_foreign = |tag: &&Tag| tag.language != Language::Html;
            let inner = self.stack.outward().take_while(is_foreign).position(|tag| tag.lower == next.name);
            let Some(inner) = inner else { return self.apply(self.mode, next) };
            self.stack.open.truncate(self.stack.open.len() - inner - 1);
        } else {
            self.leaf(next, self.stack.current());
        }
        Ok(())
    }

    /// Goes into another mode, and takes the token there.
    fn again(&mut self, mode: Mode, next: Next<'a>) -> Done {
        self.mode = mode;
        self.process(next)
    }

    fn leaf(&mut self, next: Next<'a>, parent: NodeId) {
        let content = match next.token {
            Token::Text(text) if is_listed(&self.stack.page.tag(parent).lower, "script style") => Content::Data(text),
            Token::Text(text) => Content::Text(text),
            Token::CData(text) => Content::CData(text),
            Token::Comment(text) => Content::Comment(text),
            _ => return,
        };
        self.stack.append(content, parent);
    }

    fn mark_self_closing(&mut self, element: NodeId) {
        if let Content::Element(tag, _) = self.stack.page.nodes[element].content {
            self.stack.page.tags[tag].is_self_closing = true;
        }
    }

    fn insert(&mut self, next: Next<'a>) -> NodeId {
        let Token::Start(name, attributes, is_self_closing) = next.token else { return self.stack.current() };
        let element = self.stack.push(name, attributes, Language::Html);
        if is_self_closing {
            self.pending_end = Some(name);
            if !next.sort.intersects(Sort::KNOWN) {
                self.mark_self_closing(element);
            }
        }
        element
    }

    fn insert_void(&mut self, next: Next<'a>) {
        self.insert(next);
        self.pending_end = None;
        self.stack.open.pop();
    }

    fn insert_foreign(&mut self, next: Next<'a>, language: Language) {
        let Token::Start(name, attributes, is_self_closing) = next.token else { return };
        let element = self.stack.push(name, attributes, language);
        if is_self_closing {
            self.mark_self_closing(element);
            self.stack.open.pop();
        }
    }

    /// An element that holds only text, with all of that and its end tag.
    fn insert_raw(&mut self, next: Next<'a>) -> Done {
        let name = next.name.clone();
        let element = self.insert(next);
        if self.pending_end.take().is_none() {
            let text = self.tokens.raw_text(&name)?;
            if !text.is_empty() {
                self.leaf(Next { token: Token::Text(text), name, sort: Sort::empty() }, element);
            }
            self.tokens.next()?;
        }
        self.stack.open.pop();
        Ok(())
    }

    fn enter(&mut self, mode: Mode, next: Next<'a>) {
        self.insert(next);
        self.mode = mode;
    }

    /// Closes the innermost element.
    fn leave(&mut self, mode: Mode) {
        self.stack.open.pop();
        self.mode = mode;
    }

    /// Finds the mode from the open elements.
    fn reset_mode(&mut self) {
        let mode = |tag: &Tag| match tag.lower.as_str() {
            _ if tag.language != Language::Html => None,
            "select" => Some(Mode::Select),
            "td" | "th" => Some(Mode::Cell),
            "tr" => Some(Mode::Row),
            "tbody" | "thead" | "tfoot" => Some(Mode::Section),
            "caption" => Some(Mode::Caption),
            "colgroup" => Some(Mode::Columns),
            "table" => Some(Mode::Table),
            "template" => self.templates.last().copied(),
            "head" => Some(Mode::Head),
            "body" => Some(Mode::Body),
            "html" => Some(Mode::AfterHead),
            _ => None,
        };
        let found = self.stack.outward().find_map(mode);
        self.mode = found.unwrap_or(Mode::Body);
    }

    fn apply(&mut self, mode: Mode, next: Next<'a>) -> Done {
        match (mode, &next.token) {
            (Mode::Start, Token::Doctype(is_sound)) => {
                (self.mode, self.has_odd_doctype) = (Mode::BeforeHtml, !is_sound)
            }
            (_, Token::Doctype(_)) => {}
            (_, Token::Comment(_)) => self.leaf(next, self.stack.current()),
            (Mode::Start | Mode::BeforeHtml | Mode::BeforeHead | Mode::AfterHead, _) => self.around_head(mode, next)?,
            (Mode::Head, _) => self.in_head(next)?,
            (Mode::HeadNoscript, _) => self.in_noscript(next)?,
            (Mode::Body, Token::Start(..)) => self.start_in_body(next)?,
            (Mode::Body, Token::End(_)) => self.end_in_body(next)?,
            (Mode::Body, _) => {
                self.stack.reopen();
                self.leaf(next, self.stack.current());
            }
            (Mode::Table, _) => self.in_table(next)?,
            (Mode::Caption | Mode::Cell, _) => self.in_cell(mode, next)?,
            (Mode::Columns | Mode::Section | Mode::Row, _) => self.in_table_part(mode, next)?,
            (Mode::Select | Mode::SelectInTable, _) => self.in_select(mode, next)?,
            (Mode::Template, _) => self.in_template(next)?,
            (Mode::AfterBody | Mode::AfterHtml, _) => self.after_body(mode, next)?,
        }
        Ok(())
    }

    fn around_head(&mut self, mode: Mode, next: Next<'a>) -> Done {
        match mode {
            _ if next.is_blank() => self.leaf(next, self.stack.current()),
            Mode::Start => self.again(Mode::BeforeHtml, next)?,
            Mode::BeforeHtml if next.starts("html") => self.enter(Mode::BeforeHead, next),
            Mode::BeforeHead if next.starts("head") => {
                self.enter(Mode::Head, next);
                self.head = Some(self.stack.current());
            }
            Mode::AfterHead if next.starts("body") => self.enter(Mode::Body, next),
            Mode::AfterHead if next.starts("head") || next.ends("head") => {}
            Mode::AfterHead if next.starts_a(Sort::OF_HEAD) => {
                let head = self.head.unwrap_or(DOCUMENT);
                self.stack.open.push(head);
                self.in_head(next)?;
                self.stack.remove(head);
            }
            _ if next.starts("html") => self.start_in_body(next)?,
            _ if next.ends("*") && !next.ends("body br head html") => {}
            _ => {
                let implied =
                    [(Mode::BeforeHtml, "html"), (Mode::BeforeHead, "head")].into_iter().find(|it| it.0 == mode);
                self.start(implied.map_or("body", |(_, name)| name))?;
                self.process(next)?;
            }
        }
        Ok(())
    }

    fn in_head(&mut self, next: Next<'a>) -> Done {
        if next.is_blank() {
            self.leaf(next, self.stack.current());
        } else if next.starts("html") {
            self.start_in_body(next)?;
        } else if next.starts_a(Sort::OF_HEAD | Sort::VOID) {
            self.insert_void(next);
        } else if next.starts("template") {
            self.enter(Mode::Template, next);
            self.stack.formatting.push(None);
            self.templates.push(Mode::Template);
        } else if next.starts_a(Sort::OF_HEAD) {
            self.insert_raw(next)?;
        } else if next.starts("noscript") {
            self.enter(Mode::HeadNoscript, next);
        } else if next.ends("head") {
            self.leave(Mode::AfterHead);
        } else if next.ends("template") && self.stack.find("template").is_some() {
            self.stack.close("template");
            self.stack.deactivate_to_mark();
            self.templates.pop();
            self.reset_mode();
        } else if !next.starts("head") && (!next.ends("*") || next.ends("body br html")) {
            self.leave(Mode::AfterHead);
            self.process(next)?;
        }
        Ok(())
    }

    /// In the head, jsoup makes text of what a `<noscript>` should not hold.
    fn in_noscript(&mut self, next: Next<'a>) -> Done {
        let text = match &next.token {
            _ if next.is_blank() || next.starts("html basefont bgsound link meta noframes style") => {
                return self.in_head(next);
            }
            Token::Start(name, attributes, is_self_closing) if !next.starts("head noscript") => {
                let mut text = format!("<{name}{}", if attributes.is_empty() { "" } else { " " });
                markup::write_attributes(attributes, &mut text);
                text + if *is_self_closing { "/>" } else { ">" }
            }
            Token::End(name) if next.ends("br") => format!("</{name}>"),
            Token::Text(text) => text.to_string(),
            Token::CData(text) => format!("<![CDATA[{text}]]>"),
            _ => {
                if next.ends("noscript") {
                    self.leave(Mode::Head);
                }
                return Ok(());
            }
        };
        self.stack.append(Content::Text(text.into()), self.stack.current());
        Ok(())
    }

    fn after_body(&mut self, mode: Mode, next: Next<'a>) -> Done {
        if next.is_blank() {
            let parent = if mode == Mode::AfterBody { self.stack.find("html") } else { None };
            self.leaf(next, parent.unwrap_or(DOCUMENT));
        } else if next.starts("html") {
            self.start_in_body(next)?;
        } else if next.ends("html") && mode == Mode::AfterBody {
            self.mode = Mode::AfterHtml;
        } else {
            self.again(Mode::Body, next)?;
        }
        Ok(())
    }

    fn end_paragraph(&mut self) -> Done {
        if self.stack.in_scope("p", &["button"]) { self.end("p") } else { Ok(()) }
    }

    fn start_in_body(&mut self, next: Next<'a>) -> Done {
        let (name, sort, in_template) = (next.name.clone(), next.sort, !self.templates.is_empty());
        match name.as_str() {
            "frameset" | "isindex" | "plaintext" => return not_read(&format!("`<{name}>`")),
            "html" | "body" => self.add_attributes(next),
            "form" if self.form.is_some() && !in_template => {}
            "form" => {
                if self.stack.in_scope("p", &["button"]) {
                    self.stack.close("p");
                }
                let form = self.insert(next);
                (self.form, self.pending_end) = (if in_template { self.form } else { Some(form) }, None);
            }
            "li" | "dd" | "dt" => {
                let is_like = |tag: &Tag| tag.lower == name || (name != "li" && is_listed(&tag.lower, "dd dt"));
                let ends = |tag: &Tag| tag.sort.contains(Sort::SPECIAL) && !is_listed(&tag.lower, "address div p");
                let searched = if name == "li" { usize::MAX } else { 25 };
                let met = self.stack.outward().take(searched).find(|tag| is_like(tag) || ends(tag));
                if let Some(item) =
                    ["li", "dd", "dt"].into_iter().find(|item| met.is_some_and(|tag| is_like(tag) && tag.lower == item))
                {
                    self.end(item)?;
                }
                self.end_paragraph()?;
                self.insert(next);
            }
            "button" if self.stack.in_scope("button", &[]) => {
                self.end("button")?;
                self.process(next)?;
            }
            "table" if self.has_odd_doctype && self.stack.in_scope("p", &["button"]) => {
                return not_read("a table inside a paragraph, under this `<!DOCTYPE>`");
            }
            "table" => self.end_paragraph().map(|()| self.enter(Mode::Table, next))?,
            "hr" => self.end_paragraph().map(|()| self.insert_void(next))?,
            "image" => {
                let Token::Start(_, attributes, is_self_closing) = next.token else { return Ok(()) };
                self.take(Token::Start("img", attributes, is_self_closing))?;
            }
            "xmp" => {
                self.end_paragraph()?;
                self.stack.reopen();
                self.insert_raw(next)?;
            }
            "textarea" if matches!(next.token, Token::Start(.., true)) => _ = self.insert(next),
            "textarea" | "iframe" | "noembed" => self.insert_raw(next)?,
            "param" | "source" | "track" => self.insert_void(next),
            "rb" | "rtc" | "rp" | "rt" => {
                if self.stack.in_scope("ruby", &[]) {
                    self.stack.imply_ends(if is_listed(&name, "rp rt") { "rtc" } else { "" });
                }
                self.insert(next);
            }
            _ if sort.intersects(Sort::GROUP | Sort::HEADING) => {
                self.end_paragraph()?;
                if sort.contains(Sort::HEADING) && self.stack.tag().sort.contains(Sort::HEADING) {
                    self.stack.open.pop();
                }
                self.insert(next);
                if name == "pre" || name == "listing" {
                    self.tokens.rest = self.tokens.rest.strip_prefix('\n').unwrap_or(self.tokens.rest);
                }
            }
            _ if sort.contains(Sort::OF_HEAD) => self.in_head(next)?,
            _ if sort.contains(Sort::TABLE_PART) || name == "frame" || name == "head" => {}
            _ if !sort.intersects(Sort::KNOWN) => _ = self.insert(next),
            _ => self.start_inline(next)?,
        }
        Ok(())
    }

    /// A second `<html>` or `<body>` gives the first the attributes that it lacks.
    fn add_attributes(&mut self, next: Next<'a>) {
        let (Some(element), Token::Start(_, more, _)) = (self.stack.find(&next.name), next.token) else { return };
        if let Content::Element(_, attributes) = &mut self.stack.page.nodes[element].content
            && self.templates.is_empty()
        {
            for attribute in more {
                if !attributes.iter().any(|(key, _)| key.eq_ignore_ascii_case(&attribute.0)) && attributes.len() < 4096
                {
                    attributes.push((attribute.0, Some(attribute.1.unwrap_or_default())));
                }
            }
        }
    }

    /// An element that goes inside the formatting that is in force.
    fn start_inline(&mut self, next: Next<'a>) -> Done {
        if next.name == "a" && self.stack.active("a").is_some() {
            self.end("a")?;
            if let Some(link) = self.stack.find("a") {
                self.stack.deactivate(link);
                self.stack.remove(link);
            }
        } else if next.starts("option optgroup") && self.stack.tag().is("option") {
            self.end("option")?;
        }
        self.stack.reopen();
        if next.name == "nobr" && self.stack.in_scope("nobr", &[]) {
            self.end("nobr")?;
            self.stack.reopen();
        }
        match next.name.as_str() {
            "svg" => self.insert_foreign(next, Language::Svg),
            "math" => self.insert_foreign(next, Language::Math),
            "area" | "br" | "embed" | "img" | "input" | "keygen" | "wbr" => self.insert_void(next),
            "select" if !matches!(next.token, Token::Start(.., true)) => {
                let in_table =
                    matches!(self.mode, Mode::Table | Mode::Caption | Mode::Section | Mode::Row | Mode::Cell);
                self.enter(if in_table { Mode::SelectInTable } else { Mode::Select }, next);
            }
            _ => {
                let (sort, element) = (next.sort, self.insert(next));
                if sort.contains(Sort::FORMATTING) {
                    self.stack.activate(element, usize::MAX);
                } else if sort.contains(Sort::SCOPE) {
                    self.stack.formatting.push(None);
                }
            }
        }
        Ok(())
    }

    fn end_in_body(&mut self, next: Next<'a>) -> Done {
        let is_heading = |tag: &Tag| tag.sort.contains(Sort::HEADING);
        match next.name.as_str() {
            "template" => self.in_head(next)?,
            "body" if self.stack.in_scope("body", &[]) => self.mode = Mode::AfterBody,
            "html" if self.stack.find("body").is_some() => self.again(Mode::AfterBody, next)?,
            "body" | "html" => {}
            "form" if self.templates.is_empty() => {
                if let Some(form) = self.form.take()
                    && self.stack.in_scope("form", &[])
                {
                    self.stack.imply_ends("");
                    self.stack.remove(form);
                }
            }
            "p" if !self.stack.in_scope("p", &["button"]) => {
                self.start("p")?;
                self.process(next)?;
            }
            "br" => self.start("br")?,
            name if next.sort.contains(Sort::FORMATTING) => self.stack.close_formatting(name),
            _ if next.sort.contains(Sort::HEADING) => {
                if self.stack.reaches(is_heading, |tag| tag.sort.contains(Sort::SCOPE)) {
                    self.stack.pop_through(is_heading);
                }
            }
            name if next.sort.contains(Sort::GROUP)
                || is_listed(name, "li dd dt button form applet marquee object") =>
            {
                if self.stack.in_scope(name, if name == "li" { &["ol", "ul"] } else { &[] }) {
                    self.stack.close(name);
                    if next.sort.contains(Sort::SCOPE) {
                        self.stack.deactivate_to_mark();
                    }
                }
            }
            name => self.stack.close_ordinary(name),
        }
        Ok(())
    }

    fn in_table(&mut self, next: Next<'a>) -> Done {
        let is_hidden = |(key, value): &Attribute| {
            key == "type" && value.as_ref().is_some_and(|it| it.eq_ignore_ascii_case("hidden"))
        };
        if next.is_blank() && self.stack.tag().sort.contains(Sort::FOSTERS) {
            self.leaf(next, self.stack.current());
        } else if next.starts_a(Sort::TABLE_PART) {
            self.stack.pop_to(|tag| tag.is("table"));
            match next.name.as_str() {
                "caption" => {
                    self.stack.formatting.push(None);
                    self.enter(Mode::Caption, next);
                }
                "colgroup" => self.enter(Mode::Columns, next),
                "col" => self.start("colgroup").and_then(|()| self.process(next))?,
                "td" | "th" | "tr" => self.start("tbody").and_then(|()| self.process(next))?,
                _ => self.enter(Mode::Section, next),
            }
        } else if next.name == "table" {
            if self.stack.in_table("table") {
                let before = self.mode;
                self.stack.close("table");
                self.reset_mode();
                match next.starts("*") {
                    true if self.mode == before => _ = self.insert(next),
                    true => self.process(next)?,
                    false => {}
                }
            }
        } else if next.starts("script style") || next.name == "template" {
            self.in_head(next)?;
        } else if next.starts("input") && next.attributes().iter().any(is_hidden) {
            self.insert_void(next);
        } else if next.starts("form") {
            if self.form.is_none() && self.templates.is_empty() {
                self.form = Some(self.stack.page.nodes.len());
                self.insert_void(next);
            }
        } else if !next.ends_a(Sort::TABLE_PART) && !next.ends("body html") {
            self.stack.is_fostering = true;
            self.apply(Mode::Body, next)?;
            self.stack.is_fostering = false;
        }
        Ok(())
    }

    fn in_table_part(&mut self, mode: Mode, next: Next<'a>) -> Done {
        let is_section = |tag: &Tag| tag.sort.contains(Sort::TABLE_SECTION);
        let leaves = next.starts_a(Sort::TABLE_PART) || next.ends("table");
        let ends_section = next.ends_a(Sort::TABLE_SECTION) && self.stack.in_table(&next.name);
        match mode {
            Mode::Columns if next.is_blank() => self.leaf(next, self.stack.current()),
            Mode::Columns if next.starts("col") => self.insert_void(next),
            Mode::Columns if next.starts("html") || next.name == "template" => self.in_head(next)?,
            Mode::Columns if !self.stack.tag().is("colgroup") => {}
            Mode::Columns => {
                self.leave(Mode::Table);
                if !next.ends("colgroup") {
                    self.process(next)?;
                }
            }
            Mode::Section if next.starts("tr") => {
                self.stack.pop_to(is_section);
                self.enter(Mode::Row, next);
            }
            Mode::Section if next.starts("td th") => self.start("tr").and_then(|()| self.process(next))?,
            Mode::Section if leaves || ends_section => {
                if ["tbody", "thead", "tfoot"].iter().any(|name| self.stack.in_table(name)) {
                    self.stack.pop_to(is_section);
                    if !is_section(self.stack.tag()) {
                        return not_read("a table with a `<template>` that is never closed");
                    }
                    self.leave(Mode::Table);
                    if leaves {
                        self.process(next)?;
                    }
                }
            }
            Mode::Row if next.starts("td th") => {
                self.stack.pop_to(|tag| tag.is("tr"));
                self.enter(Mode::Cell, next);
                self.stack.formatting.push(None);
            }
            Mode::Row if leaves || ends_section || next.ends("tr") => {
                if self.stack.in_table("tr") {
                    self.stack.pop_to(|tag| tag.is("tr"));
                    self.leave(Mode::Section);
                    if !next.ends("tr") {
                        self.process(next)?;
                    }
                }
            }
            _ => self.in_table(next)?,
        }
        Ok(())
    }

    /// A caption is much like one.
    fn in_cell(&mut self, mode: Mode, next: Next<'a>) -> Done {
        let (names, after) = if mode == Mode::Cell { ("td th", Mode::Row) } else { ("caption", Mode::Table) };
        let is_own_end = next.ends(names);
        let leaves = next.starts_a(Sort::TABLE_PART)
            || if mode == Mode::Cell {
                next.ends_a(Sort::FOSTERS) && self.stack.in_table(&next.name)
            } else {
                next.ends("table")
            };
        let open = names
            .split(' ')
            .find(|name| (!is_own_end || next.name == name) && (is_own_end || leaves) && self.stack.in_table(name));
        if let Some(name) = open {
            self.stack.close(name);
            self.stack.deactivate_to_mark();
            self.mode = after;
            if leaves {
                self.process(next)?;
            }
        } else if is_own_end && mode == Mode::Cell {
            self.mode = after;
        } else if !leaves && !next.ends_a(Sort::TABLE_PART) && !next.ends("table body html") {
            self.apply(Mode::Body, next)?;
        }
        Ok(())
    }

    fn in_select(&mut self, mode: Mode, next: Next<'a>) -> Done {
        let is_of_table =
            mode == Mode::SelectInTable && is_listed(&next.name, "caption table tbody td tfoot th thead tr");
        if next.text().is_some() {
            self.leaf(next, self.stack.current());
        } else if is_of_table || next.name == "select" || next.starts("input keygen textarea") {
            let holder = self.stack.outward().find(|tag| !is_listed(&tag.lower, "option optgroup"));
            let is_open = holder.is_some_and(|tag| tag.lower == "select");
            if if is_of_table { next.starts("*") || self.stack.in_table(&next.name) } else { is_open } {
                self.stack.close("select");
                self.reset_mode();
                if next.name != "select" {
                    self.process(next)?;
                }
            }
        } else if is_listed(&next.name, "option optgroup") {
            let is_grouped = self.stack.outward().nth(1).is_some_and(|tag| tag.lower == "optgroup");
            if self.stack.tag().is("option") && (!next.ends("optgroup") || is_grouped) {
                self.stack.open.pop();
            }
            if next.name == "optgroup" && self.stack.tag().is("optgroup") {
                self.stack.open.pop();
            }
            self.insert(next);
        } else if next.starts("html script") || next.name == "template" {
            self.in_head(next)?;
        }
        Ok(())
    }

    fn in_template(&mut self, next: Next<'a>) -> Done {
        let mode = match next.name.as_str() {
            "" => return self.apply(Mode::Body, next),
            name if name == "template" || (next.starts_a(Sort::OF_HEAD) && name != "command") => {
                return self.in_head(next);
            }
            _ if next.ends("*") => return Ok(()),
            "col" => Mode::Columns,
            "tr" => Mode::Section,
            "td" | "th" => Mode::Row,
            _ if next.sort.contains(Sort::TABLE_PART) => Mode::Table,
            _ => Mode::Body,
        };
        self.templates.pop();
        self.templates.push(mode);
        self.again(mode, next)
    }
}
