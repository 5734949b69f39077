//! Runs the solver and the rules on a query, for each release and each file that it may read.

use crate::algebra::Algebra;
use crate::base::budget::Budget;
use crate::base::gap::{Gap, Reason};
use crate::base::text::Lines;
use crate::engine::{Build, Outcome};
use crate::report::analysis::Analysis;
use crate::report::counter::Counter;
use crate::report::harm::Harm;
use crate::report::options::Options;
use crate::report::reading::Reader;
use crate::report::releases::{self, Run};
use crate::report::trial::Health;
use crate::report::verdict::Verdict;
use crate::report::{causes, samples};
use crate::rules::input::limit_exceeded::LIMIT_EXCEEDED;
use crate::rules::input::syntax_error;
use crate::rules::input::timeout::TIMEOUT;
use crate::rules::{self, Diagnostic, Repairs, Wanted};
use crate::source::Loaded;
use crate::syntax::ast::Document;
use crate::syntax::{self, SyntaxError};

#[derive(Clone, Copy)]
pub struct Checker<'a> {
    pub options: &'a Options,
    pub reader: &'a Reader<'a>,
    pub counter: &'a Counter<'a>,
    pub budget: Budget,
    pub wanted: Wanted,
}

impl Checker<'_> {
    /// What holds on every release in play, and whether naming one would tell more.
    pub fn on_each_build(&self, text: &str, document: &Document, lines: &Lines) -> Result<(Run, bool), SyntaxError> {
        let runs = self.options.engine.unwrap_or_default().explore(|build| {
            let mut run = Run::default();
            for query in &document.queries {
                run.append(self.on_build(Repairs { text, query }, build, lines)?);
            }
            run.diagnostics.retain(|one| !one.is_remark);
            // The solver and a lint can find one slip. The surer finding stays.
            run.diagnostics.sort_by_key(|one| (one.span, one.root_rule().name, one.severity));
            run.diagnostics.dedup_by_key(|one| (one.span, one.root_rule().name));
            Ok(run)
        });
        let runs = runs.into_iter().map(|Outcome { releases, value }| value.map(|value| Outcome { releases, value }));
        let (mut run, depends_on_release) = releases::combine(runs.collect::<Result<_, SyntaxError>>()?);
        let is_for_endpoint = run.verdict == Verdict::Skipped && run.diagnostics.is_empty();
        if !document.undeclared.iter().all(|&prefix| is_for_endpoint && syntax_error::is_predeclared(prefix, text)) {
            run.verdict = Verdict::Error;
            run.diagnostics.extend(document.undeclared.iter().map(|&prefix| syntax_error::undeclared(prefix, text)));
        }
        Ok((run, depends_on_release))
    }

    pub fn health(&self, text: &str, wanted: Option<Wanted>) -> Option<Health> {
        let document = syntax::parse_with(text, &self.options.values).ok()?;
        let run = match wanted {
            Some(wanted) => Checker { wanted, ..*self }.on_each_build(text, &document, &Lines::new(text)).ok()?.0,
            None if document.undeclared.is_empty() => Run::default(),
            None => Run { verdict: Verdict::Error, ..Run::default() },
        };
        Some(Health::of(&document, &run))
    }

    /// The same on one build.
    pub fn health_on(&self, text: &str, wanted: Option<Wanted>, build: &Build) -> Option<Health> {
        let document = syntax::parse_with(text, &self.options.values).ok().filter(|it| it.undeclared.is_empty())?;
        let (repairs, wanted) = (Repairs { text, query: document.queries.first()? }, wanted.unwrap_or(Wanted::Clashes));
        Some(Health::of(&document, &Checker { wanted, ..*self }.on_build(repairs, build, &Lines::new(text)).ok()?))
    }

    pub fn on_build(&self, repairs: Repairs, build: &Build, lines: &Lines) -> Result<Run, SyntaxError> {
        let algebra = Algebra::new(repairs.text, repairs.query, &self.options.outside(build))?;
        let (files, reports): (Vec<_>, Vec<_>) =
            algebra.blocks.iter().map(|block| self.reader.read(block, lines)).unzip();
        let with_file = |index: usize| {
            let sources: Vec<_> = files.iter().map(|files| files[index % files.len()].clone()).collect();
            self.on_sources(&algebra, &sources, build, repairs, lines)
        };
        let mut run = with_file(0);
        for index in (1..files.iter().map(Vec::len).max().unwrap_or(0)).filter(|_| !self.counter.is_for_why()) {
            let next = with_file(index);
            run.diagnostics = samples::combine(run.diagnostics, next.diagnostics);
            run.gaps.extend(next.gaps);
            run.harmful.extend(next.harmful);
        }
        causes::blame_wrong_files(&mut run.diagnostics, &algebra.blocks);
        run.sources = reports.into_iter().flatten().collect();
        Ok(run)
    }

    fn on_sources(&self, algebra: &Algebra, sources: &[Loaded], build: &Build, repairs: Repairs, lines: &Lines) -> Run {
        let analysis = Analysis::run(algebra, sources, self.options.method(), self.budget, repairs, lines);
        let (tally, uncounted) = match self.wanted {
            Wanted::Clashes => (None, Vec::new()),
            _ => self.counter.tally((algebra, repairs.query), sources, build, self.budget),
        };
        let mut context = rules::Context::new(algebra, analysis.formula.as_ref(), sources, repairs);
        context.tally = tally.as_deref();
        let mut lints = rules::check(&context, &analysis.conflicts, self.wanted);
        // The questions that a limit left open would otherwise look like a pass.
        let is_said =
            analysis.diagnostics.iter().any(|one| one.rule.is_failure()) || analysis.verdict == Verdict::Skipped;
        let unfinished = match self.budget.check() {
            Err(error) => Some((&TIMEOUT, error.to_string())),
            Ok(()) => analysis.formula.is_none().then(|| (&LIMIT_EXCEEDED, "its formula is too large".into())),
        };
        if !is_said && let Some((rule, why)) = unfinished {
            lints.push(Diagnostic::new(rule, algebra.top.span, format!("this query is not fully checked: {why}")));
        }
        let mut diagnostics: Vec<_> = analysis.diagnostics.into_iter().chain(lints).collect();
        rules::values::drop_symptoms(&context, &mut diagnostics);
        if !analysis.conflicts.is_empty() || diagnostics.iter().any(rules::may_rest_on_shape) {
            build.found_fault();
        }
        rules::key_escaping::excuse_twins(&context, &mut diagnostics);
        samples::soften(&mut diagnostics, &context);
        for diagnostic in &mut diagnostics {
            diagnostic.aside = context.aside(diagnostic.span);
        }
        let certain = diagnostics.iter().flat_map(|one| &one.fix).filter(|fix| fix.is_certain);
        let mut harmful: Vec<_> = certain.flat_map(|fix| &fix.edits).map(|(span, _)| *span).collect();
        if !harmful.is_empty() {
            let harm = Harm::new(&context);
            harmful.retain(|&edit| harm.may_come_of(edit));
        }
        let mut gaps = context.into_gaps();
        gaps.extend(analysis.formula.iter().flat_map(|formula| formula.gaps(algebra.top.span)).chain(analysis.gaps));
        gaps.extend(uncounted);
        if analysis.verdict == Verdict::Skipped {
            gaps.clear();
        }
        gaps.extend(self.budget.check().is_err().then_some(Gap { span: algebra.top.span, reason: Reason::Timeout }));
        Run {
            verdict: analysis.verdict,
            patterns: analysis.patterns,
            diagnostics,
            sources: Vec::new(),
            gaps,
            harmful,
            tally,
        }
    }
}
