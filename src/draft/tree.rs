//! A source's graph with a node for each path in it, which is what drawings and drafts are made from.

use crate::base::text::string_literal;
use crate::model::bgp::Classes;

const LONGEST_EXAMPLE: usize = 30;

/// All that lies at one path. A slot that holds values here and containers there makes two nodes.
#[derive(Clone, Debug)]
pub struct Node {
    pub step: Edge,
    pub count: u64,
    /// How many of the containers above have at least one. It may be too low, but never too high.
    pub holders: u64,
    /// `None` for containers.
    pub values: Option<Values>,
    pub children: Vec<Node>,
    /// How many paths under it are not among those.
    pub left_out: usize,
    /// What names a numbered column.
    pub label: Option<String>,
}

/// The way to a node from the one above.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Edge {
    Top,
    Key(Name),
    /// Keys that are data, such as identifiers.
    AnyKey,
    Column(u64),
    /// A row, or an item of a list.
    Item,
    Element(Name),
    /// What an element holds between its children.
    Text,
    /// One place in several lists that run side by side, which are its children. Only a draft has it.
    Place,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Name {
    /// As in the file, without any namespace.
    pub text: String,
    /// As release 1.0 spells it.
    pub iri: String,
}

#[derive(Clone, Debug, Default)]
pub struct Values {
    pub classes: Classes,
    /// A datatype in `xsd:` that each value can be cast to with nothing lost.
    pub cast: Option<&'static str>,
    pub empty: u64,
    /// Whether it is known that no two are the same.
    pub is_unique: bool,
    /// Whether the engine may give fewer than were counted.
    pub is_doubtful: bool,
    pub examples: Vec<String>,
    /// Of the items of lists, the highest number, and whether a null stands among them.
    /// Of the folded keys of a column, how many there are.
    pub last_slot: u64,
    pub has_null: bool,
}

impl Values {
    /// As in "string (date)" or "string or number".
    pub fn kind(&self) -> String {
        let words = [(Classes::STRING, "string"), (Classes::NUMBER, "number"), (Classes::BOOLEAN, "boolean")];
        let words: Vec<_> = words.iter().filter(|(class, _)| self.classes.intersects(*class)).map(|it| it.1).collect();
        match (words.join(" or "), self.cast) {
            (words, _) if words.is_empty() => "no value".into(),
            (words, Some(cast)) => format!("{words} ({cast})"),
            (words, None) => words,
        }
    }

    /// The examples, cut short, with strings in quotes.
    pub fn shown(&self) -> impl Iterator<Item = String> {
        self.examples.iter().map(|text| {
            let mut short: String = text.chars().take(LONGEST_EXAMPLE).collect();
            short.extend((short.len() < text.len()).then_some('…'));
            if self.classes.intersects(Classes::STRING) { string_literal(&short) } else { short }
        })
    }
}

impl Node {
    /// A container with nothing in it.
    pub fn new(step: Edge, count: u64, holders: u64) -> Self {
        Self { step, count, holders, values: None, children: Vec::new(), left_out: 0, label: None }
    }

    pub fn is_value(&self) -> bool {
        self.values.is_some()
    }

    /// Whether a container above can have several.
    pub fn is_repeated(&self) -> bool {
        matches!(self.step, Edge::Item | Edge::AnyKey | Edge::Place) || self.count > self.holders
    }

    /// Whether it or anything under it is repeated, so that its pattern gives several rows.
    pub fn fans_out(&self) -> bool {
        self.is_repeated() || self.children.iter().any(Node::fans_out)
    }

    /// Whether each of these containers has the child.
    pub fn always_has(&self, child: &Node) -> bool {
        child.holders >= self.count && !child.values.as_ref().is_some_and(|values| values.is_doubtful)
    }

    /// Whether the step to a child also leads to a container where it is a value, or the other way.
    pub fn shares_step(&self, child: &Node) -> bool {
        let is_same = |other: &Node| match (&child.step, &other.step) {
            (Edge::Text | Edge::Item, Edge::Element(_))
            | (Edge::Column(_), Edge::Item)
            | (Edge::Item, Edge::Column(_)) => true,
            (Edge::Key(one), Edge::Key(other)) => one.text == other.text,
            (one, other) => one == other,
        };
        self.children.iter().any(|other| other.is_value() != child.is_value() && is_same(other))
    }

    /// Whether a child is all the text of an element that has no others, and so is in the first slot.
    pub fn is_only_text(&self, child: &Node) -> bool {
        child.step == Edge::Text && !child.is_repeated() && !self.shares_step(child)
    }

    /// Whether any value lies at or under it.
    pub fn has_values(&self) -> bool {
        self.is_value() || self.children.iter().any(|child| self.leads_to_values(child))
    }

    /// The same for a child. The columns of a table with no row count, and a key that is always null does not.
    pub fn leads_to_values(&self, child: &Node) -> bool {
        (child.count > 0 || !child.is_value() || self.count == 0) && child.has_values()
    }

    /// How many paths are left out, at any depth.
    pub fn all_left_out(&self) -> usize {
        self.left_out + self.children.iter().map(Node::all_left_out).sum::<usize>()
    }

    pub fn size(&self) -> usize {
        1 + self.left_out + self.children.iter().map(Node::size).sum::<usize>()
    }

    pub fn depth(&self) -> usize {
        self.children.iter().map(|child| 1 + child.depth()).max().unwrap_or(0)
    }

    pub fn any(&self, is_it: &impl Fn(&Node) -> bool) -> bool {
        is_it(self) || self.children.iter().any(|child| child.any(is_it))
    }
}
