//! What `json.path` selects. The engine's JsonSurfer gives a match when it ends, so one inside another comes first.
//!
//! Only the container at which a path stops being definite is held, so `$.items[*]` takes no more memory than an item.

use std::io::Read;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::numbers::{Number, number, spell_double};
use super::parser;
use crate::base::limits::source::{HELD, TREE_DEPTH};
use crate::engine::Change;
use crate::source::event::{Container, Datatype, Flow, Name, Place, Remark, Sink, Slot, Stop, Value, Visit};
use crate::source::fault::Fault;
use crate::source::read::out::{Aim, Out, Told};
use crate::source::select::json_path::{self, Segment, Test};

fn parse(paths: &[String]) -> Result<Vec<Vec<Segment<'_>>>, Fault> {
    fn is_followed(test: &Test) -> bool {
        match test {
            Test::All(tests) | Test::Any(tests) => tests.iter().all(is_followed),
            Test::Exists(path) | Test::Number(path, ..) | Test::Text(path, _) | Test::Boolean(path, _) => {
                path.iter().all(|step| {
                    matches!(step, Segment::Any | Segment::Keys(_))
                        || matches!(step, Segment::Indexes(all) if all.iter().all(|one| one.end == one.start + 1))
                })
            }
            Test::Other => false,
        }
    }
    let is_plain = |step: &Segment| !matches!(step, Segment::Deep | Segment::Filter(_));
    let followed = |steps: &Vec<Segment>| match split(steps) {
        (_, Some((test, rest))) => is_followed(test) && rest.iter().all(is_plain),
        _ => true,
    };
    let parsed = paths.iter().map(|path| json_path::parse(path).ok().filter(followed));
    parsed
        .collect::<Option<_>>()
        .ok_or_else(|| Fault::unsure_of("a `json.path` with `!`, `=~`, or `..` or a filter after a filter"))
}

type Filter<'s> = Option<(&'s Test<'s>, &'s [Segment<'s>])>;

/// The steps up to the first filter and with it, and that filter's test with the steps after it.
fn split<'s>(steps: &'s [Segment]) -> (&'s [Segment<'s>], Filter<'s>) {
    let filter = |(at, step): (usize, &'s Segment)| match step {
        Segment::Filter(test) => Some((&steps[..=at], Some((test, &steps[at + 1..])))),
        _ => None,
    };
    steps.iter().enumerate().find_map(filter).unwrap_or((steps, None))
}

pub fn admit(paths: &[String], is_sliced: bool) -> Told {
    if is_sliced && paths.len() > 1 {
        return Err(Fault::unsure_of("slices of several paths, which it takes in any order"));
    }
    parse(paths).map(|_| ())
}

pub fn read(input: &mut dyn Read, paths: &[String], out: &mut Out) -> Told {
    let (paths, budget) = (parse(paths)?, out.budget);
    let streamed = match &paths[..] {
        [only] => split(only).0.split(|step| *step == Segment::Deep).next().unwrap_or_default(),
        _ => &[],
    };
    out.root("", None, 1)?;
    let (nodes, texts, open, ended, count, fault, spelling) = Default::default();
    let mut selection = Selection { paths: &paths, streamed, out, nodes, texts, open, ended, count, fault, spelling };
    let outcome = parser::read(input, &mut Out::new(&mut selection, Aim::Matches, budget));
    match (selection.fault, outcome) {
        (Some(End::Fault(fault)), _) | (None, Err(fault)) => Err(fault),
        (None, Ok(true)) => Err(Fault::unsure_of("a `json.path` over a second value")),
        (Some(End::Null), _) | (None, Ok(false)) => out.close(),
    }
}

/// Why no more is read.
enum End {
    Fault(Fault),
    /// A slice that is null ends the slices.
    Null,
}

impl From<Fault> for End {
    fn from(fault: Fault) -> Self {
        End::Fault(fault)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Container,
    String,
    Boolean,
    Number,
    Null,
}

struct Node {
    /// Counting from 1, or 0 if it has a key.
    number: u64,
    /// Its key and then its value, in `texts`.
    key: Range<usize>,
    end_of_text: usize,
    sort: Sort,
    parent: usize,
    /// The index after those of all in it.
    end: usize,
    line: u64,
}

struct Selection<'a, 'o> {
    paths: &'a [Vec<Segment<'a>>],
    /// The first steps, which are taken as the file is read.
    streamed: &'a [Segment<'a>],
    out: &'a mut Out<'o>,
    /// The containers that are open, and all that is in the one which `streamed` has reached.
    nodes: Vec<Node>,
    texts: String,
    open: Vec<usize>,
    /// The nodes in the order in which they end.
    ended: Vec<usize>,
    count: u64,
    fault: Option<End>,
    /// Room for that of a number.
    spelling: String,
}

fn fits(step: &Segment, slot: Slot) -> bool {
    match (step, slot) {
        (Segment::Keys(keys), Slot::Key(key)) => keys.contains(&key.text),
        (Segment::Indexes(all), Slot::Number(number)) => all.iter().any(|one| one.contains(&(number as i64 - 1))),
        _ => matches!(step, Segment::Any | Segment::Filter(_)),
    }
}

