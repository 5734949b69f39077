//! The scalars of YAML.

use saphyr_parser::{Event, Parser, ScalarStyle};

use super::host::{Excerpt, Host, mentions_engine};
use super::quoting::{indentation, unescaped};
use super::traced::{Layer, Put, Traced};

pub fn excerpts(text: &Traced) -> Vec<Excerpt> {
    // The parser counts characters.
    let (mut characters, mut bytes) = (0, 0);
    let mut offset = |index: usize| {
        let skipped = text[bytes..].chars().take(index.saturating_sub(characters));
        (characters, bytes) = (index.max(characters), bytes + skipped.map(char::len_utf8).sum::<usize>());
        bytes
    };
    let mut excerpts = Vec::new();
    for event in Parser::new_from_str(text) {
        match event {
            Ok((Event::Scalar(value, style, ..), span)) => {
                let range = offset(span.start.index())..offset(span.end.index());
                if mentions_engine(&value) {
                    excerpts.push(scalar(&text.literal(range), &value, style).into());
                }
            }
            Ok(_) => {}
            // It may be a template for YAML. What is left is then said to be unchecked.
            Err(_) => {
                excerpts.push(text.slice(offset(0)..text.len()).into());
                break;
            }
        }
    }
    excerpts
}

fn scalar(written: &Traced, value: &str, style: ScalarStyle) -> Traced {
    let inside = || written.slice(1..written.len());
    let body = || written.slice(written.find('\n').map_or(0, |at| at + 1)..written.len());
    let folded = match style {
        ScalarStyle::DoubleQuoted => unescaped(&inside(), "\"", Host::Yaml),
        ScalarStyle::SingleQuoted => {
            let inside = inside();
            let single = inside.rewritten(&['\''], |at| inside[at..].starts_with("''").then_some((2, Put::Char('\''))));
            single.within(&Layer::Escapes(&[('\'', "''")]))
        }
        ScalarStyle::Literal => {
            let depth = |text: &str| {
                text.lines().find(|line| !line.trim().is_empty()).map_or(0, |line| indentation(line).len())
            };
            let margin = " ".repeat(depth(&body()).saturating_sub(depth(value)));
            body().within(&Layer::Margin(margin.into()))
        }
        ScalarStyle::Folded => body(),
        ScalarStyle::Plain => written.clone(),
    };
    aligned(&folded, value).unwrap_or_else(|| {
        let mut whole = Traced::default();
        whole.put(written, 0..written.len(), Put::Text(value.into()));
        whole
    })
}

/// Finds each character of a value in what was written, which differs from it only in white space.
fn aligned(written: &Traced, value: &str) -> Option<Traced> {
    let is_blank = |c| matches!(c, ' ' | '\t' | '\r' | '\n');
    let (mut result, mut at, mut value) = (Traced::default(), 0, value);
    while !value.is_empty() {
        let (word, rest) = (value.trim_start_matches(is_blank), written[at..].trim_start_matches(is_blank));
        let (space, start) = (&value[..value.len() - word.len()], written.len() - rest.len());
        // Indentation is the end of what is written, and the rest stands for the line ends.
        let kept = indentation_at_end(space).min(indentation_at_end(&written[at..start]));
        result.put(written, at..start - kept, Put::Text(space[..space.len() - kept].into()));
        let word = &word[..word.find(is_blank).unwrap_or(word.len())];
        at = start + rest.starts_with(word).then_some(word.len())?;
        result.push(written, start - kept..at);
        value = &value[space.len() + word.len()..];
    }
    Some(result)
}

fn indentation_at_end(text: &str) -> usize {
    text.len() - text.trim_end_matches(' ').len()
}
