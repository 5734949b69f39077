//! Reads the expressions that make strings, and steps over all other code.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::lexer::{self, Kind, Program, Token};
use super::methods::{self, Call, Notation};
use super::values::{Built, Memory, Value};
use crate::base::limits::embedded::NESTING;
use crate::embedded::host::Host;
use crate::embedded::traced::Traced;

pub struct Strings {
    /// Those that mention the engine. Each comes before those that it was made of.
    pub strings: Vec<Built>,
    /// What is left of the room. `None` if it was too small.
    pub room: Option<usize>,
}

/// `room` is how many bytes may be copied.
pub fn strings(source: &Traced, host: Host, room: usize) -> Strings {
    let Program { tokens, block_ends, strays } = lexer::read(source, host);
    let mut reader = Reader { source, host, tokens, at: 0, depth: 0, memory: Memory::new(source, block_ends, room) };
    while reader.at < reader.tokens.len() {
        reader.statements();
    }
    let (mut strings, room) = reader.memory.finish();
    strings.extend(strays.into_iter().map(Built::of));
    strings.sort_by_cached_key(|Built { text, steps, .. }| {
        let literals: BTreeSet<_> = text.literals(0..text.len()).collect();
        (Reverse(literals.len()), Reverse(*steps), literals, text.to_string())
    });
    Strings { strings, room }
}

struct Reader<'a> {
    source: &'a Traced,
    host: Host,
    tokens: Vec<Token>,
    at: usize,
    depth: usize,
    memory: Memory<'a>,
}

