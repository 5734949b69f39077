//! The JSON report. `docs/cli.md` lists its fields, which are kept for good.

use std::io::{self, Write};

use fxsat::{Finding, Location, PatternReport, SourceReport, Unchecked, Verdict};
use serde_json::{Value, json};

use super::checked::Checked;

pub fn write(files: &[Checked], out: &mut dyn Write) -> io::Result<()> {
    // A file to a line, so that no more than one is held as JSON at a time.
    write!(out, "{{\"files\":[")?;
    for (index, checked) in files.iter().enumerate() {
        write!(out, "{}\n{}", if index > 0 { "," } else { "" }, file(checked))?;
    }
    writeln!(out, "\n]}}")
}

fn file(file: &Checked) -> Value {
    let mut numbers = 1..;
    let patterns = file
        .report
        .patterns
        .iter()
        .map(|report| pattern(report, (report.verdict != Verdict::Skipped).then(|| numbers.next()).flatten()));
    json!({
        "path": file.name,
        "verdict": file.report.verdict.to_string(),
        "patterns": patterns.collect::<Value>(),
        "diagnostics": file.report.findings.iter().map(diagnostic).collect::<Value>(),
        "fixed": file.fixed,
        "sources": file.report.sources.iter().map(source).collect::<Value>(),
        "unchecked": file.report.unchecked.iter().map(unchecked).collect::<Value>(),
    })
}

fn unchecked(part: &Unchecked) -> Value {
    at(&part.location, json!({"reason": part.reason}))
}

fn source(source: &SourceReport) -> Value {
    json!({
        "line": source.line,
        "location": source.location,
        "path": source.paths.first(),
        "status": source.status.to_string(),
        "paths": source.paths,
        "sample": source.is_sample,
    })
}

fn pattern(pattern: &PatternReport, number: Option<usize>) -> Value {
    let core = pattern
        .core
        .iter()
        .map(|triple| json!({"triple": triple.text, "line": triple.location.line, "column": triple.location.column}));
    json!({
        "number": number,
        "line": pattern.line,
        "triples": pattern.triples,
        "variables": pattern.variables,
        "profile": pattern.profile,
        "verdict": pattern.verdict.to_string(),
        "core": core.collect::<Value>(),
        "core_is_minimal": pattern.is_core_minimal,
    })
}

fn diagnostic(finding: &Finding) -> Value {
    let labels = finding.labels.iter().map(|label| at(&label.location, json!({"message": label.text})));
    let fix = finding.fix.as_ref().map(|fix| {
        let edits = fix.edits.iter().map(|edit| at(&edit.location, json!({"replacement": edit.replacement})));
        json!({"certain": fix.is_certain, "edits": edits.collect::<Value>()})
    });
    let fields = json!({
        "code": finding.rule.name,
        "severity": finding.severity.to_string(),
        "message": finding.message,
        "help": finding.help,
        "cause": finding.cause.map(|rule| rule.name),
        "notes": finding.notes,
        "labels": labels.collect::<Value>(),
        "fix": fix,
    });
    at(&finding.location, fields)
}

fn at(place: &Location, mut fields: Value) -> Value {
    for (name, number) in
        [("line", place.line), ("column", place.column), ("end_line", place.end_line), ("end_column", place.end_column)]
    {
        fields[name] = number.into();
    }
    fields
}
