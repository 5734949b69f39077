//! Replays calls whose results were recorded from the engine, v1.0-DEV.6 on Java 17.
//!
//! A line of the file is `[expression, result]`. A JSON string is a plain literal, and a list begins with `^^` (a text
//! and a type in `xsd:` or an IRI), `@`, `<` (an IRI), or the name of what is called. The result `null` is unbound, and
//! `false` is an exception.

use serde_json::{Value as Json, json};

use super::aggregate::Accumulator;
use super::call::{Call, Splitter};
use super::compare::{self, SortKey, sorted_by};
use super::context::Context;
use super::datatype::{Datatype, Xsd};
use super::failure::{Failure, Outcome};
use super::term::Term;
use super::{Kind, arithmetic, table, value};
use crate::base::vocabulary::{FX, XSD};

fn joined(terms: impl IntoIterator<Item = Term>) -> Outcome {
    Ok(Term::string(terms.into_iter().map(|term| format!("[{}]", term.text())).collect::<String>()))
}

fn evaluate(expression: &Json, context: &mut Context) -> Outcome {
    let Some([name, operands @ ..]) = expression.as_array().map(Vec::as_slice) else {
        return expression.as_str().map(Term::string).ok_or(Failure::Error);
    };
    let name = name.as_str().unwrap();
    let inputs: Vec<_> = operands.iter().map(|operand| evaluate(operand, context)).collect();
    if table::named(Kind::Aggregate, name).is_some() {
        let mut accumulator = Accumulator::new(name, None)?;
        for input in &inputs {
            accumulator.add(input.as_ref().ok())?;
        }
        return accumulator.finish();
    }
    let terms = inputs.into_iter().collect::<Result<Vec<_>, _>>()?;
    let (arguments, constants): (Vec<_>, _) = (terms.iter().collect(), vec![None; terms.len()]);
    match (name, &terms[..]) {
        ("^^", [text, name]) if name.text().contains(':') => Ok(Term::typed(text.text(), name.text())),
        ("^^", [text, name]) => Ok(Term::typed(text.text(), &[XSD, name.text()].concat())),
        ("@", [text, tag]) => Ok(Term::tagged(text.text(), tag.text())),
        ("<", [iri]) => Ok(Term::iri(iri.text())),
        ("!", [one]) => compare::truth(one).map(|truth| Term::boolean(!truth)),
        ("+", [one]) => arithmetic::plus(one),
        ("-", [one]) => arithmetic::negate(one),
        ("+", [one, other]) => arithmetic::add(one, other),
        ("-", [one, other]) => arithmetic::subtract(one, other),
        ("*", [one, other]) => arithmetic::multiply(one, other),
        ("/", [one, other]) => arithmetic::divide(one, other),
        ("=", [one, other]) => compare::equal(one, other).map(Term::boolean),
        ("<", [one, other]) => compare::compare(one, other).map(|order| Term::boolean(order.is_lt())),
        ("<=", [one, other]) => compare::compare(one, other).map(|order| Term::boolean(order.is_le())),
        ("split", [text, pattern]) => joined(Splitter::new(Some(pattern))?.split(text, pattern, context)?),
        ("order", _) => {
            let keys = terms.iter().cloned().map(SortKey::new).collect::<Result<_, _>>()?;
            joined(sorted_by(keys, SortKey::order).into_iter().map(SortKey::into_term))
        }
        _ => match [("fx:", FX), ("xsd:", XSD)]
            .into_iter()
            .chain(table::JENA_PREFIXES)
            .find(|(prefix, _)| name.starts_with(prefix))
        {
            Some((prefix, namespace)) => Call::of_iri(&name.replacen(prefix, namespace, 1), &constants),
            None => Call::built_in(name, &constants),
        }?
        .apply(&arguments, context),
    }
}

/// What fxsat makes of an expression, in the form of the file.
pub fn result(expression: &Json) -> Json {
    match evaluate(expression, &mut Context::new(Some("http://b/c/d?e"), 0, 0, crate::source::text_of_html))
        .and_then(value::stored)
    {
        Ok(Term::Literal(text, Datatype::Xsd(Xsd::String))) => json!(text.as_str()),
        Ok(Term::Literal(text, Datatype::Language(tag))) => json!(["@", text.as_str(), tag.as_str()]),
        Ok(Term::Literal(text, datatype)) => json!(["^^", text.as_str(), datatype.iri().trim_start_matches(XSD)]),
        Ok(Term::Iri(iri)) => json!(["<", iri.as_str()]),
        Ok(other) => json!({ "term": other.to_string() }),
        Err(Failure::Error) => Json::Null,
        Err(Failure::Stop(_)) => json!(false),
        Err(Failure::Refused(what)) => json!({ "refused": what }),
    }
}

#[test]
fn each_call_gives_what_the_engine_gave() {
    let lines = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/recorded/calls.jsonl")).unwrap();
    for line in lines.lines() {
        let [expression, expected]: [Json; 2] = serde_json::from_str(line).unwrap();
        assert_eq!(result(&expression), expected, "{expression}");
    }
    let has_code =
        |function: &&super::Function| !matches!(function.code, super::entry::Code::None) || function.kind == Kind::Cast;
    let is_repeatable = |function: &&super::Function| function.signature.is_none_or(|signature| signature.is_pure);
    for function in table::all().filter(has_code).filter(is_repeatable) {
        assert!(lines.contains(&format!("[{}", function.to_string().replace('`', "\""))), "{function} has no case");
    }
}
