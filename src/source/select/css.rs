//! Selectors as the engine's jsoup reads them: CSS with other pseudo-classes, and mostly blind to letter case.

use std::cmp::Ordering;

use super::unparsed::{Parsed, Unparsed, check_length, stops, unexpected};
use crate::base::text::quote;
use crate::function::java;

const COMBINATORS: [char; 5] = [',', '>', '+', '~', ' '];
pub const SPACES: [char; 5] = [' ', '\t', '\n', '\u{c}', '\r'];

/// A test of an element. Texts are in lower case, but for an id.
#[derive(Debug, PartialEq)]
pub enum Selector {
    All(Vec<Selector>),
    Any(Vec<Selector>),
    Not(Box<Selector>),
    /// Some element in this relation to it passes.
    Related(Relation, Box<Selector>),
    /// It is where the search began.
    Scope,
    Root,
    Tag(String),
    TagEnd(String),
    Id(String),
    Class(String),
    /// The name of one of its attributes begins so.
    AttributeStart(String),
    HasAttribute(String),
    /// An attribute's name, the mark before the `=` or else that itself, and a value.
    Attribute(String, char, String),
    /// Its place among the elements beside it, counting from 0.
    Index(Ordering, i64),
    /// The same from 1, as `step * n + first`.
    Nth {
        step: i64,
        first: i64,
        from_end: bool,
        of_type: bool,
    },
    Empty,
    Contains {
        text: String,
        is_own: bool,
    },
    /// One that we do not work out, such as a regular expression.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    Parent,
    Ancestor,
    Previous,
    Earlier,
    Descendant,
}

pub fn parse(text: &str) -> Parsed<Selector> {
    check_length(text)?;
    let mut parser = Parser { rest: java::trim(text) };
    let mut tests = vec![if parser.rest.starts_with(COMBINATORS) { Selector::Scope } else { parser.simple()? }];
    while !parser.rest.is_empty() {
        let is_spaced = parser.rest.starts_with(SPACES);
        parser.rest = parser.rest.trim_start_matches(SPACES);
        let mark = COMBINATORS.into_iter().find(|&mark| parser.eat(mark));
        match mark.or(is_spaced.then_some(' ')) {
            Some(mark) => tests = vec![combined(one(tests), mark, parse(parser.compound()?)?)],
            None => tests.push(parser.simple()?),
        }
    }
    Ok(one(tests))
}

fn one(mut tests: Vec<Selector>) -> Selector {
    if tests.len() == 1 { tests.remove(0) } else { Selector::All(tests) }
}

fn combined(left: Selector, mark: char, right: Selector) -> Selector {
    let relation = match (mark, left) {
        (_, Selector::Any(mut choices)) => {
            let last = if mark == ',' { None } else { choices.pop() };
            choices.push(match last {
                Some(last) => combined(Selector::All(vec![last]), mark, right),
                None => right,
            });
            return Selector::Any(choices);
        }
        (',', left) => return Selector::Any(vec![left, right]),
        ('>', left) => Selector::Related(Relation::Parent, left.into()),
        ('+', left) => Selector::Related(Relation::Previous, left.into()),
        ('~', left) => Selector::Related(Relation::Earlier, left.into()),
        (_, left) => Selector::Related(Relation::Ancestor, left.into()),
    };
    Selector::All(vec![right, relation])
}

fn normal(text: &str) -> String {
    java::trim(text).to_lowercase()
}

fn unescaped(text: &str) -> String {
    text.split("\\\\").map(|piece| piece.replace('\\', "")).collect::<Vec<_>>().join("\\")
}

