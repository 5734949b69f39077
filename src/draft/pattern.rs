//! The pattern that reaches every value of a tree.
//!
//! What a record has once goes on its row. Of its lists, each is a branch of a UNION, so none multiplies another.

use super::group::{Group, Part};
use super::keys::identifier;
use super::look::Reading;
use super::spelling::{Speller, can_be_written};
use super::tree::{Edge, Name, Node};
use super::variables::{self, Variables, joined};
use crate::base::error::{Error, Result};
use crate::base::text::{printable, string_literal};
use crate::base::vocabulary::{FX, RDF, RDFS_MEMBER, XHTML};
use crate::engine::formats::CSV;
use crate::engine::{choose, keys};
use crate::source::summary::merge::grouped;

pub struct Pattern {
    pub group: Group,
    /// In the order of the file.
    pub fields: Vec<Field>,
    /// Each comes after the one that holds it.
    pub records: Vec<Record>,
    pub variables: Variables,
    /// How many paths it does not read.
    pub left_out: usize,
}

/// A variable that gives one of the file's values.
#[derive(Default)]
pub struct Field {
    pub name: String,
    pub variable: String,
    /// The variable that a mapping casts it to.
    pub typed: Option<String>,
    /// `None` for the number of a record or the name of a sheet.
    pub origin: Option<Origin>,
    /// Whether its record can have several.
    pub is_listed: bool,
    /// Whether `ENCODE_FOR_URI` can leave something in it that no IRI may have.
    pub has_controls: bool,
    pub record: Option<usize>,
    pub cast: Option<&'static str>,
    /// How to work it out, if no triple binds it.
    pub expression: Option<String>,
}

/// Where in the tree a field is from, in whichever pattern.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Origin {
    pub node: usize,
    /// Its place in a tuple, or else 0.
    pub column: u64,
    /// Whether it is the folded key that leads to the node.
    pub is_key: bool,
}

/// A container that is one of many.
pub struct Record {
    pub name: String,
    /// One that differs from record to record within a parent.
    pub variable: String,
    /// The variable of its resource in a mapping.
    pub subject: Option<String>,
    /// The id of its node, and how many of them the pattern is to give.
    pub node: usize,
    pub count: u64,
    pub parent: Option<usize>,
    pub identity: Identity,
}

/// What tells a record from the others.
pub enum Identity {
    /// A field whose values all differ.
    Field(usize),
    /// An expression for its place in its parent.
    Number(String),
    /// An expression for its key in its parent.
    Key(String),
    Nothing,
}

struct Writer<'a> {
    speller: &'a Speller<'a>,
    reading: &'a Reading,
    is_mapping: bool,
    pattern: Pattern,
    /// An expression for how many rows at the top of a table are no records.
    rows_above: Option<String>,
    /// The filter that says so, where it asks for the sheet and so stands outside GRAPH.
    outer_filter: Option<String>,
}

/// A container whose slots are being written.
#[derive(Clone, Copy)]
struct Owner<'a> {
    node: &'a Node,
    term: &'a str,
    name: &'a str,
    /// The name of the container above.
    outer: &'a str,
    record: Option<usize>,
}

impl Pattern {
    /// `top` is [`Reading::drafted`], or a part of that. `is_mapping` gives each record an identity.
    pub fn of(
        reading: &Reading,
        top: &Node,
        speller: &Speller,
        variables: Variables,
        is_mapping: bool,
    ) -> Result<Self> {
        if reading.has_xml_path() {
            let why = "the engine's graph under `xml.path` is too irregular to draft for; leave the option out";
            return Err(Error::BadSource(why.into()));
        }
        if !top.has_values() {
            let part = if reading.cut_paths > 0 { " in the part that `--at` and `--depth` leave" } else { "" };
            return Err(Error::BadSource(format!(
                "{} holds no value for a query to read{part}",
                printable(&reading.location)
            )));
        }
        let (group, fields, records) = Default::default();
        let pattern = Pattern { group, fields, records, variables, left_out: top.all_left_out() - reading.cut_paths };
        let rows_above = reading.margins.above.iter().map(|(_, rows)| *rows).max().filter(|&rows| rows > 0);
        let rows_above = rows_above.map(|rows| rows.to_string());
        let mut writer = Writer { speller, reading, is_mapping, pattern, rows_above, outer_filter: None };
        let group = if reading.sheets.len() > 1 { writer.sheets(top) } else { writer.root(top, None) };
        Ok(Pattern { group, ..writer.pattern })
    }
}

