//! The operators of SPARQL's algebra, with spans.
//!
//! The standard nests a group's operators to the left, as in `LeftJoin(Join(a, b), c)`. Here they are a list, and
//! each takes the rows of those before it, so that the depth is that of the brackets.

use smallvec::SmallVec;

use crate::base::text::Span;
use crate::model::bgp::{NodeId, StatementId};
use crate::syntax::ast::{Bind, Element, Expression, Group, Select, Term, Triple, Values};
use crate::syntax::scope::Names;
use crate::syntax::visit::Item;

/// A group graph pattern.
pub struct Pattern<'q> {
    pub ops: Vec<Op<'q>>,
    /// They apply to the whole group, wherever they are written. In an OPTIONAL they are those of its left join.
    pub filters: Vec<Filter<'q>>,
    /// Its braces and all between them.
    pub span: Span,
    /// If it can fail to match while the group around it has a row.
    pub head: Option<Head>,
    pub(super) written: &'q Group,
}

pub enum Op<'q> {
    /// Triples and property paths. Option triples belong to their block, and are not among them.
    Bgp(Vec<TriplePattern<'q>>),
    /// A triple that is not matched against a source: a property function, a cell of its arguments, or one with a
    /// quoted triple.
    Call(&'q Triple, Binds),
    Table(Table<'q>),
    Extend(Extend<'q>),
    /// A bare EXISTS, SEMIJOIN or ANTIJOIN, which unlike a FILTER runs where it stands.
    Filter(Filter<'q>),
    Join(Pattern<'q>),
    /// A join whose right side sees the left.
    Lateral(Pattern<'q>),
    LeftJoin(Pattern<'q>),
    Union(Vec<Pattern<'q>>),
    /// With what stands for it in a core.
    Minus(Conjunct, Pattern<'q>),
    Graph(&'q Term, Pattern<'q>),
    /// With the index of its block.
    Service(usize, Pattern<'q>),
    /// A subquery.
    Project(Box<Projection<'q>>),
    /// A placeholder where a piece of the query will go.
    Hole(Span),
}

/// A WHERE clause, and the modifiers that make results of its rows.
pub struct Projection<'q> {
    /// The columns, grouping, order and slice. Its own `body` is the text of the one here.
    pub select: &'q Select,
    pub body: Pattern<'q>,
    /// The patterns of the EXISTS outside the WHERE clause.
    pub tests: Vec<Pattern<'q>>,
    /// One for each operand of `&&`.
    pub having: Vec<(Conjunct, &'q Expression)>,
    /// A VALUES after the WHERE clause, unless there is grouping, which comes first.
    pub table: Option<Table<'q>>,
    /// Each variable that it lets through, as it is inside and outside.
    pub exports: Vec<(NodeId, NodeId)>,
}

/// Variables, each with where it is written.
pub type Binds = SmallVec<[(NodeId, Span); 3]>;

pub struct TriplePattern<'q> {
    pub triple: &'q Triple,
    pub conjunct: Conjunct,
    pub binds: Binds,
    /// For a path with `|`, statements of which one has to hold.
    pub ways: Vec<StatementId>,
}

pub struct Table<'q> {
    pub values: &'q Values,
    pub columns: Vec<Conjunct>,
}

pub struct Extend<'q> {
    pub bind: &'q Bind,
    pub conjunct: Conjunct,
    /// The patterns of its EXISTS.
    pub tests: Vec<Pattern<'q>>,
}

/// One operand of a filter's `&&`.
pub struct Filter<'q> {
    pub condition: &'q Expression,
    /// The whole filter.
    pub whole: &'q Expression,
    pub conjunct: Conjunct,
    /// The patterns of its EXISTS.
    pub tests: Vec<Pattern<'q>>,
}

/// What an operator says in the model's terms.
#[derive(Clone, Copy)]
pub struct Conjunct {
    pub statement: StatementId,
    /// The graph that it is written in.
    pub graph: usize,
    /// False for a filter, a BIND or VALUES, which speak of terms and so hold in every graph.
    pub is_triple: bool,
}

/// What makes a pattern a part, of which it is asked whether it can match.
#[derive(Clone, Copy, Default)]
pub struct Head {
    /// Parts are numbered as they open. The WHERE clause is 0.
    pub part: usize,
    pub kind: PartKind,
    /// Its keyword, or its opening brace.
    pub span: Span,
    /// Whether a row needs it, or one of the branches beside it, to match.
    pub is_required: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PartKind {
    #[default]
    Where,
    Optional,
    Branch,
    Minus,
    NotExists,
    Exists,
    /// It gives a row even when it matches nothing: an aggregate, or a block that may be bypassed.
    Apart,
}

impl PartKind {
    /// Whether it only decides which rows stay, and binds nothing in them.
    pub fn binds_nothing(self) -> bool {
        matches!(self, PartKind::Minus | PartKind::NotExists | PartKind::Exists)
    }
}

impl<'q> Pattern<'q> {
    /// The variables that it may bind.
    pub fn in_scope(&self) -> Names<'q> {
        self.written.in_scope()
    }

    /// The triples written directly in it, options included, in runs that share a subject or its brackets.
    pub fn runs(&self) -> impl Iterator<Item = &'q [Triple]> + use<'q> {
        self.written
            .elements
            .iter()
            .filter_map(|one| if let Element::Triples(run) = one { Some(&run[..]) } else { None })
    }

    /// Its triples at any depth and in the order of the text, options included, but for those of nested blocks.
    pub fn own_triples(&self) -> Vec<&'q Triple> {
        self.written.own_triples()
    }

    /// It and each pattern inside it.
    pub fn all(&self) -> Vec<&Pattern<'q>> {
        let mut all = Vec::new();
        self.walk(&mut |pattern| {
            all.push(pattern);
            true
        });
        all
    }

    /// Its operators in order, each followed by those inside it if it `is_entered`. An EXISTS never is.
    pub fn operators(&self, is_entered: fn(&Op) -> bool) -> Vec<&Op<'q>> {
        let mut all = Vec::new();
        for op in &self.ops {
            all.push(op);
            if is_entered(op) {
                all.extend(
                    op.patterns().filter(|inner| !inner.is_test()).flat_map(|inner| inner.operators(is_entered)),
                );
            }
        }
        all
    }

    /// Whether it is that of an EXISTS or a NOT EXISTS.
    pub fn is_test(&self) -> bool {
        self.head.is_some_and(|head| matches!(head.kind, PartKind::Exists | PartKind::NotExists))
    }

    /// Its filters, each whole.
    pub fn conditions(&self) -> impl Iterator<Item = &'q Expression> {
        self.filters.chunk_by(|a, b| a.whole.span == b.whole.span).map(|operands| operands[0].whole)
    }

    /// The patterns of the EXISTS in its filters.
    pub fn tests(&self) -> impl Iterator<Item = &Pattern<'q>> {
        self.filters.iter().flat_map(|filter| &filter.tests)
    }

    /// Sees it and each pattern inside it, and goes into those for which `visit` is true.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Pattern<'q>) -> bool) {
        if visit(self) {
            for inner in self.ops.iter().flat_map(Op::patterns).chain(self.tests()) {
                inner.walk(visit);
            }
        }
    }
}

impl<'q> Projection<'q> {
    /// Each pattern in it.
    pub fn all(&self) -> Vec<&Pattern<'q>> {
        [&self.body].into_iter().chain(&self.tests).flat_map(Pattern::all).collect()
    }

    /// For a whole query, the pattern of each block, by its index.
    pub fn bodies(&self) -> Vec<&Pattern<'q>> {
        let mut bodies = vec![(0, &self.body)];
        for op in self.all().into_iter().flat_map(|pattern| &pattern.ops) {
            if let Op::Service(block, body) = op {
                bodies.push((*block, body));
            }
        }
        bodies.sort_unstable_by_key(|(block, _)| *block);
        bodies.into_iter().map(|(_, body)| body).collect()
    }

    /// Each expression at any depth, before its operands. Those of a WHERE clause come before those around it.
    pub fn expressions(&self) -> Vec<&'q Expression> {
        let mut all = Vec::new();
        self.select.walk(&mut |item| {
            if let Item::Expression(expression) = item {
                all.push(expression);
            }
            true
        });
        all
    }

    /// As [`Pattern::walk`], over the WHERE clause and the tests.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Pattern<'q>) -> bool) {
        for pattern in [&self.body].into_iter().chain(&self.tests) {
            pattern.walk(visit);
        }
    }
}

