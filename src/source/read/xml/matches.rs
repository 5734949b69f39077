//! The graph that the engine makes of what `xml.path` selects. It is not that of the same elements without a path.
//!
//! The engine walks on from a match token by token, to the next element that is no deeper. So the text after an element
//! goes into it. And it takes the first text and the number of attributes of the match for those of each element inside.

use super::document::{self, Sort, Token};
use super::search::{Search, is_followed};
use crate::engine::Change;
use crate::source::event::{Name, Slot, Value};
use crate::source::fault::Fault;
use crate::source::read::out::{Out, Told};
use crate::source::select::xpath::{self, Expression};

fn parse(paths: &[String]) -> Result<Vec<Expression<'_>>, Fault> {
    let parsed = paths.iter().map(|path| xpath::parse(path).ok().filter(is_followed));
    parsed
        .collect::<Option<_>>()
        .ok_or_else(|| Fault::unsure_of("an `xml.path` with such an axis, test, operator or function"))
}

pub fn admit(paths: &[String], is_sliced: bool) -> Told {
    if is_sliced && paths.is_empty() {
        return Err(Fault::unsure_of("`slice` without an `xml.path`"));
    }
    parse(paths).map(|_| ())
}

/// The text has to be well formed.
pub fn tell(text: &str, paths: &[String], out: &mut Out) -> Told {
    let (paths, tokens) = (parse(paths)?, document::tokens(text)?);
    let (mut search, mut count) = (Search::new(&tokens, out.budget), 0);
    out.root("", None, 1)?;
    for path in &paths {
        for index in search.select(path)? {
            count += 1;
            Match::new(&tokens, index, out)?.tell(index, count)?;
        }
    }
    out.close()
}

struct Match<'a, 'o> {
    tokens: &'a [Token<'a>],
    out: &'a mut Out<'o>,
    attributes: usize,
    text: Option<String>,
}

impl<'a, 'o> Match<'a, 'o> {
    fn new(tokens: &'a [Token<'a>], index: usize, out: &'a mut Out<'o>) -> Result<Self, Fault> {
        let inside = &tokens[index + 1..tokens[index].end as usize];
        let attributes =
            inside.iter().step_by(2).take_while(|token| matches!(token.sort, Sort::Key | Sort::Prefix)).count();
        let text = match inside[2 * attributes..].iter().find(|token| token.sort != Sort::Other) {
            Some(token) if token.sort != Sort::Element => Some(
                token
                    .collapsed()
                    .ok_or_else(|| Fault::unsure_of("a character beyond 16 bits after a space, under `xml.path`"))?,
            ),
            _ => None,
        };
        Ok(Self { tokens, out, attributes, text })
    }

    fn attribute(&mut self, index: usize) -> Told {
        let (key, value) = (&self.tokens[index], &self.tokens[index + 1]);
        self.out.value(Slot::Key(Name::plain(key.text)), Value::string(&value.meant()), key.line.into())
    }

    /// Gives the index of the next token that is not told.
    fn tell(&mut self, index: usize, number: u64) -> Result<usize, Fault> {
        let (token, slot) = (&self.tokens[index], Slot::Number(number));
        let (name, line) = (token.text, token.line.into());
        self.out.check_time(index)?;
        match token.sort {
            Sort::Element => {
                self.out.child(slot, Some(Name::plain(name)), format_args!("/{number}:{name}"), line)?;
                return self.fill(index);
            }
            Sort::Key if self.out.has(Change::XmlPathAttributes) => self.attribute(index)?,
            Sort::Key => {
                self.out.child(slot, None, format_args!("/{number}:{name}"), line)?;
                self.attribute(index)?;
                self.out.close()?;
            }
            Sort::Value | Sort::Text => self.out.value(slot, Value::string(&token.meant()), line)?,
            _ => self.out.null(slot, line)?,
        }
        Ok(index + 1 + usize::from(token.sort == Sort::Key))
    }

    fn fill(&mut self, element: usize) -> Result<usize, Fault> {
        let (tokens, mut next) = (self.tokens, element + 1);
        let has_all = self.attributes < 2 || self.out.has(Change::XmlPathAttributes);
        for _ in 0..if has_all { self.attributes } else { self.attributes.div_ceil(2) } {
            if tokens.get(next).is_some_and(|token| token.sort == Sort::Key) {
                self.attribute(next)?;
                next += 2;
            }
        }
        if let Some(text) = &self.text {
            self.out.value(Slot::Number(1), Value::string(text), tokens[element].line.into())?;
        }
        let mut number = 0;
        while tokens.get(next).is_some_and(|token| token.sort != Sort::Element || token.depth > tokens[element].depth) {
            number += 1;
            next = self.tell(next, number)?;
        }
        self.out.close().map(|()| next)
    }
}
