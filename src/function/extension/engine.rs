//! The functions with which the engine makes terms.

use compact_str::{CompactString, ToCompactString};

use super::slot;
use crate::base::limits::function::STRING;
use crate::function::context::Context;
use crate::function::datatype::Datatype;
use crate::function::failure::{Failure, Outcome, refuse, stop, within};
use crate::function::term::Term;
use crate::function::value::number::Number;
use crate::function::value::{self, Value};

/// Those that release 1.0 has a format for.
const EXTENSIONS: &str = "bib bibtex xml svg svgz csv tsv tab html txt md docx pptx tar zip bin dat json yaml xls xlsx \
    rdf ttl nt jsonld owl trig nq trix trdf png jpeg jpg bmp tiff tif ico";

/// It escapes and checks nothing.
pub fn entity(arguments: &[&Term]) -> Outcome {
    let length = arguments.iter().map(|argument| argument.text().len()).sum();
    within(&STRING, length)?;
    let mut iri = CompactString::with_capacity(length);
    for &argument in arguments {
        match argument {
            Term::Triple(_) => return stop("`fx:entity` cannot take a quoted triple"),
            Term::Iri(_) if let Ok(suffix) = slot::suffix(argument) => {
                iri.push_str(&slot::number(suffix)?.to_compact_string())
            }
            Term::Iri(text) | Term::Blank(text) | Term::Literal(text, Datatype::Language(_)) => iri.push_str(text),
            Term::Literal(..) => match Value::of(argument)? {
                Value::Number(Number::Integer(exact)) => iri.push_str(&exact.wrapped().to_compact_string()),
                _ => iri.push_str(&value::as_string(argument)?),
            },
        }
    }
    Ok(Term::Iri(iri))
}

pub fn literal(arguments: &[&Term]) -> Outcome {
    let datatype = match arguments[1] {
        Term::Iri(iri) => Datatype::Inert(iri.as_str().into()),
        tag if tag.text().is_empty() => return Err(Failure::Error),
        tag => Datatype::Language(value::plain_text(tag)?.into()),
    };
    Ok(Term::Literal(value::as_string(arguments[0])?.into(), datatype))
}

/// Its label is how Jena prints the argument. That is the same for all blank nodes, and for `1` of any type.
pub fn blank(arguments: &[&Term]) -> Outcome {
    let term = arguments[0];
    Ok(Term::blank(match Value::of(term)? {
        Value::Blank => "_:b0".into(),
        Value::Number(_) | Value::Boolean(_) => value::as_string(term)?.into(),
        Value::Triple => return refuse("`fx:bnode` of a quoted triple"),
        _ => term.to_compact_string(),
    }))
}

pub fn serial(arguments: &[&Term], context: &mut Context) -> Outcome {
    context.serial(arguments).map(Term::integer)
}

pub fn has_known_extension(arguments: &[&Term]) -> Outcome {
    let name = match Value::of(arguments[0])? {
        Value::String | Value::Tagged if !arguments[0].text().contains('\0') => arguments[0].text(),
        Value::Number(_) | Value::Boolean(_) => "",
        _ => return refuse("`fx:isFacadeXExtension` of what is no file's name"),
    };
    let extension = name.rsplit_once('.').map(|(_, extension)| extension);
    Ok(Term::boolean(EXTENSIONS.split(' ').any(|known| extension == Some(known))))
}
