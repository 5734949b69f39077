//! The library as a WebAssembly module. `page/protocol.ts` has the types of the JSON that goes in and out.

mod editing;
mod folder;
mod patterns;
mod running;
mod settings;

use fxsat::{Engine, Rule};
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

/// The releases that can be chosen, and the manual of each rule.
#[wasm_bindgen]
pub fn manual() -> String {
    let entry = |rule: &Rule| (rule.name, json!({"summary": rule.summary, "reason": rule.reason}));
    json!({"releases": Engine::names().collect::<Value>(), "rules": Rule::all().map(entry).collect::<Value>()})
        .to_string()
}

/// The text of a query's file, in whichever encoding it was saved.
#[wasm_bindgen]
pub fn decode(bytes: &[u8]) -> Result<String, wasm_bindgen::JsError> {
    Ok(fxsat::read_text(bytes)?.0.trim_start_matches('\u{feff}').into())
}