struct Parser<'a> {
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, mark: char) -> bool {
        self.rest.strip_prefix(mark).inspect(|rest| self.rest = rest).is_some()
    }

    /// The text up to the next combinator.
    fn compound(&mut self) -> Parsed<&'a str> {
        let start = self.rest.trim_start_matches(SPACES);
        self.rest = start.trim_start_matches(COMBINATORS);
        while let Some(next) = self.rest.chars().next().filter(|next| !COMBINATORS.contains(next)) {
            match next {
                '(' => _ = self.between('(', ')')?,
                '[' => _ = self.between('[', ']')?,
                _ => _ = self.eat(next),
            }
        }
        Ok(&start[..start.len() - self.rest.len()])
    }

    /// What stands inside the brackets that come next.
    fn between(&mut self, open: char, close: char) -> Parsed<&'a str> {
        if self.rest.contains("\\Q") || self.rest.starts_with(['"', '\'']) {
            return Err(Unparsed::NotUnderstood);
        } else if !self.rest.starts_with(open) {
            return unexpected(self.rest);
        }
        let (text, mut depth, mut mark, mut last) = (self.rest, 0, None, ' ');
        for (at, next) in text.char_indices() {
            match next {
                _ if last == '\\' => {}
                '"' | '\'' if mark.is_none() => mark = Some(next),
                _ if mark.is_some() => _ = mark.take_if(|mark| *mark == next),
                _ => depth += i32::from(next == open) - i32::from(next == close),
            }
            if depth == 0 {
                self.rest = &text[at + 1..];
                return Ok(&text[1..at]);
            }
            last = next;
        }
        stops(format!("a `{open}` is never closed"))
    }

    fn argument(&mut self) -> Parsed<&'a str> {
        self.between('(', ')').and_then(|text| if text.is_empty() { stops("its `()` is empty") } else { Ok(text) })
    }

    fn name(&mut self, is_tag: bool) -> Parsed<String> {
        let start = self.rest;
        while let Some(next) = self.rest.chars().next() {
            let is_prefix = is_tag && (next == '|' || self.rest.starts_with("*|"));
            let length = match self.rest[next.len_utf8()..].chars().next() {
                Some(escaped) if next == '\\' => 1 + escaped.len_utf8(),
                _ if next.is_alphanumeric() || next == '-' || next == '_' || is_prefix => next.len_utf8(),
                _ => break,
            };
            self.rest = &self.rest[length..];
        }
        let name = unescaped(&start[..start.len() - self.rest.len()]);
        if name.is_empty() { unexpected(start) } else { Ok(name) }
    }

    fn simple(&mut self) -> Parsed<Selector> {
        if self.eat('#') {
            Ok(Selector::Id(self.name(false)?))
        } else if self.eat('.') {
            Ok(Selector::Class(normal(&self.name(false)?)))
        } else if self.rest.starts_with(char::is_alphanumeric) || self.rest.starts_with("*|") {
            let name = normal(&self.name(true)?);
            Ok(match name.strip_prefix("*|") {
                Some(local) => Selector::Any(vec![Selector::Tag(local.into()), Selector::TagEnd(format!(":{local}"))]),
                None => Selector::Tag(name.replace('|', ":")),
            })
        } else if self.rest.starts_with('[') {
            attribute(self.between('[', ']')?)
        } else if self.eat('*') {
            Ok(Selector::All(Vec::new()))
        } else if self.eat(':') {
            self.pseudo_class()
        } else {
            unexpected(self.rest)
        }
    }

    fn pseudo_class(&mut self) -> Parsed<Selector> {
        // A later jsoup selects other nodes than elements so.
        if ":node :leafnode :text :comment :data :cdata blank".split(' ').any(|later| self.rest.starts_with(later)) {
            return Err(Unparsed::NotUnderstood);
        }
        let name = self.name(false)?;
        let nth = |(step, first), from_end| Selector::Nth { step, first, from_end, of_type: name.ends_with("type") };
        Ok(match name.as_str() {
            "lt" | "eq" | "gt" => {
                let text = java::trim(self.argument()?);
                let (Ok(index), false) = (text.parse::<i32>(), text.starts_with(['+', '-'])) else {
                    return stops(format!("`:{name}` takes a number from 0 on"));
                };
                let order = [("lt", Ordering::Less), ("gt", Ordering::Greater)].into_iter().find(|one| one.0 == name);
                Selector::Index(order.map_or(Ordering::Equal, |(_, order)| order), index.into())
            }
            "has" => Selector::Related(Relation::Descendant, parse(self.argument()?)?.into()),
            "is" => Selector::All(vec![parse(self.argument()?)?]),
            "not" => Selector::Not(parse(self.argument()?)?.into()),
            "contains" | "containsOwn" => {
                Selector::Contains { text: unescaped(self.argument()?).to_lowercase(), is_own: name != "contains" }
            }
            "nth-child" | "nth-of-type" => nth(series(self.argument()?)?, false),
            "nth-last-child" | "nth-last-of-type" => nth(series(self.argument()?)?, true),
            "first-child" | "first-of-type" => nth((0, 1), false),
            "last-child" | "last-of-type" => nth((0, 1), true),
            "only-child" | "only-of-type" => Selector::All(vec![nth((0, 1), false), nth((0, 1), true)]),
            "empty" => Selector::Empty,
            "root" => Selector::Root,
            "matchText" => Selector::Other,
            "containsWholeText" | "containsWholeOwnText" | "containsData" => {
                self.argument().map(|_| Selector::Other)?
            }
            "matches" | "matchesOwn" | "matchesWholeText" | "matchesWholeOwnText" => {
                self.argument().map(|_| Selector::Other)?
            }
            _ => return stops(format!("jsoup has no pseudo-class {}", quote(&format!(":{name}")))),
        })
    }
}

fn attribute(text: &str) -> Parsed<Selector> {
    let (before, value) = text.split_once('=').unwrap_or((text, ""));
    let mark = before.chars().next_back().filter(|mark| text != before && "!^$*~".contains(*mark));
    let key = &before[..before.len() - mark.map_or(0, char::len_utf8)];
    let unquoted = ['"', '\''].into_iter().find_map(|quote| value.strip_prefix(quote)?.strip_suffix(quote));
    Ok(match (mark, unquoted) {
        _ if key.is_empty() || text == "^" => return stops("an attribute has no name"),
        _ if text == "*" => Selector::AttributeStart(String::new()),
        _ if text == before && key.starts_with('^') => Selector::AttributeStart(key[1..].to_lowercase()),
        _ if text == before => Selector::HasAttribute(key.to_lowercase()),
        (Some('~'), _) => Selector::Other,
        _ if value.is_empty() => return stops("an `=` has no value after it"),
        (Some(mark @ ('^' | '$')), Some(text)) => Selector::Attribute(normal(key), mark, text.to_lowercase()),
        _ => Selector::Attribute(normal(key), mark.unwrap_or('='), normal(unquoted.unwrap_or(value))),
    })
}

/// The step and the first of `2n+1`. jsoup takes no spaces in it, and reads `-n` as `n`.
fn series(text: &str) -> Parsed<(i64, i64)> {
    let (text, number) = (normal(text), |text: &str| text.parse::<i32>().ok().map(i64::from));
    let found = match text.split_once('n') {
        _ if text == "odd" || text == "even" => Some((2, i64::from(text == "odd"))),
        Some((step, first)) => {
            let step = if ["", "+", "-"].contains(&step) { Some(1) } else { number(step) };
            step.zip(if first.is_empty() { Some(0) } else { number(first) })
        }
        None => number(&text).map(|first| (0, first)),
    };
    found.map_or_else(|| stops(format!("jsoup cannot read the position {}", quote(&text))), Ok)
}
