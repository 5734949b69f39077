//! The open documents, and who does the work on them.

use std::collections::HashMap;
use std::sync::Arc;

use fxsat::Host;
use serde::Deserialize;
use serde_json::{Value, from_value, json};

use super::document::Document;
use super::positions::{Position, Range, Text};
use super::transport::{Code, Refusal, notify};
use super::watch::Shelf;
use super::worker::Worker;
use super::{counts, findings, writing};

const PUBLISH: &str = "textDocument/publishDiagnostics";

pub struct Server {
    documents: HashMap<String, Arc<Document>>,
    shelf: Arc<Shelf>,
    checker: Worker,
    /// Completes and describes, so that these never wait for a check.
    writer: Worker,
}

/// What the messages about a document have between them.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Params {
    text_document: Item,
    #[serde(default)]
    content_changes: Vec<Change>,
}

#[derive(Deserialize)]
struct Item {
    uri: String,
    version: Option<i64>,
    text: Option<String>,
    #[serde(rename = "languageId")]
    language: Option<String>,
}

#[derive(Deserialize)]
struct Change {
    range: Option<Range>,
    text: String,
}

impl Server {
    pub fn start() -> Self {
        Self { documents: HashMap::new(), shelf: Arc::default(), checker: Worker::start(), writer: Worker::start() }
    }

    pub fn capabilities() -> Value {
        const WHOLE_TEXT: u8 = 1;
        json!({
            "textDocumentSync": {"openClose": true, "change": WHOLE_TEXT, "save": true},
            "hoverProvider": true,
            "inlayHintProvider": true,
            "completionProvider": {"triggerCharacters": [":", "?", ",", "="]},
            "codeActionProvider": true,
        })
    }

    /// The result, or `None` if a worker will send it.
    pub fn request(&self, method: &str, id: Value, params: Value) -> Result<Option<Value>, Refusal> {
        let document = || Params::deserialize(&params).map(|at| self.documents.get(&at.text_document.uri).cloned());
        let at_cursor: fn(&Document, Position) -> Value = match method {
            "textDocument/hover" => writing::hover,
            "textDocument/completion" => writing::completion,
            "textDocument/inlayHint" => {
                let range = Range::deserialize(&params["range"])?;
                let Some(document) = document()? else { return Ok(Some(Value::Null)) };
                self.checker.answer(id, move || if_current(&document, || counts::inlay_hints(&document, range)));
                return Ok(None);
            }
            "textDocument/codeAction" => {
                let range = Range::deserialize(&params["range"])?;
                let Some(document) = document()? else { return Ok(Some(Value::Null)) };
                self.checker.answer(id, move || {
                    let actions = || {
                        findings::quick_fixes(&document, range)
                            .chain(writing::insertion(&document, range.start))
                            .collect()
                    };
                    if_current(&document, actions)
                });
                return Ok(None);
            }
            _ => return Err(Refusal(Code::MethodNotFound, format!("fxsat does not answer {method}"))),
        };
        let position = Position::deserialize(&params["position"])?;
        let Some(document) = document()? else { return Ok(Some(Value::Null)) };
        self.writer.answer(id, move || Ok(at_cursor(&document, position)));
        Ok(None)
    }

    pub fn notice(&mut self, method: &str, params: Value) -> Option<()> {
        let Params { text_document: Item { uri, version, text, language }, content_changes } =
            from_value(params).ok()?;
        match method {
            "textDocument/didOpen" => self.open(uri, version, text?, language.as_deref().and_then(Host::named)),
            "textDocument/didChange" => {
                let (old, host) = self.documents.get(&uri).map(|old| (old.text.content.clone(), old.host)).unzip();
                let text = content_changes.into_iter().fold(old.unwrap_or_default(), Change::apply);
                self.open(uri, version, text, host.flatten());
            }
            "textDocument/didSave" => self.refresh(),
            "textDocument/didClose" => {
                self.documents.remove(&uri)?.retire();
                notify(PUBLISH, json!({"uri": uri, "diagnostics": []}), || true);
            }
            _ => {}
        }
        Some(())
    }

    /// Checks again each document whose configuration or sources have changed.
    pub fn refresh(&mut self) {
        let mut outdated: Vec<_> = self.documents.values().cloned().collect();
        if self.shelf.watch.has_changed() {
            self.shelf = Arc::default();
        } else {
            outdated.retain(|old| old.watch.has_changed());
        }
        for old in outdated {
            self.open(old.uri.clone(), old.version, old.text.content.clone(), old.host);
        }
    }

    fn open(&mut self, uri: String, version: Option<i64>, text: String, host: Option<Host>) {
        let document = Arc::new(Document::new(uri, version, text, host, self.shelf.clone()));
        if let Some(old) = self.documents.insert(document.uri.clone(), document.clone()) {
            old.retire();
        }
        self.checker.run(move || {
            if document.is_current() {
                let diagnostics = findings::diagnostics(&document);
                let mut params = json!({"uri": document.uri, "diagnostics": diagnostics});
                if let Some(version) = document.version {
                    params["version"] = version.into();
                }
                notify(PUBLISH, params, || document.is_current());
            }
        });
    }

    /// Waits until all that was asked is answered.
    pub fn finish(self) {
        self.checker.finish();
        self.writer.finish();
    }
}

fn if_current(document: &Document, answer: impl FnOnce() -> Value) -> Result<Value, Refusal> {
    document
        .is_current()
        .then(answer)
        .ok_or_else(|| Refusal(Code::ContentModified, "the text has changed since".into()))
}

impl Change {
    fn apply(text: String, change: Self) -> String {
        let Some(range) = change.range else { return change.text };
        let mut text = Text::new(text);
        let [start, end] = [range.start, range.end].map(|at| text.offset(at).unwrap_or(text.content.len()));
        text.content.replace_range(start.min(end)..end, &change.text);
        text.content
    }
}
