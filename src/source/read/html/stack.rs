//! A page while it is built: the elements that are open, and those of formatting that wait to be opened again.

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::page::{Attribute, Content, DOCUMENT, Node, NodeId, Page};
use super::tags::{Language, Sort, Tag};

/// How far back jsoup looks among the open elements, and among those of formatting.
const SCOPE_SEARCHED: usize = 101;
const FORMATTING_SEARCHED: usize = 12;
const ADOPTION_SEARCHED: usize = 64;

pub struct Stack<'a> {
    pub page: Page<'a>,
    pub open: Vec<NodeId>,
    /// `None` marks the start of a cell or the like, which nothing before it reaches into.
    pub formatting: Vec<Option<NodeId>>,
    /// Whether an element that is put into a table goes before it.
    pub is_fostering: bool,
    pub line: u64,
    /// The tag that each name, as written, last had.
    tags: FxHashMap<&'a str, usize>,
    sorts: FxHashMap<CompactString, Sort>,
}

impl<'a> Stack<'a> {
    pub fn new() -> Self {
        let document = Node { content: Content::Element(0, Vec::new()), parent: None, children: Vec::new(), line: 1 };
        let tag = Tag::new("#root", "#root", Sort::empty(), Language::Html);
        let (open, formatting, tags, sorts) = Default::default();
        let page = Page { nodes: vec![document], tags: vec![tag] };
        Self { page, open, formatting, is_fostering: false, line: 1, tags, sorts }
    }

    pub fn sort(&mut self, lower: &str) -> Sort {
        self.sorts.get(lower).copied().unwrap_or_else(|| *self.sorts.entry(lower.into()).or_insert(Sort::of(lower)))
    }

    pub fn current(&self) -> NodeId {
        self.open.last().copied().unwrap_or(DOCUMENT)
    }

    pub fn tag(&self) -> &Tag {
        self.page.tag(self.current())
    }

    /// The tags of the open elements, from the innermost out.
    pub fn outward(&self) -> impl Iterator<Item = &Tag> {
        self.open.iter().rev().map(|&element| self.page.tag(element))
    }

    pub fn find(&self, name: &str) -> Option<NodeId> {
        self.open.iter().rev().copied().find(|&element| self.page.tag(element).is(name))
    }

    fn add(&mut self, content: Content<'a>) -> NodeId {
        self.page.nodes.push(Node { content, parent: None, children: Vec::new(), line: self.line });
        self.page.nodes.len() - 1
    }

    pub fn append(&mut self, content: Content<'a>, parent: NodeId) {
        let node = self.add(content);
        self.page.attach(node, parent, None);
    }

    pub fn push(&mut self, written: &'a str, mut attributes: Vec<Attribute<'a>>, language: Language) -> NodeId {
        let known = self.tags.get(written).copied().filter(|&tag| self.page.tags[tag].language == language);
        let tag = known.unwrap_or_else(|| {
            let lower = written.to_lowercase();
            let sort = self.sort(&lower);
            self.page.tags.push(Tag::new(written, &lower, sort, language));
            *self.tags.entry(written).insert_entry(self.page.tags.len() - 1).get()
        });
        let mut kept = 0;
        for at in 0..attributes.len() {
            if language == Language::Html && attributes[at].0.contains(char::is_uppercase) {
                attributes[at].0 = attributes[at].0.to_lowercase().into();
            }
            if !attributes[..kept].iter().any(|(key, _)| key.eq_ignore_ascii_case(&attributes[at].0)) {
                attributes.swap(kept, at);
                kept += 1;
            }
        }
        attributes.truncate(kept);
        self.push_content(Content::Element(tag, attributes))
    }

    fn push_content(&mut self, content: Content<'a>) -> NodeId {
        let element = self.add(content);
        self.put(element, self.current(), self.is_fostering);
        self.open.push(element);
        element
    }

    fn put(&mut self, node: NodeId, parent: NodeId, may_foster: bool) {
        if !may_foster || !self.page.tag(parent).sort.contains(Sort::FOSTERS) {
            return self.page.attach(node, parent, None);
        }
        let table = self.find("table");
        let around = table.and_then(|table| self.page.nodes[table].parent).or(self.open.first().copied());
        self.page.attach(node, around.unwrap_or(DOCUMENT), table);
    }

    /// Whether an element that is `wanted` is open, with none that `ends` the search inside it.
    pub fn reaches(&self, wanted: impl Fn(&Tag) -> bool, ends: impl Fn(&Tag) -> bool) -> bool {
        let mut tags = self.outward().take(SCOPE_SEARCHED).filter(|tag| tag.language == Language::Html);
        tags.find(|tag| wanted(tag) || ends(tag)).is_some_and(wanted)
    }

    /// `others` end the search besides the usual ones.
    pub fn in_scope(&self, name: &str, others: &[&str]) -> bool {
        self.reaches(|tag| tag.lower == name, |tag| tag.sort.contains(Sort::SCOPE) || others.contains(&&*tag.lower))
    }

    pub fn in_table(&self, name: &str) -> bool {
        self.reaches(|tag| tag.lower == name, |tag| tag.lower == "table" || tag.lower == "html")
    }

    /// Closes the innermost element of HTML that is `wanted`, and all inside it.
    pub fn pop_through(&mut self, wanted: impl Fn(&Tag) -> bool) {
        let is_wanted = |tag: &Tag| tag.language == Language::Html && wanted(tag);
        while self.open.pop().is_some_and(|element| !is_wanted(self.page.tag(element))) {}
    }

    pub fn close(&mut self, name: &str) {
        self.pop_through(|tag| tag.lower == name);
    }

