//! Workflow commands, which GitHub Actions shows as annotations.

use std::io::{self, Write};

use fxsat::{Location, Severity};

use super::checked::Checked;
use super::message::{full_message, unchecked_message};
use super::summary::hidden_hints;

pub fn write(files: &[Checked], out: &mut dyn Write) -> io::Result<()> {
    for file in files {
        let name = property(&fxsat::printable(&file.name));
        let mut annotate = |command: &str, place: &Location, title: &str, message: String| {
            let Location { line, column, end_line, end_column, .. } = place;
            write!(out, "::{command} file={name},line={line},col={column},endLine={end_line}")?;
            if end_line == line {
                write!(out, ",endColumn={end_column}")?;
            }
            writeln!(out, ",title=fxsat ({title})::{}", data(&message))
        };
        for finding in &file.report.findings {
            annotate(command(finding.severity), &finding.location, finding.rule.name, full_message(finding))?;
        }
        for part in &file.report.unchecked {
            annotate("notice", &part.location, "unchecked", unchecked_message(part))?;
        }
    }
    match hidden_hints(files) {
        Some(hints) => writeln!(out, "::notice title=fxsat::{hints}"),
        None => Ok(()),
    }
}

fn command(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        _ => "notice",
    }
}

fn data(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
