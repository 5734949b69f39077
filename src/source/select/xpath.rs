//! XPath 1.0 as the engine's VTD-XML reads it: with no prefix and no variable.

use std::cmp::Ordering;

use super::unparsed::{Parsed, check_length, stops, unexpected};
use crate::base::text::quote;

/// Each with the least and the most arguments that it takes.
const FUNCTIONS: [(&str, usize, usize); 8] = [
    ("last position true false", 0, 0),
    ("name local-name namespace-uri string string-length normalize-space number", 0, 1),
    ("count boolean not lang sum floor ceiling round abs upper-case lower-case", 1, 1),
    ("starts-with ends-with contains substring-before substring-after", 2, 2),
    ("substring", 2, 3),
    ("translate", 3, 3),
    ("concat", 2, usize::MAX),
    (
        "round-half-to-even round-half-to-odd code-points-to-string codepoints-to-string compare encode-for-uri \
         escape-html-uri iri-to-uri qname resolve-qname local-name-from-qname namespace-uri-from-qname \
         namespace-uri-for-prefix",
        0,
        usize::MAX,
    ),
];
const OTHER_AXES: &str = "ancestor ancestor-or-self following following-sibling preceding preceding-sibling namespace";

#[derive(Debug, PartialEq)]
pub enum Expression<'a> {
    /// Whether it begins at the document, and its steps.
    Path(bool, Vec<LocationStep<'a>>),
    /// Whether the sides are in this order, or with `false` whether they are not.
    Compare(Box<[Expression<'a>; 2]>, Ordering, bool),
    /// A function, or one of the operators `or`, `and`, `|`, `+`, `-`, `*`, `div` and `mod`.
    Call(&'a str, Vec<Expression<'a>>),
    Text(&'a str),
    Number(f64),
    /// Predicates or steps after an expression that is no path.
    Filtered,
}

#[derive(Debug, PartialEq)]
pub struct LocationStep<'a> {
    pub axis: Axis,
    pub test: Test<'a>,
    pub predicates: Vec<Expression<'a>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Axis {
    Child,
    Descendant,
    DescendantOrSelf,
    Attribute,
    Itself,
    Parent,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Test<'a> {
    Name(&'a str),
    AnyName,
    Text,
    Node,
    Other,
}

impl LocationStep<'_> {
    /// What `//` stands for.
    pub const DEEP: Self = Self::to(Axis::DescendantOrSelf);

    const fn to(axis: Axis) -> Self {
        Self { axis, test: Test::Node, predicates: Vec::new() }
    }
}

pub fn parse(text: &str) -> Parsed<Expression<'_>> {
    check_length(text)?;
    let mut parser = Parser { rest: text.trim_start() };
    match parser.expression(0)? {
        _ if !parser.rest.is_empty() => unexpected(parser.rest),
        nodes @ (Expression::Path(..) | Expression::Call("|", _) | Expression::Filtered) => Ok(nodes),
        _ => stops("it gives a value, where it has to select nodes"),
    }
}

struct Parser<'a> {
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn pass(&mut self, length: usize) -> &'a str {
        let (passed, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        passed
    }

    fn eat(&mut self, mark: &str) -> bool {
        let is_word = mark.starts_with(char::is_alphabetic);
        self.rest.starts_with(mark) && (!is_word || self.name() == mark) && !self.pass(mark.len()).is_empty()
    }

    fn expect(&mut self, mark: &str) -> Parsed<()> {
        if self.eat(mark) { Ok(()) } else { unexpected(self.rest) }
    }

    /// The one that comes next, or an empty one.
    fn name(&self) -> &'a str {
        let is_start = |c: char| c.is_ascii_alphabetic() || c == '_' || !c.is_ascii();
        let end = self.rest.find(|c: char| !is_start(c) && !c.is_ascii_digit() && c != '-' && c != '.');
        if self.rest.starts_with(is_start) { &self.rest[..end.unwrap_or(self.rest.len())] } else { "" }
    }

    fn expression(&mut self, level: usize) -> Parsed<Expression<'a>> {
        const LEVELS: [&str; 7] = ["or", "and", "= !=", "<= >= < >", "+ -", "* div mod", "|"];
        let Some(operators) = LEVELS.get(level) else { return self.operand() };
        let mut left = self.expression(level + 1)?;
        while let Some(operator) = operators.split(' ').find(|operator| self.eat(operator)) {
            let sides = [left, self.expression(level + 1)?];
            left = match operator {
                "=" | "!=" => Expression::Compare(sides.into(), Ordering::Equal, operator == "="),
                "<" | ">=" => Expression::Compare(sides.into(), Ordering::Less, operator == "<"),
                ">" | "<=" => Expression::Compare(sides.into(), Ordering::Greater, operator == ">"),
                _ => Expression::Call(operator, sides.into()),
            };
        }
        Ok(left)
    }

    fn operand(&mut self) -> Parsed<Expression<'a>> {
        let (name, rest) = (self.name(), self.rest);
        let digits = rest.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(rest.len());
        let is_call = !name.is_empty() && rest[name.len()..].trim_start().starts_with('(');
        let primary = if self.eat("-") {
            return Ok(Expression::Call("-", vec![self.operand()?]));
        } else if self.eat("$") {
            return stops("the engine gives it no variables");
        } else if let Ok(number) = rest[..digits].parse() {
            self.pass(digits);
            Expression::Number(number)
        } else if rest.starts_with(['"', '\'']) {
            let Some(length) = rest[1..].find(&rest[..1]) else { return stops("a quotation mark is never closed") };
            Expression::Text(&self.pass(length + 2)[1..=length])
        } else if self.eat("(") {
            let inner = self.expression(0)?;
            self.expect(")").map(|()| inner)?
        } else if is_call && !["text", "node", "comment", "processing-instruction"].contains(&name) {
            self.call(name)?
        } else {
            return self.path();
        };
        let has_predicates = !self.predicates()?.is_empty();
        let has_steps = self.rest.starts_with('/') && self.path().map(|_| true)?;
        Ok(if has_predicates || has_steps { Expression::Filtered } else { primary })
    }

    fn call(&mut self, name: &'a str) -> Parsed<Expression<'a>> {
        let is_listed = |names: &str| names.split_whitespace().any(|known| known.eq_ignore_ascii_case(name));
        let Some((_, least, most)) = FUNCTIONS.into_iter().find(|(names, ..)| is_listed(names)) else {
            return stops(format!("the engine's XPath has no function {}", quote(name)));
        };
        self.pass(name.len());
        self.expect("(")?;
        let mut arguments = Vec::new();
        while !self.eat(")") {
            if !arguments.is_empty() {
                self.expect(",")?;
                // The engine takes a comma after the last.
                if self.eat(")") {
                    break;
                }
            }
            arguments.push(self.expression(0)?);
        }
        if !(least..=most).contains(&arguments.len()) {
            return stops(format!("{} has the wrong number of arguments", quote(name)));
        }
        Ok(Expression::Call(name, arguments))
    }

    fn path(&mut self) -> Parsed<Expression<'a>> {
        let (is_absolute, mut steps) = (self.rest.starts_with('/'), Vec::new());
        if !is_absolute {
            steps.push(self.step()?);
        }
        loop {
            if self.eat("//") {
                steps.push(LocationStep::DEEP);
            } else if !self.eat("/")
                || (steps.is_empty() && self.name().is_empty() && !self.rest.starts_with(['.', '@', '*']))
            {
                return Ok(Expression::Path(is_absolute, steps));
            }
            steps.push(self.step()?);
        }
    }

    fn step(&mut self) -> Parsed<LocationStep<'a>> {
        let axis = match self.name() {
            _ if self.eat("..") => return Ok(LocationStep::to(Axis::Parent)),
            _ if self.eat(".") => return Ok(LocationStep::to(Axis::Itself)),
            _ if self.eat("@") => Axis::Attribute,
            name if self.rest[name.len()..].trim_start().starts_with("::") => {
                self.pass(name.len());
                self.pass("::".len());
                match name {
                    "child" => Axis::Child,
                    "descendant" => Axis::Descendant,
                    "descendant-or-self" => Axis::DescendantOrSelf,
                    "attribute" => Axis::Attribute,
                    "self" => Axis::Itself,
                    "parent" => Axis::Parent,
                    _ if OTHER_AXES.split(' ').any(|known| known == name) => Axis::Other,
                    _ => return stops(format!("XPath has no axis {}", quote(name))),
                }
            }
            _ => Axis::Child,
        };
        Ok(LocationStep { axis, test: self.test()?, predicates: self.predicates()? })
    }

    fn test(&mut self) -> Parsed<Test<'a>> {
        let (name, start) = (self.name(), self.rest);
        if name.is_empty() {
            return self.expect("*").map(|()| Test::AnyName);
        } else if self.rest[name.len()..].starts_with(':') {
            let why = "it has no prefixes there, not even those of the file";
            return stops(format!("{why}; a name without {} matches in any namespace", quote(&format!("{name}:"))));
        }
        self.pass(name.len());
        if !self.eat("(") {
            return Ok(Test::Name(name));
        }
        let test = match name {
            "text" => Test::Text,
            "node" => Test::Node,
            "processing-instruction" if !self.rest.starts_with(')') => self.operand().map(|_| Test::Other)?,
            "comment" | "processing-instruction" => Test::Other,
            _ => return unexpected(start),
        };
        self.expect(")").map(|()| test)
    }

    fn predicates(&mut self) -> Parsed<Vec<Expression<'a>>> {
        let mut predicates = Vec::new();
        while self.eat("[") {
            predicates.push(match self.expression(0)? {
                Expression::Number(0.0) => return stops("positions count from 1"),
                Expression::Call("-", negated) if matches!(negated[..], [Expression::Number(_)]) => {
                    return stops("positions count from 1, and the last is `last()`");
                }
                predicate => predicate,
            });
            self.expect("]")?;
        }
        Ok(predicates)
    }
}
