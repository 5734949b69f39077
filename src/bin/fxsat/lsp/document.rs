//! One open query: its findings, their repairs, and what its variables can be.

use std::cell::OnceCell;
use std::path::PathBuf;
use std::time::Duration;

use fxsat::{Finding, Options, Pattern, Report, Role, Severity};
use lsp_types::{
    CodeAction, CodeActionKind, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Hover, HoverContents,
    Location, MarkupContent, MarkupKind, NumberOrString, Position, Range, TextEdit, Uri, WorkspaceEdit,
};
use percent_encoding::percent_decode_str;

use super::positions::Text;
use crate::config::Configs;
use crate::render::full_message;

/// For each pattern. Someone is waiting at the keyboard.
const TIMEOUT: Duration = Duration::from_secs(2);

pub struct Document {
    uri: Uri,
    text: Text,
    options: Options,
    report: Report,
    patterns: OnceCell<Vec<Pattern>>,
}

impl Document {
    pub fn new(uri: Uri, text: String) -> Self {
        let mut options = Options::default();
        options.timeout = Some(TIMEOUT);
        let path = local_path(&uri);
        let report = match Configs::default().find(path.as_deref()) {
            Ok(config) => {
                options = config.added_to(&options, path.as_deref());
                let mut report = fxsat::check(&text, &options);
                // A new, empty file is no mistake yet.
                if text.trim().is_empty() || path.is_some_and(|path| config.excludes(&path)) {
                    report.findings.clear();
                }
                report
            }
            Err(error) => Report::unreadable(&error.to_string()),
        };
        Self { uri, text: Text::new(text), options, report, patterns: OnceCell::new() }
    }

    pub fn into_text(self) -> String {
        self.text.content
    }

    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.report.findings.iter().map(|finding| self.diagnostic(finding)).collect()
    }

    fn diagnostic(&self, finding: &Finding) -> Diagnostic {
        let related = finding.labels.iter().filter(|label| label.location != finding.location).map(|label| {
            DiagnosticRelatedInformation {
                location: Location::new(self.uri.clone(), self.text.range(&label.location)),
                message: if label.text.is_empty() { "this takes part".into() } else { label.text.clone() },
            }
        });
        Diagnostic {
            range: self.text.range(&finding.location),
            severity: Some(if finding.severity == Severity::Error {
                DiagnosticSeverity::ERROR
            } else {
                DiagnosticSeverity::WARNING
            }),
            code: Some(NumberOrString::String(finding.rule.name.into())),
            source: Some("fxsat".into()),
            message: full_message(finding),
            related_information: Some(related.collect()),
            ..Diagnostic::default()
        }
    }

    /// The repairs of the findings on these lines. Only a certain one is marked as preferred.
    pub fn quick_fixes(&self, range: Range) -> Vec<CodeAction> {
        let is_here = |finding: &&Finding| {
            finding.location.line <= range.end.line as usize + 1
                && finding.location.end_line > range.start.line as usize
        };
        let action = |finding: &Finding| {
            let fix = finding.fix.as_ref()?;
            let edits =
                fix.edits.iter().map(|edit| TextEdit::new(self.text.range(&edit.location), edit.replacement.clone()));
            Some(CodeAction {
                title: finding.help.clone().unwrap_or_else(|| finding.message.clone()),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![self.diagnostic(finding)]),
                edit: Some(WorkspaceEdit::new([(self.uri.clone(), edits.collect())].into())),
                is_preferred: Some(fix.is_certain),
                ..CodeAction::default()
            })
        };
        self.report.findings.iter().filter(is_here).filter_map(action).collect()
    }

    pub fn hover(&self, position: Position) -> Option<Hover> {
        let offset = self.text.offset(position)?;
        let patterns =
            self.patterns.get_or_init(|| fxsat::patterns(&self.text.content, &self.options).unwrap_or_default());
        // Outside a triple, as in SELECT, the first pattern that has the variable answers.
        let by_name = || {
            let name = variable_at(&self.text.content, offset)?;
            patterns.iter().find_map(|pattern| Some((pattern, pattern.nodes().iter().position(|node| node == name)?)))
        };
        let (pattern, node) =
            patterns.iter().find_map(|pattern| Some((pattern, pattern.node_at(offset)?))).or_else(by_name)?;
        let roles: Vec<_> = pattern.possible_roles().ok()?.get(node)?.iter().map(|&role| describe(role)).collect();
        let name = fxsat::printable(pattern.nodes().get(node)?);
        let value = if roles.is_empty() {
            format!("{name} can be nothing, since its pattern never matches")
        } else {
            format!("{name} can be {}", roles.join(" or "))
        };
        Some(Hover {
            contents: HoverContents::Markup(MarkupContent { kind: MarkupKind::PlainText, value }),
            range: None,
        })
    }
}

fn describe(role: Role) -> &'static str {
    match role {
        Role::Container => "a container",
        Role::Value => "a value",
        Role::Type => "a type",
        Role::FxRoot => "fx:root",
        Role::TypeProperty => "rdf:type",
        Role::SlotNumber => "a numbered slot",
        Role::SlotString => "a named slot",
        other => other.name(),
    }
}

fn variable_at(text: &str, offset: usize) -> Option<&str> {
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let start = if text[offset..].starts_with(['?', '$']) {
        offset
    } else {
        text[..offset].trim_end_matches(is_letter).strip_suffix(['?', '$'])?.len()
    };
    Some(&text[start..text.len() - text[start + 1..].trim_start_matches(is_letter).len()])
}

fn local_path(uri: &Uri) -> Option<PathBuf> {
    let path = percent_decode_str(uri.as_str().strip_prefix("file://")?).decode_utf8().ok()?;
    // On Windows the path is `/C:/…`.
    Some(if cfg!(windows) { path.trim_start_matches('/').into() } else { path.as_ref().into() })
}
