//! The functions on `rdf:_1`, `rdf:_2` and so on.

use compact_str::format_compact;

use crate::base::text::quote;
use crate::base::vocabulary::RDF;
use crate::function::failure::{Failure, Outcome, stop};
use crate::function::term::Term;
use crate::function::value;

/// The engine takes any IRI that begins with `rdf:_` for a slot.
pub fn suffix(term: &Term) -> Result<&str, Failure> {
    term.as_iri().and_then(|iri| iri.strip_prefix(RDF)?.strip_prefix('_')).ok_or(Failure::Error)
}

pub fn number(suffix: &str) -> Result<i32, Failure> {
    suffix.parse().or_else(|_| stop(format!("{} has no number of 32 bits", quote(&format!("rdf:_{suffix}")))))
}

pub fn is_slot(arguments: &[&Term]) -> Outcome {
    Ok(Term::boolean(suffix(arguments[0]).is_ok()))
}

pub fn cardinal(arguments: &[&Term]) -> Outcome {
    Ok(Term::integer(number(suffix(arguments[0])?)?.into()))
}

pub fn is_before(arguments: &[&Term]) -> Outcome {
    let (one, other) = (suffix(arguments[0])?, suffix(arguments[1])?);
    Ok(Term::boolean(number(one)? < number(other)?))
}

pub fn is_after(arguments: &[&Term]) -> Outcome {
    is_before(&[arguments[1], arguments[0]])
}

/// By the second argument, or else by one.
pub fn moved<const DIRECTION: i32>(arguments: &[&Term]) -> Outcome {
    let start = suffix(arguments[0])?;
    arguments.get(1).map(|steps| value::number(steps)).transpose()?;
    let (start, steps) = (number(start)?, arguments.get(1).map_or(Ok(1), |steps| value::int(steps))?);
    match start.wrapping_add(steps.wrapping_mul(DIRECTION)) {
        number @ 1.. => Ok(Term::iri(format_compact!("{RDF}_{number}"))),
        _ => Err(Failure::Error),
    }
}
