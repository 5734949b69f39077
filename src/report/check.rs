//! Text and options in, a report out.

use std::collections::BTreeSet;

use crate::algebra::Algebra;
use crate::base::budget::Budget;
use crate::base::gap::{Gap, Reason};
use crate::base::text::Lines;
use crate::engine::{Build, Outcome};
use crate::report::analysis::Analysis;
use crate::report::harm::Harm;
use crate::report::options::{Level, Options};
use crate::report::reading::Reader;
use crate::report::releases::{self, Run};
use crate::report::trial::{Health, Trial};
use crate::report::verdict::{Report, Unchecked, Verdict};
use crate::report::{causes, directive, samples};
use crate::rules::input::limit_exceeded::LIMIT_EXCEEDED;
use crate::rules::input::syntax_error;
use crate::rules::input::timeout::TIMEOUT;
use crate::rules::{self, Diagnostic, Repairs, Severity, Wanted};
use crate::source::{Loaded, SourceStatus, Sources, local_path};
use crate::syntax::ast::Document;
use crate::syntax::{self, SyntaxError};

/// Checks a query, an update or a bare pattern. It never fails: what cannot be checked is a finding.
///
/// ```
/// use fxsat::{Options, Verdict};
///
/// let query = "PREFIX xyz: <http://sparql.xyz/facade-x/data/>
///              SELECT * { SERVICE <x-sparql-anything:people.csv> { ?row xyz:name ?name } }";
/// let report = fxsat::check(query, &Options::default());
///
/// assert_eq!(report.verdict, Verdict::Unsatisfiable);
/// assert_eq!(report.patterns[0].core[0].text, "?row xyz:name ?name");
/// assert_eq!(report.findings[0].rule.name, "needs-headers");
/// ```
pub fn check(text: &str, options: &Options) -> Report {
    run(text, options, None)
}

/// Like [`check`], but also checks names and values against the local files that the query reads.
///
/// ```
/// use std::io::{self, Read};
///
/// struct OneFile;
///
/// impl fxsat::Sources for OneFile {
///     fn open(&self, _path: &str) -> io::Result<Box<dyn Read + '_>> {
///         Ok(Box::new("name,born\nAda,1815\n".as_bytes()))
///     }
/// }
///
/// let query = "SERVICE <x-sparql-anything:people.csv,csv.headers=true> { ?row xyz:nmae ?name }";
/// let report = fxsat::check_with_sources(query, &fxsat::Options::default(), &OneFile);
/// assert_eq!(report.findings[0].message, "no column `nmae` in people.csv; did you mean `name`?");
/// ```
pub fn check_with_sources(text: &str, options: &Options, sources: &dyn Sources) -> Report {
    run(text, options, Some(sources))
}

fn run(text: &str, options: &Options, sources: Option<&dyn Sources>) -> Report {
    let lines = Lines::new(text);
    read_and_check(text, options, sources, &lines)
        .unwrap_or_else(|error| Report::failed(syntax_error::explain(error, text), &lines))
}

