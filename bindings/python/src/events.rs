//! Does a command, and gives what comes of it as values where the command would print it.

use std::io::{self, BufWriter, Write};
use std::sync::mpsc::SyncSender;

use fxsat::{Datum, ResultForm, ResultFormat};

use crate::args::{CheckArgs, Command};
use crate::commands::run::runner::Runner;
use crate::commands::{check, why};
use crate::outcome::{Failure, Status};
use crate::render;
use crate::run_args::RunArgs;
use crate::why_args::WhyArgs;

pub enum Event {
    /// A piece of what the command prints.
    Printed(Vec<u8>),
    /// What it would print with `--format json`.
    Json(String),
    /// A SELECT has been planned.
    Columns(Vec<String>),
    Rows(Vec<Vec<Option<Datum>>>),
    /// That of an ASK.
    Answer(bool),
    End(Result<Status, Failure>),
}

/// Sending waits while Python is behind, and fails once it has lost interest.
pub struct Events(pub SyncSender<Event>);

impl Events {
    pub fn of(&self, command: Command) {
        let mut out = BufWriter::with_capacity(64 << 10, self);
        let outcome = match command {
            Command::Check(args) => self.check(&args, &mut out),
            Command::Run(args) if args.format.is_none() && args.output.is_none() && args.output_pattern.is_none() => {
                self.run(&args, &mut out)
            }
            Command::Why(args) => self.why(&args, &mut out),
            other => crate::run(other, &mut out),
        };
        _ = self.send(Event::End(outcome.and_then(|status| Ok(out.flush().map(|()| status)?))));
    }

    fn send(&self, event: Event) -> io::Result<()> {
        self.0.send(event).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn check(&self, args: &CheckArgs, out: &mut dyn Write) -> Result<Status, Failure> {
        let (examined, mut json) = (check::examine(args)?, Vec::new());
        render::json::write(&examined.files, &mut json)?;
        self.send(Event::Json(String::from_utf8_lossy(&json).into()))?;
        check::report(args, examined, out)
    }

    fn why(&self, args: &WhyArgs, out: &mut dyn Write) -> Result<Status, Failure> {
        let (name, text, funnel) = why::ask(args)?;
        self.send(Event::Json(funnel.to_json()))?;
        why::write(&fxsat::printable(&name), &text, &funnel, out)?;
        Ok(Status::Clean)
    }

    fn run(&self, args: &RunArgs, out: &mut dyn Write) -> Result<Status, Failure> {
        let mut runner = Runner::new(args)?;
        for round in 0..runner.rounds.count() {
            runner.round(round, |planned| {
                let run = &planned.run;
                planned.notes(match run.form() {
                    ResultForm::Graph => run.write(ResultFormat::Turtle, planned.scope(None), out),
                    ResultForm::Boolean => run.rows(&mut |_| Ok(())).and_then(|outcome| {
                        self.send(Event::Answer(outcome.results > 0))?;
                        Ok(outcome)
                    }),
                    _ => {
                        self.send(Event::Columns(run.variables().into()))?;
                        run.rows(&mut |rows| self.send(Event::Rows(rows)))
                    }
                })
            })?;
        }
        Ok(Status::Clean)
    }
}

impl Write for &Events {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.send(Event::Printed(bytes.into())).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
