//! The functions that test a term, take it apart or put it together.

use crate::base::limits::function::QUOTED_TERMS;
use crate::function::datatype::Datatype;
use crate::function::failure::{Failure, Outcome, within};
use crate::function::term::Term;
use crate::function::value::{self, Value};

pub fn str(arguments: &[&Term]) -> Outcome {
    Ok(Term::string(value::spelling(arguments[0])?))
}

pub fn language(arguments: &[&Term]) -> Outcome {
    Ok(Term::string(arguments[0].datatype().ok_or(Failure::Error)?.language().unwrap_or_default()))
}

pub fn datatype(arguments: &[&Term]) -> Outcome {
    Ok(Term::iri(arguments[0].datatype().ok_or(Failure::Error)?.iri()))
}

pub fn with_datatype(arguments: &[&Term]) -> Outcome {
    value::made(value::plain_text(arguments[0])?, Datatype::of_iri(arguments[1].as_iri().ok_or(Failure::Error)?))
}

pub fn with_language(arguments: &[&Term]) -> Outcome {
    match (value::plain_text(arguments[0])?, value::plain_text(arguments[1])?) {
        (_, "") => Err(Failure::Error),
        (text, tag) => Ok(Term::Literal(text.into(), Datatype::Language(tag.into()))),
    }
}

pub fn language_matches(arguments: &[&Term]) -> Outcome {
    /// As Java splits them: the empty ones at the end go, unless there is no `-`.
    fn subtags(tag: &str) -> impl Iterator<Item = &str> {
        let trimmed = tag.trim_end_matches('-');
        trimmed.split('-').skip(usize::from(trimmed.is_empty() && !tag.is_empty()))
    }
    let (Term::Literal(tag, _), range) = (arguments[0], value::text(arguments[1])?) else { return Err(Failure::Error) };
    let mut parts = subtags(tag);
    let fits =
        |wanted: &str| parts.next().is_some_and(|part| wanted == "*" || part.to_lowercase() == wanted.to_lowercase());
    Ok(Term::boolean(if range == "*" { !tag.is_empty() } else { subtags(range).all(fits) }))
}

pub fn same_term(arguments: &[&Term]) -> Outcome {
    Ok(Term::boolean(arguments[0] == arguments[1]))
}

pub fn is_iri(arguments: &[&Term]) -> Outcome {
    Ok(Term::boolean(arguments[0].is_iri()))
}

pub fn is_blank(arguments: &[&Term]) -> Outcome {
    Ok(Term::boolean(arguments[0].is_blank()))
}

pub fn is_literal(arguments: &[&Term]) -> Outcome {
    Ok(Term::boolean(arguments[0].is_literal()))
}

pub fn is_numeric(arguments: &[&Term]) -> Outcome {
    Ok(Term::boolean(matches!(Value::of(arguments[0])?, Value::Number(_))))
}

pub fn is_triple(arguments: &[&Term]) -> Outcome {
    Ok(Term::boolean(matches!(arguments[0], Term::Triple(_))))
}

pub fn triple(arguments: &[&Term]) -> Outcome {
    fn size(term: &Term) -> usize {
        if let Term::Triple(parts) = term { parts.iter().map(size).sum() } else { 1 }
    }
    within(&QUOTED_TERMS, arguments.iter().map(|term| size(term)).sum())?;
    let part = |index: usize| value::stored(arguments[index].clone());
    if arguments[1].is_iri() { Ok(Term::triple(part(0)?, part(1)?, part(2)?)) } else { Err(Failure::Error) }
}

pub fn part<const INDEX: usize>(arguments: &[&Term]) -> Outcome {
    if let Term::Triple(parts) = arguments[0] { Ok(parts[INDEX].clone()) } else { Err(Failure::Error) }
}
