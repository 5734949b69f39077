//! What expressions give, and what variables hold.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::embedded::host::mentions_engine;
use crate::embedded::query::{begins_with_prologue, is_piece};
use crate::embedded::traced::{HOLE, Put, Traced};

/// A string that the program has at some time.
#[derive(Clone, Default)]
pub struct Built {
    pub text: Traced,
    /// Whether the program does something to it that was not followed exactly.
    pub is_altered: bool,
    /// How many operations made it.
    pub steps: usize,
}

impl Built {
    pub fn of(text: Traced) -> Self {
        Self { text, ..Self::default() }
    }

    /// After one more operation.
    pub fn with(&self, text: Traced) -> Self {
        Self { text, is_altered: self.is_altered, steps: self.steps + 1 }
    }

    pub fn add(&mut self, other: &Self) {
        self.text.append(&other.text);
        (self.is_altered, self.steps) = (self.is_altered || other.is_altered, self.steps.max(other.steps) + 1);
    }
}

pub enum Value {
    String(Built),
    /// What is between commas, in round or square brackets.
    List(Vec<Value>),
    /// A variable or a path to one, by its place in the source.
    Name(Range<usize>),
    Unknown(Range<usize>),
}

struct Variable {
    value: Built,
    /// The block that gave it its value.
    block: usize,
    /// Whether other code has had it since, and could have added to it.
    is_lent: bool,
}

/// The variables, and the strings that were made so far.
pub struct Memory<'a> {
    pub source: &'a Traced,
    variables: FxHashMap<&'a str, Variable>,
    block_ends: Vec<usize>,
    /// The block and the number of the token that is being read.
    pub here: (usize, usize),
    strings: Vec<Built>,
    /// How many more bytes may be copied. `None` once that was too few.
    room: Option<usize>,
}

fn without_owner(name: &str) -> &str {
    ["self.", "this.", "cls."].iter().find_map(|owner| name.strip_prefix(owner)).unwrap_or(name)
}

impl<'a> Memory<'a> {
    pub fn new(source: &'a Traced, block_ends: Vec<usize>, room: usize) -> Self {
        Self {
            source,
            variables: FxHashMap::default(),
            block_ends,
            here: (0, 0),
            strings: Vec::new(),
            room: Some(room),
        }
    }

    pub fn name(&self, range: &Range<usize>) -> &'a str {
        without_owner(&self.source[range.clone()])
    }

    /// False if there is no room for so many more bytes.
    pub fn spend(&mut self, bytes: usize) -> bool {
        self.room = self.room.and_then(|room| room.checked_sub(bytes));
        self.room.is_some()
    }

    fn variable(&self, name: &str) -> Option<&Variable> {
        self.variables.get(without_owner(name)).filter(|variable| self.block_ends[variable.block] > self.here.1)
    }

    /// A copy of what a variable holds.
    pub fn held(&mut self, name: &str) -> Option<Built> {
        let weight = self.variable(name)?.value.text.weight();
        self.spend(weight).then(|| self.variable(name)).flatten().map(|variable| variable.value.clone())
    }

    /// The same if it is SPARQL, and surely no parameter of the same name. A mere value stays a placeholder.
    fn piece(&mut self, name: &str) -> Option<Built> {
        let is_near = self.variable(name)?.block == self.here.0;
        let is_constant = !without_owner(name).contains(char::is_lowercase);
        self.held(name)
            .filter(|held| is_piece(&held.text) && (is_near || is_constant || begins_with_prologue(&held.text)))
    }

    /// What a value adds to a string.
    pub fn part(&mut self, value: Value) -> Built {
        let (range, put) = match value {
            Value::String(built) => return built,
            Value::Name(range) if let Some(piece) = self.piece(self.name(&range)) => return piece,
            Value::Name(range) => (range.clone(), Put::filled_by(self.name(&range))),
            Value::Unknown(range) => (range, Put::Hole(None)),
            Value::List(_) => {
                self.discard(value);
                (0..0, Put::Hole(None))
            }
        };
        let mut text = Traced::default();
        text.put(self.source, range, put);
        Built::of(text)
    }

    /// With the pieces of SPARQL that it interpolates.
    pub fn interpolated(&mut self, text: Traced) -> Built {
        if !text.has_hole() {
            return Built::of(text);
        }
        let whole =
            text.rewritten(&[HOLE], |at| Some((HOLE.len_utf8(), Put::Piece(self.piece(text.hole_name(at)?)?.text))));
        Built { steps: 1, ..Built::of(whole) }
    }

    /// The value goes to code that is not followed.
    pub fn discard(&mut self, value: Value) {
        match value {
            Value::String(built) if mentions_engine(&built.text) => self.strings.push(built),
            Value::List(items) => items.into_iter().for_each(|item| self.discard(item)),
            Value::Name(range) if let Some(variable) = self.variables.get_mut(self.name(&range)) => {
                variable.is_lent = true
            }
            _ => {}
        }
    }

    pub fn forget(&mut self, name: &str) {
        if let Some(old) = self.variables.remove(name) {
            self.discard(Value::String(old.value));
        }
    }

    pub fn assign(&mut self, name: &'a str, value: Built) {
        self.forget(name);
        self.variables.insert(name, Variable { value, block: self.here.0, is_lent: false });
    }

    /// What is added in a loop or under a condition ends the string, and leaves a fragment.
    pub fn append(&mut self, name: &'a str, more: Built) {
        match self.variables.get_mut(name) {
            Some(variable) if variable.block == self.here.0 && !variable.is_lent => variable.value.add(&more),
            _ => {
                self.forget(name);
                self.discard(Value::String(more));
            }
        }
    }

    /// All strings that mention the engine, and the room that is left.
    pub fn finish(mut self) -> (Vec<Built>, Option<usize>) {
        for variable in std::mem::take(&mut self.variables).into_values() {
            self.discard(Value::String(variable.value));
        }
        (self.strings, self.room)
    }
}
