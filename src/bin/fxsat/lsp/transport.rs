//! JSON-RPC in frames with a `Content-Length`. A malformed message is reported, and the next one is read.
//!
//! The crate lsp-server is not used, since its reader ends at the first malformed message, and allocates whatever
//! length a header claims.

use std::io::{self, BufRead, Read, Write};

use serde_json::{Value, json};

const MAX_MESSAGE_BYTES: u64 = fxsat::limits::MESSAGE.most as u64;
/// A longer line is read in pieces.
const MAX_HEADER_BYTES: u64 = 4096;

#[derive(Clone, Copy)]
pub enum Code {
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    InternalError = -32603,
    ServerNotInitialized = -32002,
    ContentModified = -32801,
}

pub struct Refusal(pub Code, pub String);

impl From<serde_json::Error> for Refusal {
    fn from(error: serde_json::Error) -> Self {
        Self(Code::InvalidParams, error.to_string())
    }
}

/// The next message, or `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Result<Value, Refusal>> {
    let length = content_length(input)?;
    let mut body = Vec::new();
    input.take(length.min(MAX_MESSAGE_BYTES)).read_to_end(&mut body).ok()?;
    if length > MAX_MESSAGE_BYTES {
        io::copy(&mut input.take(length - MAX_MESSAGE_BYTES), &mut io::sink()).ok()?;
        return Some(Err(Refusal(Code::InvalidRequest, "the message is too large".into())));
    }
    Some(serde_json::from_slice(&body).map_err(|error| Refusal(Code::ParseError, error.to_string())))
}

/// Reads up to a body. What stands before the header is passed over, such as a body that had none.
fn content_length(input: &mut impl BufRead) -> Option<u64> {
    let (mut line, mut length) = (Vec::new(), None);
    loop {
        line.clear();
        input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match line.rsplit_once("content-length:") {
            Some((_, number)) => length = number.trim().parse().ok(),
            None if line.trim().is_empty() && length.is_some() => return length,
            None => {}
        }
    }
}

/// If the editor is gone, the input ends too, and that ends the server.
fn send(message: &Value) {
    let (body, mut out) = (message.to_string(), io::stdout().lock());
    _ = write!(out, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| out.flush());
}

pub fn respond(id: &Value, outcome: Result<Value, Refusal>) {
    send(&match outcome {
        Ok(result) => json!({"jsonrpc": "2.0", "id": id, "result": result}),
        Err(Refusal(code, why)) => json!({"jsonrpc": "2.0", "id": id, "error": {"code": code as i32, "message": why}}),
    });
}

/// Sends nothing unless `is_wanted`, which no other message can come between.
pub fn notify(method: &str, params: Value, is_wanted: impl FnOnce() -> bool) {
    let _turn = io::stdout().lock();
    if is_wanted() {
        send(&json!({"jsonrpc": "2.0", "method": method, "params": params}));
    }
}
