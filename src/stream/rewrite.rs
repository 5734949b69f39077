//! The change that a pattern needs once a path selects its item: the item hangs from the root.

use super::cut::Cut;
use crate::algebra::Pattern;
use crate::base::text::Span;
use crate::base::vocabulary::FX_ROOT;
use crate::syntax::ast::{Term, TermKind, Triple};

/// Writes anew, one by one, the triples of each subject that the cut touches. `iri` spells an IRI.
pub fn edits(
    text: &str,
    body: &Pattern,
    cut: &Cut,
    any_slot: &str,
    iri: &dyn Fn(&str) -> String,
) -> Vec<(Span, String)> {
    let stem = (0..).map(|extra| format!("_:item{}", "_".repeat(extra))).find(|stem| !text.contains(stem));
    let term = |term: &Term| match term.kind {
        TermKind::Anonymous(number) => format!("{}{number}", stem.as_deref().unwrap_or_default()),
        _ => term.span.of(text).to_owned(),
    };
    let is_replaced = |triple: &Triple| cut.replaced.iter().any(|replaced| std::ptr::eq(*replaced, triple));
    // That of the step to the item, or else the first that is about it.
    let holds_item = |triple: &Triple| match cut.replaced.is_empty() {
        true => triple.subject.kind == cut.item.kind,
        false => is_replaced(triple) && triple.object.kind == cut.item.kind,
    };
    let mut hanging = Some(format!("[] a {} ; {} {} .", iri(FX_ROOT), iri(any_slot), term(cut.item)));
    let mut edits = Vec::new();
    for triples in body.runs() {
        let Some(whole) = extent(text, triples) else { continue };
        let line = &text[text[..whole.start].rfind('\n').map_or(0, |at| at + 1)..whole.start];
        let gap = if line.trim().is_empty() { format!("\n{line}") } else { " ".into() };
        let first = hanging.take_if(|_| triples.iter().any(holds_item));
        if triples.iter().any(is_replaced) || (first.is_some() && cut.item.variable().is_none()) {
            let mut kept: Vec<_> = triples.iter().filter(|triple| !is_replaced(triple)).collect();
            kept.sort_by_key(|triple| triple.verb_span);
            let written =
                |it: &Triple| format!("{} {} {} .", term(&it.subject), it.verb_span.of(text), term(&it.object));
            edits.push((whole, first.into_iter().chain(kept.into_iter().map(written)).collect::<Vec<_>>().join(&gap)));
        } else if let Some(first) = first {
            edits.push((Span::new(whole.start, whole.start), first + &gap));
        }
    }
    edits
}

/// The text of one subject's triples, with the punctuation that ends them.
fn extent(text: &str, triples: &[Triple]) -> Option<Span> {
    let start = triples.iter().map(|triple| triple.subject.span.start).min()?;
    let mut end = triples.iter().map(|triple| triple.object.span.end).max()?;
    let mut is_comment = false;
    for (at, character) in (end..).zip(text[end..].bytes()) {
        match character {
            b'\n' | b'\r' => is_comment = false,
            _ if is_comment || character.is_ascii_whitespace() => {}
            b'#' => is_comment = true,
            b']' | b';' | b'.' => end = at + 1,
            _ => break,
        }
    }
    Some(Span::new(start, end))
}
