//! A run of a query, and its funnel.

use std::io::{self, Write};

use fxsat::{BlockPlan, ResultForm, ResultFormat, Run, RunError, RunOptions};
use serde::Deserialize;
use serde_json::{Value, json};
use wasm_bindgen::JsError;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::folder::Folder;
use crate::settings::options;

/// With the same time and seed, a download holds what was shown.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Conditions {
    now: i64,
    seed: u64,
    most_bytes: usize,
}

impl Conditions {
    fn options(&self) -> RunOptions {
        let mut options = RunOptions::default();
        (options.folder, options.is_distinct) = ("/".into(), true);
        (options.now, options.seed) = (self.now, self.seed.into());
        options
    }
}

#[wasm_bindgen]
pub struct Written {
    outcome: Value,
    bytes: Vec<u8>,
}

#[wasm_bindgen]
impl Written {
    pub fn outcome(&self) -> String {
        self.outcome.to_string()
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}

#[wasm_bindgen]
impl Folder {
    /// Without a format it writes TSV or N-Quads, which have one result on each line.
    pub fn run(
        &self,
        text: &str,
        settings: &str,
        conditions: &str,
        format: Option<String>,
    ) -> Result<Written, JsError> {
        let (options, conditions) = (options(settings)?, serde_json::from_str::<Conditions>(conditions)?);
        let format = format.map(|name| name.parse()).transpose()?;
        let mut out = Bounded { bytes: Vec::new(), most: conditions.most_bytes };
        let outcome =
            Run::new(text, &options, &conditions.options(), self).and_then(|run| write(&run, format, &mut out));
        Ok(match outcome {
            Ok(outcome) => Written { outcome, bytes: out.bytes },
            Err(error) => Written { outcome: fault(&error), bytes: Vec::new() },
        })
    }

    /// The funnel as `fxsat why` gives it, and whether it counts triples.
    pub fn why(&self, text: &str, settings: &str, conditions: &str) -> Result<String, JsError> {
        let (options, conditions) = (options(settings)?, serde_json::from_str::<Conditions>(conditions)?);
        let answer = match fxsat::why(text, &options, &conditions.options(), self) {
            Ok(funnel) => {
                let mut answer: Value = serde_json::from_str(&funnel.to_json())?;
                answer["graph"] = funnel.is_graph.into();
                answer
            }
            Err(error) => fault(&error),
        };
        Ok(answer.to_string())
    }
}

fn write(run: &Run, format: Option<ResultFormat>, out: &mut Bounded) -> Result<Value, RunError> {
    let (form, by_line) = match run.form() {
        ResultForm::Graph => ("graph", ResultFormat::NQuads),
        ResultForm::Boolean => ("boolean", ResultFormat::Tsv),
        _ => ("rows", ResultFormat::Tsv),
    };
    let outcome = run.write(format.unwrap_or(by_line), 0, out)?;
    let block = |plan: &BlockPlan| json!({"line": plan.line, "mode": plan.mode.to_string(), "reason": plan.reason});
    Ok(json!({
        "form": form,
        "variables": run.variables(),
        "results": outcome.results,
        "notes": outcome.notes,
        "plan": run.plan().iter().map(block).collect::<Value>(),
    }))
}

fn fault(error: &RunError) -> Value {
    let place = error.location.as_ref().map(|place| json!({"line": place.line, "column": place.column}));
    json!({"fault": error.message, "place": place, "stops": matches!(error.kind, fxsat::RunErrorKind::Stops)})
}

/// A module that runs out of memory aborts, so a result is refused before that.
struct Bounded {
    bytes: Vec<u8>,
    most: usize,
}

impl Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.bytes.len() + bytes.len() > self.most {
            let most = self.most / 1_000_000;
            return Err(io::Error::other(format!(
                "it is past the playground's {most} MB; add a LIMIT, or use `fxsat run`"
            )));
        }
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
