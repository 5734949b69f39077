//! Tells whether a string is a whole query for the engine, and makes it one that can be checked alone.

use std::collections::BTreeSet;

use super::host::NAMESPACES;
use super::templates::{as_it_looks, name_length};
use super::traced::{HOLE, Put, Traced};
use crate::base::spelling::nearest;
use crate::base::text::{Span, quote_some};
use crate::base::vocabulary::{SCHEME, usual_namespace};
use crate::syntax::ast::Form;
use crate::syntax::lexer::{Kind, Lexer, Token};
use crate::syntax::{self, SyntaxError, placeholder};

const FORMS: [&str; 7] = ["SELECT", "CONSTRUCT", "ASK", "DESCRIBE", "INSERT", "DELETE", "WITH"];
const PROLOGUE: [&str; 2] = ["PREFIX", "BASE"];
const INNER: [&str; 9] = ["WHERE", "SERVICE", "OPTIONAL", "FILTER", "BIND", "VALUES", "UNION", "ORDER", "LIMIT"];

pub struct Query {
    /// With a placeholder for each hole.
    pub text: Traced,
    /// The length of the declarations at its start that the host does not have.
    pub added: usize,
    /// What had to be assumed of it.
    pub doubt: Option<Part>,
    /// Whether the host makes up the name of a variable, which may then be any other.
    pub has_unknown_variable: bool,
}

/// A stretch of the host file, and why it is not checked.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Part {
    pub span: Span,
    pub reason: String,
}

pub enum Reading {
    Whole(Query),
    /// It does not parse, and nothing suggests that the host adds to it.
    Faulty(Query, Part),
    Fragment(Part),
    /// It is no query, or one for another endpoint.
    Other,
}

/// The tokens up to the first that cannot be read.
fn tokens(text: &str) -> impl Iterator<Item = Token> {
    let mut lexer = Lexer::new(text);
    std::iter::from_fn(move || lexer.next().ok().filter(|token| token.kind != Kind::End))
}

fn is_one_of(word: &str, words: &[&str]) -> bool {
    words.iter().any(|known| known.eq_ignore_ascii_case(word))
}

/// Its first keyword. A program may begin with `prefix = …` or `with open(…)`, which is none.
fn first_word(text: &str) -> &str {
    let text = text.trim_start_matches(|c: char| c == HOLE || c.is_whitespace());
    let Some(Token { span, .. }) = tokens(text).find(|token| token.kind != Kind::Placeholder) else { return "" };
    let (word, rest) = (span.of(text), &text[span.end..]);
    let is_code = rest.trim_start().starts_with(['=', '.', ',', '+']) || (word == "with" && !rest.starts_with(" <"));
    if is_code { "" } else { word }
}

pub fn begins_with_prologue(text: &str) -> bool {
    is_one_of(first_word(text), &PROLOGUE)
}

pub fn begins_as_query(text: &str) -> bool {
    begins_with_prologue(text) || is_one_of(first_word(text), &FORMS)
}

/// Whether a constant is SPARQL, and not a value that goes into some.
pub fn is_piece(text: &str) -> bool {
    let is_variable = |word: &str| word.strip_prefix('?').is_some_and(|name| name_length(name) > 0);
    (begins_as_query(text) && text.contains(['<', '{', '*']))
        || text.contains(SCHEME)
        || text.contains(NAMESPACES)
        || text.split([' ', '\t', '\n', '(']).any(is_variable)
}

