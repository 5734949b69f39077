//! A source's graph with a node for each path in it, which is what drawings and drafts are made from.

use crate::base::text::string_literal;
use crate::base::vocabulary::DOM;
use crate::model::bgp::Classes;
use crate::source::summary::Census;

const LONGEST_EXAMPLE: usize = 30;

/// All that lies at one path. A slot that holds values here and containers there makes two nodes.
#[derive(Clone, Debug)]
pub struct Node {
    /// Its number in the whole tree, which it keeps in any part.
    pub id: usize,
    pub step: Edge,
    pub count: u64,
    /// How many of the containers above have at least one. It may be too low, but never too high.
    pub holders: u64,
    /// `None` for containers.
    pub values: Option<Values>,
    pub children: Vec<Node>,
    /// How many paths under it are not among those.
    pub left_out: usize,
    /// The steps of the children that were cut. A pattern still has to tell the others from them.
    pub unread: Vec<Node>,
    /// Whether it is only the way to the part that was asked for.
    pub is_way: bool,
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
    /// Whether all are numbers, and some are not whole.
    pub has_fractions: bool,
    /// It gives `distinct`, once the tree is complete.
    pub census: Census,
    pub distinct: Distinct,
    /// Whether the engine may give fewer than were counted.
    pub is_doubtful: bool,
    pub examples: Vec<String>,
    /// Of the items of lists, the highest number, and whether a null stands among them.
    /// Of the folded keys of a column, how many there are.
    pub last_slot: u64,
    pub has_null: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Distinct {
    /// How many of the values differ in their text.
    pub count: u64,
    /// If not, there may be more.
    pub is_exact: bool,
    /// Whether each record has one, and all were seen to differ.
    pub is_key: bool,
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
        let (id, values, children, left_out, unread, is_way, label) = Default::default();
        Self { id, step, count, holders, values, children, left_out, unread, is_way, label }
    }

    /// Gives it and all under it their ids, from `next` on.
    pub fn number(&mut self, next: &mut usize) {
        self.id = *next;
        *next += 1;
        for child in &mut self.children {
            child.number(next);
        }
    }

    /// What is kept of it among [`Node::unread`].
    pub fn stub(&self) -> Self {
        Self { values: self.is_value().then(Values::default), ..Self::new(self.step.clone(), 0, 0) }
    }

    /// Cuts some children, and gives how many more paths are left out for that.
    pub fn set_aside(&mut self, mut is_cut: impl FnMut(&Node) -> bool) -> usize {
        let cut: Vec<_> = self.children.extract_if(.., |child| is_cut(child)).collect();
        self.unread.extend(cut.iter().map(Node::stub));
        let size: usize = cut.iter().map(Node::size).sum();
        self.left_out += size;
        size - cut.iter().map(Node::all_left_out).sum::<usize>()
    }

    /// Its children in the file, whether or not they are read.
    pub fn all_children(&self) -> impl Iterator<Item = &Node> {
        self.children.iter().chain(&self.unread)
    }

    /// That of its key, its element or its column.
    pub fn name(&self) -> Option<&str> {
        match &self.step {
            Edge::Key(name) | Edge::Element(name) => Some(&name.text),
            _ => self.label.as_deref(),
        }
    }

    /// Whether it is what an element says.
    pub fn is_text(&self) -> bool {
        self.step == Edge::Text || matches!(&self.step, Edge::Key(key) if key.iri.starts_with(DOM))
    }

    /// Its step in a path, if it takes one.
    pub fn level_name(&self) -> Option<String> {
        match (&self.step, self.name()) {
            (Edge::Column(number), None) => Some(number.to_string()),
            (_, name) => name.filter(|_| self.is_level()).map(String::from),
        }
    }

    /// Whether it is one value, or an element with nothing but its text.
    pub fn is_flat(&self) -> bool {
        self.is_value() || (!self.children.is_empty() && self.children.iter().all(Node::is_text))
    }

    /// Whether a path has to name it. Items, folded keys and texts go without saying.
    pub fn is_level(&self) -> bool {
        matches!(self.step, Edge::Key(_) | Edge::Element(_) | Edge::Column(_)) && !self.is_text()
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
        self.all_children().any(|other| other.is_value() != child.is_value() && is_same(other))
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
