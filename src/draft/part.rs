//! Cuts a tree down to the part that a user asks for: what lies at a path, down to a depth.

use percent_encoding::percent_decode_str;
use rustc_hash::FxHashSet;

use super::tree::{Edge, Node};
use crate::base::spelling::{did_you_mean, nearest};
use crate::base::text::quote;

const SEPARATORS: [char; 2] = ['/', '.'];
/// What people and `shape` write for the items of a list, and for keys that are folded.
const ANY_ITEM: [&str; 6] = ["[*]", "[]", "*", "fx:anySlot", "rdfs:member", "?key"];
const ELEMENT: &str = "fx:anySlot [ a ";
const MOST_NAMES_SHOWN: usize = 50;

/// The ids of the nodes at a path. `top_name` is that of the document element, with which a path may begin.
///
/// # Errors
/// What is there in place of the first name that is not.
pub fn find(top: &Node, top_name: Option<&str>, path: &str) -> Result<FxHashSet<usize>, String> {
    // That is how `shape` shows an element.
    let path = &if path.contains(ELEMENT) { path.replace(ELEMENT, "").replace(" ]", "") } else { path.into() };
    let whole = path.strip_prefix('$').filter(|rest| is_between_steps(rest)).unwrap_or(path);
    let mut search = Search { found: FxHashSet::default(), furthest: (whole, Vec::new()) };
    for rest in top_name.and_then(|name| after(whole, name)).into_iter().chain([whole]) {
        if search.found.is_empty() {
            search.follow(top, rest);
        }
    }
    if !search.found.is_empty() {
        return Ok(search.found);
    }
    let (rest, nodes) = search.furthest;
    let place = match whole[..whole.len() - rest.len()].trim_matches(SEPARATORS) {
        "" => "at its top".into(),
        reached => format!("under {}", quote(reached)),
    };
    let rest = rest.trim_start_matches(SEPARATORS);
    if rest.strip_prefix('[').is_some_and(|inside| inside.starts_with(|c: char| c.is_ascii_digit())) {
        return Err(format!("has all the items {place} at one path, so leave out the number"));
    }
    let wanted = rest.split(['/', '.', '[']).next().filter(|name| !name.is_empty()).unwrap_or(rest);
    let mut names = Vec::new();
    for node in nodes {
        names_in(node, &mut names);
    }
    let mut seen = FxHashSet::default();
    names.retain(|name| seen.insert(name.clone()));
    let mut shown: Vec<_> = names.iter().take(MOST_NAMES_SHOWN).map(|name| quote(name)).collect();
    shown.extend((names.len() > shown.len()).then(|| format!("and {} more", names.len() - shown.len())));
    let there = if names.is_empty() { "nor any other name".into() } else { format!("only {}", shown.join(", ")) };
    let meant = way_to(top, wanted).or_else(|| nearest(wanted, names.iter().map(String::as_str)).map(String::from));
    Err(format!("has no {} {place}, {there}{}", quote(wanted), did_you_mean(meant.as_deref())))
}

struct Search<'a> {
    found: FxHashSet<usize>,
    /// The least that was ever left of the path, and the nodes at which it was.
    furthest: (&'a str, Vec<&'a Node>),
}

impl<'a> Search<'a> {
    /// A name may hold a separator, so each is tried against all that is left. Each node is met at most once.
    fn follow(&mut self, node: &'a Node, rest: &'a str) {
        if rest.trim_start_matches(SEPARATORS).is_empty() {
            self.found.insert(node.id);
            return;
        }
        if rest.len() < self.furthest.0.len() {
            self.furthest = (rest, Vec::new());
        }
        if rest.len() == self.furthest.0.len() {
            self.furthest.1.push(node);
        }
        let any_item = ANY_ITEM.iter().find_map(|sign| after(rest, sign));
        let has_items = node.children.iter().any(|child| !child.is_level());
        let has_elements = node.children.iter().any(|child| matches!(child.step, Edge::Element(_)));
        // XML has no lists, so `book[*]` is `book`.
        if let Some(rest) = any_item.filter(|_| matches!(node.step, Edge::Element(_)) && rest.starts_with('[')) {
            return self.follow(node, rest);
        }
        let is_named_here = node.children.iter().any(|child| after_name(rest, child).is_some());
        for child in &node.children {
            let next = match after_name(rest, child) {
                None if is_named_here => None,
                None if !child.is_level() => any_item.or(Some(rest)),
                None if has_elements || !has_items => any_item,
                next => next,
            };
            if let Some(rest) = next {
                self.follow(child, rest);
            }
        }
    }
}