fn read_and_check(
    text: &str,
    options: &Options,
    sources: Option<&dyn Sources>,
    lines: &Lines,
) -> Result<Report, SyntaxError> {
    let (document, directives) = directive::parse(text, options, lines)?;
    let options = directives.added_to(options);
    let reader = Reader::new(sources, options.timeout, options.effective_profile()).within(text);
    let budget = Budget::start(options.timeout);
    let checker = Checker { options: &options, reader: &reader, budget, wanted: Wanted::Hints };
    let (run, depends_on_release) = checker.on_each_build(text, &document, lines)?;
    let has_repair = run.diagnostics.iter().any(|one| one.fix.is_some());
    let trial = has_repair.then(|| Trial::new(text, &document, &run, !options.values.is_empty()));
    let Run { verdict, patterns, mut diagnostics, sources, gaps, .. } = run;
    diagnostics.extend(directives.faults.iter().cloned());
    let has_read_all =
        sources.iter().all(|source| matches!(source.status, SourceStatus::Read | SourceStatus::NoSource));
    directives.silence(&mut diagnostics, lines, has_read_all);
    let mut diagnostics: Vec<_> =
        causes::merge(diagnostics).into_iter().filter_map(|one| at_its_level(one, &options)).collect();
    let heard = diagnostics.len();
    diagnostics.retain(|one| options.hints || one.severity != Severity::Hint);
    let hidden_hints = heard - diagnostics.len();
    if let Some(trial) = trial {
        trial.judge(&mut diagnostics, |text, wanted| checker.health(text, wanted));
    }
    let findings = diagnostics.into_iter().map(|diagnostic| diagnostic.finish(lines)).collect();
    let disabled = sources.iter().filter(|source| source.status == SourceStatus::Disabled);
    let unread: BTreeSet<_> = disabled.filter_map(|source| local_path(source.location.as_ref()?)).collect();
    Ok(Report {
        verdict,
        patterns,
        findings,
        sources,
        unread_sources: unread.into_iter().collect(),
        depends_on_release,
        unchecked: Unchecked::list(gaps, lines),
        hidden_hints,
        queries: usize::from(syntax::has_code(text)),
    })
}

struct Checker<'a> {
    options: &'a Options,
    reader: &'a Reader<'a>,
    budget: Budget,
    wanted: Wanted,
}

impl Checker<'_> {
    /// What holds on every release in play, and whether naming one would tell more.
    fn on_each_build(&self, text: &str, document: &Document, lines: &Lines) -> Result<(Run, bool), SyntaxError> {
        let runs = self.options.engine.unwrap_or_default().explore(|build| {
            let mut run = Run::default();
            for query in &document.queries {
                run.append(self.on_build(Repairs { text, query }, build, lines)?);
            }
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

    fn health(&self, text: &str, wanted: Option<Wanted>) -> Option<Health> {
        let document = syntax::parse_with(text, &self.options.values).ok()?;
        let run = match wanted {
            Some(wanted) => Checker { wanted, ..*self }.on_each_build(text, &document, &Lines::new(text)).ok()?.0,
            None if document.undeclared.is_empty() => Run::default(),
            None => Run { verdict: Verdict::Error, ..Run::default() },
        };
        Some(Health::of(&document, &run))
    }

    fn on_build(&self, repairs: Repairs, build: &Build, lines: &Lines) -> Result<Run, SyntaxError> {
        let algebra = Algebra::new(repairs.text, repairs.query, &self.options.outside(build))?;
        let (files, reports): (Vec<_>, Vec<_>) =
            algebra.blocks.iter().map(|block| self.reader.read(block, lines)).unzip();
        let with_file = |index: usize| {
            let sources: Vec<_> = files.iter().map(|files| files[index % files.len()].clone()).collect();
            self.on_sources(&algebra, &sources, build, repairs, lines)
        };
        let mut run = with_file(0);
        for index in 1..files.iter().map(Vec::len).max().unwrap_or(0) {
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
        let context = rules::Context::new(algebra, analysis.formula.as_ref(), sources, repairs);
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
        if analysis.verdict == Verdict::Skipped {
            gaps.clear();
        }
        gaps.extend(self.budget.check().is_err().then_some(Gap { span: algebra.top.span, reason: Reason::Timeout }));
        Run { verdict: analysis.verdict, patterns: analysis.patterns, diagnostics, sources: Vec::new(), gaps, harmful }
    }
}

fn at_its_level(diagnostic: Diagnostic, options: &Options) -> Option<Diagnostic> {
    let level_of =
        |rule| options.levels.iter().rfind(|(known, _)| *known == rule && !known.is_failure()).map(|(_, level)| *level);
    let severity = match level_of(diagnostic.rule).or_else(|| level_of(diagnostic.cause?)) {
        None => diagnostic.severity,
        Some(Level::Off) => return None,
        Some(Level::Hint) => Severity::Hint,
        Some(Level::Warning) => Severity::Warning,
        Some(Level::Error) => Severity::Error,
    };
    Some(diagnostic.severity(severity))
}
