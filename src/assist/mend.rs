//! Makes half-typed text parse, without moving anything that stands before the cursor.

use crate::base::limits;
use crate::base::text::Span;
use crate::syntax::ast::Document;
use crate::syntax::lexer::{Kind, Lexer, Token};
use crate::syntax::{self, SyntaxError};

/// What may be missing after the term at the cursor.
const ENDINGS: [&str; 6] = ["", "[]", "[] .", "[] ;", ".", "a [] ."];

pub struct Mended {
    pub text: String,
    pub document: Document,
}

/// Reads a text that may have unfinished statements. Every offset stays as it is.
pub fn read(text: &str) -> Option<Mended> {
    mend(closed(text.into()), 0, &[String::new()])
}

/// Reads a text with `term` in place of `word`, and with whatever its triple then lacks.
pub fn read_with(text: &str, word: Span, term: &str) -> Option<Mended> {
    let before = &text[..word.start];
    let open = open_brackets(before);
    let inner = open.iter().rev().map(|token| token.span.of(before)).take_while(|&mark| mark != "{");
    let closers: String = inner.map(|mark| if mark == "(" { ')' } else { ']' }).collect();
    let mut endings = Vec::from(ENDINGS.map(String::from));
    if !closers.is_empty() {
        endings.extend(["", "[]"].map(|object| format!("{object}{closers} .")));
    }
    let room = endings.iter().map(String::len).max().unwrap_or(0);
    for ending in &mut endings {
        *ending = format!("{ending:room$}");
    }
    let text = format!("{before}{term} {} {}", endings[0], &text[word.end..]);
    mend(closed(text), word.start + term.len() + 1, &endings)
}

/// Tries each of `endings` in the gap at `gap`, and then takes out what stopped the one that got furthest.
fn mend(mut text: String, gap: usize, endings: &[String]) -> Option<Mended> {
    for _ in 0..limits::assist::MENDS.most {
        let mut best: Option<(SyntaxError, &String)> = None;
        for ending in endings {
            text.replace_range(gap..gap + ending.len(), ending);
            match syntax::parse(&text) {
                Ok(document) => return Some(Mended { text, document }),
                Err(error) if error.is_limit => return None,
                Err(error) if best.as_ref().is_some_and(|(best, _)| best.span.start >= error.span.start) => {}
                Err(error) => best = Some((error, ending)),
            }
            if best.as_ref().is_some_and(|(error, _)| error.span.start < gap) {
                break;
            }
        }
        let (error, ending) = best?;
        text.replace_range(gap..gap + ending.len(), ending);
        if !add_dot(&mut text, error.span) {
            let unfinished = unfinished(&text, error.span);
            text.replace_range(unfinished.start..unfinished.end, &" ".repeat(unfinished.len()));
        }
    }
    None
}

/// Puts a dot before a line that begins with `stop`, if the parser then gets further.
fn add_dot(text: &mut String, stop: Span) -> bool {
    if !text[..stop.start].trim_end_matches([' ', '\t']).ends_with(['\n', '\r']) {
        return false;
    }
    let dotted = [&text[..stop.start - 1], ".", &text[stop.start..]].concat();
    let helps = syntax::parse(&dotted).err().is_none_or(|error| error.span.start > stop.start);
    if helps {
        *text = dotted;
    }
    helps
}

/// The statement that the parser was in when it stopped, or else the token that stopped it.
fn unfinished(text: &str, stop: Span) -> Span {
    let tokens: Vec<_> = tokens(&text[..stop.start]).collect();
    let is = |index: Option<usize>, words: &[&str]| {
        let token = index.and_then(|index| tokens.get(index));
        token.is_some_and(|token| words.iter().any(|word| token.span.of(text).eq_ignore_ascii_case(word)))
    };
    let starts_statement = |&index: &usize| {
        is(Some(index), &["FILTER", "BIND", "OPTIONAL", "VALUES", "MINUS", "SERVICE", "GRAPH"])
            || is(index.checked_sub(1), &[".", ";", "{", "}"])
            || is(index.checked_sub(3), &["PREFIX"])
    };
    let Some(first) = tokens.get((0..=tokens.len()).rfind(starts_statement).unwrap_or(0)) else { return stop };
    // A statement that runs into the next line has most likely swallowed the start of another.
    let line_start = text[..stop.start].rfind(['\n', '\r']).filter(|&at| at > first.span.start);
    Span::new(first.span.start, line_start.unwrap_or(stop.start))
}

fn closed(text: String) -> String {
    let open = open_brackets(&text).iter().filter(|token| token.span.of(&text) == "{").count();
    text + &"\n}".repeat(open)
}

/// The brackets of any kind that are still open at the end of a text, from the outermost in.
pub fn open_brackets(text: &str) -> Vec<Token> {
    let mut open: Vec<Token> = Vec::new();
    for token in tokens(text).filter(|token| token.kind == Kind::Punctuation) {
        match (open.last().map(|last| last.span.of(text)), token.span.of(text)) {
            (_, "{" | "[" | "(") => open.push(token),
            (Some("["), "]") | (Some("("), ")") => _ = open.pop(),
            (_, "}") => open.truncate(open.iter().rposition(|one| one.span.of(text) == "{").unwrap_or(0)),
            _ => {}
        }
    }
    open
}

/// The tokens of any text. What is no token is passed over.
pub fn tokens(text: &str) -> impl Iterator<Item = Token> {
    let (mut lexer, mut start) = (Lexer::new(text), 0);
    std::iter::from_fn(move || {
        loop {
            match lexer.next() {
                Ok(Token { kind: Kind::End, .. }) => return None,
                Ok(Token { kind, span }) => {
                    return Some(Token { kind, span: Span::new(start + span.start, start + span.end) });
                }
                Err(error) => {
                    start += error.span.end;
                    lexer = Lexer::new(&text[start..]);
                }
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_triple_at_the_cursor_survives_whatever_is_unfinished_around_it() {
        for (typed, mended) in [
            ("SELECT * { ?a |", "SELECT * { ?a <c> [] }"),
            ("{ ?a |\n ?a <p> ?b }", "{ ?a <c> [] . ?a <p> ?b }"),
            ("{ ?a |\n <p> ?b . }", "{ ?a <c> [] ; <p> ?b . }"),
            ("{ ?a <p> [ |\n }", "{ ?a <p> [ <c> []] . }"),
            ("{ ?a <p> ?b\n ?b | }", "{ ?a <p> ?b .?b <c> [] }"),
            ("{ ?a <p>\n ?a | }", "{ ?a <c> [] }"),
            ("SELECT WHERE { ?a | FILTER(?a = }", "{ ?a <c> [] }"),
            ("{ ?a | . ?b <p> 'open\n}", "{ ?a <c> [] . }"),
        ] {
            let at = typed.find('|').unwrap();
            let text = read_with(typed, Span::new(at, at + 1), "<c>").expect(typed).text;
            assert_eq!(text.split_whitespace().collect::<Vec<_>>().join(" "), mended);
            assert_eq!(text.find("<c>"), Some(at));
        }
    }
}
