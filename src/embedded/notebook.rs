//! The cells of a Jupyter notebook.

use std::path::Path;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::host::{Excerpt, Host};
use super::query::begins_as_query;
use super::quoting::{inside, line_length, unescaped};
use super::traced::{Put, Traced};

#[derive(Deserialize)]
struct Notebook<'a> {
    #[serde(borrow)]
    cells: Vec<Cell<'a>>,
    #[serde(default)]
    metadata: serde_json::Value,
}

#[derive(Deserialize)]
struct Cell<'a> {
    cell_type: String,
    #[serde(borrow)]
    source: &'a RawValue,
}

pub fn excerpts(text: &Traced) -> Vec<Excerpt> {
    let Ok(notebook) = serde_json::from_str::<Notebook>(text) else { return vec![text.clone().into()] };
    let language = notebook.metadata["kernelspec"]["language"].as_str().and_then(Host::named);
    // The cells of code are one program, since a constant of one is used in the next.
    let (mut excerpts, mut program) = (Vec::new(), Traced::default());
    for cell in notebook.cells {
        let source = source(text, cell.source.get());
        let body = source.slice(magic_length(&source)..source.len());
        let host = if cell.cell_type == "markdown" { Some(Host::Markdown) } else { language_of_magic(&source) };
        if cell.cell_type == "markdown" {
            excerpts.push(Excerpt { text: source, host });
        } else if host.is_some() || begins_as_query(&body) {
            excerpts.push(Excerpt { text: body, host });
        } else if cell.cell_type == "code" {
            program.append(&source);
            program.put(&source, source.len()..source.len(), Put::Char('\n'));
        }
    }
    excerpts.push(Excerpt { text: program, host: language.or(Some(Host::Python)) });
    excerpts
}

/// `json` is a part of `text`: a string, or a list of them.
fn source(text: &Traced, json: &str) -> Traced {
    let start = json.as_ptr().addr() - text.as_ptr().addr();
    let (json, mut source, mut at) = (text.literal(start..start + json.len()), Traced::default(), 0);
    while let Some(skipped) = json[at..].find('"') {
        at += skipped + 1;
        let Ok(length) = inside(&json[at..], "\"") else { break };
        source.push(&json, at..at + length);
        at += length + 1;
    }
    unescaped(&source, "\"", Host::Notebook)
}

/// The length of the lines at its start that are blank, or speak to the kernel.
fn magic_length(source: &str) -> usize {
    source.split_inclusive('\n').take_while(|line| line.starts_with('%') || line.trim().is_empty()).map(str::len).sum()
}

/// From `%%bash`, `%%script sh` or `%%writefile run.sh`.
fn language_of_magic(source: &str) -> Option<Host> {
    let magic = source.trim_start().strip_prefix("%%")?;
    magic[..line_length(magic)].split(' ').find_map(|word| Host::named(word).or_else(|| Host::of(Path::new(word))))
}
