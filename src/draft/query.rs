//! A whole query around the pattern: a SELECT of every value, or a mapping.

use super::group::{Group, Part};
use super::pattern::{Field, Identity, Pattern};
use super::spelling::{EXAMPLE, Speller, option_value};
use super::variables::{capitalised, joined};
use crate::base::vocabulary::{FX, SCHEME, XSD};

const WIDTH: usize = 100;

pub fn option_triple(key: &str, value: &str, speller: &Speller) -> (String, String) {
    (speller.term(FX, "properties"), format!("{} {}", speller.term(FX, key), option_value(key, value)))
}

fn service(pattern: &mut Pattern, options: Vec<(String, String)>) -> Group {
    let mut group = std::mem::take(&mut pattern.group);
    group.triples.splice(..0, options);
    let mut outer = Group::of(Part::Under(format!("SERVICE <{SCHEME}>"), group));
    outer.parts.extend(worked_out(&pattern.fields));
    outer
}

/// The BINDs of the fields that no triple binds.
pub fn worked_out(fields: &[Field]) -> impl Iterator<Item = Part> {
    fields.iter().filter_map(|field| Some(bind(field.expression.as_ref()?, &field.variable)))
}

fn bind(expression: &str, variable: &str) -> Part {
    Part::Line(format!("BIND({expression} AS ?{variable})"))
}

pub fn select(mut pattern: Pattern, options: Vec<(String, String)>) -> Vec<String> {
    let mut lines = vec!["SELECT".to_owned()];
    for field in &pattern.fields {
        match lines.last_mut() {
            Some(line) if line.len() + field.variable.len() + 2 <= WIDTH => line.extend([" ?", &field.variable]),
            _ => lines.push(format!("  ?{}", field.variable)),
        }
    }
    [lines, service(&mut pattern, options).braced("WHERE ")].concat()
}

/// Each record is a resource, and each value a property of the nearest record.
pub fn construct(mut pattern: Pattern, options: Vec<(String, String)>, speller: &Speller) -> Vec<String> {
    let mut body = service(&mut pattern, options);
    let Pattern { fields, records, mut variables, .. } = pattern;
    let (example, cast) = (|name: &str| speller.term(EXAMPLE, name), |name: &str| speller.term(XSD, name));
    let mut subjects: Vec<String> = Vec::new();
    for record in &records {
        let name = &record.variable;
        let under_parent = if matches!(record.identity, Identity::Field(_)) { None } else { record.parent };
        let start = match under_parent {
            Some(parent) => format!("STR({}), \"/{name}/\"", subjects[parent]),
            None => format!("STR({}), \"{name}/\"", example("")),
        };
        let end = match &record.identity {
            // Without slot numbers, the engine's own node has to do.
            _ if under_parent.is_some_and(|parent| subjects[parent][1..] == records[parent].variable) => None,
            Identity::Nothing => None,
            Identity::Number(number) => Some(format!("STR({number})")),
            Identity::Key(key) => Some(format!("ENCODE_FOR_URI({key})")),
            // A sheet's 7 is `7.0`.
            Identity::Field(field) => Some(match &fields[*field] {
                Field { variable, cast: Some("integer"), .. } => format!("STR({}(?{variable}))", cast("integer")),
                Field { variable, .. } => format!("ENCODE_FOR_URI(STR(?{variable}))"),
            }),
        };
        let Some(end) = end else {
            subjects.push(format!("?{name}"));
            continue;
        };
        let subject = variables.take(&joined(name, "iri"), "");
        body.parts.push(bind(&format!("IRI(CONCAT({start}, {end}))"), &subject));
        subjects.push(format!("?{subject}"));
    }

    let mut template = Group::default();
    let has_document = fields.iter().any(|field| field.record.is_none());
    for owner in has_document.then_some(None).into_iter().chain((0..records.len()).map(Some)) {
        let subject = owner.map_or_else(|| example("document"), |record| subjects[record].clone());
        let mut say = |verb: String, object: &str| template.triples.push((subject.clone(), format!("{verb} {object}")));
        say("a".into(), &example(&capitalised(owner.map_or("document", |record| &records[record].variable))));
        for field in fields.iter().filter(|field| field.record == owner) {
            let value = field.cast.map_or(field.variable.clone(), |datatype| {
                let typed = variables.take(&joined(&field.variable, datatype), "");
                body.parts.push(bind(&format!("{}(?{})", cast(datatype), field.variable), &typed));
                typed
            });
            say(example(&field.variable), &format!("?{value}"));
        }
        for (record, subject) in records.iter().zip(&subjects).filter(|(record, _)| record.parent == owner) {
            say(example(&record.variable), subject);
        }
    }
    [template.braced("CONSTRUCT "), body.braced("WHERE ")].concat()
}
