//! The language server: the protocol around the library's `check` and its help for writing.
//!
//! One thread reads messages and this one routes them, so neither ever waits for a check.
//!
//! The crate lsp-types is not used, since each of its messages about a document needs a strictly valid URI. An editor
//! that leaves a space, a bracket or an accent unescaped would get no findings, and no word of why.

mod counts;
mod document;
mod findings;
mod positions;
mod server;
mod transport;
mod watch;
mod worker;
mod writing;

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};
use std::{io, thread};

use serde_json::{Value, json};

use self::server::Server;
use self::transport::{Code, Refusal, respond};
use crate::outcome::Status;

/// How often `fxsat.toml` and the sources are looked at for changes.
const POLL: Duration = Duration::from_millis(500);

enum State {
    New,
    Running(Server),
    ShutDown,
}

pub fn serve() -> Status {
    let (sender, messages) = channel();
    thread::spawn(move || {
        let mut input = io::stdin().lock();
        std::iter::from_fn(|| transport::read(&mut input)).try_for_each(|message| sender.send(message))
    });
    let (mut state, mut polled) = (State::New, Instant::now());
    loop {
        match messages.recv_timeout(POLL) {
            Ok(Ok(message)) if message["method"] == "exit" => break,
            Ok(Ok(message)) => state.receive(message),
            Ok(Err(refusal)) => respond(&Value::Null, Err(refusal)),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
        if let State::Running(server) = &mut state
            && polled.elapsed() >= POLL
        {
            server.refresh();
            polled = Instant::now();
        }
    }
    match state {
        State::ShutDown => return Status::Clean,
        State::Running(server) => server.finish(),
        State::New => {}
    }
    // The protocol asks for status 1 if the editor leaves without a `shutdown`.
    Status::ErrorsFound
}

impl State {
    fn receive(&mut self, mut message: Value) {
        let params = message.get_mut("params").map(Value::take).unwrap_or_default();
        match (message["method"].as_str(), message.get("id"), &mut *self) {
            (Some(method), Some(id), _) => {
                if let Some(outcome) = self.request(method, id, params).transpose() {
                    respond(id, outcome);
                }
            }
            // A notification has no answer, so a malformed one is dropped.
            (Some(method), None, State::Running(server)) => _ = server.notice(method, params),
            (Some(_), None, _) => {}
            (None, ..) if message.get("result").or(message.get("error")).is_some() => {}
            (None, ..) => respond(&message["id"], Err(Refusal(Code::InvalidRequest, "it has no method".into()))),
        }
    }

    /// The result, or `None` if a worker will send it.
    fn request(&mut self, method: &str, id: &Value, params: Value) -> Result<Option<Value>, Refusal> {
        match (&*self, method) {
            (State::New, "initialize") => {
                *self = State::Running(Server::start());
                let about = json!({"name": "fxsat", "version": env!("CARGO_PKG_VERSION")});
                Ok(Some(json!({"capabilities": Server::capabilities(), "serverInfo": about})))
            }
            (State::New, _) => Err(Refusal(Code::ServerNotInitialized, "`initialize` has to come first".into())),
            (State::ShutDown, _) => Err(Refusal(Code::InvalidRequest, "the server has shut down".into())),
            (_, "initialize") => Err(Refusal(Code::InvalidRequest, "the server is initialized already".into())),
            (_, "shutdown") => {
                if let State::Running(server) = std::mem::replace(self, State::ShutDown) {
                    server.finish();
                }
                Ok(Some(Value::Null))
            }
            (State::Running(server), _) => server.request(method, id.clone(), params),
        }
    }
}
