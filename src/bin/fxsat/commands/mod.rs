//! One file for each subcommand, and what those that take a single input share.

pub mod check;
pub mod cnf;
pub mod count;
pub mod explain;
pub mod man;
pub mod solutions;
pub mod witness;

use std::time::Duration;

use fxsat::{Error, Pattern};

use crate::args::{DEFAULT_TIMEOUT, PatternArgs};
use crate::config::Configs;
use crate::input::Input;
use crate::{Failure, say};

/// A pattern that was asked for.
struct Chosen {
    /// Counting from 1.
    number: usize,
    pattern: Pattern,
    /// The file and the line, for messages.
    place: String,
}

impl Chosen {
    fn failure(&self, error: &Error) -> Failure {
        Failure::Message(format!("{}: pattern {}: {error}", self.place, self.number))
    }
}

/// The patterns of the input, or the one that `--pattern` picks. There is at least one.
fn chosen_patterns(args: &PatternArgs, default_timeout: Option<Duration>) -> Result<Vec<Chosen>, Failure> {
    let input =
        args.path.as_deref().map_or_else(|| Input::Text(args.text.clone().unwrap_or_default()), Input::from_path);
    let config = Configs::default().find(input.path()).map_err(|error| Failure::Message(error.to_string()))?;
    let options = config.added_to(&args.theory.options(default_timeout)?, input.path());
    let ((text, _), name) = (input.read().map_err(Failure::Message)?, input.name());
    let patterns = fxsat::patterns(&text, &options).map_err(|error| match error {
        Error::Unreadable { message, location, .. } => {
            Failure::Message(format!("{name}:{}:{}: {message}", location.line, location.column))
        }
        other => Failure::Message(format!("{name}: {other}")),
    })?;
    let total = patterns.len();
    let numbered = (1..).zip(patterns).filter(|(number, _)| args.pattern.is_none_or(|wanted| wanted == *number));
    let chosen: Vec<_> = numbered
        .map(|(number, pattern)| Chosen { number, place: format!("{name}:{}", pattern.line()), pattern })
        .collect();
    match (total, args.pattern) {
        (0, _) => Err(Failure::Message(format!(
            "{name} has no Façade-X pattern; `--profile generic` takes a plain query for one"
        ))),
        (_, Some(wanted)) if chosen.is_empty() => {
            Err(Failure::Message(format!("{name} has no pattern {wanted}; they are numbered from 1 to {total}")))
        }
        _ => Ok(chosen),
    }
}

/// For the commands whose output can hold only one pattern.
fn one_pattern(args: &PatternArgs) -> Result<Chosen, Failure> {
    let mut chosen = chosen_patterns(args, DEFAULT_TIMEOUT)?;
    if chosen.len() > 1 {
        say(&format!("note: this is the first of {} patterns; `--pattern N` picks another", chosen.len()));
    }
    Ok(chosen.swap_remove(0))
}
