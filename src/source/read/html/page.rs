//! The tree of a page.

use std::borrow::Cow;

use super::tags::Tag;

/// An index into [`Page::nodes`].
pub type NodeId = usize;
pub const DOCUMENT: NodeId = 0;

/// Its name, and its value unless it has no `=`.
pub type Attribute<'a> = (Cow<'a, str>, Option<Cow<'a, str>>);

pub struct Page<'a> {
    pub nodes: Vec<Node<'a>>,
    pub tags: Vec<Tag>,
}

pub struct Node<'a> {
    pub content: Content<'a>,
    pub parent: Option<NodeId>,
    pub children: Vec<NodeId>,
    pub line: u64,
}

pub enum Content<'a> {
    /// With an index into [`Page::tags`].
    Element(usize, Vec<Attribute<'a>>),
    Text(Cow<'a, str>),
    /// The text of a script or a style.
    Data(Cow<'a, str>),
    CData(&'a str),
    Comment(&'a str),
}

impl<'a> Page<'a> {
    /// `None` if it is no element.
    pub fn element(&self, node: NodeId) -> Option<&Tag> {
        if let Content::Element(tag, _) = self.nodes[node].content { Some(&self.tags[tag]) } else { None }
    }

    /// That of an element, and for any other node that of the document.
    pub fn tag(&self, element: NodeId) -> &Tag {
        self.element(element).unwrap_or(&self.tags[0])
    }

    pub fn attributes(&self, node: NodeId) -> &[Attribute<'a>] {
        if let Content::Element(_, attributes) = &self.nodes[node].content { attributes } else { &[] }
    }

    pub fn attribute(&self, node: NodeId, name: &str) -> Option<&str> {
        let found = self.attributes(node).iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
        found.map(|(_, value)| value.as_deref().unwrap_or_default())
    }

    /// That of a text or a CDATA section.
    pub fn text(&self, node: NodeId) -> Option<&str> {
        match &self.nodes[node].content {
            Content::Text(text) => Some(text),
            Content::CData(text) => Some(text),
            _ => None,
        }
    }

    /// A node and those above it.
    pub fn upward(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| self.nodes[node].parent)
    }

    pub fn child_elements(&self, node: NodeId) -> impl DoubleEndedIterator<Item = NodeId> {
        self.nodes[node].children.iter().copied().filter(|&child| self.element(child).is_some())
    }

    /// An element and all those in it, in the order of the page.
    pub fn downward(&self, element: NodeId) -> impl Iterator<Item = NodeId> {
        let mut pending = vec![element];
        std::iter::from_fn(move || pending.pop().inspect(|&next| pending.extend(self.child_elements(next).rev())))
    }

    /// Puts a node at the end of another, or before one of its children.
    pub fn attach(&mut self, node: NodeId, parent: NodeId, before: Option<NodeId>) {
        if let Some(former) = self.nodes[node].parent.replace(parent) {
            let siblings = &mut self.nodes[former].children;
            if let Some(at) = siblings.iter().rposition(|&sibling| sibling == node) {
                siblings.remove(at);
            }
        }
        let siblings = &mut self.nodes[parent].children;
        let at = before.and_then(|before| siblings.iter().rposition(|&sibling| sibling == before));
        siblings.insert(at.unwrap_or(siblings.len()), node);
    }
}
