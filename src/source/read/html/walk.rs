//! The containers and values that the engine makes of a page's elements.

use std::borrow::Cow;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::matching::Matcher;
use super::page::{Content, DOCUMENT, NodeId, Page};
use crate::base::limits::source::HTML_NODES;
use crate::base::text::quote;
use crate::base::vocabulary::{DOM, XHTML};
use crate::engine::{Change, keys};
use crate::function::java;
use crate::source::event::{Container, Label, Name, Place, Slot, Value};
use crate::source::fault::{Cause, Fault};
use crate::source::read::charset::{self, Charset};
use crate::source::read::out::{Out, Told};
use crate::source::select::Unparsed;
use crate::source::select::css::{self, SPACES};
use crate::source::traits::Traits;

pub struct Walk<'a, 'o> {
    page: &'a Page<'a>,
    matcher: Matcher<'a>,
    out: &'a mut Out<'o>,
    has_iris: bool,
    /// It keeps the blank nodes of two pages apart.
    salt: u64,
    /// The characters beyond ASCII that the page's charset has, unless it has all. jsoup escapes any other.
    letters: Option<Vec<char>>,
    visits: usize,
    /// Whether a selector matches several children of an element.
    shared: FxHashMap<(NodeId, String), bool>,
    /// Room for a value.
    text: String,
}

impl<'a, 'o> Walk<'a, 'o> {
    pub fn new(
        page: &'a Page,
        matcher: Matcher<'a>,
        out: &'a mut Out<'o>,
        has_iris: bool,
        (text, charset): (&str, &str),
    ) -> Self {
        let letters = match charset::named(charset) {
            Charset::Decodable(encoding) => charset::upper_half(charset, encoding),
            _ => None,
        };
        let (salt, (visits, shared, text)) = (FxBuildHasher.hash_one(text), Default::default());
        Self { page, matcher, out, has_iris, salt, letters, visits, shared, text }
    }

    /// A lone match is the root itself.
    pub fn all(&mut self, matches: &[NodeId]) -> Told {
        if matches.len() > 1 {
            self.out.root("", None, 1)?;
        }
        for (number, &element) in (1..).zip(matches) {
            let mut path = String::new();
            for above in self.page.upward(element).skip(1).collect::<Vec<_>>().into_iter().rev() {
                self.extend(&mut path, above)?;
            }
            self.element(
                element,
                if matches.len() > 1 { Place::Slot(Slot::Number(number)) } else { Place::Root("") },
                &mut path,
            )?;
        }
        if matches.len() > 1 { self.out.close() } else { Ok(()) }
    }

    /// The start and the end of its IRI. A prefix counts only where `xmlns:` declares it, on the element or above.
    fn name(&mut self, written: &'a str, element: NodeId, sort: &str) -> Result<(Cow<'a, str>, Cow<'a, str>), Fault> {
        let declared = written.trim_end_matches(':').split_once(':').and_then(|(prefix, local)| {
            let mut attributes = self.page.upward(element).flat_map(|above| self.page.attributes(above));
            let (_, namespace) = attributes.find(|(key, _)| key.strip_prefix("xmlns:") == Some(prefix))?;
            let namespace = namespace.as_deref().unwrap_or_default();
            (!local.contains(':'))
                .then(|| (format!("{}#", namespace.strip_suffix('#').unwrap_or(namespace)).into(), local))
        });
        let (namespace, text): (Cow<str>, _) = declared.unwrap_or((XHTML.into(), written));
        let is_encoded = self.out.is_exact() && !keys::is_plain(text) && self.out.has(Change::HtmlNamesEncoded);
        let text: Cow<str> = if is_encoded { keys::escape(text, 1).into() } else { text.into() };
        if !java::is_uri(&namespace, &text) && self.out.notes.bad_name.is_none() {
            let cause = match element {
                DOCUMENT => "`html.selector` selects the document itself, which stops the engine".into(),
                _ => format!("the {sort} {} makes no IRI, which stops the engine", quote(written)),
            };
            let fault = self.stop(cause, None, element);
            if self.out.is_exact() {
                return Err(fault);
            }
            self.out.notes.bad_name = Some(fault);
        }
        Ok((namespace, text))
    }

