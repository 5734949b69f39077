//! Decides every part of a query, and says what each clash means for the part that it is in.
//!
//! The formula of the whole query tells which parts can match. Only the others are taken pattern by pattern, to
//! find the rule that explains them.

use rustc_hash::FxHashSet;

use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::base::gap::Gap;
use crate::base::limits;
use crate::base::text::Lines;
use crate::formula::{QueryFormula, Said};
use crate::model::bgp::{Classes, NodeId, StatementId};
use crate::model::decide::{Decider, Method};
use crate::report::rows::Rows;
use crate::rules::data::unknown_key::UNKNOWN_KEY;

use crate::algebra::{Algebra, Part, PartPattern};
use crate::model::solve::Core;
use crate::model::theory::Theory;
use crate::report::verdict::{CoreTriple, PatternReport, Verdict};
use crate::rules::Diagnostic;
use crate::rules::Repairs;
use crate::rules::data::wrong_delimiter::WRONG_DELIMITER;
use crate::rules::input::limit_exceeded::LIMIT_EXCEEDED;
use crate::rules::input::timeout::TIMEOUT;
use crate::rules::{self, Clash, Conflict, Tier};
use crate::source::{Loaded, Survey};

pub struct Analysis {
    pub verdict: Verdict,
    pub patterns: Vec<PatternReport>,
    pub diagnostics: Vec<Diagnostic>,
    /// The dead parts that no pattern explains.
    pub conflicts: Vec<Conflict>,
    /// Without the statements that are blamed for a dead part, so that one fault does not hide the next.
    pub formula: Option<QueryFormula>,
    pub gaps: Vec<Gap>,
}

struct Analyst<'a> {
    algebra: &'a Algebra<'a>,
    sources: &'a [Loaded],
    method: Method,
    repairs: Repairs<'a>,
    lines: &'a Lines<'a>,
    patterns: Vec<(usize, &'a PartPattern, PatternReport)>,
    diagnostics: Vec<Diagnostic>,
    budget: Budget,
    /// Whether the formula lets each part match, if it was settled.
    live: Vec<Option<bool>>,
    /// A part that it lets match may still have a pattern that clashes over one of these.
    coarse: FxHashSet<StatementId>,
    /// The triples of the patterns that were taken on their own.
    work: usize,
    /// The statements of the patterns that clash.
    blamed: FxHashSet<StatementId>,
    /// The graphs in which a part around the one at hand has a clash. Saying it once is enough.
    clashing: Vec<(usize, Tier)>,
    /// Statements that are reported as not fitting the source, and left out from then on.
    slips: FxHashSet<StatementId>,
    /// The containers that the source lacks altogether. What is asked of them would only repeat that.
    lost: FxHashSet<(usize, NodeId)>,
    /// The blocks that are reported for their delimiter, which explains all of their slips.
    misread: FxHashSet<usize>,
    gaps: Vec<Gap>,
}

impl Analysis {
    pub fn run(
        algebra: &Algebra,
        sources: &[Loaded],
        method: Method,
        budget: Budget,
        repairs: Repairs,
        lines: &Lines,
    ) -> Self {
        let is_checked = algebra.engine_blocks().next().is_some();
        let rows = Rows::new(algebra, repairs.query.made(), sources, budget);
        let formula = is_checked.then(|| rows.formula(&FxHashSet::default()).ok()).flatten();
        let live = match &formula {
            Some(formula) if method.is_exact() => formula.live_parts(),
            _ => Vec::new(),
        };
        let coarse = formula.as_ref().map(|formula| formula.record.coarse.clone()).unwrap_or_default();
        let (patterns, diagnostics, clashing, slips, misread, blamed, work, lost) = Default::default();
        let mut analyst = Analyst {
            algebra,
            sources,
            method,
            repairs,
            lines,
            patterns,
            diagnostics,
            budget,
            live,
            coarse,
            work,
            blamed,
            clashing,
            slips,
            lost,
            misread,
            gaps: algebra.gaps.clone(),
        };
        analyst.gaps.extend(formula.iter().flat_map(|formula| formula.gaps(algebra.top.span)));
        let mut is_dead = analyst.is_dead(&algebra.top);
        if !is_dead && analyst.live.first() == Some(&Some(false)) {
            is_dead = rows.can_match(0, Tier::Certain, &|_| true) == Ok(false);
        }
        let blamed = analyst.blamed.union(&analyst.slips).copied().collect();
        let dead = (0..analyst.live.len()).filter(|&part| analyst.live[part] == Some(false)).collect();
        let (conflicts, formula) = match formula {
            Some(formula) if method.is_exact() => rows.conflicts(formula, dead, blamed).ok().unzip(),
            formula => (None, formula),
        };
        let conflicts = conflicts.unwrap_or_default();
        for conflict in conflicts.iter().filter(|conflict| conflict.tier == Tier::Certain) {
            analyst.refute(conflict);
        }

        analyst.patterns.sort_by_key(|(_, pattern, _)| pattern.start);
        let patterns: Vec<_> = analyst.patterns.into_iter().map(|(.., report)| report).collect();
        let verdict = if is_dead {
            Verdict::Unsatisfiable
        } else if patterns.iter().any(|pattern| pattern.verdict == Verdict::Unknown) {
            Verdict::Unknown
        } else if is_checked {
            Verdict::Satisfiable
        } else {
            Verdict::Skipped
        };
        Self { verdict, patterns, diagnostics: analyst.diagnostics, conflicts, formula, gaps: analyst.gaps }
    }
}

