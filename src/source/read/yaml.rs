//! YAML. The engine's parser types scalars as JSON does, so `yes`, `~` and `0x1F` are strings.

use std::borrow::Cow;
use std::io::Read;

use compact_str::ToCompactString;
use rustc_hash::{FxHashMap, FxHashSet};
use saphyr_parser::{Event, Parser, ScalarStyle, ScanError, Span, Tag};

use super::json::spell_double;
use super::out::{Out, Told};
use super::text::{Invalid, Text};
use crate::base::budget::Budget;
use crate::base::limits::source::{TREE_DEPTH, WHOLE_TEXT, YAML_FLOW_ITEMS, YAML_REPEATS};
use crate::base::text::quote;
use crate::source::event::{Datatype, Name, Slot, Value};
use crate::source::fault::Fault;
use crate::source::traits::Traits;

/// The engine's own limit.
const MOST_ALIASES: usize = 50;
const UNKNOWN_TAG: &str = "the engine does not know the tag";

enum Content<'a> {
    Null,
    /// With no datatype where a tag leaves open what the engine makes of it.
    Value(Cow<'a, str>, Option<Datatype<'static>>),
    List(Vec<usize>),
    /// Keys and values in turn.
    Map(Vec<usize>),
}

struct Node<'a> {
    content: Content<'a>,
    line: u64,
}

pub fn read(input: &mut dyn Read, allows_duplicates: bool, out: &mut Out) -> Told {
    let text = Text::new(input, out.budget, Invalid::Fail)?.detect_utf16().whole(&WHOLE_TEXT)?;
    if text.contains(['\u{85}', '\u{2028}', '\u{2029}', '\u{feff}']) {
        out.approximates("a line break or a byte order mark of Unicode")?;
    }
    if memchr::memchr3_iter(b',', b'[', b'{', text.as_bytes()).count() > YAML_FLOW_ITEMS.most {
        return Err(Fault::TooLarge(&YAML_FLOW_ITEMS));
    }
    let mut stop = None;
    let (nodes, documents) = compose(&text, out.budget, &mut stop)?;
    // The engine never looks at the tag of a value that a later one replaces.
    if let Some(Fault::Malformed(cause, _)) = &mut stop {
        cause.is_certain &= !(allows_duplicates && cause.starts_with(UNKNOWN_TAG));
    }
    stop.map_or(Ok(()), |fault| out.stops(fault))?;
    out.notes.documents = documents.len();
    out.root("", None, 1)?;
    let (ids, room) = (FxHashMap::default(), nodes.len() + YAML_REPEATS.most);
    let mut walk = Walk { nodes: &nodes, out, allows_duplicates, room, ids, spelling: String::new() };
    for node in documents.into_iter().map(|document| &nodes[document]) {
        match &node.content {
            Content::Null => walk.stops("a document is empty, which stops the engine", node.line)?,
            Content::Value(..) => walk.put(node, Slot::Number(1), Identity::default())?,
            _ => walk.container(node, Identity::default())?,
        }
    }
    out.close()
}

