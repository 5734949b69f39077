//! How a command ends, and what it says on standard error.

use std::io::{self, Write};

use crate::caller::Caller;

/// How a run ended. A later one outweighs an earlier one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Clean = 0,
    ErrorsFound = 1,
    NotChecked = 2,
}

/// Why a command stopped early.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    Message(String),
    /// That of a query that is run, or of its data.
    #[error("{0}")]
    Fault(String),
    /// Either, at a place in a query.
    #[error("{name}:{}:{}: {message}", location.line, location.column)]
    At { name: String, location: fxsat::Location, message: String, is_fault: bool },
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
}

impl From<fxsat::ConfigError> for Failure {
    fn from(error: fxsat::ConfigError) -> Self {
        Failure::Message(error.to_string())
    }
}

impl From<fxsat::Error> for Failure {
    fn from(error: fxsat::Error) -> Self {
        Failure::Message(error.to_string())
    }
}

impl Failure {
    pub fn report(&self) -> Status {
        say(&format!("error: {self}"));
        self.status()
    }

    pub fn status(&self) -> Status {
        match self {
            Failure::Fault(_) | Failure::At { is_fault: true, .. } => Status::ErrorsFound,
            _ => Status::NotChecked,
        }
    }
}

/// Writes a line to standard error. If that is closed too, there is nobody left to tell.
pub fn say(line: &str) {
    match Caller::current() {
        Some(caller) => _ = caller.said.send(fxsat::printable(line)),
        None => _ = writeln!(io::stderr(), "{}", fxsat::printable(line)),
    }
}

pub fn note(notes: impl IntoIterator<Item = impl AsRef<str>>) {
    for note in notes {
        say(&format!("note: {}", note.as_ref()));
    }
}

/// A reader that has seen enough, such as `head`, is no failure.
pub fn unless_closed(outcome: io::Result<()>) -> io::Result<()> {
    outcome.or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}
