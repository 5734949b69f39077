//! A source's shape as an indented tree, as JSON and as Graphviz DOT.

use std::fmt::Write;

use serde_json::{Value, json};

use super::fold;
use super::look::Reading;
use super::spelling::{Speller, option_value};
use super::tree::{Distinct, Edge, Node, Values};
use crate::base::limits::draft::DRAWN_PATHS;
use crate::base::text::{dot_string, printable, quote, quote_some};
use crate::base::vocabulary::{FX, RDF, RDFS_MEMBER};

const MOST_DRAWN: usize = DRAWN_PATHS.most;
const MOST_UNDER_ONE: usize = 40;
/// A longer key pushes its own line's columns, and no others.
const WIDEST_COLUMN: usize = 48;

/// A step, its frequency, its kind, its distinct values, and an example.
type Row = [String; 5];

pub struct Drawing<'a> {
    pub reading: &'a Reading,
    pub speller: Speller<'a>,
}

impl Drawing<'_> {
    pub fn tree(&self) -> String {
        let (reading, top) = (self.reading, self.small());
        let mut rows = vec![alone(self.step(&top, &top))];
        self.rows(&top, "", &mut rows);
        let options = reading.options.iter().filter(|option| option.key != "location");
        let options: Vec<_> =
            options.map(|it| [format!("  {}", it.key), option_value(&it.key, &it.value), it.reason.into()]).collect();
        let mut notes = self.notes(&top);
        if self.reading.size() > MOST_DRAWN {
            notes.push(format!("{MOST_DRAWN} paths at most are drawn here; `--format json` has the others."));
        }
        let heading = vec![format!("{}, read as {}", reading.location, reading.format.title)];
        let sections = [[heading, columns(&options)].concat(), columns(&rows), notes];
        let sections = sections.iter().filter(|lines| !lines.is_empty());
        let text = |lines: &Vec<String>| lines.iter().map(|line| printable(line) + "\n").collect::<String>();
        sections.map(text).collect::<Vec<_>>().join("\n")
    }

    fn small(&self) -> Node {
        let is_small = self.reading.size() <= MOST_DRAWN;
        fold::cut(&self.reading.top, MOST_DRAWN, if is_small { MOST_DRAWN } else { MOST_UNDER_ONE })
    }

    fn rows(&self, parent: &Node, rails: &str, rows: &mut Vec<Row>) {
        for (index, node) in parent.children.iter().enumerate() {
            let is_last = index + 1 == parent.children.len() && parent.left_out == 0;
            let step = format!("{rails}{} {}", if is_last { "└─" } else { "├─" }, self.step(parent, node));
            let mut remark = node.values.as_ref().map(example).unwrap_or_default();
            if let Some(label) = &node.label {
                remark = format!("{remark} under {}", quote(label));
            }
            if node.children.is_empty() && node.left_out > 0 {
                remark = format!("… {} more inside", node.left_out);
            }
            rows.push([step, frequency(parent, node), self.kind(node), distinct(node), remark]);
            self.rows(node, &format!("{rails}{}", if is_last { "   " } else { "│  " }), rows);
        }
        if parent.left_out > 0 && !parent.children.is_empty() {
            rows.push(alone(format!("{rails}└─ … {} more", parent.left_out)));
        }
    }

    fn notes(&self, top: &Node) -> Vec<String> {
        let mut notes = self.reading.notes.clone();
        if self.reading.sheets.len() > 1 {
            let sheets = quote_some(self.reading.sheets.iter());
            notes.push(format!("The sheets {sheets} are drawn as one. `GRAPH ?sheet` keeps them apart."));
        }
        if top.any(&|node| node.step == Edge::AnyKey) {
            notes.push("`?key` stands for keys that are data, such as identifiers. They are folded into one.".into());
        }
        if self.speller.has_alternatives.get() {
            notes.push("Releases spell some keys in two ways. `a|b` finds either; `--engine` picks one.".into());
        }
        let prefixes = self.speller.prefixes().into_iter();
        let unusual = prefixes.filter(|(name, _)| !["fx", "xyz", "rdf", "rdfs"].contains(&name.as_str()));
        notes.extend(unusual.map(|(name, namespace)| format!("PREFIX {name}: <{namespace}>")));
        notes
    }

    /// What a query types to get from `parent` to the node.
    fn step(&self, parent: &Node, node: &Node) -> String {
        let speller = &self.speller;
        let spell =
            |name| speller.choices(name, parent).iter().map(|iri| speller.iri(iri)).collect::<Vec<_>>().join("|");
        let numbered = |namespace, name: &str| match self.reading.has_numbers() {
            true => speller.term(namespace, name),
            false => speller.iri(RDFS_MEMBER),
        };
        match &node.step {
            Edge::Top => {
                let root = [speller.term(FX, "root")].into_iter().chain(self.reading.top_type.iter().map(spell));
                format!("[] a {}", root.collect::<Vec<_>>().join(", "))
            }
            Edge::Key(name) => spell(name),
            Edge::AnyKey => "?key".into(),
            Edge::Column(number) => numbered(RDF, &format!("_{number}")),
            Edge::Element(name) => format!("{} [ a {} ]", numbered(FX, "anySlot"), spell(name)),
            Edge::Text if parent.is_only_text(node) => numbered(RDF, "_1"),
            Edge::Text | Edge::Item | Edge::Place => numbered(FX, "anySlot"),
        }
    }

    fn kind(&self, node: &Node) -> String {
        let Some(values) = &node.values else {
            let is_list = |child: &Node| child.step == Edge::Item;
            return match &node.step {
                Edge::Top => "root",
                Edge::Element(_) => "element",
                Edge::Item if self.reading.is_table() => "row",
                _ if node.children.is_empty() && node.left_out == 0 => "empty",
                _ if node.children.iter().all(is_list) && node.left_out == 0 => "list",
                _ if node.children.iter().any(is_list) || node.children.is_empty() => "container",
                _ => "object",
            }
            .into();
        };
        values.kind()
    }

    pub fn json(&self) -> String {
        let reading = self.reading;
        let options = reading.options.iter().map(|it| json!({"name": it.key, "value": it.value, "reason": it.reason}));
        let root = self.json_node(&reading.top, &reading.top);
        let prefixes: serde_json::Map<_, _> =
            self.speller.prefixes().into_iter().map(|(name, iri)| (name, iri.into())).collect();
        let shape = json!({
            "location": reading.location,
            "format": reading.format.name,
            "options": options.skip(1).collect::<Value>(),
            "sheets": reading.sheets,
            "prefixes": prefixes,
            "notes": reading.notes,
            "root": root,
        });
        format!("{shape:#}\n")
    }

    fn json_node(&self, parent: &Node, node: &Node) -> Value {
        let mut value = json!({
            "step": self.step(parent, node),
            "name": node.name(),
            "kind": self.kind(node),
            "count": node.count,
            "present": node.holders,
            "of": parent.count,
        });
        match &node.values {
            Some(values) => {
                value["cast"] = json!(values.cast.map(|name| format!("xsd:{name}")));
                (value["empty"], value["examples"]) = (values.empty.into(), json!(values.examples));
                let Distinct { count, is_exact, is_key } = values.distinct;
                (value["distinct"], value["distinct_is_exact"]) = (count.into(), is_exact.into());
                value["key"] = is_key.into();
            }
            None => {
                value["left_out"] = node.left_out.into();
                value["children"] = node.children.iter().map(|child| self.json_node(node, child)).collect();
            }
        }
        value
    }

    pub fn dot(&self) -> String {
        let (top, mut text) =
            (self.small(), "digraph shape {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n".to_owned());
        let label = |parts: &[String]| dot_string(&printable(parts.join(" ").trim_end()));
        let more =
            |node: &Node| if node.left_out > 0 { format!("… {} more inside", node.left_out) } else { String::new() };
        _ = writeln!(text, "  n0 [label={}];", label(&[self.step(&top, &top), more(&top)]));
        let (mut nodes, mut next) = (vec![&top], 0);
        while let Some(&parent) = nodes.get(next) {
            for node in &parent.children {
                let (id, style) = (nodes.len(), if node.is_value() { "shape=plaintext, " } else { "" });
                let remark = node.values.as_ref().map_or_else(|| more(node), example);
                _ = writeln!(text, "  n{id} [{style}label={}];", label(&[self.kind(node), remark, distinct(node)]));
                let step = [self.step(parent, node), format!("({})", frequency(parent, node))];
                _ = writeln!(text, "  n{next} -> n{id} [label={}];", label(&step));
                nodes.push(node);
            }
            next += 1;
        }
        text + "}\n"
    }
}

