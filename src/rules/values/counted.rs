//! A counted run beside the text of its query.

use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::call;
use super::found::Found;
use crate::base::text::{Span, quote};
use crate::eval::Var;
use crate::eval::tally::{Event, Kind, Probe, ProbeId, Sample, Tally};
use crate::function::term;
use crate::rules::context::Context;
use crate::rules::diagnostic::{CauseKind, Diagnostic};
use crate::rules::rule::Severity;
use crate::syntax::ast::{Expression, ExpressionKind, Operator, Term};

pub struct Counted<'a> {
    pub context: &'a Context<'a>,
    pub tally: &'a Tally,
    /// Each expression that was evaluated, with its probe.
    pub evaluated: Vec<(&'a Expression, ProbeId)>,
    by_span: FxHashMap<Span, (&'a Expression, ProbeId)>,
    binders: FxHashMap<Var, Vec<ProbeId>>,
    /// The variables for whose lack the query provides, and those that it tests for the empty text.
    guarded: FxHashSet<Var>,
    tested: FxHashSet<Var>,
}

/// The innermost part of the query that a step is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Required,
    /// With the keyword.
    Optional(Span),
    Branch,
    /// MINUS, or EXISTS.
    Test,
}

impl<'a> Counted<'a> {
    pub fn new(context: &'a Context<'a>) -> Option<Self> {
        let tally = context.tally.filter(|tally| !tally.probes.is_empty())?;
        let is_expression = |(_, probe): &(_, &Probe)| matches!(probe.kind, Kind::Expression { .. });
        let ids: FxHashMap<_, _> =
            tally.probes.iter().enumerate().filter(is_expression).map(|(id, probe)| (probe.span, id)).collect();
        let evaluated: Vec<_> =
            context.expressions.iter().filter_map(|&one| Some((one, *ids.get(&one.span)?))).collect();
        let mut binders = FxHashMap::<_, Vec<_>>::default();
        for (id, step) in tally.steps() {
            if matches!(step.kind, Kind::Triple(_) | Kind::Bind(_) | Kind::Call | Kind::Values) {
                for &variable in &step.binds {
                    binders.entry(variable).or_default().push(id);
                }
            }
        }
        let by_span = evaluated.iter().map(|&(one, id)| (one.span, (one, id))).collect();
        let (guarded, tested) = Default::default();
        let counted = Self { context, tally, evaluated, by_span, binders, guarded, tested };
        Some(Self { guarded: counted.behind(guarded_in), tested: counted.behind(tested_in), ..counted })
    }

    /// The variables that go into the operands which `pick` gives, also through BINDs.
    fn behind(&self, pick: fn(&Expression) -> &[Expression]) -> FxHashSet<Var> {
        let operands = self.context.expressions.iter().flat_map(|one| pick(one)).filter_map(|one| self.id(one));
        self.upstream(operands.collect()).into_iter().filter_map(|id| self.probe(id).variable).collect()
    }

    /// These probes and all that their values come from, the nearest first.
    fn upstream(&self, mut ids: Vec<ProbeId>) -> Vec<ProbeId> {
        let (mut seen, mut next): (FxHashSet<_>, _) = (ids.iter().copied().collect(), 0);
        while let Some(&id) = ids.get(next) {
            let probe = self.probe(id);
            let before: Vec<_> = match probe.kind {
                Kind::Expression { .. } if let Some(variable) = probe.variable => self.binders(variable).to_vec(),
                Kind::Expression { .. } | Kind::Bind(_) => probe.children.clone(),
                _ => Vec::new(),
            };
            ids.extend(before.into_iter().filter(|&one| seen.insert(one)));
            next += 1;
        }
        ids
    }