fn slot<'t>(node: &Node, texts: &'t str) -> Slot<'t> {
    match node.number {
        0 => Slot::Key(Name { is_escaped_twice: true, ..Name::plain(&texts[node.key.clone()]) }),
        number => Slot::Number(number),
    }
}

impl Selection<'_, '_> {
    fn slot(&self, node: usize) -> Slot<'_> {
        slot(&self.nodes[node], &self.texts)
    }

    fn text(&self, node: usize) -> &str {
        &self.texts[self.nodes[node].key.end..self.nodes[node].end_of_text]
    }

    fn children(&self, node: usize) -> impl Iterator<Item = usize> {
        let end = self.nodes[node].end;
        let within = move |child: usize| (child < end).then_some(child);
        std::iter::successors(within(node + 1), move |&child| within(self.nodes[child].end))
    }

    /// Opens a node, unless no match can be in it.
    fn begin(&mut self, place: Place, sort: Sort, text: &str, line: u64) -> Flow<Visit> {
        let (start, mut number) = (self.texts.len(), 0);
        if let Place::Slot(slot) = place {
            if self.streamed.get(self.open.len() - 1).is_some_and(|step| !fits(step, slot)) {
                return Ok(Visit::Skip);
            }
            match slot {
                Slot::Key(key) => self.texts.push_str(key.text),
                Slot::Number(own) => number = own,
            }
        }
        let (key, parent) = (start..self.texts.len(), self.open.last().copied().unwrap_or(0));
        self.texts.push_str(text);
        self.open.push(self.nodes.len());
        self.nodes.push(Node { number, key, end_of_text: self.texts.len(), sort, parent, end: 0, line });
        if self.texts.len() + self.nodes.len() * size_of::<Node>() > HELD.most {
            self.fault = Some(Fault::TooLarge(&HELD).into());
        } else if self.open.len() > TREE_DEPTH.most {
            self.fault = Some(Fault::TooLarge(&TREE_DEPTH).into());
        }
        if self.fault.is_some() { Err(Stop) } else { Ok(Visit::Enter) }
    }

    fn scalar(&mut self, slot: Slot, sort: Sort, text: &str, line: u64) -> Flow {
        if self.begin(Place::Slot(slot), sort, text, line)? == Visit::Enter { self.close() } else { Ok(()) }
    }

    /// Tells the matches among the nodes that have ended.
    fn tell_matches(&mut self) -> Result<(), End> {
        for steps in self.paths {
            let (steps, filter) = split(steps);
            for at in 0..self.ended.len() {
                let node = self.ended[at];
                self.out.check_time(at + 1)?;
                match filter {
                    _ if !self.leads_to(steps, node) => {}
                    None => self.tell_match(node)?,
                    Some((test, rest)) if self.nodes[node].sort == Sort::Container && self.passes(test, node)? => {
                        self.follow(rest, node).into_iter().try_for_each(|found| self.tell_match(found))?;
                    }
                    Some(_) => {}
                }
            }
        }
        Ok(())
    }

    /// Between two `..` the engine takes the last place where the steps fit, and tries no other.
    fn leads_to(&self, steps: &[Segment], node: usize) -> bool {
        let before = |run: &[Segment], end: usize| {
            run.iter()
                .rev()
                .try_fold(end, |at, step| (at > 0 && fits(step, self.slot(at))).then(|| self.nodes[at].parent))
        };
        let mut runs = steps.rsplit(|step| *step == Segment::Deep);
        let mut reached = before(runs.next().unwrap_or_default(), node);
        for run in runs {
            let mut upward = std::iter::successors(reached, |&at| (at > 0).then(|| self.nodes[at].parent));
            reached = if run.is_empty() { reached.and(Some(0)) } else { upward.find_map(|end| before(run, end)) };
        }
        reached == Some(0)
    }

    fn follow(&self, steps: &[Segment], start: usize) -> Vec<usize> {
        steps.iter().fold(vec![start], |reached, step| {
            reached.iter().flat_map(|&node| self.children(node)).filter(|&child| fits(step, self.slot(child))).collect()
        })
    }

    fn passes(&self, test: &Test, node: usize) -> Result<bool, Fault> {
        let has = |path, sort, text| {
            self.follow(path, node).iter().any(|&it| self.nodes[it].sort == sort && self.text(it) == text)
        };
        let each = |tests: &[Test]| tests.iter().map(|test| self.passes(test, node)).collect::<Result<Vec<_>, _>>();
        Ok(match test {
            Test::All(tests) => !each(tests)?.contains(&false),
            Test::Any(tests) => each(tests)?.contains(&true),
            Test::Exists(path) => self
                .follow(path, node)
                .iter()
                .any(|&it| self.nodes[it].number == 0 || self.nodes[it].sort != Sort::Container),
            Test::Text(path, text) => has(path, Sort::String, *text),
            Test::Boolean(path, truth) => has(path, Sort::Boolean, *truth),
            Test::Number(path, order, wanted) => {
                let mut holds = false;
                for found in self.follow(path, node).into_iter().filter(|&it| self.nodes[it].sort != Sort::Container) {
                    let number = self.text(found).parse::<f64>().ok().filter(|number| number.abs() < 1e15);
                    let (Some(number), Sort::Number) = (number, self.nodes[found].sort) else {
                        return Err(Fault::unsure_of("a filter that compares a number with something else"));
                    };
                    holds |= number.partial_cmp(wanted) == Some(*order);
                }
                holds
            }
            Test::Other => false,
        })
    }

    fn tell_match(&mut self, node: usize) -> Result<(), End> {
        if self.out.is_sliced && self.nodes[node].sort == Sort::Null {
            return Err(End::Null);
        }
        self.count += 1;
        Ok(self.tell(node, Some(self.count))?)
    }

    /// `number` stands in for its own slot.
    fn tell(&mut self, index: usize, number: Option<u64>) -> Told {
        let node = &self.nodes[index];
        let (slot, text) =
            (number.map_or(slot(node, &self.texts), Slot::Number), &self.texts[node.key.end..node.end_of_text]);
        let value = match node.sort {
            Sort::Container => {
                parser::open(self.out, slot, node.line)?;
                return self.tell_children(index);
            }
            Sort::Null => {
                return Err(
                    Fault::malformed("what `json.path` selects has a null, which stops the engine").on_line(node.line)
                );
            }
            Sort::String => Value::string(text),
            Sort::Boolean => Value::new(text, Datatype::Boolean),
            Sort::Number => respelt(text, &mut self.spelling, self.out).map_err(|fault| fault.on_line(node.line))?,
        };
        self.out.value(slot, value, node.line)
    }

    /// Of two equal keys, the last counts.
    fn tell_children(&mut self, node: usize) -> Told {
        let (mut child, end) = (node + 1, self.nodes[node].end);
        let hidden = self.hidden_children(node);
        while child < end {
            if !hidden.contains(&child) {
                self.tell(child, None)?;
            }
            child = self.nodes[child].end;
        }
        self.out.close()
    }

    fn hidden_children(&self, node: usize) -> FxHashSet<usize> {
        const FEW: usize = 16;
        let keyed = || self.children(node).take_while(|&child| self.nodes[child].number == 0);
        if keyed().nth(FEW).is_none() {
            return keyed()
                .filter(|&one| keyed().any(|other| other > one && self.slot(other) == self.slot(one)))
                .collect();
        }
        let mut seen = FxHashSet::default();
        keyed().collect::<Vec<_>>().into_iter().rev().filter(|&child| !seen.insert(self.slot(child))).collect()
    }
}