pub fn read(written: &Traced) -> Reading {
    let (filled, has_unknown_variable) = with_whole_variables(&as_it_looks(written.clone()));
    let (text, has_open_prologue) = with_plain_prologue(&with_placeholders(&filled));
    let outline = Outline::of(&text);
    if !begins_as_query(&text) || !outline.has_form {
        return fragment(&text).map_or(Reading::Other, Reading::Fragment);
    }
    if !outline.uses_engine {
        return Reading::Other;
    }
    let is_final = outline.is_closed && !filled.has_hole() && !placeholder::occurs_in(&text);
    let query = |text| Query { text, added: 0, doubt: None, has_unknown_variable };
    let document = match syntax::parse(&text) {
        Ok(document) if document.queries.iter().all(|query| query.form == Form::Bare) => return Reading::Other,
        Ok(document) => document,
        Err(error) if outline.is_closed => {
            let reason = format!("it is no whole query as it stands: {}", error.message);
            let part = Part { span: text.place(error.span.start..error.span.end), reason };
            let is_faulty = is_final && is_slip(&error, &text);
            return if is_faulty { Reading::Faulty(query(text), part) } else { Reading::Fragment(part) };
        }
        Err(_) => return Reading::Fragment(fragment(&text).unwrap_or_else(|| piece(&text, 0))),
    };
    let Some(first) = document.undeclared.first() else { return Reading::Whole(query(text)) };
    let prefixes: BTreeSet<_> = document.undeclared.iter().map(|prefix| prefix.of(&text)).collect();
    let reason = format!("it does not declare {}, so that is taken to be done elsewhere", quote_some(&prefixes));
    let doubt = (!has_open_prologue).then(|| Part { span: text.place(first.start..first.end), reason });
    let declarations: String = prefixes.iter().enumerate().map(declaration).collect();
    let (mut whole, added) = (Traced::default(), declarations.len());
    whole.put(&text, 0..0, Put::Text(declarations));
    whole.append(&text);
    Reading::Whole(Query { added, doubt, ..query(whole) })
}

fn declaration((number, prefix): (usize, &&str)) -> String {
    match usual_namespace(prefix.trim_end_matches(':')) {
        Some(namespace) => format!("PREFIX {prefix} <{namespace}>\n"),
        None => format!("PREFIX {prefix} <${{namespace{number}}}>\n"),
    }
}

/// A text that opens a block of the engine, or gives it options. One that only names the scheme is no fragment.
pub fn fragment(text: &Traced) -> Option<Part> {
    let is_in_query = |&at: &usize| text[..at].ends_with('<');
    let scheme = text.match_indices(SCHEME).map(|(at, _)| at).find(is_in_query);
    Some(piece(text, scheme.or_else(|| text.find("fx:properties"))?))
}

fn piece(text: &Traced, at: usize) -> Part {
    let start = text.len() - text[at..].trim_start().len();
    let end = start + text[start..].find([' ', '>', '\r', '\n']).unwrap_or(text.len() - start);
    Part { span: text.place(start..end), reason: "it is a fragment, and no whole query".into() }
}

/// Whether the parser stopped at SPARQL, and nothing looks like a mark that is to be replaced.
fn is_slip(error: &SyntaxError, text: &str) -> bool {
    let Some(Token { kind, span }) = tokens(text).find(|token| token.span.end > error.span.start) else {
        return false;
    };
    let (written, after) = (span.of(text), text[span.end..].trim_start_matches(' '));
    let is_sparql = match kind {
        // A second query is no slip in the first.
        Kind::Word if is_one_of(written, &FORMS) || is_one_of(written, &PROLOGUE) => false,
        Kind::Word => !after.starts_with(['}', ']', '\r', '\n']) && nearest(written, INNER).is_some(),
        Kind::Punctuation => matches!(written, "}" | ")" | "]" | "." | ";" | ","),
        Kind::PrefixedName => !written.starts_with(':'),
        _ => matches!(kind, Kind::Variable | Kind::Iri | Kind::String),
    };
    is_sparql && !error.is_limit && !has_mark(text)
}

/// As in `...`, `#NAME#`, `<NAME>`, `<<NAME>>`, `$name` or a lone `?`.
fn has_mark(text: &str) -> bool {
    let is_mark = |token: Token| {
        let written = token.span.of(text);
        let is_bare = token.kind == Kind::Iri && written.len() > 2 && !written.contains([':', '/', '#', '.']);
        is_bare || written.starts_with('$') || matches!(written, "<<" | "?")
    };
    let has_tight_comment = text.split(" #").skip(1).any(|comment| !comment.starts_with(char::is_whitespace));
    text.contains("...") || has_tight_comment || tokens(text).any(is_mark)
}

