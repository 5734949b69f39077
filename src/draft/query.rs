//! The text of a whole query around its patterns.

use super::group::{Group, Part};
use super::look::Chosen;
use super::pattern::{Field, Pattern};
use super::spelling::{Speller, option_value};
use crate::base::vocabulary::{FX, SCHEME};
use crate::engine::Engine;

const WIDTH: usize = 100;

pub fn option_triples(options: &[Chosen], speller: &Speller) -> Vec<(String, String)> {
    let phrase = |key, value| format!("{} {}", speller.term(FX, key), option_value(key, value));
    options.iter().map(|it| (speller.term(FX, "properties"), phrase(&it.key, &it.value))).collect()
}

/// Takes the group out of a pattern, and makes a block of it.
pub fn service(pattern: &mut Pattern, options: &[Chosen], speller: &Speller) -> Part {
    let mut group = std::mem::take(&mut pattern.group);
    group.triples.splice(..0, option_triples(options, speller));
    Part::Under(format!("SERVICE <{SCHEME}>"), group)
}

/// The BINDs of the fields that no triple binds.
pub fn worked_out(fields: &[Field]) -> impl Iterator<Item = Part> {
    fields.iter().filter_map(|field| Some(bind(field.expression.as_ref()?, &field.variable)))
}

pub fn bind(expression: &str, variable: &str) -> Part {
    Part::Line(format!("BIND({expression} AS ?{variable})"))
}

pub fn select<'a>(variables: impl IntoIterator<Item = &'a String>) -> Vec<String> {
    let mut lines = vec!["SELECT".to_owned()];
    for variable in variables {
        match lines.last_mut() {
            Some(line) if line.len() + variable.len() + 2 <= WIDTH => line.extend([" ?", variable]),
            _ => lines.push(format!("  ?{variable}")),
        }
    }
    lines
}

/// The release that the query is for, once all its names are spelt.
pub fn engine(speller: &Speller) -> Engine {
    if speller.is_narrowed.get() && speller.engine == Engine::ANY { Engine::first() } else { speller.engine }
}

/// The comments and the prefixes, the lines of its `form`, and the WHERE clause.
///
/// No comment holds text from the file: a `\u` in one could end it.
pub fn text(speller: &Speller, left_out: usize, form: &[String], body: &Group) -> String {
    let (mut lines, engine) = (Vec::new(), engine(speller));
    if engine != speller.engine {
        lines.push("# Later releases spell two of these keys otherwise. `--engine` drafts for one of them.".into());
    }
    if engine != Engine::ANY {
        lines.push(format!("# fxsat: engine {engine}"));
    } else if speller.has_alternatives.get() {
        lines.push("# Releases spell some keys in two ways, and `a|b` finds either. `--engine` drafts for one.".into());
    }
    if left_out > 0 {
        lines.push(format!("# The source is too varied for one query: {left_out} of its paths are not read here."));
    }
    lines.extend(speller.prefixes().iter().map(|(name, namespace)| format!("PREFIX {name}: <{namespace}>")));
    [&lines, &[String::new()][..], form, &body.braced("WHERE ")].concat().join("\n") + "\n"
}
