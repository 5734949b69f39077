//! A witness as JSON.

use serde_json::{Map, Number, Value};
use spargebra::term::Literal;

use super::file::{File, refuse};
use crate::base::error::Result;
use crate::base::text::quote;
use crate::base::vocabulary::{XSD, XYZ};
use crate::engine::Change;
use crate::model::witness::Content;

pub(super) fn write(file: &File) -> Result<String> {
    let root = &file.witness.containers[0];
    if file.settings.is("slice", true) && root.slots.len() > 1 {
        return refuse("a slice is one item, and the pattern's parts do not fit into one");
    }
    let top = if root.slots.is_empty() { Value::Array(vec![Value::Null]) } else { container(file, 0, 0)? };
    Ok(format!("{top:#}\n"))
}

fn container(file: &File, index: usize, depth: usize) -> Result<Value> {
    let container = file.container(index, depth)?;
    if container.last_number().is_some() {
        return container
            .numbered(1)
            .map(|item| item.map_or(Ok(Value::Null), |item| content(file, item, depth)))
            .collect();
    }
    let mut members = Map::new();
    for (iri, member) in container.named() {
        // The engine escapes the key of a container twice.
        let key = file.key(iri, if matches!(member, Content::Container(_)) { 2 } else { 1 })?;
        if members.insert(key, content(file, member, depth)?).is_some() {
            return refuse("two of the pattern's keys are one key in the file");
        }
    }
    Ok(members.into())
}

fn content(file: &File, content: &Content, depth: usize) -> Result<Value> {
    match content {
        Content::Container(child) => container(file, *child, depth + 1),
        Content::Iri(iri) if iri.strip_prefix(XYZ) == Some("null") => Ok(Value::Null),
        Content::Iri(_) => refuse("JSON holds no IRI"),
        Content::Value(literal) => scalar(file, literal).map_or_else(
            || {
                let made = if file.has(Change::JsonDecimals) { "decimal" } else { "int" };
                refuse(format!(
                    "no JSON value becomes {}; the engine makes `xsd:{made}` and `xsd:double`{}",
                    quote(&literal.to_string()),
                    file.but_later(Change::JsonDecimals)
                ))
            },
            Ok,
        ),
    }
}

/// The JSON value that the engine turns into exactly this term.
fn scalar(file: &File, literal: &Literal) -> Option<Value> {
    let text = literal.value();
    let value: Value = match literal.datatype().as_str().strip_prefix(XSD)? {
        "string" => return Some(text.into()),
        "boolean" => text.parse::<bool>().ok()?.into(),
        // A number is then spelt as in the file, and its exponent makes it a double.
        datatype if file.has(Change::JsonDecimals) => {
            let made = if text.contains(['e', 'E']) { "double" } else { "decimal" };
            if datatype == made { text.parse::<Number>().ok()?.into() } else { return None }
        }
        "int" => text.parse::<i32>().ok()?.into(),
        // Outside this range Java writes an exponent.
        "double" => text
            .parse::<f64>()
            .ok()
            .filter(|number| (1e-3..1e7).contains(&number.abs()))
            .and_then(Number::from_f64)?
            .into(),
        _ => return None,
    };
    (serde_json::to_string(&value).ok()? == text).then_some(value)
}
