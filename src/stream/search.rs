//! Puts each case of a block to the solver, alone and with each of its sides.

use super::breach::{Breach, Cause, Doubt, Operator};
use super::cases::{Case, Expander, Side};
use super::question::{Items, Question, Slicer};
use crate::base::limits::stream::PAIRS;
use crate::base::text::Span;
use crate::model::bgp::StatementId;
use crate::model::decide::Decider;
use crate::model::theory::{PatternGraph, Theory};

/// A step of work takes about as long as this many clauses.
const CLAUSES_IN_STEP: usize = 8;

pub struct Search<'q, 'a> {
    pub expander: Expander<'q, 'a>,
    pub theory: &'a Theory,
    /// For a block with no path: that of any JSON file, or that under the path that it is to get.
    pub other: Option<&'a Theory>,
    pub slicer: Slicer,
    /// Whether some case can match.
    pub is_alive: bool,
    /// Whether to let pass a row that is merely given again by each slice.
    pub allows_repeats: bool,
}

impl<'q, 'a> Search<'q, 'a> {
    pub fn new(expander: Expander<'q, 'a>, theory: &'a Theory, slicer: Slicer) -> Self {
        Self { expander, theory, other: None, slicer, is_alive: false, allows_repeats: false }
    }

    /// The statements of a case that are written at these places.
    pub fn written_at(&self, case: &Case, places: &[Span]) -> Vec<StatementId> {
        case.statements.iter().copied().filter(|&id| places.contains(&self.expander.store.statement(id).span)).collect()
    }

    /// The first breach among the cases of a block, where the items are those of the root.
    pub fn first(&mut self, cases: &[Case<'q>]) -> Result<Option<Breach>, Doubt> {
        cases.iter().find_map(|case| self.run(case, Items::OfRoot).transpose()).transpose()
    }

    /// The first breach in a case of the whole block.
    pub fn run(&mut self, case: &Case<'q>, items: Items) -> Result<Option<Breach>, Doubt> {
        self.within(&[], None, case, items)
    }

    /// Statements that cannot match are harmless, unless they can under the other theory. Gives their core.
    fn lost(&self, statements: &[StatementId], items: Items) -> Result<Option<Vec<StatementId>>, Doubt> {
        let (store, Some(other)) = (&self.expander.store, self.other) else { return Ok(None) };
        let decider = Decider::exact(store, self.expander.work.budget);
        if let Items::Below(_, path) = items {
            let kept: Vec<_> = statements.iter().copied().filter(|id| !path.contains(id)).collect();
            let doubt = || Doubt::new("a part of the block can never match, but may under a path");
            return if decider.can_match(&kept, other)? { Err(doubt()) } else { Ok(None) };
        }
        let core = if decider.can_match(statements, other)? { decider.core(statements, self.theory)? } else { None };
        Ok(core.map(|core| core.members))
    }

    fn within(
        &mut self,
        context: &[StatementId],
        operator: Option<(Operator, Span)>,
        case: &Case<'q>,
        items: Items,
    ) -> Result<Option<Breach>, Doubt> {
        let statements = [context, &case.statements].concat();
        self.expander.spend(statements.len())?;
        let breach =
            |cause, operator, blamed| Ok(Some(Breach { cause, operator, blamed, statements: statements.clone() }));
        let store = &self.expander.store;
        let graph = PatternGraph::new(store, &statements, self.theory);
        let budget = self.expander.work.budget;
        let mut question = Question::new(store, &statements, graph, self.theory, &self.expander.watched, budget)?;
        if self.slicer.compares_pairs() && question.pairs() > PAIRS.most {
            return Err(Doubt::past(&PAIRS));
        }
        let needs_item = operator.is_none() && !(self.allows_repeats && case.sides.is_empty());
        let suspects = question.suspects(items, self.slicer, needs_item);
        self.expander.spend(question.encoding.formula.len() / CLAUSES_IN_STEP + suspects.len())?;
        let mut solver = question.solver(budget)?;
        if !solver.solve(&[])? {
            let core = self.lost(&statements, items)?;
            return core.map_or(Ok(None), |core| breach(Cause::TopObject, None, core));
        }
        self.is_alive = true;
        let places = &question.places;
        for suspect in &suspects {
            if !solver.solve(&suspect.lits)? {
                continue;
            }
            let mut blamed = question.blame(suspect, &solver.model());
            if suspect.cause == Cause::TwoItems && solver.solve(&question.below_root())? {
                if !solver.solve(&[question.below_root(), suspect.lits.clone()].concat())? {
                    return breach(Cause::AlsoRoot, None, blamed);
                }
                blamed = question.blame(suspect, &solver.model());
            }
            if suspect.cause != Cause::NoItem {
                return breach(suspect.cause, operator, blamed);
            }
            if let Some(&(_, span)) = case.vague.iter().find(|(node, _)| places.of(*node).is_some()) {
                return Err(Doubt::at(span, "whether this keeps out the triple that types the root is not known"));
            }
            let total = case.sides.iter().find(|side| side.operator == Operator::Aggregate);
            let side = if blamed.is_empty() { total.or(case.sides.first()) } else { total };
            return breach(Cause::NoItem, side.map(|side| (side.operator, side.span)), blamed);
        }
        let is_free = |node| store.node(places.leader(node)).constant.is_none() && places.of(node).is_none();
        let is_loose = |id| store.statement(id).facts.iter().all(|fact| fact.nodes().into_iter().all(is_free));
        if let Some(&path) = case.empty_paths.iter().find(|&&path| is_loose(path)) {
            return breach(Cause::EveryNode, None, vec![path]);
        }
        // An ideal reader follows a path that leads to the item, however often it goes round.
        let leads_to_item = |side: &Side| match items {
            Items::Below(_, path) if self.slicer.is_ideal && side.operator == Operator::Repeat => {
                path.iter().any(|&id| store.statement(id).span.contains(side.span))
            }
            _ => false,
        };
        let sides: Vec<_> = case.sides.iter().filter(|side| !leads_to_item(side)).collect();
        for side in sides {
            for other in self.expander.side(side)? {
                if let Some(breach) = self.within(&statements, Some((side.operator, side.span)), &other, items)? {
                    return Ok(Some(breach));
                }
            }
        }
        Ok(None)
    }
}
