//! JSONPath in the dialect of the engine's JsonSurfer, which is older and smaller than RFC 9535.

use std::cmp::Ordering;
use std::ops::Range;

use super::unparsed::{Parsed, Unparsed, check_length, stops, unexpected};

#[derive(Debug, PartialEq)]
pub enum Segment<'a> {
    /// `..`
    Deep,
    /// `*`, which takes keys and items alike.
    Any,
    Keys(Vec<&'a str>),
    /// Counting from 0. A negative one matches nothing.
    Indexes(Vec<Range<i64>>),
    Filter(Test<'a>),
}

#[derive(Debug, PartialEq)]
pub enum Test<'a> {
    All(Vec<Test<'a>>),
    Any(Vec<Test<'a>>),
    Exists(Vec<Segment<'a>>),
    Number(Vec<Segment<'a>>, Ordering, f64),
    Text(Vec<Segment<'a>>, &'a str),
    Boolean(Vec<Segment<'a>>, &'a str),
    /// A negation or a regular expression.
    Other,
}

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Mark,
    Number,
    Quoted,
    Regex,
    Boolean,
    Key,
}

pub fn parse(text: &str) -> Parsed<Vec<Segment<'_>>> {
    check_length(text)?;
    let mut parser = Parser { text, tokens: tokens(text)?, at: 0 };
    if !parser.eat("$") {
        return stops("it has to begin with `$.` or `$[`");
    }
    let steps = parser.steps()?;
    if parser.at < parser.tokens.len() { parser.unexpected() } else { Ok(steps) }
}

/// The longest token wins, and of two as long the one whose sort comes first.
fn tokens(text: &str) -> Parsed<Vec<(Sort, Range<usize>)>> {
    const MARKS: &str = "[?( [*] .. .* )] == =~ && || $ * [ ] . , ( ) @ > < : !";
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let word = |words: &str| words.split(' ').find(|word| rest.starts_with(word)).map_or(0, str::len);
        let key = rest.find(|c| "\"\\.*[](),:=@?&|><'! \t\n\r".contains(c)).unwrap_or(rest.len());
        let lengths = [
            (Sort::Key, key),
            (Sort::Boolean, word("true false")),
            (Sort::Regex, enclosed(rest, "/").map_or(0, |end| end + span(&rest[end..], "idmsuxU"))),
            (Sort::Quoted, enclosed(rest, "'\"").unwrap_or(0)),
            (Sort::Number, number(rest)),
            (Sort::Mark, word(MARKS)),
        ];
        at += match lengths.into_iter().max_by_key(|(_, length)| *length) {
            Some((sort, length @ 1..)) => {
                tokens.push((sort, at..at + length));
                length
            }
            // What begins no token is dropped, with the character that showed it. So `>= 5` is `> 5`.
            _ if "=&|".contains(first) => 1 + rest[1..].chars().next().map_or(0, char::len_utf8),
            _ if "'\"".contains(first) => return stops("a quotation mark is never closed"),
            _ if first == '\\' => return Err(Unparsed::NotUnderstood),
            _ => 1,
        };
    }
    Ok(tokens)
}

fn span(text: &str, characters: &str) -> usize {
    text.len() - text.trim_start_matches(|c| characters.contains(c)).len()
}

/// The length of what stands between two of one of these marks, with them.
fn enclosed(text: &str, marks: &str) -> Option<usize> {
    let mut characters = text.char_indices();
    let (_, mark) = characters.next().filter(|(_, first)| marks.contains(*first))?;
    loop {
        match characters.next()? {
            (_, '\\') => _ = characters.next(),
            (at, next) if next == mark => return Some(at + 1),
            _ => {}
        }
    }
}

fn number(text: &str) -> usize {
    const DIGITS: &str = "0123456789";
    let integer = |at: usize| if text[at..].starts_with('0') { 1 } else { span(&text[at..], DIGITS) };
    let sign = usize::from(text.starts_with('-'));
    let mut end = sign + integer(sign);
    if end == sign {
        return 0;
    }
    if let Some(digits @ 1..) = text[end..].strip_prefix('.').map(|fraction| span(fraction, DIGITS)) {
        end += 1 + digits;
    }
    if let Some(exponent) = text[end..].strip_prefix(['e', 'E']) {
        let start = end + 1 + usize::from(exponent.starts_with(['+', '-']));
        end = if integer(start) > 0 { start + integer(start) } else { end };
    }
    end
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<(Sort, Range<usize>)>,
    at: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self, sort: Sort) -> Option<&'a str> {
        self.tokens.get(self.at).filter(|(found, _)| *found == sort).map(|(_, range)| &self.text[range.clone()])
    }

    fn take(&mut self, sort: Sort) -> Option<&'a str> {
        self.peek(sort).inspect(|_| self.at += 1)
    }

    fn eat(&mut self, mark: &str) -> bool {
        self.peek(Sort::Mark) == Some(mark) && self.take(Sort::Mark).is_some()
    }

    fn unexpected<T>(&self) -> Parsed<T> {
        unexpected(self.tokens.get(self.at).map_or("", |(_, range)| &self.text[range.start..]))
    }

    fn expect(&mut self, mark: &str) -> Parsed<()> {
        if self.eat(mark) { Ok(()) } else { self.unexpected() }
    }

    fn quoted(&mut self) -> Option<&'a str> {
        self.take(Sort::Quoted).map(|text| &text[1..text.len() - 1])
    }

    fn index(&mut self) -> Parsed<Option<i64>> {
        let index = self.take(Sort::Number).map(|text| text.parse::<i32>().map(i64::from));
        index.transpose().or_else(|_| stops("an index has to be a whole number"))
    }

    fn steps(&mut self) -> Parsed<Vec<Segment<'a>>> {
        let mut steps = Vec::new();
        loop {
            if self.eat("..") {
                if steps.last() != Some(&Segment::Deep) {
                    steps.push(Segment::Deep);
                }
                steps.extend(self.take(Sort::Key).map(|key| Segment::Keys(vec![key])));
            } else if self.eat(".*") || self.eat("[*]") || self.eat("*") {
                steps.push(Segment::Any);
            } else if self.eat(".") {
                steps.push(match self.index()? {
                    Some(index) => Segment::Indexes(Vec::from([index..index + 1; 1])),
                    None => Segment::Keys(vec![self.take(Sort::Key).map_or_else(|| self.unexpected(), Ok)?]),
                });
            } else if self.eat("[") {
                steps.push(self.bracket()?);
                self.expect("]")?;
            } else if self.eat("[?(") {
                steps.push(Segment::Filter(self.test()?));
                self.expect(")]")?;
            } else if steps.last() == Some(&Segment::Deep) {
                return stops("`..` has to be followed by a key, `*` or `[`");
            } else {
                return Ok(steps);
            }
        }
    }

    fn bracket(&mut self) -> Parsed<Segment<'a>> {
        let (mut keys, mut indexes) = (Vec::new(), Vec::new());
        loop {
            match (self.index()?, keys.is_empty(), indexes.is_empty()) {
                (least, true, true) if self.eat(":") => {
                    indexes.push(least.unwrap_or(0)..self.index()?.unwrap_or(i64::MAX));
                    return Ok(Segment::Indexes(indexes));
                }
                (Some(index), true, _) => indexes.push(index..index + 1),
                (None, _, true) if let Some(key) = self.quoted() => keys.push(key),
                _ => return self.unexpected(),
            }
            if !self.eat(",") {
                return Ok(if keys.is_empty() { Segment::Indexes(indexes) } else { Segment::Keys(keys) });
            }
        }
    }

    fn test(&mut self) -> Parsed<Test<'a>> {
        let mut choices = Vec::new();
        while choices.is_empty() || self.eat("||") {
            let mut all = Vec::new();
            while all.is_empty() || self.eat("&&") {
                all.push(self.comparison()?);
            }
            choices.push(Test::All(all));
        }
        Ok(Test::Any(choices))
    }

    fn comparison(&mut self) -> Parsed<Test<'a>> {
        if self.eat("!") {
            self.expect("(")?;
            self.test()?;
            return self.expect(")").map(|()| Test::Other);
        }
        self.expect("@")?;
        let path = self.steps()?;
        if path.is_empty() {
            return stops("`@` has to be followed by a key or an index");
        } else if self.eat("=~") {
            return self.take(Sort::Regex).map_or_else(|| self.unexpected(), |_| Ok(Test::Other));
        }
        let orders = [("<", Ordering::Less), (">", Ordering::Greater), ("==", Ordering::Equal)];
        let Some((_, order)) = orders.into_iter().find(|(mark, _)| self.eat(mark)) else {
            return Ok(Test::Exists(path));
        };
        match (self.take(Sort::Number).and_then(|text| text.parse().ok()), order) {
            (Some(number), _) => Ok(Test::Number(path, order, number)),
            (_, Ordering::Equal) if let Some(text) = self.quoted() => Ok(Test::Text(path, text)),
            (_, Ordering::Equal) if let Some(truth) = self.take(Sort::Boolean) => Ok(Test::Boolean(path, truth)),
            _ => self.unexpected(),
        }
    }
}