impl<'a> Reader<'a> {
    /// The text of the token so many ahead, if it is of the same statement.
    fn ahead(&self, count: usize) -> &'a str {
        let token = self.tokens.get(self.at + count).filter(|token| !token.begins_statement);
        token.map_or("", |token| &self.source[token.range.clone()])
    }

    fn next(&self) -> Option<&'a str> {
        self.tokens.get(self.at).map(|token| &self.source[token.range.clone()])
    }

    fn eat(&mut self, mark: &str) -> bool {
        let is_next = self.ahead(0) == mark;
        self.at += usize::from(is_next);
        is_next
    }

    /// From a token to the last one that was read.
    fn since(&self, first: usize) -> std::ops::Range<usize> {
        self.tokens[first].range.start..self.tokens[self.at - 1].range.end
    }

    /// Steps over the next token, and tells whether it closes a bracket or the file has ended.
    fn closes(&mut self) -> bool {
        let is_last = matches!(self.next(), None | Some(")" | "]" | "}"));
        self.at = self.tokens.len().min(self.at + usize::from(is_last));
        is_last
    }

    /// Up to and with a closing bracket.
    fn statements(&mut self) {
        while !self.closes() {
            let first = self.at;
            match self.sum() {
                // A builder gives itself back, and nothing takes it.
                Value::Name(_) if self.source[self.since(first)].ends_with(')') => {}
                Value::Name(target) => self.assignment(target),
                Value::String(_) if self.is_docstring(first) => {}
                value => self.memory.discard(value),
            }
        }
    }

    /// A string that is a statement by itself documents code, or comments it out.
    fn is_docstring(&self, first: usize) -> bool {
        let is_command = self.source[self.tokens[first].range.clone()].starts_with(['!', '%']);
        let is_alone = self.tokens[first].begins_statement && self.at == first + 1 && self.ahead(0).is_empty();
        self.host == Host::Python && is_alone && !is_command
    }

    fn assignment(&mut self, target: std::ops::Range<usize>) {
        let name = self.memory.name(&target);
        if self.ahead(0) == ":" && self.ahead(2) == "=" {
            self.at += 2;
        }
        let is_added = self.eat("+=");
        if !is_added && !self.eat("=") || matches!(self.next(), None | Some(")" | "]" | "}")) {
            return self.memory.discard(Value::Name(target));
        }
        let value = self.sum();
        // A condition or an operator may follow, which gives another value.
        if !matches!(self.ahead(0), "" | ";" | "," | "}" | "as") || matches!(value, Value::List(_)) {
            self.memory.forget(name);
            return self.memory.discard(value);
        }
        let value = self.memory.part(value);
        if is_added { self.memory.append(name, value) } else { self.memory.assign(name, value) }
    }

    /// What is between commas, up to and with a closing bracket.
    fn items(&mut self) -> Vec<Value> {
        let mut items = Vec::new();
        while !self.closes() {
            let first = self.at;
            let mut item = self.sum();
            while !matches!(self.next(), None | Some("," | ")" | "]" | "}")) {
                let next = self.sum();
                self.memory.discard(Value::List(vec![item, next]));
                item = Value::Unknown(self.since(first));
            }
            self.at += usize::from(self.next() == Some(","));
            items.push(item);
        }
        items
    }

    /// It reads at least one token, and there has to be one.
    fn sum(&mut self) -> Value {
        let is_mark = matches!(self.tokens[self.at].kind, Kind::Mark) && !matches!(self.next(), Some("(" | "[" | "{"));
        if is_mark {
            self.at += 1;
            return Value::Unknown(self.since(self.at - 1));
        }
        let mut value = self.product();
        while self.eat_operator(&["+"]) {
            let mut sum = self.memory.part(value);
            let next = self.product();
            sum.add(&self.memory.part(next));
            value = Value::String(sum);
        }
        value
    }

    /// Only if an operand follows.
    fn eat_operator(&mut self, operators: &[&str]) -> bool {
        let is_next = operators.contains(&self.ahead(0)) && !matches!(self.ahead(1), "" | ")" | "]" | "}" | ",");
        self.at += usize::from(is_next);
        is_next
    }

    fn product(&mut self) -> Value {
        let first = self.at;
        let mut value = self.chain();
        while let operator = self.ahead(0)
            && self.eat_operator(&["%", "*", "/", "-"])
        {
            let operands = match self.chain() {
                Value::List(items) => items,
                other => vec![other],
            };
            value = match methods::string(&mut self.memory, value) {
                Some(template) if operator == "%" && self.memory.spend(template.text.weight()) => {
                    Value::String(methods::fill(&mut self.memory, &template, operands, Notation::Percent))
                }
                other => {
                    self.memory.discard(Value::List(other.map(Value::String).into_iter().chain(operands).collect()));
                    Value::Unknown(self.since(first))
                }
            };
        }
        value
    }

    /// An operand, with its calls, fields and indexes.
    fn chain(&mut self) -> Value {
        let first = self.at;
        let mut value = self.operand();
        loop {
            let is_member = self.ahead(0) == "." && !matches!(self.ahead(1), "" | ")" | "]" | "}");
            let (receiver, name) = match (value, self.ahead(0)) {
                (receiver, _) if is_member && self.ahead(2) == "(" => {
                    self.at += 2;
                    (Some(receiver), &self.source[self.tokens[self.at - 1].range.clone()])
                }
                (Value::Name(_), _) if is_member => {
                    self.at += 2;
                    value = Value::Name(self.since(first));
                    continue;
                }
                (Value::Name(range), "(") => (None, &self.source[range]),
                (other, next) if is_member || matches!(next, "(" | "[") => {
                    self.at += if is_member { 2 } else { 1 };
                    let inner = if is_member { Vec::new() } else { self.nested(Self::items) };
                    self.memory.discard(Value::List(vec![other, Value::List(inner)]));
                    value = Value::Unknown(self.since(first));
                    continue;
                }
                (done, _) => return done,
            };
            self.at += 1;
            let (here, arguments) = (self.memory.here, self.nested(Self::items));
            self.memory.here = here;
            let call = Call { receiver, name, arguments, range: self.since(first) };
            value = methods::call(&mut self.memory, self.host, call);
        }
    }

    /// Reads what follows an opening bracket. Past the limit, that is read as if there were none.
    fn nested<T: Default>(&mut self, read: fn(&mut Self) -> T) -> T {
        if self.depth == NESTING.most {
            return T::default();
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    fn operand(&mut self) -> Value {
        let first = self.at;
        self.memory.here = (self.tokens[first].block, first);
        if let Some(mut whole) = self.string() {
            while self.host == Host::Python
                && !self.ahead(0).is_empty()
                && let Some(next) = self.string()
            {
                whole.add(&next);
            }
            return Value::String(whole);
        }
        self.at += 1;
        match &self.source[self.since(first)] {
            bracket @ ("(" | "[") => match self.nested(Self::items) {
                mut items if items.len() == 1 && bracket == "(" => items.remove(0),
                items => Value::List(items),
            },
            "{" => {
                self.nested(Self::statements);
                Value::Unknown(self.since(first))
            }
            _ if matches!(self.tokens[first].kind, Kind::Name) => Value::Name(self.since(first)),
            _ => Value::Unknown(self.since(first)),
        }
    }

    fn string(&mut self) -> Option<Built> {
        let Kind::String(text) = &mut self.tokens.get_mut(self.at)?.kind else { return None };
        self.at += 1;
        Some(self.memory.interpolated(std::mem::take(text)))
    }
}
