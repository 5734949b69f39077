//! What is kept of a query's structure: the order of its steps, and what each can see.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::blocks::Block;
use crate::base::gap::Gap;
use crate::base::text::Span;
use crate::engine::profile::Theories;
use crate::model::bgp::{NodeId, StatementId, Store};
use crate::syntax::ast::{Bind, Expression, Select, Values};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PartKind {
    Where,
    Optional,
    Branch,
    Minus,
    NotExists,
    Exists,
    /// It gives a row even when it matches nothing: an aggregate, or a block that may be bypassed.
    Apart,
}

/// The default graph of a block, or one that it names. Triples of two graphs are never merged.
pub struct Graph {
    pub block: usize,
    pub theories: Arc<Theories>,
}

#[derive(Clone, Copy)]
pub struct Conjunct {
    pub statement: StatementId,
    /// The graph that it is written in.
    pub graph: usize,
    /// False for a filter, a BIND or VALUES, which speak of terms and so hold in every graph.
    pub is_triple: bool,
}

/// A triple or a property path.
pub struct Matched {
    pub conjunct: Conjunct,
    /// Its variables, each with where it is written.
    pub binds: SmallVec<[(NodeId, Span); 3]>,
    /// For a path with `|`, statements of which one has to hold.
    pub ways: Vec<StatementId>,
}

pub enum Op<'q> {
    Triples(Vec<Matched>),
    /// The variables of what is not understood, such as a property function.
    MayBind(Vec<(NodeId, Span)>),
    /// One operand of a filter's `&&`.
    Filter(Conjunct, &'q Expression),
    Bind(Conjunct, &'q Bind),
    /// With a statement for each column.
    Values(Vec<Conjunct>, &'q Values),
    /// This block is entered.
    Enters(usize),
    Group(Scope<'q>),
    /// It gives its statements to the group around it, but sees none of that group's.
    Subquery(Box<Selection<'q>>),
    /// Something that the rest does not depend on, or only in that one of several must match.
    Aside {
        kind: PartKind,
        is_required: bool,
        bodies: Vec<Body<'q>>,
    },
}

impl Op<'_> {
    pub fn conjuncts(&self) -> SmallVec<[Conjunct; 4]> {
        match self {
            Op::Triples(triples) => triples.iter().map(|triple| triple.conjunct).collect(),
            Op::Filter(one, _) | Op::Bind(one, _) => [*one].into_iter().collect(),
            Op::Values(columns, _) => columns[..].into(),
            _ => SmallVec::new(),
        }
    }
}

pub struct Body<'q> {
    /// Parts are numbered as they open. The WHERE clause is 0.
    pub part: usize,
    /// Its keyword, or its opening brace.
    pub span: Span,
    /// All of its text.
    pub extent: Span,
    pub scope: Scope<'q>,
    /// For a MINUS, what stands for it in a core.
    pub conjunct: Option<Conjunct>,
}

#[derive(Default)]
pub struct Scope<'q> {
    pub ops: Vec<Op<'q>>,
    /// A filter applies to its whole group, wherever it is written.
    pub filters: Vec<Op<'q>>,
    /// Whether variables from outside may be bound in it.
    pub is_open: bool,
    /// Whether it gives an empty row when it fails, as SERVICE SILENT does.
    pub is_silent: bool,
}

/// A WHERE clause and what is made of its rows.
pub struct Selection<'q> {
    pub select: &'q Select,
    pub body: Scope<'q>,
    /// The EXISTS outside the WHERE clause. Grouping hides variables from them, so they stand apart.
    pub tests: Scope<'q>,
    pub having: Vec<(Conjunct, &'q Expression)>,
    /// Each variable that it lets through, as it is inside and outside.
    pub exports: Vec<(NodeId, NodeId)>,
}

pub struct Lowered<'q> {
    pub text: &'q str,
    pub store: Arc<Store>,
    /// The first is what lies outside every SERVICE.
    pub blocks: Vec<Block<'q>>,
    pub graphs: Vec<Graph>,
    pub whole: Selection<'q>,
    pub part_count: usize,
    /// The variables outside the triples, by where they are written.
    pub variables: FxHashMap<Span, NodeId>,
    pub placeholders: FxHashSet<NodeId>,
    /// Whether a placeholder stands for a piece of the query, which could bind anything.
    pub has_hole: bool,
    pub gaps: Vec<Gap>,
}