impl<'a> Analyst<'a> {
    /// Whether the part certainly has no row.
    fn is_dead(&mut self, part: &'a Part) -> bool {
        let outer_clashes = self.clashing.len();
        let mut is_dead = part.blocks.iter().any(|&block| self.algebra.blocks[block].theories.lacks_source);
        for pattern in &part.patterns {
            let report = self.report(part, pattern);
            is_dead |= report.verdict == Verdict::Unsatisfiable;
            self.patterns.push((part.id, pattern, report));
        }
        for choice in &part.choices {
            let dead_parts = choice.parts.iter().filter(|part| self.is_dead(part)).count();
            is_dead |= choice.is_required && dead_parts == choice.parts.len();
        }
        self.clashing.truncate(outer_clashes);
        is_dead
    }

    fn report(&mut self, part: &Part, pattern: &PartPattern) -> PatternReport {
        let mut report = PatternReport {
            line: self.lines.line(pattern.start),
            start: pattern.start,
            triples: pattern.triples,
            variables: pattern.variables,
            profile: pattern.theories.name,
            verdict: if pattern.theories.theory().is_some() { Verdict::Satisfiable } else { Verdict::Skipped },
            core: Vec::new(),
            is_core_minimal: true,
        };
        let (is_live, cost) = (self.live.get(part.id) == Some(&Some(true)), self.algebra.cost(pattern));
        let has_room = self.work + cost <= limits::query::TRIPLES_IN_PATTERNS.most;
        if report.verdict == Verdict::Skipped || (is_live && (self.coarse.is_empty() || !has_room)) {
            return report;
        }
        // Past the limit, most clashes still show in a part's own triples.
        let statements = if has_room { self.algebra.statements(pattern) } else { pattern.own.clone() };
        self.work += cost;
        if is_live
            && (statements.iter().all(|id| !self.coarse.contains(id)) || self.fits_strictest(pattern, &statements))
        {
            return report;
        }
        let found = self.blamed.len() + self.slips.len();
        let mut outcome = self.decide(part, pattern, &statements, &mut report);
        if !has_room && found == self.blamed.len() + self.slips.len() && self.clashing.is_empty() {
            (outcome, report.verdict) = (outcome.and(Err(Error::TooLarge)), Verdict::Unknown);
        }
        if let Err(error) = outcome {
            let rule = if error == Error::Timeout { &TIMEOUT } else { &LIMIT_EXCEEDED };
            let (span, message) =
                (self.algebra.store.statement(pattern.own[0]).span, format!("this pattern is not checked: {error}"));
            self.diagnostics.push(Diagnostic::new(rule, span, &message).shares_cause(message));
            self.blamed.extend(&pattern.own);
        }
        report
    }

