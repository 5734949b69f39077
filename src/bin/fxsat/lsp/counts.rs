//! The rows at each step of a query, as inlay hints.

use serde_json::{Value, json};

use super::document::Document;
use super::positions::Range;

/// One hint at the end of each line that has steps.
pub fn inlay_hints(document: &Document, range: Range) -> Value {
    let text = &document.text;
    let [start, end] = [range.start, range.end].map(|at| text.offset(at).unwrap_or(text.content.len()));
    let mut hints = Vec::<(usize, String)>::new();
    for step in document.steps().iter().filter(|step| (start..=end).contains(&step.location.bytes.start)) {
        let from = step.location.bytes.start;
        let line_end = text.content[from..].find(['\n', '\r']).map_or(text.content.len(), |length| from + length);
        let counts = match step.before == step.after {
            true => step.after.to_string(),
            false => format!("{} → {}", step.before, step.after),
        };
        let label = step.detail.as_ref().map_or(counts.clone(), |detail| format!("{counts} ({detail})"));
        match hints.iter_mut().find(|(at, _)| *at == line_end) {
            Some((_, known)) if known.ends_with(&format!(" {label}")) || *known == label => {}
            Some((_, known)) => *known += &format!(", {label}"),
            None => hints.push((line_end, label)),
        }
    }
    let hint = |(at, label): (usize, String)| json!({"position": json!(text.range(&(at..at)))["start"], "label": label, "paddingLeft": true});
    hints.into_iter().map(hint).collect()
}
