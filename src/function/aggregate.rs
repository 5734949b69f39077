//! The aggregates, fed one row at a time.

use std::sync::Arc;

use super::compare::SortKey;
use super::entry::{Aggregate, Code};
use super::failure::{Failure, Outcome, append, refuse};
use super::table;
use super::term::Term;
use super::value::decimal::Decimal;
use super::value::number::Number;
use super::value::{self, Value};

#[derive(Clone)]
pub struct Accumulator {
    aggregate: Aggregate,
    count: i64,
    state: State,
}

#[derive(Clone)]
enum State {
    Empty,
    /// One input that is unbound or of no use spoils all but COUNT and SAMPLE.
    Spoilt,
    First(Term),
    Total(Number),
    Best(SortKey),
    /// And the separator.
    Text(String, Arc<str>),
}

impl Accumulator {
    pub fn new(name: &str, separator: Option<&str>) -> Result<Self, Failure> {
        let Some(Code::Aggregate(aggregate)) = table::built_in(name).map(|function| function.code) else {
            return refuse(format!("the aggregate `{name}`"));
        };
        let state = match aggregate {
            Aggregate::Concat => State::Text(String::new(), separator.unwrap_or(" ").into()),
            _ => State::Empty,
        };
        Ok(Self { aggregate, count: 0, state })
    }

    /// `None` is for an input that is unbound or fails.
    pub fn add(&mut self, input: Option<&Term>) -> Result<(), Failure> {
        let Some(term) = input else {
            if !matches!(self.aggregate, Aggregate::Count | Aggregate::Sample) {
                self.state = State::Spoilt;
            }
            return Ok(());
        };
        self.count += 1;
        match (self.aggregate, &mut self.state) {
            (_, State::Text(text, separator)) => {
                append(text, if self.count > 1 { separator } else { "" })?;
                append(text, &value::as_string(term)?)?;
            }
            (Aggregate::Sample, State::Empty) => self.state = State::First(term.clone()),
            (Aggregate::Least | Aggregate::Greatest, State::Empty) => {
                self.state = State::Best(SortKey::new(term.clone())?)
            }
            (aggregate, State::Best(best)) => {
                let key = SortKey::new(term.clone())?;
                let order = best.order(&key);
                if if aggregate == Aggregate::Least { order.is_gt() } else { order.is_lt() } {
                    *best = key;
                }
            }
            (Aggregate::Sum | Aggregate::Average, state) => {
                *state = match (&*state, Value::of(term)?) {
                    // The sum of one number is that very term.
                    (State::Empty, Value::Number(_)) => State::First(term.clone()),
                    (State::First(first), Value::Number(number)) => State::Total(number.plus(&value::number(first)?)),
                    (State::Total(total), Value::Number(number)) => State::Total(number.plus(total)),
                    _ => State::Spoilt,
                };
            }
            _ => {}
        }
        Ok(())
    }

    pub fn finish(self) -> Outcome {
        let count = Number::Integer(Decimal::new(self.count, 0));
        let result = match (self.aggregate, self.state) {
            (Aggregate::Count, _) | (Aggregate::Sum | Aggregate::Average, State::Empty) => count.term(),
            (Aggregate::Average, State::First(first)) => value::number(&first)?.divided(&count)?.term(),
            (Aggregate::Average, State::Total(total)) => total.divided(&count)?.term(),
            (_, State::Total(total)) => total.term(),
            (_, State::First(first)) => Ok(first),
            (_, State::Best(best)) => Ok(best.into_term()),
            (_, State::Text(text, _)) => Ok(Term::string(text)),
            (_, State::Empty | State::Spoilt) => Err(Failure::Error),
        };
        value::stored(result?)
    }
}
