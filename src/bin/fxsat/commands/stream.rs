//! `fxsat stream`

use std::io::{self, Write};

use fxsat::{Edit, Location, Reach, Sliceable, Slicing, printable};
use serde_json::{Map, Value, json};

use super::chosen::Query;
use crate::args::{DEFAULT_TIMEOUT, ListFormat, StreamArgs};
use crate::disk::Disk;
use crate::outcome::{Failure, Status, say};
use crate::terminal;

pub fn run(args: &StreamArgs, out: &mut dyn Write) -> Result<Status, Failure> {
    let query = Query::read(args.path.as_deref(), args.text.as_deref(), &args.theory.options(DEFAULT_TIMEOUT)?)?;
    let (disk, reach) = (Disk::default(), if args.sources { Reach::Anywhere } else { Reach::Project });
    let files = query.project.sources(&disk, reach, None);
    let sources = (!args.no_sources).then_some(&files as &dyn fxsat::Sources);
    let blocks = fxsat::stream(&query.text, &query.options, sources).map_err(|error| query.failure(error))?;
    let name = query.input.name();
    let is_wanted = |(number, _): &(usize, _)| args.block.is_none_or(|wanted| wanted == *number);
    let chosen: Vec<_> = (1..).zip(&blocks).filter(is_wanted).collect();
    match (blocks.len(), args.block) {
        (0, _) => return Err(Failure::Message(format!("{name} has no block that SPARQL Anything runs"))),
        (total, Some(wanted)) if chosen.is_empty() => {
            return Err(Failure::Message(format!("{name} has no block {wanted}; they are numbered from 1 to {total}")));
        }
        _ => {}
    }
    if args.counterexample {
        let (number, block) = chosen.iter().find(|(_, block)| block.sliceable == Sliceable::No).unwrap_or(&chosen[0]);
        let place = format!("{name}:{}: block {number}", block.location.line);
        let source = block.counterexample().map_err(|error| Failure::Message(format!("{place}: {error}")))?;
        say(&format!("note: {place}: {}", block.reason));
        terminal::write_exactly(&source, out)?;
        return Ok(Status::Clean);
    }
    for &(number, block) in &chosen {
        match args.format {
            ListFormat::Text => write_text(&printable(&name), &query.text, number, block, out)?,
            ListFormat::Json => writeln!(out, "{}", as_json(&query.text, number, block))?,
        }
    }
    if matches!(args.format, ListFormat::Text) && chosen.iter().any(|(_, block)| block.sliceable == Sliceable::Yes) {
        writeln!(out, "Slicing trades time for memory: the engine runs the block once for each slice.")?;
    }
    Ok(Status::Clean)
}

fn write_text(name: &str, text: &str, number: usize, block: &Slicing, out: &mut dyn Write) -> io::Result<()> {
    let one_line = |text: &str| printable(&text.split_whitespace().collect::<Vec<_>>().join(" "));
    let shown = |place: &Location| {
        let words = one_line(&text[place.bytes.clone()]);
        words.char_indices().nth(120).map_or(words.clone(), |(end, _)| format!("{}…", &words[..end]))
    };
    writeln!(out, "{name}:{}: block {number}: {}: {}", block.location.line, block.sliceable, block.reason)?;
    for label in &block.labels {
        let Location { line, column, .. } = label.location;
        let colon = if label.text.is_empty() { "" } else { ": " };
        writeln!(out, "  {line}:{column}: `{}`{colon}{}", shown(&label.location), label.text)?;
    }
    if let Some(help) = &block.help {
        writeln!(out, "  help: {help}")?;
    }
    for (key, value) in &block.options {
        writeln!(out, "  set: {key}={}", printable(value))?;
    }
    for Edit { location, replacement, .. } in &block.pattern_edits {
        let (place, new) = (format!("{}:{}", location.line, location.column), one_line(replacement));
        match (location.bytes.is_empty(), new.is_empty()) {
            (true, _) => writeln!(out, "  add at {place}: {new}")?,
            (_, true) => writeln!(out, "  remove at {place}: {}", shown(location))?,
            _ => writeln!(out, "  replace at {place}: {}\n    with: {new}", shown(location))?,
        }
    }
    for condition in &block.conditions {
        writeln!(out, "  provided that {condition}")?;
    }
    Ok(())
}

fn as_json(text: &str, number: usize, block: &Slicing) -> Value {
    let blamed = block.labels.iter().map(|label| {
        let Location { line, column, bytes, .. } = &label.location;
        json!({"text": text[bytes.clone()], "line": line, "column": column, "label": label.text})
    });
    let is_changed = !block.option_edits.is_empty() || !block.pattern_edits.is_empty();
    json!({
        "block": number,
        "line": block.location.line,
        "sliceable": block.sliceable.to_string(),
        "reason": block.reason,
        "blamed": blamed.collect::<Vec<_>>(),
        "help": block.help,
        "options": block.options.iter().map(|(key, value)| (key.clone(), json!(value))).collect::<Map<_, _>>(),
        "conditions": block.conditions,
        "query": is_changed.then(|| block.apply(text)),
    })
}
