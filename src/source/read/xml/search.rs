//! The tokens that an XPath selects, in the order in which VTD-XML finds them: step by step, not by their place.

use std::borrow::Cow;
use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::document::{Sort, Token};
use crate::base::budget::Budget;
use crate::base::limits::source::SELECTION_STEPS;
use crate::source::fault::Fault;
use crate::source::select::xpath::{Axis, Expression, LocationStep, Test};

/// Whether all of an expression is of the XPath that is worked out here.
pub fn is_followed(expression: &Expression) -> bool {
    let is_step_followed = |step: &LocationStep| {
        let is_known = match step.test {
            Test::Node => {
                matches!(step.axis, Axis::DescendantOrSelf | Axis::Itself | Axis::Parent) && step.predicates.is_empty()
            }
            Test::Text => step.axis == Axis::Child,
            Test::Name(_) | Test::AnyName => step.axis != Axis::Other,
            Test::Other => false,
        };
        is_known && step.predicates.iter().all(is_followed)
    };
    match expression {
        Expression::Path(_, steps) => {
            steps.iter().all(is_step_followed) && steps.last().is_some_and(|last| *last != LocationStep::DEEP)
        }
        Expression::Compare(sides, ..) => sides.iter().all(is_followed),
        Expression::Call("name", arguments) => arguments.is_empty(),
        Expression::Call(name, arguments) => {
            let known = "| or and not true false last position count contains starts-with ends-with";
            known.split(' ').any(|known| known == *name) && arguments.iter().all(is_followed)
        }
        Expression::Text(_) | Expression::Number(_) => true,
        Expression::Filtered => false,
    }
}

enum Answer<'a> {
    Nodes(Vec<usize>),
    Text(Cow<'a, str>),
    Number(f64),
    Truth(bool),
}

impl Answer<'_> {
    fn is_true(&self) -> bool {
        match self {
            Answer::Nodes(nodes) => !nodes.is_empty(),
            Answer::Text(text) => !text.is_empty(),
            Answer::Number(number) => *number != 0.0,
            Answer::Truth(truth) => *truth,
        }
    }
}

/// A token, its position among those that a step has reached, and how many those are.
#[derive(Clone, Copy)]
struct Focus(usize, usize, usize);

pub struct Search<'a> {
    tokens: &'a [Token<'a>],
    budget: Budget,
    steps: usize,
}

fn unsure<T>() -> Result<T, Fault> {
    Err(Fault::unsure_of("this `xml.path` on such content"))
}

