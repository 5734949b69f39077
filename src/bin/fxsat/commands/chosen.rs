//! The patterns that a command with a single input is asked about.

use std::path::Path;
use std::time::Duration;

use fxsat::{Error, Options, Pattern, Project, Projects, Rounds};

use crate::args::{DEFAULT_TIMEOUT, PatternArgs};
use crate::disk::Disk;
use crate::input::Input;
use crate::outcome::{Failure, note, say};

/// A pattern that was asked for.
pub struct Chosen {
    /// Counting from 1.
    pub number: usize,
    pub pattern: Pattern,
    /// The file and the line, for messages.
    pub place: String,
}

impl Chosen {
    pub fn failure(&self, error: &Error) -> Failure {
        Failure::Message(format!("{}: pattern {}: {error}", self.place, self.number))
    }
}

/// The single input of a command, with the options that hold for it.
pub struct Query {
    pub input: Input,
    pub text: String,
    pub options: Options,
    pub project: Project,
}

impl Query {
    pub fn read(path: Option<&Path>, text: Option<&str>, options: &Options) -> Result<Self, Failure> {
        let input = path.map_or_else(|| Input::Text(text.unwrap_or_default().into()), Input::from_path);
        let project = Projects::default().of(input.path(), &Disk::default())?;
        let given = Rounds::of(&options.values).unwrap_or_default();
        let options = project.options(options);
        let (text, _) = input.read().map_err(Failure::Message)?;
        note(options.engine_for(&text).note());
        note(given.unused([text.as_str()]));
        Ok(Self { input, text, options, project })
    }

    pub fn failure(&self, error: Error) -> Failure {
        let name = self.input.name();
        Failure::Message(match error {
            Error::Unreadable { message, location, .. } => {
                format!("{name}:{}:{}: {message}", location.line, location.column)
            }
            other => format!("{name}: {other}"),
        })
    }

    pub fn of(args: &PatternArgs, default_timeout: Option<Duration>) -> Result<Self, Failure> {
        Self::read(args.path.as_deref(), args.text.as_deref(), &args.theory.options(default_timeout)?)
    }

    /// Its patterns, or the one that `--pattern` picks. There is at least one.
    pub fn patterns(&self, picked: Option<usize>) -> Result<Vec<Chosen>, Failure> {
        let name = self.input.name();
        let patterns = fxsat::patterns(&self.text, &self.options).map_err(|error| self.failure(error))?;
        let total = patterns.len();
        let numbered = (1..).zip(patterns).filter(|(number, _)| picked.is_none_or(|wanted| wanted == *number));
        let chosen: Vec<_> = numbered
            .map(|(number, pattern)| Chosen { number, place: format!("{name}:{}", pattern.line()), pattern })
            .collect();
        match (total, picked) {
            (0, _) => Err(Failure::Message(format!(
                "{name} has no Façade-X pattern; `--profile generic` takes a plain query for one"
            ))),
            (_, Some(wanted)) if chosen.is_empty() => {
                Err(Failure::Message(format!("{name} has no pattern {wanted}; they are numbered from 1 to {total}")))
            }
            _ => Ok(chosen),
        }
    }
}

/// For the commands whose output can hold only one pattern.
pub fn one_pattern(args: &PatternArgs) -> Result<Chosen, Failure> {
    let mut chosen = Query::of(args, DEFAULT_TIMEOUT)?.patterns(args.pattern)?;
    if chosen.len() > 1 {
        say(&format!("note: this is the first of {} patterns; `--pattern N` picks another", chosen.len()));
    }
    Ok(chosen.swap_remove(0))
}