fn is_between_steps(rest: &str) -> bool {
    rest.is_empty() || rest.starts_with(['/', '.', '['])
}

/// What is left of a path that begins with this step.
fn after<'a>(path: &'a str, step: &str) -> Option<&'a str> {
    let starts = [path, path.strip_prefix(SEPARATORS).unwrap_or(path), path.trim_start_matches(SEPARATORS)];
    let is_whole = |rest: &&str| is_between_steps(rest) && !step.is_empty();
    starts.into_iter().find_map(|start| start.strip_prefix(step).filter(is_whole))
}

/// The same for the name of a node: as in the file, as `shape` spells it, as an attribute, or in brackets.
fn after_name<'a>(path: &'a str, node: &Node) -> Option<&'a str> {
    if let Edge::Column(number) = node.step {
        let names = [format!("rdf:_{number}"), number.to_string(), node.label.clone().unwrap_or_default()];
        return names.iter().find_map(|name| after(path, name));
    }
    if node.step == Edge::Text {
        return after(path, "text()").or_else(|| after(path, "rdf:_1"));
    }
    let name = node.name()?;
    let as_in_file = [name.to_owned(), format!("['{name}']"), format!("[\"{name}\"]")];
    as_in_file.iter().find_map(|name| after(path, name)).or_else(|| {
        let path = path.trim_start_matches(SEPARATORS);
        let ends = path.match_indices(['/', '.', '[']).map(|(end, _)| end).chain([path.len()]);
        // An escape takes three bytes for one, twice over, and there may be two spellings.
        let mut ends = ends.take_while(|&end| end <= 10 * name.len() + 100);
        ends.find(|&end| is_spelling(&path[..end], name, node.is_value())).map(|end| &path[end..])
    })
}

fn is_spelling(written: &str, name: &str, is_value: bool) -> bool {
    let first = written.split('|').next().unwrap_or(written);
    let bare = first.strip_prefix('@').filter(|_| is_value).unwrap_or(first);
    let local = bare.split_once(':').filter(|(prefix, _)| prefix.chars().all(char::is_alphanumeric));
    let decoded = |text: &str| percent_decode_str(text).decode_utf8_lossy().into_owned();
    let once = decoded(&local.map_or(bare, |(_, local)| local).replace('\\', ""));
    let is_one_step = !written.contains('|') || !written[first.len()..].contains(['/', '[']);
    is_one_step && (once == name || decoded(&once) == name)
}

/// The names that a path can go on with.
fn names_in(node: &Node, names: &mut Vec<String>) {
    for child in &node.children {
        if child.is_level() {
            names.extend(child.level_name());
        } else {
            names_in(child, names);
        }
    }
}

/// The shortest path to a name.
fn way_to(node: &Node, name: &str) -> Option<String> {
    let ways = node.children.iter().filter_map(|child| match child.name() {
        Some(own) if own == name => Some(own.into()),
        Some(own) => Some(format!("{own}/{}", way_to(child, name)?)),
        None => way_to(child, name),
    });
    ways.min_by_key(|way| way.matches('/').count())
}

/// Keeps the `targets` down to `depth` names below them, and the way to them. It gives how many paths it has cut.
pub fn keep(node: &mut Node, targets: &FxHashSet<usize>, depth: usize) -> usize {
    if targets.contains(&node.id) {
        return keep_levels(node, depth);
    }
    node.is_way = true;
    let cut = node.set_aside(|child| !child.any(&|inner| targets.contains(&inner.id)));
    cut + node.children.iter_mut().map(|child| keep(child, targets, depth)).sum::<usize>()
}

fn keep_levels(node: &mut Node, depth: usize) -> usize {
    let cut = node.set_aside(|child| depth == 0 && child.is_level());
    let below = node.children.iter_mut().map(|child| keep_levels(child, depth - usize::from(child.is_level())));
    cut + below.sum::<usize>()
}
