//! `fxsat explain`

use std::io::{self, Write};

use fxsat::Rule;

use crate::args::ExplainArgs;
use crate::outcome::Failure;

const INTRODUCTION: &str = "\
# Rules

`fxsat explain --all` writes this page, and `fxsat explain RULE` prints one entry of it.

An **error** can never match, or stops the query. A **warning** is very likely a mistake. A **hint**,
which `--hints` shows, is a likely slip that can be meant, or advice. A clash with the model or a format
is a warning where a quirk of the engine, or something unknown about the source, might let it through.
R1 to R19 are the rules of the [paper](model.md). An example with no `SELECT` is a bare pattern, which has
the usual prefixes already.
";

pub fn run(args: &ExplainArgs, out: &mut dyn Write) -> Result<(), Failure> {
    if let Some(name) = &args.rule {
        return Ok(entry(Rule::named(name)?, "#", out)?);
    }
    if args.all {
        write!(out, "{INTRODUCTION}")?;
    }
    let rules: Vec<_> = Rule::all().collect();
    for (index, rules) in rules.chunk_by(|a, b| a.topic == b.topic).enumerate() {
        writeln!(out, "{}{}", if args.all { "\n## " } else { &"\n"[..index.min(1)] }, rules[0].topic)?;
        for rule in rules {
            if args.all {
                entry(rule, "\n###", out)?;
            } else {
                writeln!(out, "  {:24} {:8} {}", rule.name, rule.severity, rule.summary)?;
            }
        }
    }
    Ok(())
}

fn entry(rule: &Rule, heading: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{heading} {} ({})\n\n{}\n{}", rule.name, rule.severity, rule.summary, rule.reason)?;
    let files = rule.files.iter().map(|(name, text)| (format!("With `--sources` and this `{name}`"), text));
    for (title, example) in files.chain([("Wrong".into(), &rule.wrong), ("Right".into(), &rule.right)]) {
        writeln!(out, "\n{title}:\n")?;
        example.lines().try_for_each(|line| writeln!(out, "    {line}"))?;
    }
    Ok(())
}