impl Writer<'_> {
    fn root(&mut self, node: &Node, record: Option<usize>) -> Group {
        let (mut term, mut group) = ("[]".to_owned(), Group::default());
        // A slice of a CSV file does not hang from the root in every release.
        if !self.reading.format.is(&CSV) {
            term = format!("?{}", self.pattern.variables.take("root", ""));
            group.triples.push((term.clone(), format!("a {}", self.speller.term(FX, "root"))));
        }
        self.slots(Owner { node, term: &term, name: &self.reading.item_name(), outer: "", record }, &mut group);
        group
    }

    /// Outside their graphs, all sheets share their rows. A graph is named by the file's place and then the sheet.
    fn sheets(&mut self, top: &Node) -> Group {
        let sheet = self.pattern.variables.name("sheet", "");
        let variable = self.pattern.variables.scoped(&sheet);
        let extension = choose::extension(&self.reading.location).filter(|end| end.chars().all(char::is_alphanumeric));
        let file = extension.map_or("^.*#".into(), |extension| format!("^.*[.]{extension}#?"));
        let name = format!("REPLACE(STR(?{variable}), {}, \"\")", string_literal(&file));
        self.worked_out("sheetName", Some(0), &name, None);
        let keyword = format!("GRAPH ?{variable}");
        let above = &self.reading.margins.above;
        let usual = above.last().map_or(0, |(_, rows)| *rows);
        let mut by_sheet = usual.to_string();
        for (rows, sheets) in
            grouped(above.iter().filter(|(_, rows)| *rows != usual).map(|(sheet, rows)| (*rows, sheet)))
        {
            let spellings =
                |sheet: &&String| [false, true].map(|is_later| string_literal(&keys::spell(sheet, 1, || is_later)));
            let mut sheets: Vec<_> = sheets.iter().flat_map(spellings).collect();
            sheets.dedup();
            by_sheet = format!("IF({name} IN ({}), {rows}, {by_sheet})", sheets.join(", "));
            self.rows_above = Some(by_sheet.clone());
        }
        let identity = Identity::Key(name);
        self.pattern.records.push(Record {
            name: sheet,
            variable,
            subject: None,
            node: top.id,
            count: 0,
            parent: None,
            identity,
        });
        let mut group = Group::of(Part::Under(keyword, self.root(top, Some(0))));
        group.filters.extend(self.outer_filter.take());
        group
    }

    /// The lists under `place` share one slot, so that each row has the items of one place.
    fn side_by_side(&mut self, owner: Owner, place: &Node, group: &mut Group) {
        let name = self.pattern.variables.name("row", owner.name);
        let node = place.children.iter().flat_map(|list| &list.children).next().map_or(0, |items| items.id);
        let (slot, record) = (self.slot(&name), Some(self.pattern.records.len()));
        let identity = if place.any(&|node| node.step == Edge::AnyKey) {
            let key = format!("STRAFTER(STR({slot}), STR({}))", self.speller.key_namespace());
            self.worked_out(&joined(&name, "key"), record, &key, Some(node));
            Identity::Key(key)
        } else {
            let number = format!("{}({slot})", self.speller.term(FX, "cardinal"));
            if !self.is_mapping {
                self.worked_out(&joined(&name, "number"), record, &number, None);
            }
            Identity::Number(number)
        };
        let (variable, count, parent) = (slot[1..].into(), place.count, owner.record);
        self.pattern.records.push(Record { name, variable, subject: None, node, count, parent, identity });
        for list in &place.children {
            let (Edge::Key(key), [items]) = (&list.step, &list.children[..]) else { continue };
            let name = self.own_name(&name_of(owner, list), owner);
            let variable = self.field(name, record, items, false);
            let triple = (owner.term.into(), format!("{} [ {slot} ?{variable} ]", self.spell(key, owner.node)));
            if items.count == place.count {
                group.triples.push(triple);
            } else {
                group.parts.push(Part::optional(Group { triples: vec![triple], ..Group::default() }));
            }
        }
    }

    fn slots(&mut self, owner: Owner, group: &mut Group) {
        let children = owner.node.children.iter().filter(|child| owner.node.leads_to_values(child));
        let (lists, singles): (Vec<_>, Vec<_>) = children.partition(|child| child.fans_out());
        // A name goes to the value that is nearest the top, and this container's triples stay together.
        let (values, containers): (Vec<_>, Vec<_>) = singles.into_iter().partition(|child| child.is_flat());
        let only_list = if let [only] = lists[..] { Some(only) } else { None };
        for child in values.into_iter().chain(containers).chain(only_list) {
            if is_passage(owner.node) || is_certain(owner.node, child) {
                self.child(owner, child, group);
            } else {
                let inner = self.apart(owner, child);
                group.parts.push(Part::optional(inner));
            }
        }
        if lists.len() > 1 {
            let union = Part::Union(lists.iter().map(|list| self.apart(owner, list)).collect());
            let is_required = is_passage(owner.node) || lists.iter().any(|list| is_certain(owner.node, list));
            group.parts.push(if is_required { union } else { Part::optional(Group::of(union)) });
        }
    }

    fn apart(&mut self, owner: Owner, child: &Node) -> Group {
        let mut group = Group::default();
        self.child(owner, child, &mut group);
        group
    }

    fn child(&mut self, owner: Owner, node: &Node, group: &mut Group) {
        if node.step == Edge::Place {
            return self.side_by_side(owner, node, group);
        }
        let name = name_of(owner, node);
        if self.fits_brackets(owner.node, node) {
            let phrase = self.phrase(owner, node, false);
            return group.triples.push((owner.term.into(), phrase));
        }
        let own = self.own_name(&container_name(node, &name), owner);
        let variables = &self.pattern.variables;
        let variable = if node.is_value() { variables.of_value(&own) } else { variables.scoped(&own) };
        let term = format!("?{variable}");
        let is_record = node.is_repeated() && !node.is_value();
        let record = if is_record { Some(self.pattern.records.len()) } else { owner.record };
        let (verb, identity) = self.verb_and_identity(owner, node, &name, record, group);
        group.triples.push((owner.term.into(), format!("{verb} {term}")));
        if owner.node.shares_step(node) && !matches!(node.step, Edge::Element(_)) {
            group.filters.push(format!("{}isLiteral({term})", if node.is_value() { "" } else { "!" }));
        }
        if node.is_value() {
            self.field(own, record, node, node.is_repeated());
            return;
        }
        if let Edge::Element(element) = &node.step {
            let kind = self.name(element, owner.node, node, &joined(&name, "type"), group);
            group.triples.push((term.clone(), format!("a {kind}")));
        }
        if is_record {
            let (count, parent) = (if node.is_way { 0 } else { node.count }, owner.record);
            self.pattern.records.push(Record {
                name: own,
                variable,
                subject: None,
                node: node.id,
                count,
                parent,
                identity,
            });
        }
        let known = self.pattern.fields.len();
        self.slots(Owner { node, term: &term, name: &name, outer: owner.name, record }, group);
        if is_record && let Some((record, key)) = record.zip(identifier(node)) {
            let is_key = |field: &Field| field.origin.is_some_and(|origin| origin.node == key.id);
            let found = self.pattern.fields[known..].iter().position(is_key);
            self.pattern.records[record].identity = found.map_or(Identity::Nothing, |at| Identity::Field(known + at));
        }
        if !self.reading.is_table() || is_passage(node) || node.children.iter().any(|column| is_certain(node, column)) {
            return;
        }
        if self.reading.margins.has_blank_rows {
            let tests: Vec<_> =
                self.pattern.fields[known..].iter().map(|it| format!("BOUND(?{})", it.variable)).collect();
            group.filters.push(tests.join(" || "));
        } else if node.children.iter().any(|column| matches!(column.step, Edge::Column(_))) {
            // Nothing else tells a row from a cell, which is in a numbered slot too.
            group.filters.push(format!("!isLiteral({term})"));
        }
    }

    /// A slot is asked for by a variable where its number or key is wanted.
    fn verb_and_identity(
        &mut self,
        owner: Owner,
        node: &Node,
        name: &str,
        record: Option<usize>,
        group: &mut Group,
    ) -> (String, Identity) {
        let under_titles = self.rows_above.is_some() && node.step == Edge::Item;
        let expression = match &node.step {
            Edge::Key(key) => {
                return (self.name(key, owner.node, node, &joined(name, "key"), group), Identity::Nothing);
            }
            Edge::AnyKey => {
                let (slot, start) = (self.slot(name), self.speller.key_namespace());
                group.filters.push(format!("STRSTARTS(STR({slot}), STR({start}))"));
                let keys = owner.node.all_children().flat_map(|child| match &child.step {
                    Edge::Key(key) => self.speller.choices(key, owner.node),
                    _ => Vec::new(),
                });
                let keys: Vec<_> = keys.map(|iri| self.speller.iri(&iri)).collect();
                group.filters.extend((!keys.is_empty()).then(|| format!("{slot} NOT IN ({})", keys.join(", "))));
                let key = format!("STRAFTER(STR({slot}), STR({start}))");
                self.worked_out(&joined(name, "key"), record, &key, Some(node.id));
                return (slot, Identity::Key(key));
            }
            _ if self.reading.has_numbers() && (under_titles || self.needs_number(node)) => {
                let slot = self.slot(name);
                (format!("{}({slot})", self.speller.term(FX, "cardinal")), slot)
            }
            _ => return (self.numbered(owner.node, node), Identity::Nothing),
        };
        let (number, slot) = expression;
        let is_alone = |child: &Node| child.step == Edge::Item;
        if node.step == Edge::Item && (owner.node.step == Edge::Top || !owner.node.all_children().all(is_alone)) {
            group.filters.push(format!("{}({slot})", self.speller.term(FX, "isContainerMembershipProperty")));
        }
        match &self.rows_above {
            Some(rows) if rows.starts_with("IF") => self.outer_filter = Some(format!("{number} > {rows}")),
            Some(rows) => group.filters.push(format!("{number} > {rows}")),
            None => {}
        }
        if !self.is_mapping && self.needs_number(node) {
            self.worked_out(&joined(name, "number"), record, &number, None);
        }
        (slot, Identity::Number(number))
    }

    /// Whether it is a record that nothing but its place tells from the others.
    fn needs_number(&self, node: &Node) -> bool {
        let has_own_value = |child: &Node| !child.fans_out() && node.leads_to_values(child);
        let is_tuple =
            !self.reading.is_table() && node.children.iter().any(|child| matches!(child.step, Edge::Column(_)));
        let is_told_apart = match self.is_mapping {
            true => identifier(node).is_some(),
            false => node.is_way || (node.children.iter().any(has_own_value) && !is_cell(node) && !is_tuple),
        };
        node.is_repeated() && !node.is_value() && !is_told_apart
    }

    fn numbered(&self, parent: &Node, node: &Node) -> String {
        match node.step {
            _ if !self.reading.has_numbers() => self.speller.iri(RDFS_MEMBER),
            Edge::Column(number) => self.speller.term(RDF, &format!("_{number}")),
            Edge::Text if parent.is_only_text(node) => self.speller.term(RDF, "_1"),
            _ => self.speller.term(FX, "anySlot"),
        }
    }

    /// A key, or the type of an element. One that a query cannot spell is a variable with a filter.
    fn name(&mut self, name: &Name, parent: &Node, node: &Node, variable: &str, group: &mut Group) -> String {
        if self.can_spell(name, parent, node) {
            return self.spell(name, parent);
        }
        let variable = format!("?{}", self.pattern.variables.take(variable, ""));
        let iris: Vec<_> = self.speller.choices(name, parent).iter().map(|iri| string_literal(iri)).collect();
        group.filters.push(format!("STR({variable}) IN ({})", iris.join(", ")));
        variable
    }

    /// A key can be given in several ways, as a path. A type cannot.
    fn can_spell(&self, name: &Name, parent: &Node, node: &Node) -> bool {
        can_be_written(&name.iri)
            && (matches!(node.step, Edge::Key(_)) || self.speller.choices(name, parent).len() == 1)
    }

    fn spell(&self, name: &Name, parent: &Node) -> String {
        self.speller.choices(name, parent).iter().map(|iri| self.speller.iri(iri)).collect::<Vec<_>>().join("|")
    }

    /// Whether it is a value or a short way to one, which can be said in a phrase with no variable between.
    fn fits_brackets(&self, parent: &Node, node: &Node) -> bool {
        let is_plain = match &node.step {
            Edge::Key(key) => self.can_spell(key, parent, node) && !parent.shares_step(node),
            Edge::Element(name) => self.can_spell(name, parent, node),
            Edge::AnyKey | Edge::Place => false,
            _ => !parent.shares_step(node),
        };
        let mut children = node.children.iter().filter(|child| node.leads_to_values(child));
        let is_short = match (children.next(), children.next()) {
            (None, _) => true,
            (Some(only), None) => {
                let is_record = node.is_repeated() && (only.fans_out() || !only.is_text() || is_cell(node));
                !is_record && (is_passage(node) || is_certain(node, only)) && self.fits_brackets(node, only)
            }
            _ => false,
        };
        is_plain && is_short
    }

    /// The verb and the object that lead to a node that [`Self::fits_brackets`]. `is_listed` if a step above repeats.
    fn phrase(&mut self, owner: Owner, node: &Node, is_listed: bool) -> String {
        let (name, is_listed) = (name_of(owner, node), is_listed || node.is_repeated());
        let verb = match &node.step {
            Edge::Key(key) => self.spell(key, owner.node),
            _ => self.numbered(owner.node, node),
        };
        let Some(only) = node.children.iter().find(|child| node.leads_to_values(child)) else {
            let name = self.own_name(&name, owner);
            return format!("{verb} ?{}", self.field(name, owner.record, node, is_listed));
        };
        let kind = match &node.step {
            Edge::Element(element) => format!("a {} ; ", self.spell(element, owner.node)),
            _ => String::new(),
        };
        format!(
            "{verb} [ {kind}{} ]",
            self.phrase(Owner { node, name: &name, outer: owner.name, ..owner }, only, is_listed)
        )
    }

    fn own_name(&mut self, name: &str, owner: Owner) -> String {
        self.pattern.variables.name(name, if name == owner.name { owner.outer } else { owner.name })
    }

    fn slot(&mut self, name: &str) -> String {
        format!("?{}", self.pattern.variables.take(&joined(name, "slot"), ""))
    }

    /// It gives the variable.
    fn field(&mut self, name: String, record: Option<usize>, node: &Node, is_listed: bool) -> String {
        // Behind a filter on its key, `check` could not tell that the cast is safe.
        let is_filtered = matches!(&node.step, Edge::Key(key) if !can_be_written(&key.iri));
        let cast = if is_filtered { None } else { node.values.as_ref().and_then(|values| values.cast) };
        let column =
            if let (Edge::Column(number), false) = (&node.step, self.reading.is_table()) { *number } else { 0 };
        let variable = self.pattern.variables.of_value(&name);
        self.pattern.fields.push(Field {
            name,
            variable: variable.clone(),
            origin: Some(Origin { node: node.id, column, is_key: false }),
            is_listed,
            has_controls: node.values.as_ref().is_some_and(|values| values.census.has_controls),
            record,
            cast,
            ..Field::default()
        });
        variable
    }

    /// `keyed` is the node whose folded key it is.
    fn worked_out(&mut self, name: &str, record: Option<usize>, expression: &str, keyed: Option<usize>) {
        let name = self.pattern.variables.name(name, "");
        let (variable, expression) = (self.pattern.variables.of_value(&name), Some(expression.into()));
        let origin = keyed.map(|node| Origin { node, column: 0, is_key: true });
        self.pattern.fields.push(Field { name, variable, origin, record, expression, ..Field::default() });
    }
}

