//! Asks the solver what one triple can be, given the triples near it.
//!
//! Only so many of those are taken, which keeps the answer quick. Leaving one out can only allow more.

use std::collections::VecDeque;

use spargebra::term::{BlankNode, NamedNode, NamedNodePattern, TermPattern, TriplePattern, Variable};

use super::cursor::Cursor;
use crate::algebra::{from_algebra, path};
use crate::base::limits;
use crate::base::text::Span;
use crate::model::bgp::Classes;
use crate::model::decide::{Decider, Method};
use crate::model::solve;
use crate::model::theory::shape::KindId;
use crate::model::theory::{Roles, Theory};
use crate::syntax::ast::{Path, Term, TermKind, Triple};

/// What the solver leaves to one term.
#[derive(Default)]
pub struct Possible {
    pub roles: Roles,
    pub classes: Classes,
    /// The kinds that it can have as a container.
    pub kinds: Vec<KindId>,
    pub iri: Option<String>,
}

/// The step of a triple or a path that the cursor is on.
pub struct Focus {
    pub subject: Possible,
    pub predicate: Possible,
    pub object: Possible,
}

impl Focus {
    /// The term at `asked` counts as a variable. `None` if the solver gives no answer.
    pub fn on(asked: Span, cursor: &Cursor, theory: &Theory, method: Method) -> Option<Self> {
        let block = cursor.block;
        let (around, anywhere) = (Steps::of(asked, cursor.triples()), Steps::of(asked, block.data()));
        let near = neighbours(&around.all[around.focus?], &around.all, &anywhere.all);
        let (store, statements) = from_algebra(&near, &mut (*block.theories).clone(), &block.settings);
        let decider = Decider::new(&store, method);

        // A slip in another triple is no reason to offer nothing here.
        let mut kept = statements[1..].to_vec();
        while let Some(core) = decider.core(&kept, theory).ok()? {
            let farthest = *core.members.iter().max()?;
            kept.retain(|&statement| statement != farthest);
        }
        kept.push(statements[0]);
        let encoding = decider.encode(&kept, theory).ok()?;
        let possible = |node| {
            let place = encoding.graph.place_of(node)?;
            Some(Possible {
                roles: solve::possible_roles(&encoding, &[place], decider.budget).ok()?[0],
                classes: encoding.classes(place, theory),
                kinds: solve::possible_kinds(&encoding, place, decider.budget).ok()?,
                iri: store.node(node).iri().map(String::from),
            })
        };
        let [subject, predicate, object] = store.statement(statements[0]).triples().next()?.map(possible);
        Some(Self { subject: subject?, predicate: predicate?, object: object? })
    }
}

/// `focus`, then the way down to it, and then what else hangs on those, the nearest first.
fn neighbours(focus: &TriplePattern, around: &[TriplePattern], anywhere: &[TriplePattern]) -> Vec<TriplePattern> {
    let is_open = |term: &&TermPattern| matches!(term, TermPattern::Variable(_) | TermPattern::BlankNode(_));
    let mut near = vec![focus];
    // An OPTIONAL may go on from a variable that an earlier one has bound.
    while let Some(holder) = around.iter().chain(anywhere).find(|step| step.object == near[near.len() - 1].subject)
        && !near.contains(&holder)
        && near.len() < limits::assist::NEIGHBOURS.most
    {
        near.push(holder);
    }
    let mut pending: VecDeque<_> = [&focus.object].into_iter().chain(near.iter().map(|step| &step.subject)).collect();
    while let Some(term) = pending.pop_front() {
        for step in around.iter().filter(|step| is_open(&term) && [&step.subject, &step.object].contains(&term)) {
            if near.len() < limits::assist::NEIGHBOURS.most && !near.contains(&step) {
                near.push(step);
                pending.extend([&step.subject, &step.object]);
            }
        }
    }
    near.into_iter().cloned().collect()
}

/// Triples, with each path cut into single steps.
struct Steps {
    asked: Span,
    all: Vec<TriplePattern>,
    /// The one that has the term at `asked`.
    focus: Option<usize>,
}

impl Steps {
    fn of<'q>(asked: Span, triples: impl Iterator<Item = &'q Triple>) -> Self {
        let mut steps = Self { asked, all: Vec::new(), focus: None };
        for triple in triples.filter(|triple| !triple.is_option()) {
            steps.add_triple(triple);
        }
        steps
    }

    fn add_triple(&mut self, triple: &Triple) {
        let first = self.all.len();
        self.add(self.term(&triple.subject), &triple.verb, self.term(&triple.object), triple.span.end);
        if self.all.len() > first && triple.subject.span == self.asked {
            self.focus.get_or_insert(first);
        } else if self.all.len() > first && triple.object.span == self.asked {
            self.focus = Some(self.all.len() - 1);
        }
    }

    /// What has no plain steps is left out. `id` tells the nodes inside this path from those of any other.
    fn add(&mut self, subject: TermPattern, path: &Path, object: TermPattern, id: usize) {
        let asked = self.asked;
        let is_asked = |path: &Path| path.links().iter().any(|link| link.span == asked);
        let after = |hop: &Path| unnamed(id, hop.links().first().map_or(0, |link| link.span.start)).into();
        for (subject, hop, object) in path::edges(path, [subject, object], after) {
            match hop {
                Path::Link(link) => {
                    self.focus = if link.span == asked { Some(self.all.len()) } else { self.focus };
                    let predicate = match self.term(link) {
                        TermPattern::NamedNode(iri) => NamedNodePattern::NamedNode(iri),
                        TermPattern::Variable(variable) => NamedNodePattern::Variable(variable),
                        _ => continue,
                    };
                    self.all.push(TriplePattern { subject, predicate, object });
                }
                Path::Repeat(inner, _) if is_asked(inner) => self.add(subject, inner, object, id),
                // Alternatives are most often spellings of one key.
                Path::Alternative(parts)
                    if let Some(part) = parts.iter().find(|part| is_asked(part)).or(parts.first()) =>
                {
                    self.add(subject, part, object, id);
                }
                _ => {}
            }
        }
    }

    fn term(&self, term: &Term) -> TermPattern {
        match &term.kind {
            TermKind::Variable(name) => Variable::new_unchecked(&**name).into(),
            TermKind::Iri(iri) if term.span != self.asked => NamedNode::new_unchecked(&**iri).into(),
            TermKind::Literal(literal) => (**literal).clone().into(),
            TermKind::Blank(name) => BlankNode::new_unchecked(&**name).into(),
            TermKind::Anonymous(number) => unnamed(0, *number).into(),
            _ => unnamed(usize::MAX, term.span.start).into(),
        }
    }
}

/// A variable that no query can name.
fn unnamed(family: usize, number: usize) -> Variable {
    Variable::new_unchecked(format!("{family} {number}"))
}
