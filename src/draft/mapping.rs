//! The template of a mapping: each record is a resource, and each value a property of the nearest record.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::group::{Group, Part};
use super::pattern::{Field, Identity, Pattern, Record};
use super::query::bind;
use super::spelling::{EXAMPLE, Speller};
use super::variables::{capitalised, joined, singular};
use crate::base::vocabulary::XSD;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_');

/// That of one file.
pub struct Mapping {
    pub template: Group,
    /// They make its subjects and cast its values.
    pub binds: Vec<Part>,
    /// The subject of what is in no record.
    document: String,
}

impl Mapping {
    /// It notes in the pattern which variables the template has.
    pub fn of(pattern: &mut Pattern, location: &str, speller: &Speller) -> Self {
        let file = file_name(location);
        let mut binds = subjects(pattern, &file, speller);
        for field in &mut pattern.fields {
            let Some(datatype) = field.cast else { continue };
            let typed = pattern.variables.take(&joined(&field.name, datatype), "");
            binds.push(bind(&format!("{}(?{})", speller.term(XSD, datatype), field.variable), &typed));
            field.typed = Some(typed);
        }

        let example = |name: &str| speller.term(EXAMPLE, name);
        let mut mapping = Self { template: Group::default(), binds, document: format!("<{EXAMPLE}{file}>") };
        let has_document = pattern.fields.iter().any(|field| field.record.is_none());
        for owner in has_document.then_some(None).into_iter().chain((0..pattern.records.len()).map(Some)) {
            let mut said = vec![format!("a {}", example(&class(pattern, owner)))];
            for field in pattern.fields.iter().filter(|field| field.record == owner) {
                said.push(format!("{} ?{}", example(&field.name), field.typed.as_ref().unwrap_or(&field.variable)));
            }
            for (index, record) in pattern.records.iter().enumerate().filter(|(_, record)| record.parent == owner) {
                said.push(format!("{} {}", example(&record.name), mapping.subject(pattern, Some(index))));
            }
            let subject = mapping.subject(pattern, owner);
            mapping.template.triples.extend(said.into_iter().map(|phrase| (subject.clone(), phrase)));
        }
        mapping
    }

    /// That of a record, or else of the file.
    pub fn subject(&self, pattern: &Pattern, record: Option<usize>) -> String {
        let subject = record.and_then(|record| pattern.records[record].subject.as_ref());
        subject.map_or_else(|| self.document.clone(), |variable| format!("?{variable}"))
    }
}

/// The records that the file does not name are named after the file.
pub fn class(pattern: &Pattern, record: Option<usize>) -> String {
    capitalised(&match record.map_or("document", |record| &pattern.records[record].name) {
        "row" | "item" => singular(pattern.variables.scope()),
        name => name.strip_suffix("Record").unwrap_or(name).into(),
    })
}

/// The whole location, so that no other file has it. An IRI would lose a step of dots, and the one before it.
fn file_name(location: &str) -> String {
    let steps = location.split(['/', '\\']).filter(|step| !["", "."].contains(step));
    let steps =
        steps.map(|step| if step == ".." { "~".into() } else { utf8_percent_encode(step, ESCAPED).to_string() });
    steps.collect::<Vec<_>>().join("/")
}

/// Gives each record its subject. It is a fragment of the file's IRI, where a key such as `..` is plain text.
fn subjects(Pattern { records, fields, variables, .. }: &mut Pattern, file: &str, speller: &Speller) -> Vec<Part> {
    let mut binds = Vec::new();
    for index in 0..records.len() {
        let Record { name, variable, parent, identity, .. } = &records[index];
        let parent = parent.filter(|_| !matches!(identity, Identity::Field(_))).map(|parent| &records[parent]);
        let start = match parent.map(|parent| parent.subject.as_ref().filter(|&subject| *subject != parent.variable)) {
            Some(subject) => subject.map(|subject| format!("STR(?{subject}), \"/{name}/\"")),
            None => Some(format!("STR({}), \"{file}#{name}/\"", speller.term(EXAMPLE, ""))),
        };
        let end = match identity {
            Identity::Nothing => None,
            Identity::Number(number) => Some(format!("STR({number})")),
            Identity::Key(key) => Some(format!("ENCODE_FOR_URI({key})")),
            Identity::Field(field) => Some(key_text(&fields[*field], speller)),
        };
        // Without slot numbers, the engine's own node has to do.
        let subject = start.zip(end).map_or(variable.clone(), |(start, end)| {
            let subject = variables.take(&joined(name, "iri"), "");
            binds.push(bind(&format!("IRI(CONCAT({start}, {end}))"), &subject));
            subject
        });
        records[index].subject = Some(subject);
    }
    binds
}

fn key_text(Field { variable, cast, has_controls, .. }: &Field, speller: &Speller) -> String {
    match cast {
        // A sheet's 7 is `7.0`.
        Some("integer") => format!("STR({}(?{variable}))", speller.term(XSD, "integer")),
        _ if *has_controls => format!("SHA1(STR(?{variable}))"),
        _ => format!("ENCODE_FOR_URI(STR(?{variable}))"),
    }
}
