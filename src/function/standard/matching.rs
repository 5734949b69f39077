//! REGEX, REPLACE and `apf:strSplit`. A constant pattern is compiled once.

use std::sync::Arc;

use super::text::like;
use crate::base::text::quote;
use crate::function::context::Context;
use crate::function::failure::{Failure, Outcome, append, stop};
use crate::function::java;
use crate::function::regex::replacement::{self, BadReplacement, Part};
use crate::function::regex::{Flags, Regex};
use crate::function::term::Term;
use crate::function::value::{plain_text, text};

/// Jena compiles a constant as it parses the query, and stops if that fails.
fn constant(pattern: &str, letters: &str) -> Result<Regex, Failure> {
    match Flags::of_sparql(letters) {
        Ok(flags) => Regex::with_flags(pattern, flags),
        Err(letter) => stop(format!("Jena has no flag {} for a regular expression", quote(&letter.to_string()))),
    }
}

/// On a pattern from a row, the call only fails.
fn varying(pattern: &str, letters: &str, context: &mut Context) -> Result<Arc<Regex>, Failure> {
    match context.regex(pattern, Flags::of_sparql(letters).map_err(|_| Failure::Error)?) {
        Err(Failure::Stop(_)) => Err(Failure::Error),
        compiled => compiled,
    }
}

pub struct Searcher(Option<Regex>);

impl Searcher {
    pub fn new(constants: &[Option<&Term>]) -> Result<Self, Failure> {
        Ok(Self(match (constants[1].map(plain_text), constants.get(2)) {
            (Some(Ok(pattern)), None) => Some(constant(pattern, "")?),
            (Some(Ok(pattern)), Some(Some(letters))) => Some(constant(pattern, Self::string(letters)?)?),
            _ => None,
        }))
    }

    fn string(term: &Term) -> Result<&str, Failure> {
        plain_text(term)
            .or_else(|_| stop(format!("`REGEX` needs a plain string, and not {}", quote(&term.to_string()))))
    }

    pub fn apply(&self, arguments: &[&Term], context: &mut Context) -> Outcome {
        let subject = text(arguments[0])?;
        let is_match = match &self.0 {
            Some(regex) => regex.is_match(subject),
            None => {
                let (pattern, letters) =
                    (Self::string(arguments[1])?, arguments.get(2).map_or(Ok(""), |term| Self::string(term))?);
                varying(pattern, letters, context)?.is_match(subject)
            }
        };
        is_match.map(Term::boolean)
    }
}

pub struct Replacer {
    regex: Option<Regex>,
    replacement: Option<Replacement>,
}

struct Replacement {
    parts: Result<Vec<Part>, Failure>,
    /// The groups among the parts, in their order.
    groups: Vec<usize>,
}

impl Replacement {
    fn new(text: &str, regex: &Regex) -> Self {
        let parts = replacement::read(text, regex.groups()).map_err(|bad| match bad {
            BadReplacement::NoGroup(_) => Failure::Error,
            BadReplacement::Malformed(reason) => {
                Failure::Stop(format!("{} is no replacement: {reason}", quote(text)).into())
            }
        });
        let groups =
            parts.iter().flatten().filter_map(|part| if let Part::Group(group) = part { Some(*group) } else { None });
        Self { groups: groups.collect(), parts }
    }

    /// Jena passes over an empty match, unless it is the first.
    fn apply(&self, regex: &Regex, term: &Term) -> Outcome {
        let (subject, mut replaced, mut copied) = (text(term)?, String::new(), None);
        regex.each_match(subject, &self.groups, |place, groups| {
            if copied.is_some() && place.is_empty() {
                return Ok(());
            }
            append(&mut replaced, &subject[copied.replace(place.end).unwrap_or(0)..place.start])?;
            let mut groups = groups.iter();
            for part in self.parts.as_ref().map_err(Failure::clone)? {
                let piece =
                    if let Part::Text(text) = part { Some(text.as_str()) } else { groups.next().copied().flatten() };
                append(&mut replaced, piece.unwrap_or_default())?;
            }
            Ok(())
        })?;
        Ok(copied.map_or_else(|| term.clone(), |end| like(term, replaced + &subject[end..])))
    }
}

impl Replacer {
    pub fn new(constants: &[Option<&Term>]) -> Result<Self, Failure> {
        let string = |index: usize| constants.get(index).map_or(Some(""), |term| plain_text((*term)?).ok());
        let regex = string(1).zip(string(3)).map(|(pattern, letters)| constant(pattern, letters)).transpose()?;
        let replacement = string(2).zip(regex.as_ref()).map(|(text, regex)| Replacement::new(text, regex));
        Ok(Self { regex, replacement })
    }

    pub fn apply(&self, arguments: &[&Term], context: &mut Context) -> Outcome {
        let of_row;
        let regex = match &self.regex {
            Some(regex) => regex,
            None => {
                of_row = varying(text(arguments[1])?, arguments.get(3).map_or(Ok(""), |term| text(term))?, context)?;
                &*of_row
            }
        };
        match &self.replacement {
            Some(replacement) => replacement.apply(regex, arguments[0]),
            None => Replacement::new(text(arguments[2])?, regex).apply(regex, arguments[0]),
        }
    }
}

/// `?part apf:strSplit (?text ?pattern)`
pub struct Splitter(Option<Regex>);

impl Splitter {
    /// A bad pattern stops the engine only once a row gets there.
    pub fn new(pattern: Option<&Term>) -> Result<Self, Failure> {
        match pattern.filter(|pattern| pattern.is_literal()).map(|pattern| Regex::new(pattern.text())) {
            None | Some(Err(Failure::Stop(_))) => Ok(Self(None)),
            Some(regex) => Ok(Self(Some(regex?))),
        }
    }

    /// The parts, trimmed. There are none unless both terms are literals.
    pub fn split(&self, text: &Term, pattern: &Term, context: &mut Context) -> Result<Vec<Term>, Failure> {
        let parts = match &self.0 {
            _ if !text.is_literal() || !pattern.is_literal() => Vec::new(),
            Some(regex) => regex.split(text.text())?,
            None => context.regex(pattern.text(), Flags::empty())?.split(text.text())?,
        };
        Ok(parts.into_iter().map(|part| Term::string(java::trim(part))).collect())
    }
}
