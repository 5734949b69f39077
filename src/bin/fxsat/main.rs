//! The `fxsat` command. All input and output happens in this folder.

mod args;
mod commands;
mod config;
mod encoding;
mod fix;
mod input;
mod lsp;
mod progress;
mod render;
mod sources;
mod walk;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::args::{Cli, Command};

/// How a run ended. A later one outweighs an earlier one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    #[default]
    Clean = 0,
    ErrorsFound = 1,
    NotChecked = 2,
}

/// Why a command stopped early.
#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error("{0}")]
    Message(String),
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
}

impl Failure {
    fn report(&self) -> Status {
        say(&format!("error: {self}"));
        Status::NotChecked
    }
}

/// Writes a line to standard error. If that is closed too, there is nobody left to tell.
fn say(line: &str) {
    _ = writeln!(io::stderr(), "{}", fxsat::printable(line));
}

/// A reader that has seen enough, such as `head`, is no failure.
fn unless_closed(outcome: io::Result<()>) -> io::Result<()> {
    outcome.or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}

fn run(command: Command, out: &mut dyn Write) -> Result<Status, Failure> {
    match command {
        Command::Check(args) => return commands::check::run(&args, out),
        Command::Count(args) => return commands::count::run(&args, out),
        Command::Solutions(args) => return commands::solutions::run(&args, out),
        Command::Witness(args) => return commands::witness::run(&args, out),
        Command::Cnf(args) => return commands::cnf::run(&args, out),
        Command::Explain(args) => commands::explain::run(&args, out)?,
        Command::Lsp { .. } => return lsp::serve(),
        Command::Completions { shell } => {
            // The generator panics if it cannot write, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "fxsat", &mut script);
            out.write_all(&script)?;
        }
        Command::Man => commands::man::run(out)?,
    }
    Ok(Status::Clean)
}

fn main() -> ExitCode {
    let command = Cli::parse().command;
    let mut out = BufWriter::new(io::stdout());
    let outcome = run(command, &mut out).and_then(|status| Ok(unless_closed(out.flush()).map(|()| status)?));
    let status = match outcome {
        Ok(status) => status,
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => Status::Clean,
        Err(failure) => failure.report(),
    };
    ExitCode::from(status as u8)
}
