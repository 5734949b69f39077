//! YAML. The engine's parser types scalars as JSON does, so `yes`, `~` and `0x1F` are strings.

use std::borrow::Cow;
use std::io::Read;

use rustc_hash::{FxHashMap, FxHashSet};
use saphyr_parser::{Event, Parser, ScalarStyle, Tag};

use super::json;
use super::text::Text;
use crate::base::budget::Budget;
use crate::base::text::quote;
use crate::source::fault::Fault;
use crate::source::summary::{Open, Place, Recorder, Traits};

const DEEPEST: usize = 200;
/// The engine's own limit.
const MOST_ALIASES: usize = 50;
/// The items that aliases may add.
const MOST_REPEATS: usize = 2_000_000;

enum Content<'a> {
    Null,
    Value(Cow<'a, str>, Traits),
    List(Vec<usize>),
    /// Keys and values in turn.
    Map(Vec<usize>),
}

struct Node<'a> {
    content: Content<'a>,
    line: u64,
}

pub fn read(
    input: &mut dyn Read,
    allows_duplicates: bool,
    recorder: &mut Recorder,
    budget: Budget,
) -> Result<(), Fault> {
    let text = Text::new(input, budget, true)?.detect_utf16().whole()?;
    let (nodes, documents) = compose(&text, budget, &mut recorder.summary.fault)?;
    recorder.summary.documents = documents.len();
    let root = recorder.root(None, 1);
    let (ids, room) = (FxHashMap::default(), nodes.len() + MOST_REPEATS);
    let mut walk = Walk { nodes: &nodes, recorder, allows_duplicates, budget, room, ids };
    for node in documents.into_iter().map(|document| &nodes[document]) {
        match &node.content {
            Content::Null => walk.stops("a document is empty, which stops the engine", node.line),
            Content::Value(text, sort) => {
                let place = walk.recorder.item(root, 1);
                walk.recorder.value(place, text, *sort, node.line);
            }
            _ => walk.container(node, root, Identity::default())?,
        }
    }
    Ok(())
}

/// All nodes, and the top one of each document. `stop` is set to what would stop the engine.
fn compose<'a>(text: &'a str, budget: Budget, stop: &mut Option<Fault>) -> Result<(Vec<Node<'a>>, Vec<usize>), Fault> {
    let (mut nodes, mut documents, mut open) = (Vec::<Node>::new(), Vec::new(), Vec::<usize>::new());
    let (mut anchors, mut aliases) = (FxHashMap::default(), 0);
    for (step, event) in Parser::new_from_str(text).enumerate() {
        budget.check_at(step).map_err(|_| Fault::Timeout)?;
        let (event, span) = event.map_err(|error| {
            let cause = format!("{}, on line {}", error.info(), error.marker().line());
            // The engine's parser is laxer about indentation.
            if cause.contains("indent") || cause.contains("limit") {
                Fault::NotRead(cause)
            } else {
                Fault::malformed(cause)
            }
        })?;
        let line = span.start.line() as u64;
        let mut stops = |cause: String| _ = stop.get_or_insert(Fault::malformed(cause).on_line(line));
        let (id, is_collection) = (nodes.len(), matches!(event, Event::SequenceStart(..) | Event::MappingStart(..)));
        let mut add = |content, anchor, tag: Option<Cow<Tag>>| {
            if let Some(tag) = tag.filter(|tag| tag.handle == "!" && !tag.suffix.is_empty()) {
                stops(format!("the engine does not know the tag {}", quote(&format!("!{}", tag.suffix))));
            }
            nodes.push(Node { content, line });
            anchors.insert(anchor, id);
            id
        };
        let id = match event {
            Event::Scalar(text, style, anchor, tag) => {
                add(scalar(text, style, tag.as_deref(), span.is_empty()), anchor, tag)
            }
            Event::SequenceStart(anchor, tag) => add(Content::List(Vec::new()), anchor, tag),
            Event::MappingStart(anchor, tag) => add(Content::Map(Vec::new()), anchor, tag),
            Event::Alias(anchor) => {
                let id = anchors.get(&anchor).copied().filter(|id| !open.contains(id));
                let id = id.ok_or_else(|| Fault::malformed("an alias stands inside its own anchor").on_line(line))?;
                aliases += usize::from(matches!(nodes[id].content, Content::List(_) | Content::Map(_)));
                if aliases > MOST_ALIASES {
                    stops(format!("the engine takes no more than {MOST_ALIASES} aliases of lists and maps"));
                }
                id
            }
            Event::SequenceEnd | Event::MappingEnd => {
                open.pop();
                continue;
            }
            _ => continue,
        };
        match open.last().map(|&parent| &mut nodes[parent].content) {
            Some(Content::List(children) | Content::Map(children)) => children.push(id),
            _ => documents.push(id),
        }
        open.extend(is_collection.then_some(id));
        if open.len() > DEEPEST {
            return Err(Fault::too_deep(DEEPEST));
        }
    }
    Ok((nodes, documents))
}

