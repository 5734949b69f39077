//! Asks the formula of a whole query which parts can match, and finds a core for those that no pattern explains.

use std::cell::Cell;
use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::algebra::{Algebra, Graph};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::base::gap::Gap;
use crate::base::limits;
use crate::formula::{Premises, QueryFormula, Record, Said};
use crate::model::bgp::StatementId;
use crate::model::solve::{self, Core};
use crate::rules::{Conflict, Tier};
use crate::source::Loaded;
use crate::syntax::ast::Triple;

pub struct Rows<'a> {
    algebra: &'a Algebra<'a>,
    template: &'a [Triple],
    sources: &'a [Loaded],
    budget: Budget,
    work: Cell<usize>,
}

impl<'a> Rows<'a> {
    pub fn new(algebra: &'a Algebra<'a>, template: &'a [Triple], sources: &'a [Loaded], budget: Budget) -> Self {
        Self { algebra, template, sources, budget, work: Cell::new(0) }
    }

    /// The formula that rules ask, with all that is known of the sources.
    pub fn formula(&self, off: &FxHashSet<StatementId>) -> Result<QueryFormula> {
        self.encode(Tier::Source, &|id| !off.contains(&id), true)
    }

    fn encode(&self, tier: Tier, is_on: &dyn Fn(StatementId) -> bool, is_for_rules: bool) -> Result<QueryFormula> {
        let theory_of = |Graph { block, theories }: &'a Graph| {
            let survey = if tier == Tier::Source { self.sources[*block].survey.as_deref() } else { None };
            if tier == Tier::Certain {
                theories.certain.as_ref()
            } else {
                theories.strictest(survey.map(|it| &it.theory))
            }
        };
        let theories: Vec<_> = self.algebra.graphs.iter().map(theory_of).collect();
        let is_certain = tier == Tier::Certain;
        let premises = Premises { theories: &theories, is_certain, is_on, is_for_rules, budget: self.budget };
        QueryFormula::new(self.algebra, self.template, premises)
    }

    pub fn can_match(&self, part: usize, tier: Tier, is_on: &dyn Fn(StatementId) -> bool) -> Result<bool> {
        if self.work.get() > limits::formula::CORE_WORK.most {
            return Err(Error::TooLarge);
        }
        let formula = self.encode(tier, is_on, false)?;
        self.work.set(self.work.get() + formula.size());
        formula.can_hold([formula.record.parts[part].with([])])[0].ok_or(Error::TooLarge)
    }

    /// The parts that stay dead once the statements in `off` have been blamed, and a formula in which none does.
    pub fn conflicts(
        &self,
        formula: QueryFormula,
        dead: Vec<usize>,
        mut off: FxHashSet<StatementId>,
    ) -> Result<(Vec<Conflict>, QueryFormula)> {
        let mut conflicts = Vec::new();
        let mut formula = if off.is_empty() { formula } else { self.formula(&off)? };
        // Switching statements off kills no part, so only those that were dead are asked about.
        let (mut dead, mut is_stale) = (VecDeque::from(formula.dead_among(&dead)), false);
        while let Some(&part) = dead.front() {
            let spent =
                [(conflicts.len(), &limits::formula::CONFLICTS), (self.work.get(), &limits::formula::CORE_WORK)];
            if let Some((_, limit)) = spent.into_iter().find(|(used, limit)| *used >= limit.most) {
                let parts = self.algebra.parts();
                let span = |part: usize| parts.get(part).map_or(self.algebra.top.span, |part| part.span);
                formula = self.formula(&off)?;
                let left = formula.dead_among(dead.make_contiguous());
                formula.record.gaps.extend(left.into_iter().map(|part| Gap::limit(span(part), limit)));
                return Ok((conflicts, formula));
            }
            let Record { own, statements, .. } = &formula.record;
            let own = own.get(&part).map_or(&[][..], |own| &statements[own.clone()]);
            let own: Vec<_> = own.iter().copied().filter(|(id, _)| !off.contains(id)).collect();
            // A part that clashes by itself is dead whatever has been blamed since the formula was made.
            let is_own = !own.is_empty() && self.is_dead(part, Tier::Certain, &own);
            if is_stale && !is_own {
                formula = self.formula(&off)?;
                dead.make_contiguous().sort_unstable();
                (dead, is_stale) = (formula.dead_among(dead.make_contiguous()).into(), false);
                continue;
            }
            let conflict = match is_own {
                true => self.core(part, Tier::Certain, &own),
                false => self.conflict(part, &own, statements),
            };
            // The triples may serve other parts well, so a condition takes the blame if there is one.
            match conflict.members.iter().rfind(|(_, said)| !matches!(said, Said::Triple { .. })) {
                Some(&(condition, _)) if conflict.is_minimal => _ = off.insert(condition),
                _ => off.extend(conflict.members.iter().map(|(id, _)| id)),
            }
            conflicts.push(conflict);
            // It may have a second fault, but that can wait for the next formula.
            dead.rotate_left(usize::from(is_own));
            is_stale = true;
        }
        Ok((conflicts, if is_stale { self.formula(&off)? } else { formula }))
    }

    fn can_match_with(&self, part: usize, tier: Tier, on: &[(StatementId, Said)]) -> Result<bool> {
        let on: FxHashSet<_> = on.iter().map(|(id, _)| id).collect();
        self.can_match(part, tier, &|id| on.contains(&id))
    }

    fn is_dead(&self, part: usize, tier: Tier, on: &[(StatementId, Said)]) -> bool {
        self.can_match_with(part, tier, on) == Ok(false)
    }

    /// The fewest premises and statements that leave a part dead. Its own statements are tried first.
    fn conflict(&self, part: usize, own: &[(StatementId, Said)], all: &[(StatementId, Said)]) -> Conflict {
        let has_sources = self.sources.iter().any(|source| source.survey.is_some());
        let mut tiers = [Tier::Certain].into_iter().chain(has_sources.then_some(Tier::Regular));
        let tier = tiers.find(|&tier| self.is_dead(part, tier, all));
        let tier = tier.unwrap_or(if has_sources { Tier::Source } else { Tier::Regular });
        let is_own = tier != Tier::Certain && !own.is_empty() && self.is_dead(part, tier, own);
        self.core(part, tier, if is_own { own } else { all })
    }

    fn core(&self, part: usize, tier: Tier, among: &[(StatementId, Said)]) -> Conflict {
        let Core { members, is_minimal } = solve::minimize(among, |on| self.can_match_with(part, tier, on));
        let place = self.algebra.parts().get(part).map(|part| (part.kind, part.span));
        Conflict { part, place, members, is_minimal, tier }
    }
}
