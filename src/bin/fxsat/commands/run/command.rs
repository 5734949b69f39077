//! Runs a query once for each set of values.

use std::collections::HashSet;
use std::hash::{BuildHasher, DefaultHasher, Hash, Hasher, RandomState};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Instant, SystemTime};

use fxsat::{Options, ResultForm, ResultFormat, Run, RunError, RunErrorKind, RunOptions, RunOutcome};

use super::names::output_path;
use super::output::OutputFile;
use super::plan;
use super::sources::{RunSources, loaded, path_of};
use crate::commands::chosen::Query;
use crate::disk::Disk;
use crate::outcome::{Failure, Status, note};
use crate::run_args::RunArgs;
use crate::setting;
use crate::terminal::Screen;

pub fn run(args: &RunArgs, out: &mut dyn Write) -> Result<Status, Failure> {
    let (query, rounds) = (read_query(args)?, setting::rounds(&args.values)?);
    args.remark();
    note(rounds.unused([query.text.as_str()]));
    if rounds.count() == 0 {
        note(["there is no set of values, so nothing was run"]);
    }
    let (disk, started) = (Disk::default(), Instant::now());
    let (said, written) = Default::default();
    let mut runner = Runner { args, query: &query, options: run_options(args)?, disk: &disk, started, said, written };
    let mut status = Status::Clean;
    for round in 0..rounds.count().min(if args.plan { 1 } else { usize::MAX }) {
        match runner.round(round, rounds.values(round), out) {
            // Like the engine, it goes on with the other values.
            Err(fault @ Failure::Fault(_)) => status = fault.report(),
            other => other?,
        }
    }
    Ok(status)
}

fn read_query(args: &RunArgs) -> Result<Query, Failure> {
    let mut options = Options::default();
    (options.engine, options.engine_options) = (args.engine, args.engine_options.clone());
    // Every query has a brace, so what has none was meant as a path.
    let named = args.query.as_ref().filter(|query| path_of(query).exists() || !query.contains('{'));
    let path = args.path.clone().or(named.map(|query| path_of(query)));
    Query::read(path.as_deref(), args.text.as_deref().or(args.query.as_deref()), &options)
}

fn run_options(args: &RunArgs) -> Result<RunOptions, Failure> {
    let mut options = RunOptions::default();
    let folder = std::env::current_dir().map_err(|error| Failure::Message(format!("no working folder: {error}")))?;
    options.folder = folder.to_string_lossy().into();
    if let Some(path) = &args.load {
        options.load = loaded(path).map_err(|cause| Failure::Fault(format!("cannot load {path}: {cause}")))?;
    }
    options.threads = args.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from);
    (options.is_distinct, options.loads_all) = (args.distinct, args.load_all);
    options.memory = args.memory.map(|mib| mib.saturating_mul(1 << 20));
    Ok(options)
}

struct Runner<'a> {
    args: &'a RunArgs,
    query: &'a Query,
    options: RunOptions,
    disk: &'a Disk,
    started: Instant,
    /// The notes so far, so that none is said for every round.
    said: HashSet<String>,
    written: HashSet<PathBuf>,
}

impl Runner<'_> {
    fn round(&mut self, round: usize, values: Vec<(String, String)>, out: &mut dyn Write) -> Result<(), Failure> {
        let (args, query) = (self.args, self.query);
        let pairs: Vec<_> = values.iter().map(|(name, value)| format!("{name}={value}")).collect();
        let with = if pairs.is_empty() { String::new() } else { format!(" (with {})", pairs.join(", ")) };
        let failure = |error| failure(error, &query.input.name(), &with);
        let path = output_path(args, round, &values)?;
        let mut options = query.options.clone();
        options.values.extend(values);
        options.timeout = args.timeout.map(|timeout| timeout.saturating_sub(self.started.elapsed()));
        if !args.values.is_empty()
            && let Some(name) = options.missing_value(&query.text)
        {
            let advice = format!("give `-v {name}=VALUE`, or write `?__{name}` if it may stay unbound");
            return Err(Failure::Fault(format!("{}: `?_{name}` has no value{with}; {advice}", query.input.name())));
        }
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        self.options.now = now.as_millis() as i64;
        let random = || u128::from(RandomState::new().hash_one(now));
        self.options.seed = random() << 64 | random();

        let project = args.samples.then_some(&query.project);
        let sources = RunSources { disk: self.disk, project, stamp: AtomicU64::default() };
        let run = Run::new(&query.text, &options, &self.options, &sources).map_err(failure)?;
        match (args.plan, args.format) {
            (true, Some(ResultFormat::Json)) => return Ok(plan::write_json(run.plan(), out)?),
            (true, _) => return Ok(plan::write_text(&query.input.name(), run.plan(), out)?),
            _ if args.explain && round == 0 => _ = plan::write_text(&query.input.name(), run.plan(), &mut io::stderr()),
            _ => {}
        }

        // The same run gives the same bytes, and any other has blank nodes of its own.
        let mut scope = DefaultHasher::new();
        let appended_to = if args.append { path.as_ref().and_then(|path| path.metadata().ok()) } else { None };
        (&query.text, &options.values, &options.engine_options, &self.options.folder, &args.load, round)
            .hash(&mut scope);
        (sources.stamp.load(Ordering::Relaxed), appended_to.map(|file| file.len())).hash(&mut scope);
        let format = args.format_for(run.form())?;
        let write = |out: &mut dyn Write| run.write(format, scope.finish() as u32, out).map_err(failure);
        let outcome = match &path {
            Some(path) => self.write_file(path, write)?,
            None if io::stdout().is_terminal() => {
                self.disk.progress.during(|| write(&mut Screen { out, progress: &self.disk.progress }))?
            }
            None => self.disk.progress.during(|| write(out))?,
        };
        out.flush()?;

        let mut notes = outcome.notes;
        if outcome.results == 0 && run.form() != ResultForm::Boolean {
            notes.push(format!("the result is empty{with}; `fxsat check` tells of patterns that cannot match"));
        }
        if let Some(path) = path.filter(|path| !args.append && !self.written.insert(path.clone())) {
            notes.push(format!(
                "several sets of values name {}, which keeps only the last; `-a` keeps all",
                path.display()
            ));
        }
        note(notes.into_iter().filter(|note| self.said.insert(note.clone())));
        Ok(())
    }

    fn write_file(
        &self,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> Result<RunOutcome, Failure>,
    ) -> Result<RunOutcome, Failure> {
        let attempt = || {
            let mut file = OutputFile::create(path, self.args.append)?;
            let outcome = self.disk.progress.during(|| write(&mut file.writer))?;
            file.finish()?;
            Ok(outcome)
        };
        attempt().map_err(|failure| match failure {
            Failure::Output(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Failure::Message(format!("cannot write {}: {error}", path.display()))
            }
            other => other,
        })
    }
}

fn failure(error: RunError, name: &str, with: &str) -> Failure {
    let place = error.location.map(|place| format!(":{}:{}", place.line, place.column)).unwrap_or_default();
    let message = format!("{name}{place}: {}{with}", error.message);
    match error.kind {
        RunErrorKind::Stops => Failure::Fault(message),
        RunErrorKind::Output(error) => Failure::Output(error),
        _ => Failure::Message(message),
    }
}