    pub fn probe(&self, id: ProbeId) -> &'a Probe {
        &self.tally.probes[id]
    }

    pub fn id(&self, expression: &Expression) -> Option<ProbeId> {
        Some(self.by_span.get(&expression.span)?.1)
    }

    pub fn of(&self, expression: &Expression) -> Option<&'a Probe> {
        self.id(expression).map(|id| self.probe(id))
    }

    /// The expression of a probe, of a FILTER or of a BIND.
    pub fn expression(&self, probe: &Probe) -> Option<&'a Expression> {
        Some(self.by_span.get(if let Kind::Bind(span) = &probe.kind { span } else { &probe.span })?.0)
    }

    pub fn binders(&self, variable: Var) -> &[ProbeId] {
        self.binders.get(&variable).map_or(&[], Vec::as_slice)
    }

    /// The last step before a probe that binds a variable.
    pub fn binder(&self, variable: impl Into<Option<Var>>, before: ProbeId) -> Option<ProbeId> {
        self.binders(variable.into()?).iter().copied().rfind(|&id| id < before)
    }

    /// The one step that binds a variable of the template or of the projection.
    pub fn binder_of(&self, term: &Term) -> Option<&'a Probe> {
        let &[only] = self.binders(*self.tally.variables.get(&term.span)?) else { return None };
        Some(self.probe(only))
    }

    /// The triples whose objects go into an expression or a step.
    pub fn origins(&self, id: ProbeId) -> Vec<&'a Probe> {
        self.upstream(vec![id]).into_iter().map(|id| self.probe(id)).filter(|probe| probe.triple().is_some()).collect()
    }

    /// Those that a row has a value of.
    pub fn inputs(&self, id: ProbeId, sample: &'a Sample) -> impl Iterator<Item = Found<'a>> {
        let origins = self.origins(id).into_iter().filter(|origin| sample.get(origin.variable).is_some());
        origins.map(move |origin| self.found(origin, sample))
    }

    pub fn found(&self, step: &'a Probe, sample: &'a Sample) -> Found<'a> {
        Found { context: self.context, step, sample }
    }

    /// What a predicate has anywhere in all that a step's block has read.
    pub fn objects(&self, step: &Probe, key: &'a str) -> Option<impl Iterator<Item = term::Term>> {
        Some(self.tally.records(step.block)?.flat_map(move |records| records.objects(key)))
    }

    /// The BIND or FILTER that an expression is in.
    pub fn step_of(&self, probe: &Probe) -> Option<&'a Probe> {
        self.tally.around(probe).find(|outer| !matches!(outer.kind, Kind::Expression { .. }))
    }

    /// Whether the query provides for the case that the BIND around an expression has no value, or a bad one.
    pub fn is_guarded(&self, probe: &Probe) -> bool {
        self.step_of(probe).and_then(|step| step.variable).is_some_and(|target| self.guarded.contains(&target))
    }

    pub fn is_tested(&self, probe: &Probe) -> bool {
        probe.variable.is_some_and(|variable| self.tested.contains(&variable))
    }

    /// The filter that drops the rows in which the BIND around an expression has failed.
    pub fn dropper(&self, probe: &Probe) -> Option<&'a Probe> {
        let step = self.step_of(probe)?;
        let lacks_it = |filter: &&Probe| {
            let culprits = filter.seen(Event::Failed).samples.iter().filter_map(|sample| sample.culprit);
            let is_missed = culprits.map(|id| self.probe(id).variable).any(|one| one.is_some() && one == step.variable);
            matches!(filter.kind, Kind::Filter) && (is_missed || std::ptr::eq(*filter, step))
        };
        self.tally.steps().map(|(_, step)| step).find(lacks_it)
    }

    /// How often an expression failed in rows that matter, with one of those. The others are dropped anyway.
    pub fn failures(&self, probe: &'a Probe, events: &[Event]) -> Option<(u64, &'a Sample)> {
        let all = || events.iter().map(|&event| probe.seen(event));
        let first = all().filter_map(|seen| seen.example()).min_by_key(|sample| !sample.has_arrived)?;
        let drops = self.dropper(probe).is_some();
        let count = all().map(|seen| if drops { seen.count } else { seen.arrived }).sum();
        (count > 0 && !self.is_guarded(probe)).then_some((count, first))
    }

    /// Adds what follows from so many failures of an expression.
    pub fn failing(&self, diagnostic: Diagnostic, probe: &Probe, count: u64) -> Diagnostic {
        let (step, diagnostic) = (self.step_of(probe), self.of_some(diagnostic, count, probe.entered));
        let all = step.map_or(probe.entered, |step| step.entered);
        match self.dropper(probe) {
            Some(filter) if filter.span.contains(probe.span) => diagnostic.effect(self.kind(filter), count, all),
            Some(filter) => {
                diagnostic.label(filter.span, "this then drops the row").effect(self.kind(filter), count, all)
            }
            None if step.is_some_and(|step| step.count(Event::Failed) == all) => {
                diagnostic.effect(CauseKind::NeverBound, count, all)
            }
            None => diagnostic.effect(CauseKind::LosesRows, count, all),
        }
    }

    /// For a finding about `count` of `all` rows, which a step that was left out may keep from getting there.
    pub fn of_some(&self, diagnostic: Diagnostic, count: u64, all: u64) -> Diagnostic {
        if self.tally.has_extra_rows && count < all { diagnostic.severity(Severity::Hint) } else { diagnostic }
    }

    /// For a finding that something never happens. The rest of a file so often refutes it that it is no more than a
    /// remark, unless it is a warning for a reason of its own.
    pub fn of_all(&self, diagnostic: Diagnostic) -> Diagnostic {
        if !self.tally.lacks_rows {
            return diagnostic;
        }
        let is_likely = diagnostic.severity == Severity::Warning
            && (diagnostic.rule.name != "absent-value" || diagnostic.suggestion.is_some());
        let message = format!("in the rows that were counted, {}", diagnostic.message);
        Diagnostic { message, ..diagnostic }.at_most((is_likely || !self.tally.is_cut).then_some(Severity::Hint))
    }

    pub fn part(&self, probe: &Probe) -> Part {
        let mut parts = self.tally.around(probe).filter_map(|outer| match outer.kind {
            Kind::Optional => Some(Part::Optional(outer.span)),
            Kind::Union => Some(Part::Branch),
            Kind::Minus => Some(Part::Test),
            Kind::Expression { .. } if outer.inner_end.is_some() => Some(Part::Test),
            _ => None,
        });
        let nearest = parts.next().unwrap_or(Part::Required);
        parts.find(|part| *part == Part::Test).unwrap_or(nearest)
    }

    /// What it comes to that a step drops rows.
    pub fn kind(&self, step: &Probe) -> CauseKind {
        // An aggregate gives a row for nothing, and a block with variable options hands on the row that it was given.
        let select = &self.context.query.select;
        let is_empty = self.tally.results[0] == 0
            || (select.has_aggregate && select.group_by.is_empty() && !self.is_bypassed(step));
        match self.part(step) {
            Part::Required if step.left() == 0 && is_empty => CauseKind::NoRows,
            Part::Required | Part::Optional(_) if step.left() == 0 => CauseKind::NeverBound,
            _ => CauseKind::LosesRows,
        }
    }

    pub fn is_bypassed(&self, step: &Probe) -> bool {
        self.context.algebra.blocks[step.block].may_be_bypassed() && self.context.sources[step.block].stand_in.is_none()
    }

    /// A step as it is written, for a message.
    pub fn quote(&self, step: &Probe) -> String {
        step.triple().map_or_else(|| self.context.quote(step.span), |triple| quote(&triple.spelt(self.context.text)))
    }

    /// Adds that a step drops `count` of `all` rows.
    pub fn dropping(&self, diagnostic: Diagnostic, step: &Probe, [count, all]: [u64; 2]) -> Diagnostic {
        let diagnostic = diagnostic.effect(self.kind(step), count, all);
        if step.left() == 0 { self.of_all(diagnostic) } else { self.of_some(diagnostic, count, all) }
    }

    pub fn name(&self, variable: impl Into<Option<Var>>) -> String {
        let name = variable.into().and_then(|variable| self.tally.names.get(variable)?.as_deref());
        name.map_or("this node".into(), |name| quote(&format!("?{name}")))
    }

    /// A few of these rows, each as the record that one of `origins` read it from.
    pub fn evidence(&self, origins: &[&'a Probe], samples: impl IntoIterator<Item = &'a Sample>) -> Vec<String> {
        let mut lines = Vec::new();
        for sample in samples.into_iter().take(12) {
            let line = origins.iter().find_map(|origin| self.found(origin, sample).record());
            lines.extend(line.filter(|line| !lines.contains(line) && lines.len() < 3));
        }
        lines
    }

    /// The triples before a step, the last first, which tell what record a row is.
    pub fn before(&self, id: ProbeId) -> Vec<&'a Probe> {
        self.tally.probes[..id].iter().rev().filter(|probe| probe.triple().is_some()).collect()
    }
}

/// The operands whose failure an expression allows for, or which it evaluates only on a condition.
fn guarded_in(expression: &Expression) -> &[Expression] {
    match call(expression) {
        Some(("IF", [_, tried @ ..]) | ("COALESCE", [tried @ .., _])) => tried,
        Some(("BOUND" | "ISIRI" | "ISURI" | "ISLITERAL" | "ISNUMERIC" | "ISBLANK", tried)) => tried,
        _ => &[],
    }
}

/// The operands of which it may ask whether they are empty.
fn tested_in(expression: &Expression) -> &[Expression] {
    let is_empty = |one: &Expression| one.term().and_then(Term::literal).is_some_and(|one| one.value().is_empty());
    match &expression.kind {
        ExpressionKind::Apply(Operator::BuiltIn("STRLEN" | "REGEX"), operands) => operands,
        ExpressionKind::Apply(
            Operator::Equal | Operator::NotEqual | Operator::Order { .. } | Operator::In | Operator::NotIn,
            operands,
        ) if operands.iter().any(is_empty) => operands,
        _ => &[],
    }
}
