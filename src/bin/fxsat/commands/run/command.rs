//! Writes the result of each set of values where the flags say.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::Path;

use fxsat::ResultFormat;

use super::names::output_path;
use super::output::OutputFile;
use super::plan;
use super::runner::{Planned, Runner};
use crate::caller::Caller;
use crate::outcome::{Failure, Status};
use crate::run_args::RunArgs;
use crate::terminal::{Screen, is_screen};

pub fn run(args: &RunArgs, out: &mut dyn Write) -> Result<Status, Failure> {
    let (mut runner, mut written, mut status) = (Runner::new(args)?, HashSet::new(), Status::Clean);
    for round in 0..runner.rounds.count().min(if args.plan { 1 } else { usize::MAX }) {
        let path = output_path(args, round, &runner.rounds.values(round))?;
        let outcome = runner.round(round, |planned| {
            let Planned { run, name, .. } = planned;
            match (args.plan, args.format) {
                (true, Some(ResultFormat::Json)) => plan::write_json(run.plan(), out)?,
                (true, _) => plan::write_text(name, run.plan(), out)?,
                _ if args.explain && round == 0 => _ = plan::write_text(name, run.plan(), &mut io::stderr()),
                _ => {}
            }
            if args.plan {
                return Ok(Vec::new());
            }
            let mut notes = write_result(args, planned, path.as_deref(), out)?;
            if let Some(path) = path.filter(|path| !args.append && !written.insert(path.clone())) {
                let path = path.display();
                notes.push(format!("several sets of values name {path}, which keeps only the last; `-a` keeps all"));
            }
            Ok(notes)
        });
        match outcome {
            // Like the engine, it goes on with the other values. A caller gets the fault itself.
            Err(fault) if fault.status() == Status::ErrorsFound && Caller::current().is_none() => {
                status = fault.report()
            }
            other => other?,
        }
    }
    Ok(status)
}

/// Gives the notes of the run.
fn write_result(
    args: &RunArgs,
    planned: &Planned,
    path: Option<&Path>,
    out: &mut dyn Write,
) -> Result<Vec<String>, Failure> {
    let appended_to = path.filter(|_| args.append).and_then(|path| path.metadata().ok());
    let (scope, format) = (planned.scope(appended_to.map(|file| file.len())), args.format_for(planned.run.form())?);
    let progress = &planned.disk.progress;
    let write = |out: &mut dyn Write| progress.during(|| planned.notes(planned.run.write(format, scope, out)));
    let notes = match path {
        Some(path) => write_file(path, args.append, write)?,
        None if is_screen() => write(&mut Screen { out, progress })?,
        None => write(out)?,
    };
    out.flush()?;
    Ok(notes)
}

fn write_file<T>(
    path: &Path,
    appends: bool,
    write: impl FnOnce(&mut dyn Write) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let attempt = || {
        let mut file = OutputFile::create(path, appends)?;
        let outcome = write(&mut file.writer)?;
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
