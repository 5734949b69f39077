//! The language server, over its real protocol.

use std::io::BufReader;
use std::process::{Child, ChildStdout, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use super::{DEAD, Folder};

struct Editor {
    server: Child,
    replies: BufReader<ChildStdout>,
    document: Value,
    _folder: Folder,
}

impl Editor {
    fn start(folder: Folder) -> Self {
        let mut server = folder.command(&["lsp"]).stdin(Stdio::piped()).spawn().unwrap();
        let replies = BufReader::new(server.stdout.take().unwrap());
        let document = json!({"uri": format!("file://{}", folder.path("my%20q.rq").display())});
        let mut editor = Self { server, replies, document, _folder: folder };
        assert_eq!(
            editor.ask("initialize", json!({"capabilities": {}}))["result"]["capabilities"]["hoverProvider"],
            true
        );
        editor.tell("initialized", json!({}));
        editor
    }

    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn tell(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.into(), params));
    }

    fn receive(&mut self) -> Value {
        json!(Message::read(&mut self.replies).unwrap().unwrap())
    }

    fn ask(&mut self, method: &str, params: Value) -> Value {
        self.send(Request::new(1.into(), method.into(), params));
        self.receive()
    }

    fn open(&mut self, text: &str) -> Value {
        let document = json!({"uri": self.document["uri"], "languageId": "sparql", "version": 1, "text": text});
        self.tell("textDocument/didOpen", json!({"textDocument": document}));
        self.receive()["params"]["diagnostics"].take()
    }

    fn change(&mut self, text: &str) -> Value {
        let document = json!({"uri": self.document["uri"], "version": 2});
        self.tell("textDocument/didChange", json!({"textDocument": document, "contentChanges": [{"text": text}]}));
        self.receive()["params"]["diagnostics"].take()
    }

    fn hover(&mut self, line: usize, character: usize) -> Value {
        let params = json!({"textDocument": self.document, "position": {"line": line, "character": character}});
        self.ask("textDocument/hover", params)["result"]["contents"]["value"].clone()
    }

    fn quit(mut self) {
        self.ask("shutdown", Value::Null);
        self.tell("exit", Value::Null);
        assert_eq!(self.server.wait().unwrap().code(), Some(0));
    }
}

fn range(line: usize, start: usize, end: usize) -> Value {
    json!({"start": {"line": line, "character": start}, "end": {"line": line, "character": end}})
}

#[test]
fn findings_and_quick_fixes_are_placed_in_utf16() {
    let mut editor = Editor::start(Folder::new());
    let text = "SERVICE <x-sparql-anything:a.json> {\r\n?s xyz:k '𝄞é' . ?t fx:anyslot ?o }";
    let findings = editor.open(text);
    assert_eq!([&findings[0]["code"], &findings[0]["range"]], [&json!("unknown-property"), &range(1, 20, 30)]);
    let params = json!({"textDocument": editor.document, "range": range(1, 22, 22), "context": {"diagnostics": []}});
    let action = editor.ask("textDocument/codeAction", params)["result"][0].take();
    let edits = &action["edit"]["changes"][editor.document["uri"].as_str().unwrap()];
    assert_eq!(*edits, json!([{"range": range(1, 20, 30), "newText": "fx:anySlot"}]));
    assert_eq!(editor.change(&text.replace("anyslot", "anySlot")), json!([]));
    editor.quit();
}

#[test]
fn a_hover_tells_what_a_variable_can_be() {
    let mut editor = Editor::start(Folder::new());
    editor.open("SELECT ?o {\nSERVICE <x-sparql-anything:𝄞.csv> {\n?r ?p ?é . ?é ?q ?o } }");
    assert_eq!(editor.hover(2, 7), "?é can be a container");
    assert_eq!(editor.hover(2, 14), "?q can be a numbered slot");
    assert_eq!(editor.hover(0, 8), "?o can be a value");
    assert_eq!([editor.hover(0, 2), editor.hover(9, 0)], [Value::Null, Value::Null]);
    editor.quit();
}

#[test]
fn half_typed_queries_and_odd_requests_do_no_harm() {
    let mut editor = Editor::start(Folder::new());
    assert_eq!(editor.open(""), json!([]));
    for (end, _) in DEAD.trim_end().char_indices().skip(1) {
        assert_eq!(editor.change(&DEAD[..end])[0]["code"], "syntax-error", "{}", &DEAD[..end]);
        editor.hover(1, end % 60);
    }
    assert_eq!(editor.ask("textDocument/hover", json!({}))["error"]["code"], -32602);
    assert_eq!(editor.ask("textDocument/rename", json!({}))["error"]["code"], -32601);
    assert_eq!(editor.change(DEAD)[0]["code"], "root-in-slot");
    editor.quit();
}

#[test]
fn the_configuration_applies() {
    let mut editor = Editor::start(Folder::new().with("fxsat.toml", "rules.root-in-slot = 'warning'"));
    assert_eq!(editor.open(DEAD)[0]["severity"], 2);
    editor.quit();
}
