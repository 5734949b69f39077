//! Digests, in hexadecimal.

use compact_str::CompactString;
use sha2::Digest;

use crate::function::failure::{Failure, Outcome};
use crate::function::term::Term;

/// SPARQL's take nothing but an `xsd:string`.
pub fn of_string<D: Digest>(arguments: &[&Term]) -> Outcome {
    arguments[0].as_string().ok_or(Failure::Error)?;
    of_text::<D>(arguments)
}

pub fn of_text<D: Digest>(arguments: &[&Term]) -> Outcome {
    let digest = D::digest(arguments[0].text());
    let mut hex = CompactString::with_capacity(2 * digest.len());
    hex.extend(
        digest.iter().flat_map(|byte| [byte >> 4, byte & 15]).filter_map(|half| char::from_digit(half.into(), 16)),
    );
    Ok(Term::string(hex))
}
