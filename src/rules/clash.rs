//! A core, with what the rules need to word it.

use crate::algebra::Block;
use crate::base::text::{Span, quote};
use crate::engine::formats::Switch;
use crate::model::bgp::{Classes, Node, NodeId, Statement, StatementId};
use crate::model::decide::Decider;
use crate::model::solve;
use crate::model::solve::Core;
use crate::model::theory::{Roles, Theory};
use crate::rules::diagnostic::Diagnostic;
use crate::rules::repairs::Repairs;
use crate::rules::rule::Rule;

/// Which of a block's theories is clashed with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    Certain,
    Regular,
    Source,
}

pub struct Clash<'a> {
    pub decider: Decider<'a>,
    pub core: &'a Core<StatementId>,
    pub theory: &'a Theory,
    pub tier: Tier,
    pub block: &'a Block<'a>,
    pub repairs: Repairs<'a>,
}

/// A triple of the core.
#[derive(Clone, Copy)]
pub struct Cited<'a> {
    pub id: StatementId,
    pub statement: &'a Statement,
    pub subject: NodeId,
    pub predicate: NodeId,
    pub object: NodeId,
}

impl Cited<'_> {
    /// Where the subject (0), the predicate (1) or the object (2) is written, unless a path hides it.
    pub fn term_span(&self, position: usize) -> Option<Span> {
        self.statement.example.is_none().then_some(self.statement.terms?[position])
    }
}

/// A reader takes in only so many underlines.
pub const MOST_LABELS: usize = 12;

impl<'a> Clash<'a> {
    pub fn node(&self, node: NodeId) -> &'a Node {
        self.decider.store.node(node)
    }

    pub fn name(&self, node: NodeId) -> String {
        quote(&self.node(node).label)
    }

    pub fn statements(&self) -> impl DoubleEndedIterator<Item = (StatementId, &'a Statement)> {
        self.core.members.iter().map(|&id| (id, self.decider.store.statement(id)))
    }

    /// The last first, as that is the one that completes the clash.
    pub fn triples(&self) -> impl Iterator<Item = Cited<'a>> {
        self.statements().rev().flat_map(|(id, statement)| {
            statement.triples().rev().map(move |[subject, predicate, object]| Cited {
                id,
                statement,
                subject,
                predicate,
                object,
            })
        })
    }

    /// Where a node at this position of a triple is written, even as a step of a path.
    pub fn span_of(&self, triple: Cited, node: NodeId, position: usize) -> Span {
        let in_path = || {
            let (path, label) = (triple.statement.terms?[1], self.node(node).label.as_str());
            let start = path.start + path.of(self.repairs.text).find(label)?;
            Some(Span::new(start, start + label.len()))
        };
        triple.term_span(position).or_else(in_path).unwrap_or(triple.statement.span)
    }

    pub fn last_span(&self) -> Span {
        self.statements().next_back().map(|(_, statement)| statement.span).unwrap_or_default()
    }

    pub fn without(&self, left_out: StatementId) -> Vec<StatementId> {
        self.core.members.iter().copied().filter(|&id| id != left_out).collect()
    }

    /// Whether the core would match under another theory. An explanation can do without the answer.
    pub fn fits(&self, theory: &Theory) -> bool {
        self.decider.can_match(&self.core.members, theory).unwrap_or(false)
    }

    /// Underlines the members of the core that the explanation has no label for.
    pub fn underline(&self, diagnostic: Diagnostic) -> Diagnostic {
        let diagnostic =
            diagnostic.underline(self.statements().rev().take(MOST_LABELS).map(|(_, statement)| statement.span));
        match (self.core.members.len(), self.core.is_minimal) {
            (size, false) => diagnostic.note(format!("{size} triples take part, too many to show that each is needed")),
            (size, _) if size > MOST_LABELS => {
                diagnostic.note(format!("{size} triples take part; the last {MOST_LABELS} are marked"))
            }
            _ => diagnostic,
        }
    }

    /// Whether a node is certainly of one of these classes.
    pub fn is(&self, node: NodeId, classes: Classes) -> bool {
        classes.contains(self.node(self.node(node).on_engine).classes)
    }

    pub fn title(&self) -> &'static str {
        self.block.theories.format.map_or("the source", |format| format.title)
    }

    /// The roles that a node has in the solutions of these statements.
    pub fn roles_in(&self, statements: &[StatementId], node: NodeId) -> Option<Roles> {
        let encoding = self.decider.encode(statements, self.theory).ok()?;
        let place = encoding.graph.place_of(node)?;
        solve::possible_roles(&encoding, &[place], self.decider.budget).ok()?.pop().filter(|roles| !roles.is_empty())
    }

    pub fn note_same_container(&self, diagnostic: Diagnostic, a: NodeId, b: NodeId) -> Diagnostic {
        if a == b {
            diagnostic
        } else {
            diagnostic.note(format!("the marked triples make {} and {} one container", self.name(a), self.name(b)))
        }
    }

    /// Words a clash that one change of an option would end. `otherwise` ends the advice.
    pub fn for_switch(&self, rule: &'static Rule, switch: &Switch, otherwise: &str) -> Diagnostic {
        let change = switch
            .value
            .map_or_else(|| format!("remove `{}`", switch.key), |value| format!("set `{}={value}`", switch.key));
        Diagnostic::new(rule, self.last_span(), switch.because)
            .help(format!("{change}{otherwise}"))
            .set_by(self.block.settings.written(switch.key))
            .shares_cause(format!("{change} at {}", self.block.body.span.start))
            .guess(switch.value.and_then(|value| self.repairs.set_option(self.block, switch.key, value)))
    }
}
