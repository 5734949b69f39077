//! Findings as diagnostics, and their repairs as quick fixes.

use fxsat::{Edit, Finding, Severity, Unchecked};
use serde_json::{Value, json};

use super::document::Document;
use super::positions::Range;
use crate::render::{full_message, unchecked_message};

pub fn diagnostics(document: &Document) -> Value {
    let Some(report) = document.report() else { return json!([]) };
    let findings = report.findings.iter().map(|finding| diagnostic(document, finding));
    findings.chain(report.unchecked.iter().map(|part| unchecked(document, part))).collect()
}

/// It marks only the first line of the part, which may be the whole query.
fn unchecked(document: &Document, part: &Unchecked) -> Value {
    const INFORMATION: u8 = 3;
    let bytes = &part.location.bytes;
    let line = document.text.content.get(bytes.clone()).and_then(|text| text.split(['\n', '\r']).next());
    json!({
        "range": document.text.range(&(bytes.start..bytes.start + line.map_or(0, str::len))),
        "severity": INFORMATION,
        "code": "unchecked",
        "source": "fxsat",
        "message": unchecked_message(part),
    })
}

fn diagnostic(document: &Document, finding: &Finding) -> Value {
    let related = finding.labels.iter().filter(|label| label.location != finding.location).map(|label| {
        json!({
            "location": {"uri": document.uri, "range": document.text.range(&label.location.bytes)},
            "message": if label.text.is_empty() { "this takes part" } else { &label.text },
        })
    });
    let severity = match finding.severity {
        Severity::Error => 1,
        Severity::Warning => 2,
        _ => 4,
    };
    json!({
        "range": document.text.range(&finding.location.bytes),
        "severity": severity,
        "code": finding.rule.name,
        "source": "fxsat",
        "message": full_message(finding),
        "relatedInformation": related.collect::<Value>(),
    })
}

/// The repairs of the findings on these lines. Only a certain one is marked as preferred.
pub fn quick_fixes(document: &Document, range: Range) -> impl Iterator<Item = Value> {
    let is_here =
        move |found: &&Finding| found.location.line - 1 <= range.end.line && found.location.end_line > range.start.line;
    document.report().into_iter().flat_map(|report| &report.findings).filter(is_here).filter_map(|finding| {
        let fix = finding.fix.as_ref()?;
        Some(json!({
            "title": finding.help.as_ref().unwrap_or(&finding.message),
            "kind": "quickfix",
            "diagnostics": [diagnostic(document, finding)],
            "edit": workspace_edit(document, &fix.edits),
            "isPreferred": fix.is_certain,
        }))
    })
}

pub fn text_edit(document: &Document, edit: &Edit) -> Value {
    json!({"range": document.text.range(&edit.location.bytes), "newText": edit.replacement})
}

pub fn workspace_edit(document: &Document, edits: &[Edit]) -> Value {
    json!({"changes": {&document.uri: edits.iter().map(|edit| text_edit(document, edit)).collect::<Value>()}})
}