    fn decider(&self) -> Decider<'a> {
        Decider::within(&self.algebra.store, self.method, self.budget)
    }

    /// What matches there matches under the laxer theories too.
    fn fits_strictest(&self, pattern: &PartPattern, statements: &[StatementId]) -> bool {
        let theory = pattern.theories.strictest(self.sources[pattern.block].survey.as_deref().map(|it| &it.theory));
        theory.is_some_and(|theory| self.decider().can_match(statements, theory) == Ok(true))
    }

    /// Tries a pattern against all that the engine can make, then against ordinary files, and then against its source.
    fn decide(
        &mut self,
        part: &Part,
        pattern: &PartPattern,
        statements: &[StatementId],
        report: &mut PatternReport,
    ) -> Result<()> {
        let decider = self.decider();
        if let Some(certain) = &pattern.theories.certain {
            let core = decider.core(statements, certain).inspect_err(|_| report.verdict = Verdict::Unknown)?;
            if let Some(core) = core {
                self.set_core(report, &core.members, core.is_minimal);
                self.say_clash(part, pattern, &core, certain, Tier::Certain);
                return Ok(());
            }
        }
        let Some(regular) = &pattern.theories.regular else { return Ok(()) };
        let survey = self.sources[pattern.block].survey.as_deref();
        let eased = survey.and_then(|survey| survey.easing(regular));
        let regular = eased.as_ref().unwrap_or(regular);
        match (decider.core(statements, regular)?, survey) {
            (Some(core), _) => self.say_clash(part, pattern, &core, regular, Tier::Regular),
            (None, Some(survey)) => self.fit_source(pattern, statements, survey, decider)?,
            (None, None) => {}
        }
        Ok(())
    }

    fn set_core(&self, report: &mut PatternReport, core: &[StatementId], is_minimal: bool) {
        report.verdict = Verdict::Unsatisfiable;
        (report.core, report.is_core_minimal) = (CoreTriple::list(&self.algebra.store, core, self.lines), is_minimal);
    }

    /// Gives the core of a dead part to the pattern that has most to do with it.
    fn refute(&mut self, conflict: &Conflict) {
        let has_triple = |graph| conflict.members.iter().any(|(_, said)| *said == Said::Triple { graph });
        let own = self
            .patterns
            .iter()
            .enumerate()
            .filter(|(_, (part, _, report))| *part == conflict.part && report.verdict == Verdict::Satisfiable);
        if let Some((index, (.., report))) = own.max_by_key(|(_, (_, pattern, _))| has_triple(pattern.graph)) {
            let (mut report, core) = (report.clone(), Vec::from_iter(conflict.members.iter().map(|(id, _)| *id)));
            self.set_core(&mut report, &core, conflict.is_minimal);
            self.patterns[index].2 = report;
        }
    }

    /// Reports what does not fit the source.
    fn fit_source(
        &mut self,
        pattern: &PartPattern,
        statements: &[StatementId],
        survey: &Survey,
        decider: Decider,
    ) -> Result<()> {
        for _ in 0..limits::formula::SLIPS.most {
            for &id in statements {
                for [subject, _, object] in decider.store.statement(id).triples() {
                    if self.lost.contains(&(pattern.graph, subject)) {
                        self.lost.insert((pattern.graph, object));
                        self.slips.insert(id);
                    }
                }
            }
            let rest: Vec<_> = statements.iter().copied().filter(|id| !self.slips.contains(id)).collect();
            let Some(core) = decider.core(&rest, &survey.theory)? else { return Ok(()) };
            let (diagnostic, culprit) =
                rules::data::explain::explain(&self.clash(pattern, &core, &survey.theory, Tier::Regular), survey);
            if diagnostic.rule == &UNKNOWN_KEY
                && diagnostic.fix.is_none()
                && let Some([subject, predicate, object]) = decider.store.statement(culprit).triples().next_back()
            {
                let is_type = decider.store.node(predicate).classes == Classes::TYPE_PROPERTY;
                self.lost.insert((pattern.graph, if is_type { subject } else { object }));
            }
            if diagnostic.rule != &WRONG_DELIMITER || self.misread.insert(pattern.block) {
                self.diagnostics.push(diagnostic);
            }
            self.slips.insert(culprit);
        }
        self.gaps.push(Gap::limit(decider.store.statement(pattern.own[0]).span, &limits::formula::SLIPS));
        self.blamed.extend(&pattern.own);
        Ok(())
    }

    fn say_clash(&mut self, part: &Part, pattern: &PartPattern, core: &Core<StatementId>, theory: &Theory, tier: Tier) {
        let is_said = self.clashing.iter().any(|&(graph, said)| graph == pattern.graph && said <= tier);
        if !is_said && !pattern.theories.lacks_source {
            self.diagnostics.push(rules::explain(&self.clash(pattern, core, theory, tier), part));
        }
        self.clashing.push((pattern.graph, tier));
        self.blamed.extend(pattern.own.iter().chain(core.members.last()));
    }

    fn clash<'c>(
        &self,
        pattern: &'c PartPattern,
        core: &'c Core<StatementId>,
        theory: &'c Theory,
        tier: Tier,
    ) -> Clash<'c>
    where
        'a: 'c,
    {
        let (decider, block) = (self.decider(), &self.algebra.blocks[pattern.block]);
        Clash { decider, core, theory, tier, block, repairs: self.repairs }
    }
}