/// All nodes, and the top one of each document. `stop` is set to what would stop the engine.
fn compose<'a>(text: &'a str, budget: Budget, stop: &mut Option<Fault>) -> Result<(Vec<Node<'a>>, Vec<usize>), Fault> {
    let (mut nodes, mut documents, mut open) = (Vec::<Node>::new(), Vec::new(), Vec::<usize>::new());
    let (mut anchors, mut aliases) = (FxHashMap::default(), 0);
    let mut lexis = Lexis::new(text);
    let unbroken_end = (!text.trim_end_matches(' ').ends_with(['\n', '\r'])).then(|| text.chars().count());
    if let Some(at) = text.find(is_unprintable) {
        let line = 1 + text[..at].matches('\n').count() as u64;
        *stop = Some(Fault::malformed("it has a control character").on_line(line));
    }
    for (step, event) in Parser::new_from_str(text).enumerate() {
        budget.check_at(step).map_err(|_| Fault::Timeout)?;
        let (event, span) = event.map_err(|error| unparsed(&error, text))?;
        let line = span.start.line() as u64;
        let mut stops = |cause: String| _ = stop.get_or_insert(Fault::malformed(cause).on_line(line));
        if let Some(cause) = lexis.obstacle(&event, span) {
            stops(cause);
        }
        let (id, is_collection) = (nodes.len(), matches!(event, Event::SequenceStart(..) | Event::MappingStart(..)));
        let mut add = |content, anchor, tag: Option<Cow<Tag>>| {
            if let Some(tag) = tag.filter(|tag| !fits(tag, &content)) {
                let mark = if tag.is_yaml_core_schema() { "!!" } else { "!" };
                stops(format!("{UNKNOWN_TAG} {} there", quote(&format!("{mark}{}", tag.suffix))));
            }
            nodes.push(Node { content, line });
            anchors.insert(anchor, id);
            id
        };
        let id = match event {
            Event::Scalar(mut text, style, anchor, tag) => {
                // Our parser gives a block the line break that the file's last line lacks.
                if matches!(style, ScalarStyle::Literal | ScalarStyle::Folded) && Some(span.end.index()) == unbroken_end
                {
                    text = text.strip_suffix('\n').unwrap_or(&text).to_owned().into();
                }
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
        if open.len() > TREE_DEPTH.most {
            return Err(Fault::TooLarge(&TREE_DEPTH));
        }
    }
    Ok((nodes, documents))
}

/// The engine's parser is laxer than ours about indentation, tabs, comments and more.
fn unparsed(error: &ScanError, text: &str) -> Fault {
    const SHARED: [&str; 8] = [
        "mapping values are not allowed",
        "block sequence entries are not allowed",
        "did not find expected key",
        "did not find expected ',' or",
        "found unexpected end of stream",
        "found unknown anchor",
        "found unknown escape",
        "unexpected character",
    ];
    let (info, line) = (error.info(), error.marker().line() as u64);
    if SHARED.iter().any(|shared| info.contains(shared)) && !text.contains(['\t', '\u{85}', '\u{2028}', '\u{2029}']) {
        Fault::malformed(info).on_line(line)
    } else if ["indent", "limit", "comment", "cannot start with '-'", "may not precede"]
        .iter()
        .any(|word| info.contains(word))
    {
        Fault::NotRead(format!("{info}, on line {line}"))
    } else {
        Fault::doubtful(info).on_line(line)
    }
}

/// Whether the engine can make anything of a node with this tag.
fn fits(tag: &Tag, content: &Content) -> bool {
    let names = match content {
        _ if !tag.is_yaml_core_schema() => return [&*tag.handle, &tag.suffix].concat() == "!" || tag.handle.is_empty(),
        Content::List(_) => "seq",
        Content::Map(_) => "map",
        _ => "null bool int float str",
    };
    names.split(' ').any(|name| name == tag.suffix)
}

fn is_unprintable(c: char) -> bool {
    (c.is_control() && !"\t\n\r\u{85}".contains(c)) || c == '\u{fffe}' || c == '\u{ffff}'
}

/// Finds what YAML allows and the engine's parser does not.
struct Lexis<'a> {
    /// The text from the start of the last event on, and the characters before that.
    rest: &'a str,
    passed: usize,
    /// How many of the open collections stand between brackets.
    flow_depth: usize,
}

impl<'a> Lexis<'a> {
    fn new(text: &'a str) -> Self {
        Self { rest: text, passed: 0, flow_depth: 0 }
    }

    fn obstacle(&mut self, event: &Event, span: Span) -> Option<String> {
        let (mut characters, count) = (self.rest.chars(), span.start.index().saturating_sub(self.passed));
        if count > 0 {
            characters.nth(count - 1);
        }
        (self.rest, self.passed) = (characters.as_str(), self.passed + count);
        let needs_quotes = |text: &str| text.trim_start_matches('?').contains('?') || text.starts_with([':', '|', '>']);
        match event {
            Event::SequenceStart(..) | Event::MappingStart(..) => {
                let is_bracket = matches!(self.rest.chars().take(span.len()).last(), Some('[' | '{'));
                self.flow_depth += usize::from(self.flow_depth > 0 || is_bracket);
            }
            Event::SequenceEnd | Event::MappingEnd => self.flow_depth = self.flow_depth.saturating_sub(1),
            Event::Scalar(text, ScalarStyle::Plain, ..) if self.flow_depth > 0 && needs_quotes(text) => {
                return Some(format!("between brackets the engine takes {} only in quotes", quote(text)));
            }
            _ => {}
        }
        let (Event::Scalar(_, _, 1.., _) | Event::SequenceStart(1.., _) | Event::MappingStart(1.., _)) = event else {
            return None;
        };
        let anchor = self.rest.strip_prefix('&')?.split(|c: char| c.is_whitespace() || ",[]{}".contains(c)).next();
        let anchor = anchor.filter(|name| name.contains(['/', '.', '*']))?;
        Some(format!("the engine takes no `/`, `.` or `*` in the anchor {}", quote(anchor)))
    }
}

fn scalar<'a>(text: Cow<'a, str>, style: ScalarStyle, tag: Option<&Tag>, is_absent: bool) -> Content<'a> {
    let text = if is_absent && style == ScalarStyle::Plain { "".into() } else { text };
    let datatype = match (tag.map(|tag| tag.suffix.as_str()), resolved(&text)) {
        (None, _) if style != ScalarStyle::Plain => Datatype::String,
        (Some("null"), _) | (None, None) => return Content::Null,
        (Some("str"), _) | (Some("" | "!"), Some(Datatype::String)) => Datatype::String,
        (Some("float"), Some(Datatype::Int | Datatype::Double)) => Datatype::Double,
        (None, Some(datatype)) | (Some("int"), Some(datatype @ Datatype::Int)) => datatype,
        (Some("bool"), Some(datatype @ Datatype::Boolean)) => datatype,
        _ => return Content::Value(text, None),
    };
    Content::Value(text, Some(datatype))
}

