//! One watched place of a query, and what happened there.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::sample::Sample;
use crate::base::limits;
use crate::base::text::Span;
use crate::eval::table::{BYTES_IN_A_CELL, Var};
use crate::function::term::Term;
use crate::syntax::ast::Triple;

pub type ProbeId = usize;

#[derive(Clone, Debug, Default)]
pub enum Kind {
    Triple(Box<Triple>),
    /// A property function.
    Call,
    /// With the place of its expression.
    Bind(Span),
    Filter,
    Values,
    /// An operand that runs by itself, and is then joined with the rows before it.
    Join,
    Optional,
    Minus,
    Union,
    Subquery,
    /// A block or braces, which the rows just pass through.
    Group,
    /// The groups that GROUP BY or an aggregate made.
    Groups,
    /// The last step of a pattern.
    End,
    Expression {
        /// Whether it makes a term of any text, valid or not.
        is_lax: bool,
    },
    /// It was not run.
    #[default]
    Skipped,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// A row left a step.
    Passed,
    /// A row gave none, or an OPTIONAL did not match it.
    Dropped,
    /// The same, at a triple whose ends were both bound.
    Clashed,
    /// The triple dropped all that the one before had found in one container.
    Orphaned,
    /// A row gave several that got to the end.
    Multiplied,
    /// A row came to a triple without its subject.
    Loose,
    /// A step's expression failed. Of an expression, that it was the first to fail, and nothing caught that.
    Failed,
    /// The same of an expression, where an operand was the empty text.
    FailedOnEmpty,
    /// The run ended at a step, on this row.
    Halted,
    // The rest are about the value of an expression, or the object of a triple.
    Empty,
    Container,
    /// A double such as `7.0`.
    Whole,
    Fraction,
    /// An IRI or a literal that is not valid.
    Invalid,
    True,
}

const EVENTS: usize = Event::True as usize + 1;

#[derive(Default)]
pub struct Seen {
    pub count: u64,
    /// How many of those rows got to the end of their pattern.
    pub arrived: u64,
    pub samples: Vec<Sample>,
}

/// The first distinct ones.
#[derive(Default)]
pub struct Values {
    pub terms: IndexSet<Term, FxBuildHasher>,
    pub are_more: bool,
    cells: usize,
}

#[derive(Default)]
pub struct Probe {
    pub kind: Kind,
    pub span: Span,
    /// The index of its block.
    pub block: usize,
    pub parent: Option<ProbeId>,
    pub children: Vec<ProbeId>,
    /// The end of the pattern whose rows it helps to make.
    pub end: ProbeId,
    /// The end of the pattern inside it.
    pub inner_end: Option<ProbeId>,
    /// That of a triple.
    pub subject: Option<Var>,
    /// The object of a triple, the target of a BIND, or the variable that an expression is.
    pub variable: Option<Var>,
    /// The variables that no step before it binds.
    pub binds: Vec<Var>,
    /// The variables that it joins on, each with the values that left it. An operand of a comparison has its own.
    pub keys: Vec<(Option<Var>, Values)>,
    /// The triple that found its subject, as an object or by a key, and those whose subject this one found.
    pub finder: Option<ProbeId>,
    pub followers: Vec<ProbeId>,
    /// The rows that came, or the times that an expression was evaluated.
    pub entered: u64,
    pub events: [Seen; EVENTS],
}

impl Probe {
    pub fn new(kind: Kind, span: Span) -> Self {
        Self { kind, span, ..Self::default() }
    }

    pub fn of(self, variable: Option<Var>) -> Self {
        Self { variable, ..self }
    }

    pub fn seen(&self, event: Event) -> &Seen {
        &self.events[event as usize]
    }

    pub fn count(&self, event: Event) -> u64 {
        self.seen(event).count
    }

    /// The rows that it gave.
    pub fn left(&self) -> u64 {
        self.count(Event::Passed)
    }

    pub fn triple(&self) -> Option<&Triple> {
        if let Kind::Triple(triple) = &self.kind { Some(triple) } else { None }
    }
}

impl Seen {
    /// The first of those that got to the end, if any did.
    pub fn example(&self) -> Option<&Sample> {
        self.samples.iter().find(|sample| sample.has_arrived).or(self.samples.first())
    }
}

impl Values {
    pub(super) fn add(&mut self, term: &Term) {
        if !self.are_more && !self.terms.contains(term) {
            self.are_more = self.cells >= limits::count::KEYS.most;
            self.cells += 1 + term.text().len() / (4 * BYTES_IN_A_CELL);
            self.terms.insert(term.clone());
        }
    }
}
