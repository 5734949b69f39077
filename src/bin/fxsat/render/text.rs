//! Findings in the user's own source, in the manner of rustc, and a summary.

use std::collections::HashMap;
use std::io::{self, Write};
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Patch, Renderer, Snippet};
use anstream::{AutoStream, ColorChoice};
use fxsat::{Finding, Location, Severity, printable};

use super::checked::Checked;
use super::summary::{left_out, summary};
use crate::caller::Caller;
use crate::terminal::escaped;

/// The bytes of source around a finding that are worth showing. Past that, only its place is given.
const LONGEST_EXCERPT: usize = 4000;
const MOST_PLACES: usize = 5;

pub fn write(files: &[Checked], out: &mut dyn Write) -> io::Result<()> {
    // One fault of the data is shown once, however many queries meet it.
    let cause = |finding: &'_ Finding| {
        finding.rule.is_about_data().then(|| (finding.rule.name, finding.severity, finding.message.clone()))
    };
    let mut places = HashMap::<_, Vec<_>>::new();
    for file in files {
        for (cause, finding) in file.report.findings.iter().filter_map(|finding| Some((cause(finding)?, finding))) {
            places.entry(cause).or_default().push((&file.name, finding.location.line));
        }
    }
    for file in files {
        for finding in &file.report.findings {
            let (mut shown, all) = (finding.clone(), cause(finding).map_or(&[][..], |cause| &places[&cause]));
            if all.first().is_some_and(|(first, _)| **first != file.name) {
                continue;
            }
            let others: Vec<_> = all.iter().filter(|(name, _)| **name != file.name).collect();
            let named: Vec<_> =
                others.iter().take(MOST_PLACES).map(|(name, line)| printable(&format!("{name}:{line}"))).collect();
            let more = if others.len() > MOST_PLACES { ", …" } else { "" };
            shown.notes.extend(
                (!others.is_empty())
                    .then(|| format!("{} more like this in other files: {}{more}", others.len(), named.join(", "))),
            );
            write_finding((&printable(&file.name), &file.text), &shown, None, out)?;
        }
    }
    writeln!(out, "{}", summary(files))?;
    left_out(files).iter().try_for_each(|line| writeln!(out, "{}", printable(line)))
}

/// `heading` stands in place of its severity and its rule.
pub fn write_finding(
    (name, text): (&str, &str),
    finding: &Finding,
    heading: Option<&str>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let is_plain = Caller::current().is_some() || AutoStream::choice(&io::stdout()) == ColorChoice::Never;
    let renderer = if is_plain { Renderer::plain() } else { Renderer::styled() };
    writeln!(out, "{}\n", renderer.render(&groups(name, text, finding, heading)))
}

