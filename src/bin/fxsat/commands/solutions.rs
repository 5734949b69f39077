//! `fxsat solutions`

use std::io::{self, Write};

use fxsat::{Role, printable};
use serde_json::{Map, Value, json};

use super::chosen::{Chosen, Query};
use crate::args::{DEFAULT_TIMEOUT, ListFormat, SolutionsArgs};
use crate::outcome::{Failure, Status};

/// The length of `TypeProperty`. Rows are streamed, so columns cannot be fitted to them.
const WIDEST_ROLE: usize = 12;

pub fn run(args: &SolutionsArgs, out: &mut dyn Write) -> Result<Status, Failure> {
    let timeout = if args.summary { DEFAULT_TIMEOUT } else { None };
    let patterns = Query::of(&args.input, timeout)?.patterns(args.input.pattern)?;
    let mut status = Status::Clean;
    for (index, chosen) in patterns.iter().enumerate() {
        if args.format == ListFormat::Text && patterns.len() > 1 {
            writeln!(
                out,
                "{}pattern {} at {}",
                if index > 0 { "\n" } else { "" },
                chosen.number,
                printable(&chosen.place)
            )?;
        }
        match if args.summary { summarize(chosen, args.format, out) } else { list(chosen, args, out) } {
            Err(failure @ Failure::Message(_)) => status = failure.report(),
            other => other?,
        }
    }
    Ok(status)
}

fn list(chosen: &Chosen, args: &SolutionsArgs, out: &mut dyn Write) -> Result<(), Failure> {
    let solutions = chosen.pattern.solutions().map_err(|error| chosen.failure(&error))?;
    let nodes = chosen.pattern.nodes();
    let names: Vec<_> = nodes
        .iter()
        .map(|node| if args.format == ListFormat::Json { json!(node).to_string() } else { printable(node) })
        .collect();
    let widths: Vec<_> = names.iter().map(|name| name.chars().count().max(WIDEST_ROLE)).collect();
    let mut is_empty = true;
    for solution in solutions.take(args.limit.unwrap_or(usize::MAX)) {
        let roles = solution.map_err(|error| chosen.failure(&error))?;
        if args.format == ListFormat::Json {
            write!(out, "{{\"pattern\":{},\"roles\":{{", chosen.number)?;
            for (index, (name, role)) in names.iter().zip(&roles).enumerate() {
                write!(out, "{}{name}:\"{role}\"", if index > 0 { "," } else { "" })?;
            }
            writeln!(out, "}}}}")?;
            continue;
        }
        if std::mem::take(&mut is_empty) {
            row(names.iter().map(String::as_str), &widths, out)?;
        }
        row(roles.iter().map(|role| role.name()), &widths, out)?;
    }
    if is_empty && args.format == ListFormat::Text && args.limit != Some(0) {
        writeln!(out, "{NO_SOLUTION}")?;
    }
    Ok(())
}

const NO_SOLUTION: &str = "no solution; `fxsat check` tells why";

fn row<'a>(cells: impl Iterator<Item = &'a str>, widths: &[usize], out: &mut dyn Write) -> io::Result<()> {
    let mut line = String::new();
    for (cell, width) in cells.zip(widths) {
        line.push_str(cell);
        line.extend(std::iter::repeat_n(' ', width + 2 - cell.chars().count()));
    }
    writeln!(out, "{}", line.trim_end())
}

fn summarize(chosen: &Chosen, format: ListFormat, out: &mut dyn Write) -> Result<(), Failure> {
    let roles = chosen.pattern.possible_roles().map_err(|error| chosen.failure(&error))?;
    let names = |roles: &[Role]| roles.iter().map(|role| role.name()).collect::<Vec<_>>();
    let nodes = chosen.pattern.nodes();
    if format == ListFormat::Json {
        let possible: Map<_, _> =
            nodes.into_iter().zip(&roles).map(|(node, roles)| (node, Value::from(names(roles)))).collect();
        writeln!(out, "{}", json!({"pattern": chosen.number, "possible": possible}))?;
    } else if roles.iter().any(Vec::is_empty) {
        writeln!(out, "{NO_SOLUTION}")?;
    } else {
        let nodes: Vec<_> = nodes.iter().map(|node| printable(node)).collect();
        let width = nodes.iter().map(|node| node.chars().count()).max().unwrap_or(0).min(40);
        for (node, roles) in nodes.iter().zip(&roles) {
            writeln!(out, "{node:width$}  {}", names(roles).join(", "))?;
        }
    }
    Ok(())
}
