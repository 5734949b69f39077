//! The paper's questions, put to each pattern of a text.

use fxsat::{Error, Pattern, Role, Verdict};
use serde_json::{Value, json};
use wasm_bindgen::JsError;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::settings::options;

/// The lines of all patterns, and the answers for the one at `index`, with `take` solutions after the first `skip`.
#[wasm_bindgen]
pub fn pattern(text: &str, settings: &str, index: usize, skip: usize, take: usize) -> Result<String, JsError> {
    let patterns = fxsat::patterns(text, &options(settings)?)?;
    let chosen = patterns.get(index).map(|pattern| answers(pattern, skip, take));
    Ok(json!({"lines": patterns.iter().map(Pattern::line).collect::<Value>(), "chosen": chosen}).to_string())
}

fn answers(pattern: &Pattern, skip: usize, take: usize) -> Value {
    let verdict = pattern.verdict();
    if verdict == Verdict::Unsatisfiable {
        let member = |triple: fxsat::CoreTriple| json!({"triple": triple.text, "line": triple.location.line, "column": triple.location.column});
        let core = pattern.core().map(|core| core.into_iter().map(member).collect());
        return json!({"verdict": verdict.to_string(), "core": answer(core)});
    }
    let names = |roles: Vec<Role>| roles.into_iter().map(Role::name).collect::<Value>();
    let solutions = pattern.solutions().and_then(|all| all.skip(skip).take(take).map(|one| one.map(names)).collect());
    json!({
        "verdict": verdict.to_string(),
        "nodes": pattern.nodes(),
        "count": answer(pattern.count().map(|count| count.to_string().into())),
        "solutions": answer(solutions),
        "witness": answer(pattern.witness().map(|witness| witness.to_tree().into())),
    })
}

/// Each question can fail by itself, as when it runs out of time.
fn answer(result: Result<Value, Error>) -> Value {
    result.map_or_else(|error| json!({"error": error.to_string()}), |value| json!({"value": value}))
}