    /// The engine stops only if it selects the element.
    fn stop(&self, text: String, mend: Option<(&'static str, String)>, element: NodeId) -> Fault {
        Fault::Malformed(Cause { text, is_certain: !self.out.notes.is_shuffled }, mend)
            .on_line(self.page.nodes[element].line)
    }

    /// Adds an element to the path in the IRI of its parent. That is its name and its classes, and its position if the
    /// engine finds others by them as a selector.
    fn extend(&mut self, path: &mut String, element: NodeId) -> Told {
        let (Some(parent), true) = (self.page.nodes[element].parent, self.has_iris) else { return Ok(()) };
        let (mut step, mut seen) = (self.page.tag(element).name.replace(':', "|"), FxHashSet::default());
        let classes = java::trim(self.page.attribute(element, "class").unwrap_or_default()).split(SPACES);
        step.extend(classes.filter(|class| !class.is_empty() && seen.insert(*class)).flat_map(|class| [".", class]));
        path.extend(["/", &step]);
        let key = (if self.out.is_exact() { parent } else { DOCUMENT }, step);
        if parent != DOCUMENT && !self.shared.contains_key(&key) {
            let count = match css::parse(&format!(" > {}", key.1)) {
                Err(Unparsed::Stops(_)) => {
                    let cause = format!("the engine makes an IRI of {} as a selector, and stops on it", quote(&key.1));
                    self.out.stops(self.stop(cause, Some(("blank-nodes", "true".into())), element)).map(|()| 0)?
                }
                Ok(selector) if self.out.is_exact() => self.matcher.select(&selector, parent)?.len(),
                _ => self.out.approximates("so many classes").map(|()| 0)?,
            };
            if self.matcher.is_unsure || key.1.contains(":nth-child") {
                self.out.approximates("such a class")?;
            }
            self.shared.insert(key.clone(), count > 1);
        }
        if self.shared.get(&key) == Some(&true) {
            *path += &format!(":{}", self.matcher.position(element));
        }
        Ok(())
    }

    fn element(&mut self, element: NodeId, place: Place, path: &mut String) -> Told {
        let (page, line, outer) = (self.page, self.page.nodes[element].line, path.len());
        self.visits += 1;
        self.out.check_time(self.visits)?;
        if self.visits > HTML_NODES.most {
            return Err(Fault::TooLarge(&HTML_NODES));
        }
        self.extend(path, element)?;
        let (namespace, text) = self.name(&page.tag(element).name, element, "element")?;
        if element == DOCUMENT {
            self.out.approximates("a selector that selects the document itself")?;
        }
        let (class, salt) = (Some(Name { namespace: Some(&namespace), ..Name::plain(&text) }), self.salt);
        let (named, blank) = (format_args!("{path}"), format_args!("{salt:x}-{element}"));
        let text = if place == Place::Root("") {
            format_args!("")
        } else if self.has_iris {
            named
        } else {
            blank
        };
        self.out.open(&Container { place, class, label: Label { text, is_whole: true }, line })?;
        for (key, value) in page.attributes(element) {
            let (namespace, text) = self.name(key, element, "attribute")?;
            let slot = Slot::Key(Name { namespace: Some(&namespace), ..Name::plain(&text) });
            self.out.value(slot, Value::string(value.as_deref().unwrap_or_default()), line)?;
        }
        let mut count = 0;
        for (at, &child) in page.nodes[element].children.iter().enumerate() {
            let slot = Slot::Number(count + 1);
            match &page.nodes[child].content {
                Content::Text(_) if page.is_blank(child) => continue,
                Content::Data(text) if java::trim(text).is_empty() => continue,
                Content::Element(..) => self.element(child, Place::Slot(slot), path)?,
                _ => self.markup(slot, element, Some(at))?,
            }
            count += 1;
        }
        if count > 0 {
            self.inner(element)?;
        }
        path.truncate(outer);
        self.out.close()
    }

    /// The engine gives a child that is no element as markup, escaped and indented, and so it does all the children.
    fn markup(&mut self, slot: Slot, element: NodeId, child: Option<usize>) -> Told {
        let children = &self.page.nodes[element].children;
        let line = self.page.nodes[child.map_or(element, |at| children[at])].line;
        if !self.out.is_exact() || !self.out.is_heard() {
            return self.out.value(slot, Value { traits: Traits::OPAQUE, ..Value::string("") }, line);
        }
        self.text.clear();
        for at in child.map_or(0..children.len(), |at| at..at + 1) {
            self.page.write_markup(element, at, 0, &mut self.text);
        }
        let is_foreign = |letters: &Vec<char>, c: char| !c.is_ascii() && (c == '\u{fffd}' || !letters.contains(&c));
        if self.letters.as_ref().is_some_and(|letters| self.text.contains(|c| is_foreign(letters, c))) {
            self.out.approximates("a character that the page's charset lacks")?;
        }
        self.out.value(slot, Value::string(if child.is_some() { &self.text } else { java::trim(&self.text) }), line)
    }

    /// `innerHTML` and `innerText`
    fn inner(&mut self, element: NodeId) -> Told {
        let [markup, text] = ["innerHTML", "innerText"].map(|name| Name { namespace: Some(DOM), ..Name::plain(name) });
        if self.out.wants(markup) {
            self.markup(Slot::Key(markup), element, None)?;
        }
        let line = self.page.nodes[element].line;
        if !self.out.wants(text) {
            return Ok(());
        } else if !self.out.is_exact() && self.page.child_elements(element).next().is_some() {
            // It would cost a pass over all of them.
            return self.out.value(Slot::Key(text), Value { traits: Traits::OPAQUE, ..Value::string("") }, line);
        }
        self.text.clear();
        self.page.write_text(element, false, &mut self.text);
        match java::trim(&self.text) {
            "" => Ok(()),
            plain => self.out.value(Slot::Key(text), Value::string(plain), line),
        }
    }
}