impl<'q> Op<'q> {
    /// The patterns directly inside.
    pub fn patterns(&self) -> impl Iterator<Item = &Pattern<'q>> {
        let (first, rest) = match self {
            Op::Join(inner)
            | Op::Lateral(inner)
            | Op::LeftJoin(inner)
            | Op::Minus(_, inner)
            | Op::Graph(_, inner)
            | Op::Service(_, inner) => (Some(inner), &[][..]),
            Op::Union(all) | Op::Extend(Extend { tests: all, .. }) | Op::Filter(Filter { tests: all, .. }) => {
                (None, &all[..])
            }
            Op::Project(projection) => (Some(&projection.body), &projection.tests[..]),
            Op::Bgp(_) | Op::Call(..) | Op::Table(_) | Op::Hole(_) => (None, &[][..]),
        };
        first.into_iter().chain(rest)
    }

    /// The variables that it may bind for the rest of its group.
    pub fn in_scope(&self) -> Names<'q> {
        let terms: Vec<_> = match self {
            Op::Project(projection) => return projection.select.projected(),
            Op::Minus(..) | Op::Filter(_) => return Names::default(),
            Op::Extend(extend) => return extend.bind.targets().filter_map(Term::variable).collect(),
            Op::Bgp(run) => run.iter().flat_map(|one| one.triple.terms()).collect(),
            Op::Call(triple, _) => triple.terms().collect(),
            Op::Table(table) => table.values.variables.iter().collect(),
            Op::Graph(name, _) => vec![name],
            _ => Vec::new(),
        };
        let mut names: Names = self.patterns().flat_map(Pattern::in_scope).collect();
        for term in terms {
            term.each_variable(&mut |name, _| _ = names.insert(name));
        }
        names
    }

    /// Its own triples, whether they are matched or run as code.
    pub fn triples(&self) -> impl Iterator<Item = &'q Triple> {
        let (matched, call) = match self {
            Op::Bgp(run) => (&run[..], None),
            Op::Call(triple, _) => (&[][..], Some(*triple)),
            _ => (&[][..], None),
        };
        matched.iter().map(|one| one.triple).chain(call)
    }

    /// The expression of a BIND or of a bare EXISTS.
    pub fn expression(&self) -> Option<&'q Expression> {
        match self {
            Op::Extend(extend) => Some(&extend.bind.expression),
            Op::Filter(filter) => Some(filter.condition),
            _ => None,
        }
    }

    /// What it says of each row, leaving out the patterns inside.
    pub fn conjuncts(&self) -> SmallVec<[Conjunct; 4]> {
        match self {
            Op::Bgp(triples) => triples.iter().map(|triple| triple.conjunct).collect(),
            Op::Filter(Filter { conjunct, .. }) | Op::Extend(Extend { conjunct, .. }) => {
                [*conjunct].into_iter().collect()
            }
            Op::Table(table) => table.columns[..].into(),
            Op::Project(projection) => projection.table.iter().flat_map(|table| &table.columns).copied().collect(),
            _ => SmallVec::new(),
        }
    }
}
