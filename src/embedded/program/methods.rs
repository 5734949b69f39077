//! The functions and methods that make a string of others.

use std::ops::Range;

use super::values::{Built, Memory, Value};
use crate::embedded::host::Host;
use crate::embedded::quoting::dedented;
use crate::embedded::templates::{formatted, printed, substituted};
use crate::embedded::traced::{HOLE, Put};

/// They give the string that they are called on.
const KEEPERS: [&str; 8] = ["strip", "lstrip", "rstrip", "trim", "stripIndent", "toString", "encode", "asQuery"];

/// They give their first argument, or something that holds it.
const WRAPPERS: [&str; 7] =
    ["Template", "cleandoc", "str", "String", "StringBuilder", "StringBuffer", "ParameterizedSparqlString"];

pub struct Call<'a> {
    /// What stands before the dot.
    pub receiver: Option<Value>,
    pub name: &'a str,
    pub arguments: Vec<Value>,
    pub range: Range<usize>,
}

pub fn call(memory: &mut Memory, host: Host, call: Call) -> Value {
    let Call { receiver, name, mut arguments, range } = call;
    let owner = if let Some(Value::Name(range)) = &receiver { memory.name(range) } else { "" };
    let is_made = WRAPPERS.contains(&name) && arguments.len() <= 1;
    let made = match (receiver, name) {
        (Some(receiver), _) if KEEPERS.contains(&name) => return receiver,
        (_, "StringBuilder" | "StringBuffer" | "ParameterizedSparqlString") if arguments.is_empty() => {
            Some(Built::default())
        }
        _ if is_made => arguments.pop().and_then(|first| string(memory, first)),
        (_, "dedent") => {
            arguments.pop().and_then(|last| string(memory, last)).map(|it| it.with(dedented(&it.text, Host::Python)))
        }
        (_, "format") if owner == "String" && !arguments.is_empty() => {
            let template = string(memory, arguments.remove(0));
            template.map(|template| fill(memory, &template, std::mem::take(&mut arguments), Notation::Percent))
        }
        (_, "join") if owner == "String" && !arguments.is_empty() => {
            let separator = arguments.remove(0);
            joined(memory, separator, std::mem::take(&mut arguments))
        }
        (Some(Value::List(items)), "join") if arguments.len() == 1 => joined(memory, arguments.remove(0), items),
        (Some(separator), "join") if let [Value::List(items)] = &mut arguments[..] => {
            joined(memory, separator, std::mem::take(items))
        }
        (Some(receiver @ Value::Name(_)), "append") if arguments.len() == 1 && host == Host::Java => {
            let more = memory.part(arguments.remove(0));
            memory.append(owner, more);
            return receiver;
        }
        (Some(receiver), _) => method(memory, host, receiver, name, &mut arguments),
        (None, _) => None,
    };
    memory.discard(Value::List(arguments));
    made.filter(|made| memory.spend(made.text.weight())).map_or(Value::Unknown(range), Value::String)
}

/// The string that a value is, or that a variable holds.
pub fn string(memory: &mut Memory, value: Value) -> Option<Built> {
    match value {
        Value::String(built) => Some(built),
        Value::Name(range) => memory.held(memory.name(&range)),
        _ => {
            memory.discard(value);
            None
        }
    }
}

fn method(memory: &mut Memory, host: Host, receiver: Value, name: &str, arguments: &mut Vec<Value>) -> Option<Built> {
    let make: fn(&mut Memory, Built, Vec<Value>) -> Built = match name {
        "format" | "format_map" if host != Host::Java => |memory, it, with| fill(memory, &it, with, Notation::Braces),
        "formatted" => |memory, it, with| fill(memory, &it, with, Notation::Percent),
        "substitute" | "safe_substitute" => |_, it, _| it.with(substituted(&it.text)),
        "replace" | "replaceAll" | "replaceFirst" => replaced,
        "append" | "concat" => |memory, mut it, with| {
            with.into_iter().for_each(|more| it.add(&memory.part(more)));
            it
        },
        _ => {
            // Such a method may do anything with it, as Jinja's `render` does.
            memory.discard(match receiver {
                Value::String(built) => Value::String(Built { is_altered: true, ..built }),
                other => other,
            });
            return None;
        }
    };
    let receiver = string(memory, receiver)?;
    Some(make(memory, receiver, std::mem::take(arguments)))
}

#[derive(Clone, Copy)]
pub enum Notation {
    Braces,
    Percent,
}

pub fn fill(memory: &mut Memory, template: &Built, arguments: Vec<Value>, notation: Notation) -> Built {
    let parts: Vec<_> = arguments.into_iter().map(|argument| memory.part(argument)).collect();
    let argument = |number: usize| match parts.get(number) {
        Some(part) if part.text.strip_prefix(HOLE) == Some("") => Put::Hole(part.text.hole_name(0).map(String::from)),
        Some(part) if memory.spend(part.text.weight()) => Put::Piece(part.text.clone()),
        _ => Put::Hole(None),
    };
    let text = match notation {
        Notation::Braces => formatted(&template.text, argument),
        Notation::Percent => printed(&template.text, argument),
    };
    parts.into_iter().for_each(|part| memory.discard(Value::String(part)));
    template.with(text)
}

fn joined(memory: &mut Memory, separator: Value, items: Vec<Value>) -> Option<Built> {
    let Some(separator) =
        string(memory, separator).filter(|it| memory.spend(it.text.weight().saturating_mul(items.len())))
    else {
        memory.discard(Value::List(items));
        return None;
    };
    let mut whole = Built::default();
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            whole.add(&separator);
        }
        whole.add(&memory.part(item));
    }
    Some(whole)
}

/// What is replaced becomes a hole, unless only white space or quotes change.
fn replaced(memory: &mut Memory, mut whole: Built, arguments: Vec<Value>) -> Built {
    whole.is_altered = true;
    let mut text = whole.text.clone();
    if let [Value::String(Built { text: old, .. }), new, ..] = &arguments[..]
        && !old.is_empty()
    {
        let put = || match new {
            Value::String(new) if !old.contains(char::is_alphanumeric) && new.text.len() <= 2 => {
                Put::Text(new.text.to_string())
            }
            Value::Name(range) => Put::filled_by(memory.name(range)),
            _ => Put::filled_by(old.trim_matches(|c: char| !c.is_alphanumeric())),
        };
        let (mut copied, written) = (0, std::mem::take(&mut text));
        for (at, _) in written.match_indices(&**old) {
            text.push(&written, copied..at);
            copied = at + old.len();
            text.put(&written, at..copied, put());
        }
        text.push(&written, copied..written.len());
    }
    memory.discard(Value::List(arguments.into_iter().skip(1).collect()));
    whole.with(text)
}