/// "2 of 3", or for what is repeated "7 in 2 of 3".
fn frequency(parent: &Node, node: &Node) -> String {
    match node.is_repeated() {
        true if parent.count == 1 || matches!(node.step, Edge::AnyKey) => node.count.to_string(),
        true => format!("{} in {} of {}", node.count, node.holders, parent.count),
        false => format!("{} of {}", node.holders, parent.count),
    }
}

/// "3 distinct, key". Of one value, or of texts that are not kept, there is nothing to say.
fn distinct(node: &Node) -> String {
    match node.values.as_ref().map(|values| values.distinct) {
        Some(Distinct { count, is_key: true, .. }) => format!("{count} distinct, key"),
        Some(Distinct { count: count @ 1.., is_exact, .. }) if node.count > 1 => {
            format!("{}{count} distinct", if is_exact { "" } else { "at least " })
        }
        _ => String::new(),
    }
}

fn alone(step: String) -> Row {
    [step, String::new(), String::new(), String::new(), String::new()]
}

fn example(values: &Values) -> String {
    let Some(example) = values.shown().next() else { return String::new() };
    if values.empty > 0 { format!("{example}, {} empty", values.empty) } else { example }
}

fn columns<const N: usize>(rows: &[[String; N]]) -> Vec<String> {
    let width = |column: usize| {
        let lengths = rows.iter().map(|row| row[column].chars().count());
        lengths.filter(|&length| length <= WIDEST_COLUMN).max().unwrap_or(0)
    };
    let widths: [usize; N] = std::array::from_fn(width);
    let line = |row: &[String; N]| {
        let cells = row.iter().zip(widths).filter(|(cell, width)| *width > 0 || !cell.is_empty());
        let cells: Vec<_> = cells.map(|(cell, width)| format!("{cell:width$}")).collect();
        cells.join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}