fn scalar<'a>(text: Cow<'a, str>, style: ScalarStyle, tag: Option<&Tag>, is_absent: bool) -> Content<'a> {
    let sort = match tag.map(|tag| tag.suffix.as_str()) {
        Some("null") => return Content::Null,
        Some("bool") => Traits::BOOLEAN,
        Some("int" | "float") => Traits::NUMBER,
        Some(_) => Traits::empty(),
        None if style != ScalarStyle::Plain => Traits::empty(),
        None if is_absent || matches!(&*text, "" | "null") => return Content::Null,
        None if matches!(&*text, "true" | "false") => Traits::BOOLEAN,
        None if matches!(&*text, ".inf" | "-.inf" | ".nan") => Traits::NUMBER,
        // The engine's parser also takes some numbers that JSON does not, such as `1.` and `.5`.
        None if text.contains('.') && json::number(&text).is_none() && text.parse::<f64>().is_ok() => Traits::UNSURE,
        None if text.contains('E') => Traits::empty(),
        None => json::number(&text).unwrap_or_default(),
    };
    Content::Value(text, sort)
}

/// Hashes of the way to a container: as the engine names it, by its steps joined with `/`, and step by step.
#[derive(Clone, Copy, Default)]
struct Identity {
    joined: u64,
    stepwise: u64,
    depth: usize,
}

impl Identity {
    fn then(self, step: &str, is_key: bool) -> Self {
        let hash = |start: u64, mark: u8| {
            [mark]
                .iter()
                .chain(step.as_bytes())
                .fold(start, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
        };
        Self {
            joined: hash(self.joined, b'/'),
            stepwise: hash(self.stepwise, 0xFE + u8::from(is_key)),
            depth: self.depth + 1,
        }
    }
}

struct Walk<'a> {
    nodes: &'a [Node<'a>],
    recorder: &'a mut Recorder,
    allows_duplicates: bool,
    budget: Budget,
    /// The items that may still be visited.
    room: usize,
    ids: FxHashMap<u64, u64>,
}

impl<'a> Walk<'a> {
    fn stops(&mut self, cause: impl Into<String>, line: u64) {
        self.recorder.summary.fault.get_or_insert(Fault::malformed(cause).on_line(line));
    }

    fn spend(&mut self) -> Result<(), Fault> {
        let is_spent = || Fault::TooLarge(format!("its aliases expand to more than {MOST_REPEATS} items"));
        self.room = self.room.checked_sub(1).ok_or_else(is_spent)?;
        self.budget.check_at(self.room).map_err(|_| Fault::Timeout)
    }

    fn container(&mut self, node: &'a Node, open: Open, identity: Identity) -> Result<(), Fault> {
        if identity.depth > DEEPEST {
            return Err(Fault::too_deep(DEEPEST));
        } else if *self.ids.entry(identity.joined).or_insert(identity.stepwise) != identity.stepwise {
            // `slash-keys`, `merged-documents`
            return Err(Fault::NotRead(format!(
                "the engine makes one container of two, one of them on line {}",
                node.line
            )));
        }
        if let Content::List(items) = &node.content {
            for (number, &item) in (1..).zip(items) {
                let place = self.recorder.item(open, number);
                self.put(&self.nodes[item], place, || identity.then(&number.to_string(), false))?;
            }
        }
        for (key, value) in self.members(node)? {
            let place = self.recorder.member(open, key);
            self.put(value, place, || identity.then(key, true))?;
        }
        Ok(())
    }

    /// Those of a map. The engine merges nothing, so `<<` is a key like any other.
    fn members(&mut self, map: &'a Node) -> Result<Vec<(&'a str, &'a Node<'a>)>, Fault> {
        let Content::Map(children) = &map.content else { return Ok(Vec::new()) };
        let (mut taken, mut members) = (FxHashSet::default(), Vec::new());
        // Of two equal keys, the last counts.
        for pair in children.chunks_exact(2).rev() {
            self.spend()?;
            let (key, value) = (&self.nodes[pair[0]], &self.nodes[pair[1]]);
            match (&key.content, &value.content) {
                (Content::Value(text, sort), _) if !sort.intersects(Traits::NUMBER | Traits::BOOLEAN) => {
                    if taken.insert(text) {
                        members.push((&**text, value));
                    } else if !self.allows_duplicates {
                        let fault = format!("the key {} comes again", quote(text));
                        let mend = Some(("yaml.allow-duplicate-keys", "true".into()));
                        self.recorder.summary.fault.get_or_insert(Fault::Malformed(fault, mend).on_line(key.line));
                    }
                }
                (_, Content::Null) => {}
                _ => self.stops("a key is no string, which stops the engine; put it in quotes", key.line),
            }
        }
        members.reverse();
        Ok(members)
    }

    fn put(&mut self, node: &'a Node, place: Place, identity: impl FnOnce() -> Identity) -> Result<(), Fault> {
        match &node.content {
            Content::Null => self.recorder.null(place, node.line),
            Content::Value(text, sort) => {
                if sort.contains(Traits::WIDE) {
                    self.stops(
                        format!("the engine fails on the integer {}, which is beyond 32 bits", quote(text)),
                        node.line,
                    );
                }
                self.recorder.value(place, text, *sort, node.line);
            }
            content => {
                // A map's items are counted as they are gathered.
                if let Content::List(items) = content {
                    items.iter().try_for_each(|_| self.spend())?;
                }
                let open = self.recorder.container(place, "[]", node.line);
                self.container(node, open, identity())?;
            }
        }
        Ok(())
    }
}
