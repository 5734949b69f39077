//! What the page chooses, as the library's options.

use std::time::Duration;

use fxsat::{Options, Semantics};
use serde::Deserialize;
use wasm_bindgen::JsError;

#[derive(Deserialize)]
struct Settings {
    release: String,
    semantics: String,
    seconds: Option<u64>,
}

pub fn options(settings: &str) -> Result<Options, JsError> {
    let Settings { release, semantics, seconds } = serde_json::from_str(settings)?;
    let mut options = Options::default();
    // Without a choice, a directive in the query may name the release.
    options.engine = if release == "any" { None } else { Some(release.parse()?) };
    options.semantics = if semantics == "paper" { Semantics::Paper } else { Semantics::Exact };
    (options.timeout, options.hints) = (seconds.map(Duration::from_secs), true);
    Ok(options)
}
