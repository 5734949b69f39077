//! `fxsat check`

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use fxsat::{
    ConfigError, Encoding, Host, Options, Project, Projects, Reach, Repaired, Report, Rounds, Severity, SourceCache,
    Sources,
};
use rayon::prelude::*;

use crate::args::{CheckArgs, DEFAULT_TIMEOUT, ReportFormat};
use crate::diff::Patch;
use crate::disk::Disk;
use crate::input::Input;
use crate::outcome::{Failure, Status, note, say, unless_closed};
use crate::render::{self, Checked};
use crate::replace::replace;
use crate::{terminal, walk};

/// All inputs, checked and repaired.
pub struct Examined {
    pub files: Vec<Checked>,
    patch: Patch,
    rounds: Rounds,
    /// That of finding them.
    status: Status,
}

pub fn examine(args: &CheckArgs) -> Result<Examined, Failure> {
    let rounds = args.theory.rounds()?;
    let plan = Plan::new(args)?;
    let (disk, cache) = (Disk::default(), SourceCache::default());
    let check = |job: &Job| {
        let (mut checked, repair) = check_one(job, args, &rounds, &disk, &cache);
        point_to_shape(&mut checked);
        disk.progress.file_done(plan.jobs.len());
        (checked, repair)
    };
    let results: Vec<_> = if plan.jobs.len() > 1 {
        crate::threads::in_pool(|| plan.jobs.par_iter().map(check).collect())
    } else {
        plan.jobs.iter().map(check).collect()
    };
    drop(disk);
    // Only now, since a file with two names could otherwise be read while it is written.
    let (mut files, mut patch) = (Vec::new(), Patch::default());
    for (job, (mut checked, repair)) in plan.jobs.iter().zip(results) {
        match (repair, job.input.path()) {
            (None, _) => {}
            (Some((repaired, encoding)), Some(path)) if !args.diff => fix_file(path, &mut checked, repaired, encoding),
            (Some((repaired, encoding)), _) => {
                let added = patch.add(&job.input, &checked.text, &repaired.text, encoding);
                checked.unfixed = added.err().map(|cause| format!("no diff for {}: {cause}", checked.name));
            }
        }
        files.push(checked);
    }
    files.extend(plan.failed);
    files.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(Examined { files, patch, rounds, status: plan.status })
}

pub fn run(args: &CheckArgs, out: &mut dyn Write) -> Result<Status, Failure> {
    report(args, examine(args)?, out)
}

pub fn report(args: &CheckArgs, examined: Examined, out: &mut dyn Write) -> Result<Status, Failure> {
    let Examined { files, patch, rounds, status } = examined;
    let written = match args.format {
        _ if args.diff => terminal::write_exactly(&patch.bytes, out),
        _ if files.is_empty() && args.format == ReportFormat::Text => Ok(()),
        ReportFormat::Text => render::text::write(&files, out),
        ReportFormat::Concise => render::concise::write(&files, out),
        ReportFormat::Json => render::json::write(&files, out),
        ReportFormat::Sarif => render::sarif::write(&files, out),
        ReportFormat::Github => render::github::write(&files, out),
    };
    // The status tells of the queries even if nobody reads to the end.
    unless_closed(written.and_then(|()| out.flush()))?;
    remark(&files);
    note(rounds.unused(files.iter().flat_map(Checked::queries)));
    if args.diff {
        // They tell why a file has no diff.
        for file in files.iter().filter(|file| file.report.findings.iter().any(|found| found.rule.is_failure())) {
            _ = render::concise::write(std::slice::from_ref(file), &mut io::stderr());
        }
    }
    if args.diff || args.format == ReportFormat::Concise {
        say(&render::summary(&files));
    }
    if args.diff || !matches!(args.format, ReportFormat::Text | ReportFormat::Json) {
        for line in render::left_out(&files) {
            say(&line);
        }
    }
    let findings = files.iter().flat_map(|file| &file.report.findings);
    let statuses = findings.map(|finding| match finding.severity {
        _ if finding.rule.is_failure() => Status::NotChecked,
        Severity::Error => Status::ErrorsFound,
        Severity::Warning if args.deny_warnings => Status::ErrorsFound,
        _ => Status::Clean,
    });
    let unfixed = files.iter().filter_map(|file| file.unfixed.clone()).map(|cause| Failure::Message(cause).report());
    Ok(statuses.chain(unfixed).chain([status]).max().unwrap_or_default())
}

struct Job {
    input: Input,
    options: Options,
    project: Project,
    /// Whether it was asked for, and not just come upon.
    is_named: bool,
}

/// What to check, and what is already known not to work.
#[derive(Default)]
struct Plan {
    jobs: Vec<Job>,
    failed: Vec<Checked>,
    status: Status,
    projects: Projects,
    disk: Disk,
    bad_configs: Vec<ConfigError>,
}

impl Plan {
    fn new(args: &CheckArgs) -> Result<Self, Failure> {
        let mut options = args.theory.options_without_values(DEFAULT_TIMEOUT)?;
        options.hints = args.hints;
        let here = [PathBuf::from(".")];
        let paths = if args.paths.is_empty() && args.texts.is_empty() { &here[..] } else { &args.paths };
        let mut plan = Self::default();
        for input in paths.iter().map(|path| Input::from_path(path)).chain(args.texts.iter().cloned().map(Input::Text))
        {
            match input.path() {
                Some(folder) if folder.is_dir() => plan.add_folder(folder, &options),
                None if args.fix && !args.diff => {
                    return Err(Failure::Message("--fix works on files, not on standard input or -e".into()));
                }
                _ => _ = plan.add(input, &options, args.force_exclude),
            }
        }
        plan.jobs.sort_by_cached_key(|job| job.input.name());
        plan.jobs.dedup_by(|a, b| a.input == b.input);
        Ok(plan)
    }

