// The `fxsat` command. All input and output happens in this folder.
// The Python module includes this file as its own root, so it can have no inner attribute or `//!` comment.

mod args;
mod caller;
mod commands;
mod diff;
mod disk;
mod ignores;
mod input;
mod lsp;
mod outcome;
mod progress;
mod render;
mod replace;
mod run_args;
mod setting;
mod terminal;
mod threads;
mod uri;
mod walk;
mod why_args;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::args::{Cli, Command};
use crate::outcome::{Failure, Status, unless_closed};

fn run(command: Command, out: &mut dyn Write) -> Result<Status, Failure> {
    match command {
        Command::Check(args) => return commands::check::run(&args, out),
        Command::Run(args) => return commands::run::run(&args, out),
        Command::Why(args) => return commands::why::run(&args, out),
        Command::Shape(args) => return commands::shape::draw(&args, out),
        Command::New(args) => return commands::shape::draft(&args, out),
        Command::Count(args) => return commands::count::run(&args, out),
        Command::Solutions(args) => return commands::solutions::run(&args, out),
        Command::Witness(args) => return commands::witness::run(&args, out),
        Command::Stream(args) => return commands::stream::run(&args, out),
        Command::Cnf(args) => return commands::cnf::run(&args, out),
        Command::Explain(args) => commands::explain::run(&args, out)?,
        Command::Lsp { .. } => return Ok(lsp::serve()),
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

fn status_of(command: Command) -> Status {
    let mut out = BufWriter::new(io::stdout());
    let outcome = run(command, &mut out).and_then(|status| Ok(unless_closed(out.flush()).map(|()| status)?));
    match outcome {
        Ok(status) => status,
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => Status::Clean,
        Err(failure) => failure.report(),
    }
}

fn main() -> ExitCode {
    ExitCode::from(status_of(Cli::parse().command) as u8)
}
