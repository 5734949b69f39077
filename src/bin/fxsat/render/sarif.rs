//! SARIF 2.1.0, for code scanning services.

use std::io::{self, Write};
use std::path::Path;

use fxsat::{Finding, Location, Rule, Severity};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::checked::Checked;
use super::message::{full_message, unchecked_message};
use super::summary::hidden_hints;

pub fn write(files: &[Checked], out: &mut dyn Write) -> io::Result<()> {
    let findings = || files.iter().flat_map(|file| file.report.findings.iter().map(move |finding| (file, finding)));
    let rules: Value = Rule::all().map(rule).collect();
    let driver = json!({"name": "fxsat", "version": env!("CARGO_PKG_VERSION"), "rules": rules});
    let log = json!({
        "$schema": "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": driver},
            "invocations": [{
                "executionSuccessful": !findings().any(|(_, finding)| finding.rule.is_failure()),
                "toolExecutionNotifications": notifications(files),
            }],
            "columnKind": "unicodeCodePoints",
            "results": findings().map(|(file, finding)| result(&uri(&file.name), finding)).collect::<Value>(),
        }],
    });
    writeln!(out, "{log:#}")
}

fn notifications(files: &[Checked]) -> Vec<Value> {
    let mut all = Vec::new();
    for file in files {
        for part in &file.report.unchecked {
            let locations = json!([{"physicalLocation": physical(&uri(&file.name), &part.location)}]);
            all.push(json!({"level": "warning", "message": message(&unchecked_message(part)), "locations": locations}));
        }
    }
    all.extend(hidden_hints(files).map(|hints| json!({"level": "note", "message": message(&hints)})));
    all
}

fn physical(uri: &str, place: &Location) -> Value {
    json!({"artifactLocation": {"uri": uri}, "region": region(place)})
}

fn rule(rule: &Rule) -> Value {
    json!({
        "id": rule.name,
        "shortDescription": message(rule.summary),
        "fullDescription": message(rule.reason),
        "help": message(&format!("Wrong:\n{}\n\nRight:\n{}", rule.wrong, rule.right)),
        "defaultConfiguration": {"level": level(rule.severity)},
    })
}

fn result(uri: &str, finding: &Finding) -> Value {
    let place = |location| physical(uri, location);
    let labels = finding.labels.iter().filter(|label| !label.text.is_empty()).enumerate();
    let related = labels.map(
        |(id, label)| json!({"id": id, "physicalLocation": place(&label.location), "message": message(&label.text)}),
    );
    let fixes = finding.fix.iter().filter(|fix| fix.is_certain).map(|fix| {
        let edits = fix.edits.iter().map(
            |edit| json!({"deletedRegion": region(&edit.location), "insertedContent": {"text": edit.replacement}}),
        );
        json!({"artifactChanges": [{"artifactLocation": {"uri": uri}, "replacements": edits.collect::<Value>()}]})
    });
    json!({
        "ruleId": finding.rule.name,
        "ruleIndex": Rule::all().position(|rule| rule == finding.rule),
        "level": level(finding.severity),
        "message": message(&full_message(finding)),
        "locations": [{"physicalLocation": place(&finding.location)}],
        "relatedLocations": related.collect::<Value>(),
        "fixes": fixes.collect::<Value>(),
    })
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        _ => "note",
    }
}

fn region(place: &Location) -> Value {
    let Location { line, column, end_line, end_column, .. } = place;
    json!({"startLine": line, "startColumn": column, "endLine": end_line, "endColumn": end_column})
}

/// In SARIF's plain text, braces mark arguments and `[text](target)` is a link.
fn message(text: &str) -> Value {
    let text = text.replace('{', "{{").replace('}', "}}");
    let unlinked = || text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]");
    json!({"text": if text.contains("](") { unlinked() } else { text }})
}

fn uri(path: &str) -> String {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');
    let escaped = utf8_percent_encode(&path.replace(std::path::MAIN_SEPARATOR, "/"), ESCAPED).to_string();
    if Path::new(path).is_absolute() { format!("file:///{}", escaped.trim_start_matches('/')) } else { escaped }
}
