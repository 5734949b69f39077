//! `fxsat check`

use std::io::Write;
use std::path::{Path, PathBuf};

use fxsat::{Options, Report, Severity};
use rayon::prelude::*;

use crate::args::{CheckArgs, DEFAULT_TIMEOUT, ReportFormat};
use crate::config::{ConfigError, Configs};
use crate::encoding::Encoding;
use crate::input::Input;
use crate::progress::Progress;
use crate::render::{self, Checked};
use crate::sources::LocalFiles;
use crate::{Failure, Status, fix, say, unless_closed, walk};

pub fn run(args: &CheckArgs, out: &mut dyn Write) -> Result<Status, Failure> {
    let plan = Plan::new(args)?;
    let progress = Progress::new(plan.jobs.len());
    let check = |(input, options): &(Input, Options)| {
        let checked = check_one(input, options, args, &progress);
        progress.file_done();
        checked
    };
    let mut files: Vec<_> = if plan.jobs.len() > 1 {
        plan.jobs.par_iter().map(check).collect()
    } else {
        plan.jobs.iter().map(check).collect()
    };
    drop(progress);
    files.extend(plan.failed);
    files.sort_by(|a, b| a.name.cmp(&b.name));

    let written = match args.format {
        _ if files.is_empty() && args.format == ReportFormat::Text => Ok(()),
        ReportFormat::Text => render::text::write(&files, out),
        ReportFormat::Json => render::json::write(&files, out),
        ReportFormat::Sarif => render::sarif::write(&files, out),
        ReportFormat::Github => render::github::write(&files, out),
    };
    // The status tells of the queries even if nobody reads to the end.
    unless_closed(written.and_then(|()| out.flush()))?;
    remark(&files);
    let findings = files.iter().flat_map(|file| &file.report.findings);
    let statuses = findings.map(|finding| match finding.severity {
        _ if finding.rule.is_failure() => Status::NotChecked,
        Severity::Warning if !args.deny_warnings => Status::Clean,
        _ => Status::ErrorsFound,
    });
    let unfixed = files.iter().filter_map(|file| file.unfixed.clone()).map(|cause| Failure::Message(cause).report());
    Ok(statuses.chain(unfixed).chain([plan.status]).max().unwrap_or_default())
}

/// What to check, and what is already known not to work.
#[derive(Default)]
struct Plan {
    jobs: Vec<(Input, Options)>,
    failed: Vec<Checked>,
    status: Status,
    configs: Configs,
    bad_configs: Vec<ConfigError>,
}

impl Plan {
    fn new(args: &CheckArgs) -> Result<Self, Failure> {
        let options = args.theory.options(DEFAULT_TIMEOUT)?;
        let here = [PathBuf::from(".")];
        let paths = if args.paths.is_empty() && args.texts.is_empty() { &here[..] } else { &args.paths };
        let mut plan = Self::default();
        for input in paths.iter().map(|path| Input::from_path(path)).chain(args.texts.iter().cloned().map(Input::Text))
        {
            match input.path() {
                Some(folder) if folder.is_dir() => plan.add_folder(folder, &options),
                None if args.fix => {
                    return Err(Failure::Message("--fix works on files, not on standard input or -e".into()));
                }
                _ => _ = plan.add(input, &options, args.force_exclude),
            }
        }
        plan.jobs.sort_by_key(|(input, _)| input.name());
        plan.jobs.dedup_by(|a, b| a.0 == b.0);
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
            self.status =
                Failure::Message(format!("found no {} file to check in {}", walk::LOOKED_FOR, folder.display()))
                    .report();
        }
    }

    /// Gives false if the configuration excludes it.
    fn add(&mut self, input: Input, options: &Options, may_exclude: bool) -> bool {
        match self.configs.find(input.path()) {
            Ok(config) if may_exclude && input.path().is_some_and(|path| config.excludes(path)) => return false,
            Ok(config) => self.jobs.push((input.clone(), config.added_to(options, input.path()))),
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

fn check_one(input: &Input, options: &Options, args: &CheckArgs, progress: &Progress) -> Checked {
    let (text, encoding) = match input.read() {
        Ok(read) => read,
        Err(cause) => return Checked::unreadable(input.name(), &cause),
    };
    let sources = LocalFiles { query: input.path(), progress };
    let check = |text: &str| -> Report {
        if args.sources { fxsat::check_with_sources(text, options, &sources) } else { fxsat::check(text, options) }
    };
    let mut checked = Checked::new(input.name(), check(&text), text);
    checked.is_encoding_guessed = encoding == Encoding::Windows1252;
    if let Some(path) = input.path().filter(|_| args.fix)
        && let Some((text, report, fixed)) = fix::repair(&checked.text, &checked.report, check)
    {
        match fix::replace(path, &checked.text, &text, encoding) {
            Ok(()) => checked = Checked { text, report, fixed, ..checked },
            Err(cause) => checked.unfixed = Some(format!("cannot repair {}: {cause}", checked.name)),
        }
    }
    if checked.report.findings.is_empty() {
        checked.text = String::new();
    }
    checked
}

/// What is worth knowing, but is no result.
fn remark(files: &[Checked]) {
    for file in files.iter().filter(|file| file.is_encoding_guessed) {
        say(&format!("note: {} is not UTF-8, so it was read as Windows-1252", file.name));
    }
    if let Some(source) = files.iter().flat_map(|file| &file.report.unread_sources).next() {
        say(&format!("note: `--sources` would also check names against the data, such as {source}"));
    }
}
