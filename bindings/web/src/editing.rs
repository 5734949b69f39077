//! Help with writing a query. Offsets count UTF-16 units, as JavaScript does.

use fxsat::{Completion, SourceShape};
use serde_json::{Value, json};
use wasm_bindgen::JsError;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::folder::Folder;
use crate::settings::options;

#[wasm_bindgen]
impl Folder {
    /// One file of the JSON report.
    pub fn check(&self, text: &str, settings: &str) -> Result<String, JsError> {
        Ok(fxsat::check_with_sources(text, &options(settings)?, self).to_json("query", 0))
    }

    /// The text with all its certain repairs.
    pub fn repair(&self, text: &str, settings: &str) -> Result<String, JsError> {
        let options = options(settings)?;
        let check = |text: &str| fxsat::check_with_sources(text, &options, self);
        Ok(fxsat::repair(text, &check(text), check).map_or_else(|| text.into(), |repaired| repaired.text))
    }

    pub fn complete(&self, text: &str, settings: &str, offset: usize) -> Result<String, JsError> {
        let item = |Completion { text: label, replaces, kind, detail, .. }| {
            let (from, to) = (units_before(text, replaces.start), units_before(text, replaces.end));
            json!({"label": label, "from": from, "to": to, "kind": format!("{kind:?}"), "detail": detail})
        };
        let completions = fxsat::complete(text, bytes_before(text, offset), &options(settings)?, self);
        Ok(completions.into_iter().map(item).collect::<Value>().to_string())
    }

    pub fn describe(&self, text: &str, settings: &str, offset: usize) -> Result<Option<String>, JsError> {
        Ok(fxsat::describe(text, bytes_before(text, offset), &options(settings)?, self))
    }

    /// The tree of a file.
    pub fn shape(&self, name: &str, settings: &str) -> Result<String, JsError> {
        Ok(SourceShape::read(name, &options(settings)?, self)?.to_tree())
    }

    pub fn draft(&self, name: &str, settings: &str, is_mapping: bool) -> Result<String, JsError> {
        let shape = SourceShape::read(name, &options(settings)?, self)?;
        let query = if is_mapping { shape.construct() } else { shape.select() }?;
        Ok(json!({"query": query, "notes": shape.draft_notes()}).to_string())
    }
}

fn units_before(text: &str, byte: usize) -> usize {
    text.get(..byte).unwrap_or(text).encode_utf16().count()
}

fn bytes_before(text: &str, unit: usize) -> usize {
    let mut units = 0;
    let is_past = |c: char| {
        units += c.len_utf16();
        units > unit
    };
    text.find(is_past).unwrap_or(text.len())
}
