//! The language server: the protocol around `check`.

mod document;
mod positions;

use std::collections::HashMap;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{
    CodeActionParams, CodeActionProviderCapability, DidChangeTextDocumentParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, DidSaveTextDocumentParams, HoverParams, HoverProviderCapability,
    PublishDiagnosticsParams, ServerCapabilities, TextDocumentSyncKind, TextDocumentSyncOptions, Uri,
};
use serde_json::{Value, from_value, json};

use self::document::Document;
use crate::{Failure, Status};

pub fn serve() -> Result<Status, Failure> {
    let failure = |error: &dyn std::fmt::Display| Failure::Message(format!("the language server stopped: {error}"));
    let (connection, threads) = Connection::stdio();
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::FULL),
        save: Some(true.into()),
        ..Default::default()
    };
    let capabilities = ServerCapabilities {
        text_document_sync: Some(sync.into()),
        hover_provider: Some(HoverProviderCapability::Simple(true)),
        code_action_provider: Some(CodeActionProviderCapability::Simple(true)),
        ..Default::default()
    };
    let (id, _) = connection.initialize_start().map_err(|error| failure(&error))?;
    let about =
        json!({"capabilities": capabilities, "serverInfo": {"name": "fxsat", "version": env!("CARGO_PKG_VERSION")}});
    connection.initialize_finish(id, about).map_err(|error| failure(&error))?;

    let mut server = Server::default();
    // The protocol asks for status 1 if the editor leaves without a `shutdown`.
    let mut status = Status::ErrorsFound;
    for message in &connection.receiver {
        let reply = match message {
            Message::Request(request) if request.method == request::Shutdown::METHOD => {
                status = Status::Clean;
                Some(Response::new_ok(request.id, ()).into())
            }
            Message::Request(request) => Some(server.answer(request).into()),
            Message::Notification(note) if note.method == notification::Exit::METHOD => break,
            Message::Notification(note) => server
                .notice(note)
                .map(|news| Notification::new(notification::PublishDiagnostics::METHOD.into(), news).into()),
            Message::Response(_) => None,
        };
        if let Some(reply) = reply {
            connection.sender.send(reply).map_err(|error| failure(&error))?;
        }
    }
    drop(connection);
    threads.join().map_err(|error| failure(&error))?;
    Ok(status)
}

#[derive(Default)]
struct Server {
    documents: HashMap<String, Document>,
}

impl Server {
    fn answer(&self, request: Request) -> Response {
        let document = |uri: &Uri| self.documents.get(uri.as_str());
        let result: serde_json::Result<Value> = match request.method.as_str() {
            request::HoverRequest::METHOD => {
                from_value(request.params).map(|HoverParams { text_document_position_params: at, .. }| {
                    json!(document(&at.text_document.uri).and_then(|document| document.hover(at.position)))
                })
            }
            request::CodeActionRequest::METHOD => {
                from_value(request.params).map(|CodeActionParams { text_document, range, .. }| {
                    json!(document(&text_document.uri).map(|document| document.quick_fixes(range)))
                })
            }
            other => {
                return Response::new_err(
                    request.id,
                    ErrorCode::MethodNotFound as i32,
                    format!("fxsat does not answer {other}"),
                );
            }
        };
        match result {
            Ok(result) => Response::new_ok(request.id, result),
            Err(error) => Response::new_err(request.id, ErrorCode::InvalidParams as i32, error.to_string()),
        }
    }

    /// Takes in a change, and gives the findings to publish. A malformed notification is dropped.
    fn notice(&mut self, note: Notification) -> Option<PublishDiagnosticsParams> {
        let (uri, text, version) = match note.method.as_str() {
            notification::DidOpenTextDocument::METHOD => {
                let opened = from_value::<DidOpenTextDocumentParams>(note.params).ok()?.text_document;
                (opened.uri, opened.text, Some(opened.version))
            }
            notification::DidChangeTextDocument::METHOD => {
                let mut changed = from_value::<DidChangeTextDocumentParams>(note.params).ok()?;
                (changed.text_document.uri, changed.content_changes.pop()?.text, Some(changed.text_document.version))
            }
            // The configuration may have changed meanwhile.
            notification::DidSaveTextDocument::METHOD => {
                let uri = from_value::<DidSaveTextDocumentParams>(note.params).ok()?.text_document.uri;
                let text = self.documents.remove(uri.as_str())?.into_text();
                (uri, text, None)
            }
            notification::DidCloseTextDocument::METHOD => {
                let uri = from_value::<DidCloseTextDocumentParams>(note.params).ok()?.text_document.uri;
                self.documents.remove(uri.as_str());
                return Some(PublishDiagnosticsParams::new(uri, Vec::new(), None));
            }
            _ => return None,
        };
        let document = Document::new(uri.clone(), text);
        let diagnostics = document.diagnostics();
        self.documents.insert(uri.as_str().into(), document);
        Some(PublishDiagnosticsParams::new(uri, diagnostics, version))
    }
}
