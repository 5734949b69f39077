//! `fxsat count`

use std::io::Write;
use std::time::Duration;

use fxsat::{BigUint, Pattern, Semantics};
use serde_json::json;

use super::chosen::{Chosen, Query};
use crate::args::{CountArgs, DEFAULT_TIMEOUT, ListFormat};
use crate::outcome::{Failure, Status, say};

/// The count of the paper is only an aside, so it is not waited for long.
const PATIENCE: Duration = Duration::from_secs(2);

pub fn run(args: &CountArgs, out: &mut dyn Write) -> Result<Status, Failure> {
    let mut status = Status::Clean;
    let query = Query::of(&args.input, DEFAULT_TIMEOUT)?;
    let as_in_paper = as_in_paper(&query);
    for chosen in query.patterns(args.input.pattern)? {
        let count = chosen.pattern.count().inspect_err(|error| status = chosen.failure(error).report()).ok();
        let shown = count.as_ref().map_or("unknown".into(), BigUint::to_string);
        match args.format {
            ListFormat::Text => writeln!(out, "{shown}")?,
            // A string, since most JSON readers would round so large a number.
            ListFormat::Json => {
                writeln!(out, "{}", json!({"pattern": chosen.number, "line": chosen.pattern.line(), "count": shown}))?
            }
        }
        if let Some((count, twin)) = count.zip(as_in_paper.get(chosen.number - 1)) {
            out.flush()?;
            compare(&chosen, &count, twin);
        }
    }
    Ok(status)
}

/// The same patterns under the paper's semantics, unless that is what was asked for.
fn as_in_paper(query: &Query) -> Vec<Pattern> {
    let mut options = query.options.clone();
    if options.semantics == Semantics::Paper || options.algorithm != fxsat::Algorithm::Sat {
        return Vec::new();
    }
    (options.semantics, options.timeout) = (Semantics::Paper, options.timeout.min(Some(PATIENCE)));
    fxsat::patterns(&query.text, &options).unwrap_or_default()
}

fn compare(chosen: &Chosen, count: &BigUint, twin: &Pattern) {
    let other = match twin.count() {
        Ok(other) if other == *count => return,
        Ok(other) => format!("gives {other}"),
        Err(_) => "may give another number".into(),
    };
    say(&format!(
        "note: {}: pattern {}: the paper's semantics (`--semantics paper`) {other}",
        chosen.place, chosen.number
    ));
}
