//! The formula of a query, and the lits that rules can ask about.

use std::cell::RefCell;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::gap::Gap;
use crate::base::limits;
use crate::base::text::Span;
use crate::model::bgp::{Classes, NodeId, StatementId};
use crate::model::encode::Lit;
use crate::model::joint::{Joint, Oracle, Question, Term};

/// What an expression comes to.
#[derive(Clone, Copy)]
pub struct Value {
    /// False if it is unbound or fails.
    pub ok: Lit,
    pub term: Term,
    /// All that it can be, in any row.
    pub classes: Classes,
}

impl Value {
    /// Whether it is of one of these classes, where it has a value.
    pub(super) fn is(self, classes: Classes, joint: &mut Joint) -> Lit {
        match self.classes & classes {
            common if common.is_empty() || common == self.classes => Lit::constant(!common.is_empty()),
            _ => joint.is(self.term, classes),
        }
    }
}

/// A variable in the rows that reach some place.
#[derive(Clone, Copy)]
pub struct Binding {
    pub bound: Lit,
    pub classes: Classes,
    /// The first place that binds it.
    pub span: Span,
    /// The part, if only an OPTIONAL binds it.
    pub optional: Option<usize>,
}

/// The rows that get to some place.
#[derive(Clone, Copy)]
pub struct Place {
    pub(super) reached: Lit,
    /// What holds of the outside of its group, and what lets an operand be evaluated. Few places are asked about, so
    /// the three get no gate.
    pub(super) context: Lit,
    pub(super) guard: Lit,
}

impl Place {
    pub(super) fn at(reached: Lit) -> Self {
        Self { reached, context: Lit::TRUE, guard: Lit::TRUE }
    }

    /// Whether some row gets here with all of these true.
    pub fn with(self, lits: impl IntoIterator<Item = Lit>) -> Question {
        [self.reached, self.context, self.guard].into_iter().chain(lits).filter(|&lit| lit != Lit::TRUE).collect()
    }
}

/// An expression, or a variable of the template.
#[derive(Clone, Copy)]
pub struct Seen {
    pub place: Place,
    pub value: Value,
    /// For a variable that some step before it may bind.
    pub binding: Option<Binding>,
}

/// What an OPTIONAL or a MINUS has in common with the steps before it.
pub struct Hinge {
    pub part: usize,
    /// All of its text.
    pub span: Span,
    /// Each variable that it binds, with how the steps before it bind that, if they may.
    pub variables: Vec<(NodeId, Binding, Option<Binding>)>,
    /// Whether more may be bound than we can see.
    pub is_open: bool,
    /// Whether it shares a variable with the outside of its group alone.
    pub meets_outside: bool,
}

/// What a statement is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Said {
    Triple {
        graph: usize,
    },
    Condition,
    /// A MINUS, or a filter with an EXISTS.
    Test,
    /// A BIND or VALUES. A switch has one constant.
    Assignment {
        is_switch: bool,
    },
}

#[derive(Default)]
pub struct Record {
    /// For each part, the rows in which it matches. After the last part, the query's results.
    pub parts: Vec<Place>,
    /// Those that are switched on, in the order in which rows meet them.
    pub statements: Vec<(StatementId, Said)>,
    /// For each part but the WHERE clause, those of them that are written in it.
    pub own: FxHashMap<usize, Range<usize>>,
    pub seen: FxHashMap<Span, Seen>,
    pub hinges: Vec<Hinge>,
    /// The terms that a condition looks at.
    pub tested: FxHashSet<Term>,
    /// For each term of a triple, by where it is written, the classes that the source can give it.
    pub yields: FxHashMap<Span, Classes>,
    /// Those with which a pattern may clash in a way that the formula does not tell, as over two spellings of a number.
    pub coarse: FxHashSet<StatementId>,
    pub gaps: Vec<Gap>,
}

impl Record {
    /// The formula joins the statements from this one on more loosely than a pattern does.
    pub(super) fn loosen_from(&mut self, first: usize) {
        self.coarse.extend(self.statements[first..].iter().map(|(id, _)| id));
    }
}

pub struct QueryFormula {
    pub record: Record,
    pub(super) oracle: RefCell<Oracle>,
}

impl QueryFormula {
    /// `None` is for a question that a limit left open.
    pub fn can_hold(&self, questions: impl IntoIterator<Item = Question>) -> Vec<Option<bool>> {
        let questions: Vec<_> = questions.into_iter().collect();
        self.oracle.borrow_mut().can_hold(&questions)
    }

    /// Whether each part can match, and then whether the query can have a result.
    pub fn live_parts(&self) -> Vec<Option<bool>> {
        self.can_hold(self.record.parts.iter().map(|part| part.with([])))
    }

    /// Those of these parts that cannot match.
    pub fn dead_among(&self, parts: &[usize]) -> Vec<usize> {
        let answers = self.can_hold(parts.iter().map(|&part| self.record.parts[part].with([])));
        parts.iter().zip(answers).filter(|(_, can)| *can == Some(false)).map(|(part, _)| *part).collect()
    }

    /// The cases whose first question can hold while their second cannot.
    pub fn always_failing<T>(&self, cases: Vec<(T, Question, Question)>) -> Vec<T> {
        let (cases, wanted): (Vec<_>, Vec<_>) =
            cases.into_iter().map(|(case, given, wanted)| ((case, given), wanted)).unzip();
        let failing = cases.into_iter().zip(self.can_hold(wanted)).filter(|(_, can)| *can == Some(false));
        let (cases, given): (Vec<_>, Vec<_>) = failing.map(|(case, _)| case).unzip();
        cases
            .into_iter()
            .zip(self.can_hold(given))
            .filter(|(_, can)| *can == Some(true))
            .map(|(case, _)| case)
            .collect()
    }

    pub fn seen(&self, span: Span) -> Option<Seen> {
        self.record.seen.get(&span).copied()
    }

    /// Whether a value, where it has one, is of one of these classes.
    pub fn is(&self, value: Value, classes: Classes) -> Lit {
        value.is(classes, &mut self.oracle.borrow_mut().joint)
    }

    /// Whether it is worth asking if a value is never of these classes. Propagation has seen all but the conditions.
    pub fn may_never_be(&self, value: Value, classes: Classes) -> bool {
        !value.classes.intersects(classes)
            || (!classes.contains(value.classes) && self.record.tested.contains(&value.term))
    }

    /// The classes that an expression has in some row.
    pub fn classes(&self, Seen { place, value, .. }: Seen) -> Classes {
        let each: Vec<_> = value.classes.iter().filter(|class| class.bits().is_power_of_two()).collect();
        let answers = self.can_hold(each.iter().map(|&class| place.with([value.ok, self.is(value, class)])));
        each.into_iter().zip(answers).filter(|(_, can)| *can != Some(false)).map(|(class, _)| class).collect()
    }

    /// What it leaves free, and `whole` if some question was left open.
    pub fn gaps(&self, whole: Span) -> impl Iterator<Item = Gap> {
        let spent = self.oracle.borrow().is_spent().then(|| Gap::limit(whole, &limits::formula::SOLVER_WORK));
        self.record.gaps.iter().cloned().chain(spent)
    }

    /// The number of its variables, and its clauses with the lemmas so far.
    pub fn clauses(&self) -> (usize, Vec<Vec<Lit>>) {
        self.oracle.borrow().joint.clauses()
    }

    pub fn size(&self) -> usize {
        self.oracle.borrow().joint.size()
    }
}