    /// Closes all inside the innermost element that is `wanted`.
    pub fn pop_to(&mut self, wanted: impl Fn(&Tag) -> bool) {
        let stays = |tag: &Tag| tag.language == Language::Html && (wanted(tag) || tag.is("html") || tag.is("template"));
        while !stays(self.tag()) && self.open.pop().is_some() {}
    }

    /// Closes the elements that need no end tag.
    pub fn imply_ends(&mut self, but: &str) {
        while self.tag().sort.contains(Sort::IMPLIED_END) && !self.tag().is(but) {
            self.open.pop();
        }
    }

    /// What an end tag with no rule of its own does.
    pub fn close_ordinary(&mut self, name: &str) {
        let met = self.outward().find(|tag| tag.lower == name || tag.sort.contains(Sort::SPECIAL));
        if met.is_some_and(|tag| tag.lower == name) && self.find(name).is_some() {
            self.close(name);
        }
    }

    pub fn remove(&mut self, element: NodeId) {
        self.open.retain(|&other| other != element);
    }

    /// The last formatting element of this name that nothing has ended for good.
    pub fn active(&self, name: &str) -> Option<NodeId> {
        self.formatting.iter().rev().map_while(|entry| *entry).find(|&element| self.page.tag(element).lower == name)
    }

    fn position(&self, element: NodeId) -> Option<usize> {
        self.formatting.iter().rposition(|entry| *entry == Some(element))
    }

    pub fn deactivate(&mut self, element: NodeId) {
        if let Some(at) = self.position(element) {
            self.formatting.remove(at);
        }
    }

    /// No more than three that are alike are kept.
    pub fn activate(&mut self, element: NodeId, at: usize) {
        let (page, own) = (&self.page, self.page.attributes(element));
        let is_alike = |&other: &NodeId| {
            let others = page.attributes(other);
            page.tag(other).lower == page.tag(element).lower
                && others.len() == own.len()
                && (others == own || others.iter().all(|attribute| own.contains(attribute)))
        };
        let recent = self.formatting.iter().rev().take(FORMATTING_SEARCHED + 1).map_while(|entry| *entry);
        if let Some(third) = recent.filter(is_alike).nth(2) {
            self.deactivate(third);
        }
        self.formatting.insert(at.min(self.formatting.len()), Some(element));
    }

    pub fn deactivate_to_mark(&mut self) {
        while self.formatting.pop().flatten().is_some() {}
    }

    fn copy(&self, element: NodeId, has_attributes: bool) -> Content<'a> {
        match &self.page.nodes[element].content {
            Content::Element(tag, attributes) if has_attributes => Content::Element(*tag, attributes.clone()),
            Content::Element(tag, _) => Content::Element(*tag, Vec::new()),
            _ => Content::Comment(""),
        }
    }

    /// Opens again the formatting elements that others have closed.
    pub fn reopen(&mut self) {
        let recent = self.formatting.iter().rev().take(FORMATTING_SEARCHED).map_while(|entry| *entry);
        let closed = recent.take_while(|element| !self.open.contains(element)).count();
        for at in self.formatting.len() - closed..self.formatting.len() {
            self.formatting[at] = self.formatting[at].map(|element| self.push_content(self.copy(element, true)));
        }
    }

    /// The end tag of a formatting element. A block that is open inside it moves out, and takes a copy of it along.
    pub fn close_formatting(&mut self, name: &str) {
        for _ in 0..8 {
            let Some(element) = self.active(name) else { return self.close_ordinary(name) };
            let Some(at) = self.open.iter().position(|&open| open == element) else { return self.deactivate(element) };
            if !self.in_scope(name, &[]) {
                return;
            }
            let mut inner = self.open.iter().copied().take(ADOPTION_SEARCHED).skip(at + 1);
            let Some(block) = inner.find(|&open| at > 0 && self.page.tag(open).sort.contains(Sort::SPECIAL)) else {
                self.close(name);
                return self.deactivate(element);
            };
            let (around, mut bookmark) = (self.open[at - 1], self.position(element));
            let moved = self.wrap(block, element, &mut bookmark);
            self.put(moved, around, true);
            let mut copy = self.copy(element, true);
            if let Content::Element(_, attributes) = &mut copy {
                for (_, value) in attributes {
                    value.get_or_insert_default();
                }
            }
            let copy = self.add(copy);
            for child in std::mem::take(&mut self.page.nodes[block].children) {
                self.page.attach(child, copy, None);
            }
            self.page.attach(copy, block, None);
            self.deactivate(element);
            self.activate(copy, bookmark.unwrap_or(usize::MAX));
            self.remove(element);
            let after = self.open.iter().position(|&open| open == block).map_or(self.open.len(), |at| at + 1);
            self.open.insert(after, copy);
        }
    }

    /// Puts a block into bare copies of the formatting elements that stand between it and `outer`.
    fn wrap(&mut self, block: NodeId, outer: NodeId, bookmark: &mut Option<usize>) -> NodeId {
        let (mut moved, mut at) = (block, self.open.iter().position(|&open| open == block).unwrap_or(0));
        for _ in 0..3 {
            at = at.saturating_sub(1);
            let between = self.open[at];
            if between == outer {
                break;
            }
            // Where a browser would go on past any other element, jsoup stops.
            let Some(entry) = self.position(between) else {
                self.remove(between);
                break;
            };
            let copy = self.add(self.copy(between, false));
            (self.formatting[entry], self.open[at]) = (Some(copy), copy);
            if moved == block {
                *bookmark = Some(entry + 1);
            }
            self.page.attach(moved, copy, None);
            moved = copy;
        }
        moved
    }
}
