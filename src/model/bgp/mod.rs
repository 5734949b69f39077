//! What a query says, free of syntax: nodes, and statements about them.
//!
//! A pattern is a list of statements in a [`Store`], so patterns and cores share their parts.

mod classes;

use std::sync::Arc;

use compact_str::CompactString;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use spargebra::term::Literal;

pub use self::classes::Classes;
use crate::base::text::Span;
use crate::base::vocabulary::{FX_ROOT, FX_ROOT_CLASS, abbreviate};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StatementId(u32);

impl StatementId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Iri(Arc<str>),
    Literal(Arc<Literal>),
}

#[derive(Debug)]
pub struct Node {
    /// `None` for all that may be any term: variables, blank nodes and placeholders.
    pub constant: Option<Constant>,
    /// As the user wrote it.
    pub label: CompactString,
    pub classes: Classes,
    /// Made up for a property path. Solutions neither show it nor count it.
    pub is_hidden: bool,
    /// The node that some release of the engine takes this one for. Most often itself.
    pub on_engine: NodeId,
}

impl Node {
    pub fn iri(&self) -> Option<&str> {
        match &self.constant {
            Some(Constant::Iri(iri)) => Some(iri),
            _ => None,
        }
    }

    pub fn literal(&self) -> Option<&Literal> {
        match &self.constant {
            Some(Constant::Literal(literal)) => Some(literal),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fact {
    Triple([NodeId; 3]),
    /// The second node is reached from the first in one step or more.
    Above(NodeId, NodeId),
    Is(NodeId, Classes),
    Same(NodeId, NodeId),
}

impl Fact {
    /// Its nodes, of which some may repeat.
    pub fn nodes(&self) -> [NodeId; 3] {
        match *self {
            Fact::Triple(nodes) => nodes,
            Fact::Above(a, b) | Fact::Same(a, b) => [a, b, b],
            Fact::Is(node, _) => [node; 3],
        }
    }
}

/// Nearly every statement has one.
pub type Facts = SmallVec<[Fact; 1]>;

/// A triple, a property path, a filter, a BIND or a VALUES column: the unit that a core is made of.
#[derive(Debug, Default)]
pub struct Statement {
    /// What holds in every match.
    pub facts: Facts,
    /// Enough for a match, where `facts` are not. A witness is built from it.
    pub example: Option<Facts>,
    /// As the user wrote it. `None` for a triple that reads as the labels of its nodes.
    pub text: Option<String>,
    pub span: Span,
    /// Where the subject, the predicate and the object are, if it is a triple or a path.
    pub terms: Option<[Span; 3]>,
}

impl Statement {
    pub fn triples(&self) -> impl DoubleEndedIterator<Item = [NodeId; 3]> {
        self.facts.iter().filter_map(|fact| match fact {
            Fact::Triple(triple) => Some(*triple),
            _ => None,
        })
    }
}

#[derive(Debug, Default)]
pub struct Store {
    nodes: Vec<Node>,
    statements: Vec<Statement>,
    constants: FxHashMap<Constant, NodeId>,
    by_value: FxHashMap<(u16, u64), NodeId>,
}

impl Store {
    pub fn for_triples(count: usize) -> Self {
        Self { nodes: Vec::with_capacity(3 * count), statements: Vec::with_capacity(count), ..Self::default() }
    }

    /// How many statements it has.
    pub fn len(&self) -> usize {
        self.statements.len()
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }

    pub fn statement(&self, id: StatementId) -> &Statement {
        &self.statements[id.index()]
    }

    pub fn text(&self, id: StatementId) -> String {
        let statement = self.statement(id);
        let labels = || statement.triples().flatten().map(|node| self.node(node).label.as_str()).collect::<Vec<_>>();
        statement.text.clone().unwrap_or_else(|| labels().join(" "))
    }

    pub fn say(&mut self, statement: Statement) -> StatementId {
        self.statements.push(statement);
        StatementId(self.statements.len() as u32 - 1)
    }

    pub fn variable(&mut self, label: CompactString, classes: Classes) -> NodeId {
        self.push(None, label, classes, false)
    }

    pub fn hidden(&mut self, label: &str, classes: Classes) -> NodeId {
        self.push(None, label.into(), classes, true)
    }

    pub fn constant(&mut self, constant: Constant, label: impl FnOnce() -> CompactString) -> NodeId {
        if let Some(&known) = self.constants.get(&constant) {
            return known;
        }
        let classes = match &constant {
            Constant::Iri(iri) => Classes::of_iri(iri),
            Constant::Literal(literal) => Classes::of_literal(literal),
        };
        let id = self.push(Some(constant.clone()), label(), classes, false);
        self.nodes[id.0 as usize].on_engine = self.on_engine(&constant, classes).unwrap_or(id);
        self.constants.insert(constant, id);
        id
    }

    /// `fx:Root` is `fx:root` (`root-spelling`), and some of Jena's graphs match literals by value (`number-terms`).
    fn on_engine(&mut self, constant: &Constant, classes: Classes) -> Option<NodeId> {
        let value = match constant {
            Constant::Iri(iri) if **iri == *FX_ROOT_CLASS => {
                return Some(self.constant(Constant::Iri(FX_ROOT.into()), || abbreviate(FX_ROOT).into()));
            }
            Constant::Literal(literal) if classes == Classes::BOOLEAN => {
                f64::from(matches!(literal.value(), "true" | "1"))
            }
            // Adding zero turns -0 into 0.
            Constant::Literal(literal) if classes == Classes::NUMBER => {
                literal.value().trim().parse::<f64>().ok()? + 0.0
            }
            _ => return None,
        };
        let newest = NodeId(self.nodes.len() as u32 - 1);
        Some(*self.by_value.entry((classes.bits(), value.to_bits())).or_insert(newest))
    }

    fn push(&mut self, constant: Option<Constant>, label: CompactString, classes: Classes, is_hidden: bool) -> NodeId {
        let id = NodeId(self.nodes.len() as u32);
        self.nodes.push(Node { constant, label, classes, is_hidden, on_engine: id });
        id
    }
}
