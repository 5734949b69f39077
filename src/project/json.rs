//! The JSON report. `docs/cli.md` lists its fields, which are kept for good.

use serde_json::{Value, json};

use crate::base::text::Location;
use crate::report::finding::Finding;
use crate::report::funnel::FunnelStep;
use crate::report::reading::SourceReport;
use crate::report::verdict::{PatternReport, Report, Unchecked, Verdict};
use crate::report::why::{Cause, Funnel};

impl Report {
    /// One file of the JSON report, on one line. `fixed` is the number of repairs that were written to it.
    pub fn to_json(&self, path: &str, fixed: usize) -> String {
        let mut numbers = 1..;
        let patterns = self
            .patterns
            .iter()
            .map(|report| pattern(report, (report.verdict != Verdict::Skipped).then(|| numbers.next()).flatten()));
        let file = json!({
            "path": path,
            "verdict": self.verdict.to_string(),
            "queries": self.queries,
            "patterns": patterns.collect::<Value>(),
            "diagnostics": self.findings.iter().map(diagnostic).collect::<Value>(),
            "fixed": fixed,
            "sources": self.sources.iter().map(source).collect::<Value>(),
            "unchecked": self.unchecked.iter().map(unchecked).collect::<Value>(),
        });
        file.to_string()
    }
}

impl Funnel {
    /// The object that `fxsat why --format json` prints, on one line.
    pub fn to_json(&self) -> String {
        let step = |step: &FunnelStep| {
            let FunnelStep { location, text, depth, before, after, detail } = step;
            at(location, json!({"text": text, "before": before, "after": after, "depth": depth, "detail": detail}))
        };
        let cause = |Cause { kind, finding }: &Cause| {
            let mut fields = diagnostic(finding);
            fields["kind"] = kind.to_string().into();
            fields["evidence"] = fields.as_object_mut().and_then(|fields| fields.shift_remove("notes")).into();
            fields
        };
        let funnel = json!({
            "rows": self.rows,
            "complete": self.is_complete,
            "steps": self.steps.iter().map(step).collect::<Value>(),
            "causes": self.causes.iter().map(cause).collect::<Value>(),
            "notes": self.notes,
        });
        funnel.to_string()
    }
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