    fn add_folder(&mut self, folder: &Path, options: &Options) {
        let mut is_empty = true;
        for found in walk::queries(folder) {
            match found {
                Ok(path) => is_empty &= !self.add(Input::File(path), options, true),
                Err((path, cause)) => self.failed.push(Checked::unreadable(path.to_string_lossy().into(), &cause)),
            }
        }
        if is_empty {
            self.status = Failure::Message(format!(
                "found no {} file to check in {}, and no other that mentions the engine",
                walk::LOOKED_FOR,
                folder.display()
            ))
            .report();
        }
    }

    /// Gives false if it is left out.
    fn add(&mut self, input: Input, options: &Options, may_exclude: bool) -> bool {
        if may_exclude && input.path().is_some_and(walk::is_unrelated) {
            return false;
        }
        match self.projects.of(input.path(), &self.disk) {
            Ok(project) if may_exclude && project.excludes() => return false,
            Ok(_) if may_exclude && input.path().is_some_and(walk::is_foreign) => {
                note([format!("{} is not SPARQL, so it was skipped", input.name())]);
                return false;
            }
            Ok(project) => {
                self.jobs.push(Job { input, options: project.options(options), project, is_named: !may_exclude })
            }
            Err(error) if self.bad_configs.contains(&error) => {}
            Err(error) => {
                let mut failed = Checked::unreadable(error.path.to_string_lossy().into(), &error.cause);
                for finding in &mut failed.report.findings {
                    let place = &mut finding.location;
                    (place.line, place.column, place.end_line, place.end_column) =
                        (error.line, error.column, error.line, error.column);
                    finding.notes.push("the queries that this file governs are not checked".into());
                }
                self.failed.push(failed);
                self.bad_configs.push(error);
            }
        }
        true
    }
}

fn check_one(
    Job { input, options, project, is_named }: &Job,
    args: &CheckArgs,
    rounds: &Rounds,
    disk: &Disk,
    cache: &SourceCache,
) -> (Checked, Option<(Repaired, Encoding)>) {
    let host = input.path().and_then(Host::of);
    let (text, encoding) = match input.read() {
        Ok(read) => read,
        Err(cause) if host.is_some() && !is_named => {
            let checked = Checked::new(input.name(), Report::unsearched(&cause), String::new());
            return (Checked { inner: Some(Vec::new()), ..checked }, None);
        }
        Err(cause) => return (Checked::unreadable(input.name(), &cause), None),
    };
    let reach = if args.sources { Reach::Anywhere } else { Reach::Project };
    let sources = (!args.no_sources).then(|| project.sources(disk, reach, Some(cache)));
    let sources = sources.as_ref().map(|sources| sources as &dyn Sources);
    let check_query = |text: &str, options: &Options| rounds.check(text, options, sources);
    let check = |text: &str| match host {
        Some(host) => host.check(text, options, check_query),
        None => check_query(text, options),
    };
    let mut checked = Checked::new(input.name(), check(&text), text);
    checked.inner = host.map(|host| host.queries(&checked.text));
    checked.notes = checked.queries().filter_map(|query| options.engine_for(query).note()).collect();
    if encoding == Encoding::Windows1252 {
        checked.notes.push(format!("{} is not UTF-8, so it was read as Windows-1252", checked.name));
    }
    if host.is_none() && checked.report.queries == 0 {
        checked.notes.push(format!("{} holds no query, so it was skipped as empty", checked.name));
    }
    let repaired = (args.fix || args.diff).then(|| fxsat::repair(&checked.text, &checked.report, check)).flatten();
    (checked, repaired.map(|repaired| (repaired, encoding)))
}

fn fix_file(path: &Path, checked: &mut Checked, repaired: Repaired, encoding: Encoding) {
    match replace(path, &checked.text, &repaired.text, encoding) {
        Ok(()) => (checked.text, checked.report, checked.fixed) = (repaired.text, repaired.report, repaired.count),
        Err(cause) => checked.unfixed = Some(format!("cannot repair {}: {cause}", checked.name)),
    }
}

/// A newcomer may hand over the data in place of a query.
fn point_to_shape(checked: &mut Checked) {
    const DATA: [&str; 9] = ["csv", "tsv", "json", "xml", "yaml", "yml", "html", "xlsx", "xls"];
    let (path, name) = (Path::new(&checked.name), fxsat::printable(&checked.name));
    let is_data = path.extension().is_some_and(|end| DATA.iter().any(|known| end.eq_ignore_ascii_case(known)));
    if checked.inner.is_some() {
        if !is_data || !checked.report.unchecked.is_empty() || Host::is_worth_searching(checked.text.as_bytes()) {
            return;
        }
        checked.report = Report::unreadable("");
    }
    let findings = &mut checked.report.findings;
    if let Some(mut failure) =
        findings.iter().find(|found| found.rule.is_failure() && is_data && path.is_file()).cloned()
    {
        failure.message = format!("{name} is data, and `check` takes queries");
        failure.help =
            Some(format!("`fxsat shape {name}` shows its graph, and `fxsat new {name}` drafts a query that reads it"));
        (failure.labels, failure.notes, failure.fix) = Default::default();
        (*findings, checked.text) = (vec![failure], String::new());
    }
}

/// What is worth knowing, but is no result.
fn remark(files: &[Checked]) {
    let mut said = HashSet::new();
    note(files.iter().flat_map(|file| &file.notes).filter(|note| said.insert(*note)));
    note(render::sources::found_elsewhere(files));
}