/// Whether it is only the way to some lists, or to the part that was asked for. Without those it deserves no row.
fn is_passage(node: &Node) -> bool {
    let mut children = node.children.iter().filter(|child| node.leads_to_values(child));
    // A path can lead to a value in one record and to a container in another.
    (node.is_way && node.children.len() == 1)
        || (!node.is_value() && (node.is_way || !node.is_repeated()) && children.all(Node::fans_out))
}

/// Whether the pattern for a child matches in each container.
fn is_certain(parent: &Node, child: &Node) -> bool {
    let mut inner = child.children.iter().filter(|inner| child.leads_to_values(inner));
    parent.always_has(child) && (!is_passage(child) || inner.any(|inner| is_certain(child, inner)))
}

/// A cell of an HTML table means nothing without its column.
pub fn is_cell(node: &Node) -> bool {
    matches!(&node.step, Edge::Element(name) if matches!(name.iri.strip_prefix(XHTML), Some("td" | "th")))
}

/// A number or a day in the header of a sheet, without what the engine adds to it.
fn as_typed(name: &str) -> &str {
    let bare = name.strip_suffix(".0").or(name.strip_suffix("T00:00:00Z"));
    bare.filter(|bare| !bare.contains(char::is_alphabetic)).unwrap_or(name)
}

/// A container leaves its name to a value in it that has the same.
fn container_name(node: &Node, name: &str) -> String {
    let is_namesake =
        |child: &Node| child.is_flat() && child.name().is_some_and(|it| variables::from_key(it, "") == name);
    match node.step {
        Edge::Element(_) if node.children.iter().any(Node::is_text) => joined(name, "element"),
        _ if node.children.iter().any(is_namesake) => joined(name, "record"),
        _ => name.into(),
    }
}

fn name_of(owner: Owner, node: &Node) -> String {
    let is_at_top = owner.node.step == Edge::Top;
    match &node.step {
        _ if node.is_text() => owner.name.into(),
        Edge::Key(name) | Edge::Element(name) => variables::from_key(as_typed(&name.text), "key"),
        Edge::Column(_) if let Some(label) = &node.label => variables::from_key(as_typed(label), "column"),
        Edge::Column(number) => format!("column{number}"),
        Edge::Item | Edge::AnyKey if !is_at_top => variables::singular(owner.name),
        _ => owner.name.into(),
    }
}