fn groups<'a>(name: &'a str, text: &str, finding: &'a Finding, heading: Option<&'a str>) -> Vec<Group<'a>> {
    let level = match finding.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        _ => Level::HELP.with_name("hint"),
    };
    let mut group = Group::with_title(match heading {
        Some(heading) => level.with_name(heading).primary_title(&finding.message),
        None => level.primary_title(&finding.message).id(finding.rule.name),
    });
    let (main, mut marks) = (&finding.location, Vec::new());
    if finding.labels.iter().all(|label| label.location != *main) {
        marks.push((main, ""));
    }
    marks.extend(finding.labels.iter().map(|label| (&label.location, label.text.as_str())));

    // Marks too far from the main one are told in words.
    let is_near = |place: &Location| place.bytes.start.abs_diff(main.bytes.start) < LONGEST_EXCERPT / 2;
    let (near, mut far): (Vec<_>, Vec<_>) = marks.into_iter().partition(|(place, _)| is_near(place));
    match Excerpt::around(text, near.iter().map(|(place, _)| *place)) {
        Some(excerpt) => {
            let kind = |place| if place == main { AnnotationKind::Primary } else { AnnotationKind::Context };
            let annotations = near.iter().map(|&(place, label)| {
                kind(place).span(excerpt.range(place)).label(Some(label).filter(|label| !label.is_empty()))
            });
            group = group.element(
                Snippet::source(excerpt.text.clone()).line_start(excerpt.line).path(name).annotations(annotations),
            );
        }
        None => {
            group = group.element(Origin::path(name).line(main.line).char_column(main.column));
            far.extend(near);
        }
    }
    let told = far.into_iter().filter(|(place, label)| *place != main || !label.is_empty());
    let told = told.map(|(place, label)| {
        format!("{}:{}: {}", place.line, place.column, if label.is_empty() { "this takes part" } else { label })
    });
    let cause = finding.cause.map(|rule| format!("the clash is `{}`", rule.name));
    group =
        group.elements(told.chain(finding.notes.iter().cloned()).chain(cause).map(|note| Level::NOTE.message(note)));

    let help = finding.help.clone().unwrap_or_default();
    let patched = finding
        .fix
        .as_ref()
        .and_then(|fix| Some((fix, Excerpt::around(text, fix.edits.iter().map(|edit| &edit.location))?)));
    let Some((fix, excerpt)) = patched else {
        return vec![group.elements(finding.help.iter().map(|help| Level::HELP.message(help)))];
    };
    let shown = |text: &str| escaped(&text.replace("\r\n", "\n").replace('\r', "\n"));
    let patches = fix.edits.iter().map(|edit| Patch::new(excerpt.range(&edit.location), shown(&edit.replacement)));
    let title = Level::HELP.secondary_title(if fix.is_certain && heading.is_none() {
        format!("{help} (`--fix` does this)")
    } else {
        help
    });
    vec![
        group,
        title.element(Snippet::source(excerpt.text.clone()).line_start(excerpt.line).path(name).patches(patches)),
    ]
}

/// The whole lines that some places are in.
struct Excerpt {
    text: String,
    start: usize,
    line: usize,
}

impl Excerpt {
    fn around<'a>(text: &str, places: impl Iterator<Item = &'a Location> + Clone) -> Option<Self> {
        let first = places.clone().min_by_key(|place| place.bytes.start)?;
        let last = places.map(|place| place.bytes.end).max()?;
        let is_line_end = |&(_, c): &(usize, char)| c == '\n' || c == '\r';
        let before = text.get(..first.bytes.start)?.char_indices().rev().take(LONGEST_EXCERPT).find(is_line_end);
        let after = text.get(last..)?.char_indices().take(LONGEST_EXCERPT).find(is_line_end);
        let bom = if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        let (start, end) = (
            before.map_or(bom.min(first.bytes.start), |(at, _)| at + 1),
            after.map_or(text.len(), |(at, _)| last + at),
        );
        let lines = text.get(start..end).filter(|lines| (1..=LONGEST_EXCERPT).contains(&lines.len()))?;
        // Each change keeps the length in bytes. The renderer knows no lone CR, and passes C1 controls on.
        let lines =
            lines.replace("\r\n", " \n").replace('\r', "\n").replace(|c| ('\u{80}'..'\u{a0}').contains(&c), "¿");
        Some(Self { text: lines, start, line: first.line })
    }

    fn range(&self, place: &Location) -> Range<usize> {
        place.bytes.start - self.start..place.bytes.end - self.start
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_suggestion_is_drawn_on_as_many_lines_as_it_has() {
        let text = "SERVICE <x-sparql-anything:a.json> { ?s fx:anyslot ?o }";
        let mut finding = fxsat::check(text, &fxsat::Options::default()).findings.remove(0);
        finding.fix.as_mut().unwrap().edits[0].replacement = "a fx:root ;\r\n\tfx:anySlot\u{1b}".into();
        let drawn = Renderer::plain().render(&groups("q.rq", text, &finding, None));
        assert!(drawn.contains("?s a fx:root ;\n2 ") && drawn.contains("    fx:anySlot\\u{1b} ?o"), "{drawn}");
    }
}