struct Outline {
    has_form: bool,
    /// Whether it names the engine, or a term of the engine, beyond its prologue and its comments.
    uses_engine: bool,
    /// Whether it has braces, and closes all.
    is_closed: bool,
}

impl Outline {
    fn of(text: &str) -> Self {
        let (mut has_form, mut uses_engine, mut depth, mut end) = (false, false, None, 0);
        let (mut prefixes, mut last) = (BTreeSet::new(), ["", ""]);
        for token in tokens(text) {
            let written = token.span.of(text);
            match token.kind {
                Kind::Word => has_form |= is_one_of(written, &FORMS),
                Kind::Iri if last[0].eq_ignore_ascii_case("PREFIX") => {
                    prefixes.extend((written.contains(NAMESPACES) || written.contains(SCHEME)).then_some(last[1]));
                }
                Kind::Iri | Kind::String => uses_engine |= written.contains(SCHEME) || written.contains(NAMESPACES),
                Kind::PrefixedName if !last[1].eq_ignore_ascii_case("PREFIX") => {
                    let prefix = written.split_inclusive(':').next().unwrap_or_default();
                    uses_engine |=
                        written == "fx:properties" || written.starts_with(SCHEME) || prefixes.contains(prefix);
                }
                Kind::Punctuation if written == "{" => *depth.get_or_insert(0isize) += 1,
                Kind::Punctuation if written == "}" => *depth.get_or_insert(0) -= 1,
                _ => {}
            }
            (last, end) = ([last[1], written], token.span.end);
        }
        let is_read = Lexer::new(&text[end..]).next().is_ok();
        uses_engine |= !is_read && text[end..].contains(SCHEME);
        Self { has_form, uses_engine, is_closed: is_read && depth == Some(0) }
    }
}

/// Makes one hole of `?{name}` or `_:row{number}`, since no placeholder can stand inside such a name.
fn with_whole_variables(text: &Traced) -> (Traced, bool) {
    let mut has_any = false;
    let whole = text.rewritten(&['?', '_'], |at| {
        let rest = text[at..].strip_prefix('?').or_else(|| text[at..].strip_prefix("_:"))?;
        let name = &rest[..rest.find(|c: char| !c.is_alphanumeric() && c != '_' && c != HOLE).unwrap_or(rest.len())];
        if !name.contains(HOLE) || text[..at].ends_with(|c: char| c.is_alphanumeric() || c == '/' || c == HOLE) {
            return None;
        }
        has_any = true;
        let start = text.len() - rest.len();
        let spell = |(offset, c): (usize, char)| match c {
            HOLE => text.hole_name(start + offset).map(String::from),
            _ => Some(c.into()),
        };
        let spelt: Option<String> = name.char_indices().map(spell).collect();
        let put = spelt.map_or(Put::Hole(None), |name| Put::filled_by(&format!("variable.{name}")));
        Some((start + name.len() - at, put))
    });
    (whole, has_any)
}

/// Two holes are one placeholder only if they have one name.
fn with_placeholders(text: &Traced) -> Traced {
    let mut numbers = 1..;
    text.rewritten(&[HOLE], |at| {
        let name = text.hole_name(at).map(String::from).or_else(|| Some(format!("value{}", numbers.next()?)))?;
        Some((HOLE.len_utf8(), Put::Text(format!("${{{name}}}"))))
    })
}

/// Takes out the placeholders that stand for declarations, and tells whether there were any.
fn with_plain_prologue(text: &Traced) -> (Traced, bool) {
    let prologue =
        tokens(text).take_while(|token| token.kind != Kind::Word || is_one_of(token.span.of(text), &PROLOGUE));
    let (mut plain, mut copied) = (Traced::default(), 0);
    for Token { span, .. } in prologue.filter(|token| token.kind == Kind::Placeholder) {
        plain.push(text, copied..span.start);
        copied = span.end;
    }
    plain.push(text, copied..text.len());
    (plain, copied > 0)
}
