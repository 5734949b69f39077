//! The line that ends a report for people.

use std::collections::BTreeMap;

use fxsat::{Finding, Severity, Verdict};

use super::checked::Checked;
use super::sources;

pub fn summary(files: &[Checked]) -> String {
    let findings = |wanted: &dyn Fn(&Finding) -> bool| {
        files.iter().flat_map(|file| &file.report.findings).filter(|finding| wanted(finding)).count()
    };
    let files_that = |wanted: &dyn Fn(&Checked) -> bool| files.iter().filter(|file| wanted(file)).count();
    let skipped =
        |wanted: &dyn Fn(&Checked) -> bool| files_that(&|file| file.report.verdict == Verdict::Skipped && wanted(file));
    let patterns = files.iter().flat_map(|file| &file.report.patterns);
    let patterns = patterns.filter(|pattern| pattern.verdict != Verdict::Skipped).count();

    let counts = [Severity::Error, Severity::Warning, Severity::Hint]
        .map(|severity| findings(&|finding| finding.severity == severity));
    let outcome = match counts {
        [0, 0, 0] => "no findings".into(),
        [errors, warnings, 0] => format!("{}, {}", counted(errors, "error"), counted(warnings, "warning")),
        [errors, warnings, hints] => {
            format!("{}, {}, {}", counted(errors, "error"), counted(warnings, "warning"), counted(hints, "hint"))
        }
    };
    let (hidden, hints) = hidden(files);
    let left_out: usize = files.iter().map(|file| file.report.unchecked.len()).sum();
    let asides = [
        (left_out, if left_out == 1 { "part left unchecked" } else { "parts left unchecked" }),
        (hidden, hints),
        (files.iter().map(|file| file.fixed).sum(), "fixed"),
        (findings(&|finding| finding.fix.as_ref().is_some_and(|fix| fix.is_certain)), "fixable with --fix"),
        (skipped(&|file| file.report.queries > 0), "skipped as not Façade-X"),
        (skipped(&|file| file.report.queries == 0 && file.inner.is_none()), "skipped as empty"),
        (skipped(&|file| file.report.queries == 0 && file.inner.is_some()), "with no whole query inside"),
        (files_that(&|file| matches!(file.report.verdict, Verdict::Error | Verdict::Unknown)), "not checked"),
        (
            files_that(&|file| file.report.depends_on_release),
            "right on some releases only, which --engine would settle",
        ),
    ];
    let asides: String =
        asides.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("; {count} {what}")).collect();
    let read = match sources::tally(files) {
        (_, 0) => String::new(),
        (read, all) => format!(" Read {read} of {}.", counted(all, "source")),
    };
    format!("Checked {} in {}: {outcome}{asides}.{read}", counted(patterns, "pattern"), counted(files.len(), "file"))
}

fn hidden(files: &[Checked]) -> (usize, &'static str) {
    let count = files.iter().map(|file| file.report.hidden_hints).sum();
    (count, if count == 1 { "hint that --hints shows" } else { "hints that --hints shows" })
}

/// For the formats that have no summary.
pub fn hidden_hints(files: &[Checked]) -> Option<String> {
    let (count, what) = hidden(files);
    (count > 0).then(|| format!("{count} {what}"))
}

/// A line for each reason why sources were not read, or parts were left unchecked, with an example.
pub fn left_out(files: &[Checked]) -> Vec<String> {
    let mut groups = BTreeMap::new();
    for file in files {
        for part in &file.report.unchecked {
            groups.entry(&part.reason).or_insert((0, &file.name, part.location.line)).0 += 1;
        }
    }
    let line = |(reason, (count, name, line))| {
        format!("  {count} unchecked ({}{name}:{line}): {reason}", if count > 1 { "such as " } else { "" })
    };
    sources::unread(files).into_iter().chain(groups.into_iter().map(line)).collect()
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