/// Under a path every number goes through a `long` or a `double`.
fn respelt<'a>(word: &'a str, room: &'a mut String, out: &mut Out) -> Result<Value<'a>, Fault> {
    let (sort, has_decimals) = (number(word), out.has(Change::JsonDecimals));
    let integer = if word == "-0" { "0" } else { word };
    Ok(match sort {
        Some(Number::Wide) if word.parse::<i64>().is_err() => {
            return Err(Fault::malformed(
                "what `json.path` selects has an integer beyond 64 bits, which stops the engine",
            ));
        }
        Some(Number::Int | Number::Wide) if has_decimals => Value::new(integer, Datatype::Decimal),
        Some(Number::Int) => Value::new(integer, Datatype::Int),
        _ => match spell_double(word, room) {
            text if has_decimals && text.contains("INF") => return Err(Fault::unsure_of("so large a number")),
            text => {
                Value::new(text, if has_decimals && !text.contains('E') { Datatype::Decimal } else { Datatype::Double })
            }
        },
    })
}

impl Sink for Selection<'_, '_> {
    fn open(&mut self, container: &Container) -> Flow<Visit> {
        self.begin(container.place, Sort::Container, "", container.line)
    }

    fn close(&mut self) -> Flow {
        let Some(node) = self.open.pop() else { return Ok(()) };
        self.nodes[node].end = self.nodes.len();
        self.ended.push(node);
        if self.open.len() <= self.streamed.len() {
            self.fault = self.fault.take().or_else(|| self.tell_matches().err());
            self.ended.clear();
            self.texts.truncate(self.nodes[node].key.start);
            self.nodes.truncate(node);
        }
        if self.fault.is_some() { Err(Stop) } else { Ok(()) }
    }

    fn value(&mut self, slot: Slot, value: Value, line: u64) -> Flow {
        let sort = match value.datatype {
            Datatype::String => Sort::String,
            Datatype::Boolean => Sort::Boolean,
            _ => Sort::Number,
        };
        self.scalar(slot, sort, value.text, line)
    }

    fn remark(&mut self, remark: Remark) {
        if let Remark::Null(slot, line) = remark {
            // The next event passes on a wish to stop.
            _ = self.scalar(slot, Sort::Null, "", line);
        }
    }
}