/// What a scalar with no quotes and no tag is. `None` is null.
fn resolved(text: &str) -> Option<Datatype<'static>> {
    let are_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (mantissa, exponent) = unsigned.split_once('e').unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let is_number = [whole, fraction, exponent].into_iter().all(are_digits)
        && !exponent.is_empty()
        && if whole.is_empty() || whole == "0" { !fraction.is_empty() } else { !whole.starts_with('0') };
    Some(match text {
        "" | "null" => return None,
        "true" | "false" => Datatype::Boolean,
        ".inf" | "-.inf" | ".nan" => Datatype::Double,
        _ if unsigned == "0" || (is_number && whole == unsigned) => Datatype::Int,
        _ if is_number => Datatype::Double,
        _ => Datatype::String,
    })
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

struct Walk<'a, 'o> {
    nodes: &'a [Node<'a>],
    out: &'a mut Out<'o>,
    allows_duplicates: bool,
    /// The items that may still be visited.
    room: usize,
    ids: FxHashMap<u64, u64>,
    /// Room for that of a number.
    spelling: String,
}

impl<'a> Walk<'a, '_> {
    fn stops(&mut self, cause: impl Into<String>, line: u64) -> Told {
        self.out.stops(Fault::malformed(cause).on_line(line))
    }

    fn container(&mut self, node: &'a Node, identity: Identity) -> Told {
        if identity.depth > TREE_DEPTH.most {
            return Err(Fault::TooLarge(&TREE_DEPTH));
        } else if !self.out.is_exact()
            && *self.ids.entry(identity.joined).or_insert(identity.stepwise) != identity.stepwise
        {
            // `slash-keys`, `merged-documents`
            return Err(Fault::NotRead(format!(
                "the engine makes one container of two, one of them on line {}",
                node.line
            )));
        }
        if let Content::List(items) = &node.content {
            for (number, &item) in (1..).zip(items) {
                self.put(&self.nodes[item], Slot::Number(number), identity)?;
            }
        }
        for (key, value) in self.members(node)? {
            self.put(value, Slot::Key(Name::plain(key)), identity)?;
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
                (Content::Value(text, Some(Datatype::String)), _) => {
                    if taken.insert(text) {
                        members.push((&**text, value));
                    } else if !self.allows_duplicates {
                        let cause = format!("the key {} comes again", quote(text));
                        self.out
                            .stops(Fault::mended_by(cause, "yaml.allow-duplicate-keys", "true").on_line(key.line))?;
                    }
                }
                (Content::Value(_, None), _) | (_, Content::Null) => {
                    self.out.approximates("a key that is no string")?
                }
                _ => self.stops("a key is no string, which stops the engine; put it in quotes", key.line)?,
            }
        }
        members.reverse();
        Ok(members)
    }

    fn spend(&mut self) -> Told {
        self.room = self.room.checked_sub(1).ok_or(Fault::TooLarge(&YAML_REPEATS))?;
        self.out.check_time(self.room)
    }

    /// `owner` is that of the container that has the slot.
    fn put(&mut self, node: &'a Node, slot: Slot, owner: Identity) -> Told {
        if let Slot::Number(_) = slot {
            self.spend()?;
        }
        let identity = match (&node.content, slot) {
            (Content::Null, _) => return self.out.null(slot, node.line),
            (Content::Value(text, datatype), _) => return self.value(slot, text, *datatype, node.line),
            (_, Slot::Number(number)) => {
                self.out.child(slot, None, format_args!("/{number}"), node.line)?;
                owner.then(&number.to_compact_string(), false)
            }
            (_, Slot::Key(key)) => {
                self.out.child(slot, None, format_args!("/{}", key.text), node.line)?;
                owner.then(key.text, true)
            }
        };
        self.container(node, identity)?;
        self.out.close()
    }

    fn value(&mut self, slot: Slot, text: &str, datatype: Option<Datatype>, line: u64) -> Told {
        let value = match datatype {
            Some(Datatype::Int) if text.parse::<i32>().is_err() => {
                self.stops(format!("the engine fails on the integer {}, which is beyond 32 bits", quote(text)), line)?;
                Value { traits: Traits::WIDE, ..Value::new(text, Datatype::Int) }
            }
            Some(Datatype::Int) if text == "-0" => Value::new("0", Datatype::Int),
            Some(Datatype::Double) if self.out.is_exact() => {
                let word =
                    [(".inf", "inf"), ("-.inf", "-inf"), (".nan", "nan")].into_iter().find(|(own, _)| *own == text);
                Value::new(spell_double(word.map_or(text, |(_, word)| word), &mut self.spelling), Datatype::Double)
            }
            Some(datatype) => Value::new(text, datatype),
            None => self
                .out
                .approximates("a value that its tag does not fit")
                .map(|()| Value { traits: Traits::UNSURE, ..Value::string(text) })?,
        };
        self.out.value(slot, value, line)
    }
}
