//! The containers and values that the engine makes of a page's elements.

use rustc_hash::FxHashSet;

use super::page::{Content, DOCUMENT, NodeId, Page};
use crate::base::budget::Budget;
use crate::base::limits::source::HTML_NODES;
use crate::base::text::quote;
use crate::base::vocabulary::{DOM, XHTML};
use crate::engine::java;
use crate::source::fault::{Cause, Fault};
use crate::source::select::{self, css::SPACES};
use crate::source::summary::{Name, Open, Recorder, Traits};

pub struct Walk<'a> {
    page: &'a Page<'a>,
    recorder: &'a mut Recorder,
    budget: Budget,
    has_iris: bool,
    visits: usize,
    /// Each that the engine is known to take.
    selectors: FxHashSet<String>,
}

impl<'a> Walk<'a> {
    pub fn new(page: &'a Page, recorder: &'a mut Recorder, budget: Budget, has_iris: bool) -> Self {
        Self { page, recorder, budget, has_iris, visits: 0, selectors: FxHashSet::default() }
    }

    /// A lone match is the root itself.
    pub fn all(&mut self, matches: &[NodeId]) -> Result<(), Fault> {
        for &element in matches {
            for above in self.page.upward(element).skip(1) {
                self.try_classes(above);
            }
        }
        if let [only] = *matches {
            let name = self.name(&self.page.tag(only).name, only, "element");
            let root = self.recorder.root(Some(name), self.page.nodes[only].line);
            return self.fill(only, root);
        }
        let root = self.recorder.root(None, 1);
        (1..).zip(matches).try_for_each(|(number, &element)| self.child(element, root, number))
    }

    /// A prefix counts only where `xmlns:` declares it, on the element or above.
    fn name(&mut self, written: &str, element: NodeId, sort: &str) -> Name {
        let declared = written.trim_end_matches(':').split_once(':').and_then(|(prefix, local)| {
            let mut attributes = self.page.upward(element).flat_map(|above| self.page.attributes(above));
            let (_, namespace) = attributes.find(|(key, _)| key.strip_prefix("xmlns:") == Some(prefix))?;
            let namespace = namespace.as_deref().unwrap_or_default();
            (!local.contains(':')).then(|| (format!("{}#", namespace.strip_suffix('#').unwrap_or(namespace)), local))
        });
        let (namespace, text) = declared.unwrap_or((XHTML.into(), written));
        if !java::is_uri(&namespace, text) && self.recorder.summary.bad_name.is_none() {
            let cause = match element {
                DOCUMENT => "`html.selector` selects the document itself, which stops the engine".into(),
                _ => format!("the {sort} {} makes no IRI, which stops the engine", quote(written)),
            };
            self.recorder.summary.bad_name = Some(self.stop(cause, element));
        }
        Name { text: text.into(), namespace: Some(namespace.into()) }
    }

    /// The engine stops only if it selects the element.
    fn stop(&self, text: String, element: NodeId) -> Fault {
        let cause = Cause { text, is_certain: !self.recorder.summary.is_shuffled };
        Fault::Malformed(cause, None).on_line(self.page.nodes[element].line)
    }

    /// To make an element's IRI, the engine searches for its name and classes as a selector.
    fn try_classes(&mut self, element: NodeId) {
        let is_inner = self.page.nodes[element].parent.is_some_and(|parent| parent != DOCUMENT);
        if !self.has_iris || !is_inner || self.recorder.summary.fault.is_some() {
            return;
        }
        let mut selector = format!(" > {}", self.page.tag(element).name.replace(':', "|"));
        let classes = java::trim(self.page.attribute(element, "class").unwrap_or_default());
        selector.extend(classes.split(SPACES).filter(|class| !class.is_empty()).flat_map(|class| [".", class]));
        if !self.selectors.contains(&selector) && select::obstacle("html.selector", &selector).is_some() {
            let cause = format!("the engine makes an IRI of {} as a selector, and stops on it", quote(&selector[3..]));
            if let Fault::Malformed(cause, _) = self.stop(cause, element) {
                self.recorder.summary.fault = Some(Fault::Malformed(cause, Some(("blank-nodes", "true".into()))));
            }
        }
        self.selectors.insert(selector);
    }

    fn child(&mut self, element: NodeId, parent: Open, number: u64) -> Result<(), Fault> {
        let name = self.name(&self.page.tag(element).name, element, "element");
        let place = self.recorder.item(parent, number);
        let open = self.recorder.element(place, &id(&name), self.page.nodes[element].line, || name.clone());
        self.fill(element, open)
    }

    fn value(&mut self, open: Open, name: Name, text: Option<&str>, line: u64) {
        let place = self.recorder.key(open, &id(&name), || name.clone());
        let sort = if text.is_some() { Traits::empty() } else { Traits::OPAQUE };
        self.recorder.value(place, text.unwrap_or_default(), sort, line);
    }

    fn fill(&mut self, element: NodeId, open: Open) -> Result<(), Fault> {
        let (page, node) = (self.page, &self.page.nodes[element]);
        self.visits += 1;
        self.budget.check_at(self.visits).map_err(|_| Fault::Timeout)?;
        if self.visits > HTML_NODES.most {
            return Err(Fault::TooLarge(&HTML_NODES));
        }
        self.try_classes(element);
        for (key, value) in page.attributes(element) {
            let name = self.name(key, element, "attribute");
            self.value(open, name, Some(value.as_deref().unwrap_or_default()), node.line);
        }
        let mut count = 0;
        for &child in &node.children {
            match &page.nodes[child].content {
                Content::Text(text) if text.trim_start_matches(SPACES).is_empty() => continue,
                Content::Data(text) if java::trim(text).is_empty() => continue,
                Content::Element(..) => self.child(child, open, count + 1)?,
                _ => {
                    // The engine gives text as markup, escaped and indented.
                    let place = self.recorder.item(open, count + 1);
                    self.recorder.value(place, "", Traits::OPAQUE, page.nodes[child].line);
                }
            }
            count += 1;
        }
        if count > 0 {
            let of_dom = |text: &str| Name { text: text.into(), namespace: Some(DOM.into()) };
            self.value(open, of_dom("innerHTML"), None, node.line);
            // That of an element with others in it would cost a pass over all of them.
            let mut text = String::new();
            let is_plain = page.child_elements(element).next().is_none();
            if is_plain {
                page.write_text(element, false, &mut text);
            }
            if !is_plain || !java::trim(&text).is_empty() {
                self.value(open, of_dom("innerText"), is_plain.then(|| java::trim(&text)), node.line);
            }
        }
        Ok(())
    }
}

fn id(name: &Name) -> String {
    format!("{}{}", name.namespace.as_deref().unwrap_or_default(), name.text)
}
