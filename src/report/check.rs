//! Text and options in, a report out.

use std::collections::BTreeSet;

use crate::base::budget::Budget;
use crate::base::text::Lines;
use crate::report::checker::Checker;
use crate::report::counter::Counter;
use crate::report::options::{Level, Options};
use crate::report::reading::Reader;
use crate::report::releases::Run;
use crate::report::trial::Trial;
use crate::report::verdict::{Report, Unchecked};
use crate::report::{causes, directive};
use crate::rules::input::syntax_error;
use crate::rules::{Diagnostic, Severity, Wanted};
use crate::source::{SourceStatus, Sources, local_path};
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
    let counter = Counter::new(sources, &options, None);
    let checker = Checker { options: &options, reader: &reader, counter: &counter, budget, wanted: Wanted::Hints };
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
