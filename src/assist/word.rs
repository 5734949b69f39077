//! The word at the cursor, which need not be a token yet.

use super::mend;
use crate::base::text::Span;
use crate::base::vocabulary::SCHEME;
use crate::syntax::lexer::Kind;

/// The name or variable that touches an offset. A quote mark that opens it is part of it, and so is its partner.
pub fn at(text: &str, offset: usize) -> Span {
    let is_letter = |c: char| c.is_alphanumeric() || "_-.:%@\\".contains(c);
    let mut start = offset;
    for (at, character) in text[..offset].char_indices().rev() {
        let is_escaped = text[..at].ends_with('\\');
        if !is_escaped && !is_letter(character) {
            start = if "?$".contains(character) { at } else { start };
            break;
        }
        start = at;
    }
    let end = offset + text[offset..].split(|c| !is_letter(c)).next().unwrap_or_default().trim_end_matches('.').len();
    match line_before(text, start).rfind(['"', '\'']) {
        Some(mark) if is_in_string(text, start) => {
            let start = start - line_before(text, start).len() + mark;
            Span::new(start, end + usize::from(text[end..].starts_with(&text[start..=start])))
        }
        _ => Span::new(start, end),
    }
}

pub fn line_before(text: &str, offset: usize) -> &str {
    text[..offset].rsplit(['\n', '\r']).next().unwrap_or_default()
}

/// What stands between an offset and the last whole token on its line.
fn untokenised(text: &str, offset: usize) -> &str {
    let line = line_before(text, offset);
    let mut end = 0;
    for token in mend::tokens(line) {
        if line[end..token.span.start].contains(['"', '\'']) {
            break;
        }
        end = token.span.end;
    }
    line[end..].trim_start()
}

fn is_in_string(text: &str, offset: usize) -> bool {
    untokenised(text, offset).starts_with(['"', '\''])
}

pub fn is_in_comment(text: &str, offset: usize) -> bool {
    untokenised(text, offset).starts_with('#')
}

/// The engine's IRI up to an offset, if that is inside one.
pub fn service_iri(text: &str, offset: usize) -> Option<&str> {
    let (_, iri) = line_before(text, offset).rsplit_once('<')?;
    (iri.starts_with(SCHEME) && !iri.contains('>')).then_some(iri)
}

/// Whether an offset is in the brackets of FILTER, BIND, a call or the like, and not in those of a path or a list.
pub fn is_in_expression(text: &str, offset: usize) -> bool {
    let before = &text[..offset];
    let open = mend::open_brackets(before);
    let outermost = open.iter().rev().take_while(|token| token.span.of(before) == "(").last();
    let Some(outermost) = outermost else { return false };
    let lead = mend::tokens(&before[..outermost.span.start]).last();
    open.iter().all(|token| token.span.of(before) == "(") || lead.is_some_and(|lead| lead.kind == Kind::Word)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_word_runs_both_ways_from_the_cursor() {
        for (typed, word) in [
            ("?a xyz:First%2|", "xyz:First%2"),
            ("?a xyz:a/xyz:\\(b|c.", "xyz:\\(bc"),
            ("?a.?|b", "?b"),
            ("fx:csv.format \"Ex|\" .", "\"Ex\""),
            ("fx:media-type 'text/|", "'text/"),
            ("?a 'b' |", ""),
        ] {
            let text = typed.replace('|', "");
            assert_eq!(super::at(&text, typed.find('|').unwrap()).of(&text), word);
        }
    }
}