impl<'a> Search<'a> {
    pub fn new(tokens: &'a [Token<'a>], budget: Budget) -> Self {
        Self { tokens, budget, steps: 0 }
    }

    /// A relative path begins at the document element.
    pub fn select(&mut self, expression: &'a Expression) -> Result<Vec<usize>, Fault> {
        let top = self.tokens.iter().position(|token| token.sort == Sort::Element).unwrap_or(0);
        let found = self.nodes(expression, Focus(top, 1, 1))?;
        if found.contains(&0) { unsure() } else { Ok(found) }
    }

    fn nodes(&mut self, expression: &'a Expression, focus: Focus) -> Result<Vec<usize>, Fault> {
        if let Answer::Nodes(nodes) = self.answer(expression, focus)? { Ok(nodes) } else { unsure() }
    }

    fn answer(&mut self, expression: &'a Expression, focus: Focus) -> Result<Answer<'a>, Fault> {
        Ok(match expression {
            Expression::Path(is_absolute, steps) => {
                let start = vec![if *is_absolute { 0 } else { focus.0 }];
                Answer::Nodes(steps.iter().try_fold(start, |reached, step| self.step(step, &reached))?)
            }
            Expression::Compare(sides, order, holds) => {
                let (left, right) = (self.values(&sides[0], focus)?, self.values(&sides[1], focus)?);
                self.spend(left.len() * right.len())?;
                let mut is_met = false;
                for pair in left.iter().flat_map(|left| right.iter().map(move |right| (left, right))) {
                    is_met |=
                        compare(pair, *order)?.map_or(order.is_eq() && !holds, |found| (found == *order) == *holds);
                }
                Answer::Truth(is_met)
            }
            Expression::Call(name, arguments) => self.call(name, arguments, focus)?,
            Expression::Text(text) => Answer::Text((*text).into()),
            Expression::Number(number) => Answer::Number(*number),
            Expression::Filtered => return unsure(),
        })
    }

    fn call(&mut self, name: &str, arguments: &'a [Expression], focus: Focus) -> Result<Answer<'a>, Fault> {
        Ok(match (name, arguments) {
            ("|", [left, right]) => {
                Answer::Nodes(distinct([self.nodes(left, focus)?, self.nodes(right, focus)?].concat()))
            }
            ("or", [left, right]) => {
                Answer::Truth(self.answer(left, focus)?.is_true() || self.answer(right, focus)?.is_true())
            }
            ("and", [left, right]) => {
                Answer::Truth(self.answer(left, focus)?.is_true() && self.answer(right, focus)?.is_true())
            }
            ("not", [only]) => Answer::Truth(!self.answer(only, focus)?.is_true()),
            ("true" | "false", _) => Answer::Truth(name == "true"),
            ("position", _) => Answer::Number(focus.1 as f64),
            ("last", _) => Answer::Number(focus.2 as f64),
            ("count", [only]) => Answer::Number(self.nodes(only, focus)?.len() as f64),
            ("name", _) if matches!(self.tokens[focus.0].sort, Sort::Element | Sort::Key) => {
                Answer::Text(self.tokens[focus.0].text.into())
            }
            (_, [whole, part]) => match (&self.values(whole, focus)?[..], &self.values(part, focus)?[..]) {
                ([], [Answer::Text(part)]) if !part.is_empty() => Answer::Truth(false),
                ([Answer::Text(whole), ..], [Answer::Text(part)]) if !part.is_empty() => Answer::Truth(match name {
                    "starts-with" => whole.starts_with(&**part),
                    "ends-with" => whole.ends_with(&**part),
                    _ => whole.contains(&**part),
                }),
                _ => return unsure(),
            },
            _ => return unsure(),
        })
    }

    /// The answer, or the text of each of its nodes. That of an element is sure only if it holds a single text.
    fn values(&mut self, expression: &'a Expression, focus: Focus) -> Result<Vec<Answer<'a>>, Fault> {
        let (answer, tokens) = (self.answer(expression, focus)?, self.tokens);
        let Answer::Nodes(nodes) = answer else { return Ok(vec![answer]) };
        let text = |node: usize| {
            let is_content = |token: &&Token| !matches!(token.sort, Sort::Key | Sort::Prefix | Sort::Value);
            let mut content = tokens[node + 1..tokens[node].end as usize].iter().filter(is_content);
            Ok(Answer::Text(match (tokens[node].sort, content.next(), content.next()) {
                (Sort::Key | Sort::Prefix, ..) => tokens[node + 1].meant(),
                (Sort::Text | Sort::CData, ..) => tokens[node].meant(),
                (_, None, _) => "".into(),
                (_, Some(only), None) if only.sort == Sort::Text => only.meant(),
                _ => return unsure(),
            }))
        };
        nodes.into_iter().map(text).collect()
    }

    fn spend(&mut self, steps: usize) -> Result<(), Fault> {
        let before = self.steps;
        self.steps += steps + 1;
        if self.steps > SELECTION_STEPS.most {
            return Err(Fault::TooLarge(&SELECTION_STEPS));
        }
        if before >> 12 == self.steps >> 12 { Ok(()) } else { self.budget.check().map_err(|_| Fault::Timeout) }
    }

    fn step(&mut self, step: &'a LocationStep, starts: &[usize]) -> Result<Vec<usize>, Fault> {
        let (tokens, mut reached) = (self.tokens, Vec::new());
        for &start in starts {
            let end = tokens[start].end as usize;
            let children = std::iter::successors(Some(start + 1), |&child| Some(tokens.get(child)?.end as usize));
            let mut found: Vec<_> = match step.axis {
                Axis::Child | Axis::Attribute => children.take_while(|&child| child < end).collect(),
                Axis::Descendant => (start + 1..end).collect(),
                Axis::DescendantOrSelf => (start..end).collect(),
                Axis::Parent if start > 0 => vec![tokens[start].parent as usize],
                Axis::Itself => vec![start],
                Axis::Parent | Axis::Other => Vec::new(),
            };
            self.spend(found.len())?;
            found.retain(|&token| passes(&tokens[token], step));
            // Of attributes that differ only in their prefix, it takes the first.
            if step.axis == Axis::Attribute && step.test != Test::AnyName {
                found.truncate(1);
            }
            for predicate in &step.predicates {
                let all = std::mem::take(&mut found);
                for (position, &token) in (1..).zip(&all) {
                    let holds = match self.answer(predicate, Focus(token, position, all.len()))? {
                        Answer::Number(wanted) => wanted.trunc() == position as f64,
                        answer => answer.is_true(),
                    };
                    found.extend(holds.then_some(token));
                }
            }
            reached.append(&mut found);
        }
        Ok(if starts.len() > 1 && !matches!(step.axis, Axis::Child | Axis::Attribute) {
            distinct(reached)
        } else {
            reached
        })
    }
}

fn distinct(mut nodes: Vec<usize>) -> Vec<usize> {
    let mut seen = FxHashSet::default();
    nodes.retain(|&node| seen.insert(node));
    nodes
}

/// A name matches whatever the prefix.
fn passes(token: &Token, step: &LocationStep) -> bool {
    let is_named = match token.sort {
        Sort::Key | Sort::Prefix => step.axis == Axis::Attribute,
        sort => sort == Sort::Element && step.axis != Axis::Attribute,
    };
    match step.test {
        Test::Name(name) => is_named && token.sort != Sort::Prefix && token.text.rsplit(':').next() == Some(name),
        Test::AnyName => is_named,
        Test::Text => matches!(token.sort, Sort::Text | Sort::CData),
        _ => step.axis != Axis::DescendantOrSelf || matches!(token.sort, Sort::Element | Sort::Document),
    }
}

/// `None` if one is no number where both should be.
fn compare(pair: (&Answer, &Answer), wanted: Ordering) -> Result<Option<Ordering>, Fault> {
    let number = |answer: &Answer| match answer {
        Answer::Number(number) => Ok(*number),
        Answer::Text(text)
            if text.len() < 15 && text.trim_ascii().bytes().all(|byte| b"0123456789.-".contains(&byte)) =>
        {
            text.trim_ascii().parse().or_else(|_| unsure())
        }
        Answer::Text(text) if text.trim_ascii().starts_with(|c: char| c.is_alphabetic()) => Ok(f64::NAN),
        _ => unsure(),
    };
    match pair {
        (Answer::Text(left), Answer::Text(right)) if wanted.is_eq() => Ok(Some(left.cmp(right))),
        (Answer::Text(_), Answer::Text(_)) => unsure(),
        (left, right) => Ok(number(left)?.partial_cmp(&number(right)?)),
    }
}
