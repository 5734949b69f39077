//! The language server, over its real protocol.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};

use super::{DEAD, Folder};

struct Editor {
    server: Child,
    replies: BufReader<ChildStdout>,
    document: Value,
    folder: Folder,
}

impl Editor {
    fn start(folder: Folder) -> Self {
        let mut server = folder.command(&["lsp"]).stdin(Stdio::piped()).spawn().unwrap();
        let replies = BufReader::new(server.stdout.take().unwrap());
        let document = json!({"uri": format!("file://{}", folder.path("my%20q.rq").display())});
        let mut editor = Self { server, replies, document, folder };
        assert_eq!(
            editor.ask("initialize", json!({"capabilities": {}}))["result"]["capabilities"]["hoverProvider"],
            true
        );
        editor.tell("initialized", json!({}));
        editor
    }

    fn send(&mut self, body: &str) {
        write!(self.server.stdin.as_mut().unwrap(), "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    fn tell(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    fn receive(&mut self) -> Value {
        let header: String = (&mut self.replies).lines().take(2).map(Result::unwrap).collect();
        let length = header.strip_prefix("Content-Length: ").unwrap().parse().unwrap();
        serde_json::from_reader((&mut self.replies).take(length)).unwrap()
    }

    fn ask(&mut self, method: &str, params: Value) -> Value {
        self.send(&json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params}).to_string());
        self.receive()
    }

    fn diagnostics(&mut self) -> Value {
        let mut published = self.receive();
        assert_eq!(published["params"]["uri"], self.document["uri"]);
        published["params"]["diagnostics"].take()
    }

    fn open(&mut self, text: &str) -> Value {
        let document = json!({"uri": self.document["uri"], "languageId": "sparql", "version": 1, "text": text});
        self.tell("textDocument/didOpen", json!({"textDocument": document}));
        self.diagnostics()
    }

    fn change(&mut self, text: &str) -> Value {
        let document = json!({"uri": self.document["uri"], "version": 2});
        self.tell("textDocument/didChange", json!({"textDocument": document, "contentChanges": [{"text": text}]}));
        self.diagnostics()
    }

    fn hover(&mut self, line: usize, character: usize) -> Value {
        let params = json!({"textDocument": self.document, "position": {"line": line, "character": character}});
        self.ask("textDocument/hover", params)["result"]["contents"]["value"].clone()
    }

    /// In one step, so that the server never sees half of it.
    fn replace_file(&self, name: &str, text: &str) {
        fs::write(self.folder.path("new"), text).unwrap();
        fs::rename(self.folder.path("new"), self.folder.path(name)).unwrap();
    }

    fn quit(mut self) {
        self.ask("shutdown", Value::Null);
        assert_eq!(self.ask("textDocument/hover", json!({}))["error"]["code"], -32600);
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
fn a_query_in_a_program_has_findings_and_quick_fixes_there() {
    let mut editor = Editor::start(Folder::new());
    editor.document = json!({"uri": format!("file://{}", editor.folder.path("a.py").display())});
    assert_eq!(editor.open("print("), json!([]));
    let text =
        "q = (PREFIXES + 'ASK { SERVICE <x-sparql-anything:a.json> {'\r\n'?s xyz:k \\'𝄞\\' . ?t fx:anyslot ?o } }')";
    assert_eq!(editor.change(text)[0]["range"], range(1, 22, 32));
    let params = json!({"textDocument": editor.document, "range": range(1, 22, 22), "context": {"diagnostics": []}});
    let action = editor.ask("textDocument/codeAction", params)["result"][0].take();
    let edits = &action["edit"]["changes"][editor.document["uri"].as_str().unwrap()];
    assert_eq!(*edits, json!([{"range": range(1, 22, 32), "newText": "fx:anySlot"}]));
    assert_eq!(editor.change(&text[..text.len() - 5])[0]["code"], "unchecked");

    editor.document = json!({"uri": "vscode-notebook-cell:/a.ipynb#W1"});
    let cell = json!({"uri": editor.document["uri"], "languageId": "python", "version": 1, "text": "print("});
    editor.tell("textDocument/didOpen", json!({"textDocument": cell}));
    assert_eq!(editor.diagnostics(), json!([]));
    assert_eq!(editor.change(text)[0]["code"], "unknown-property");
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
        // Declarations alone are an update with no operation.
        let expected = if DEAD[..end].trim_end().ends_with("/>") { Value::Null } else { json!("syntax-error") };
        assert_eq!(editor.change(&DEAD[..end])[0]["code"], expected, "{}", &DEAD[..end]);
        editor.hover(1, end % 60);
    }
    assert_eq!(editor.ask("textDocument/hover", json!({}))["error"]["code"], -32602);
    assert_eq!(editor.ask("textDocument/rename", json!({}))["error"]["code"], -32601);
    assert_eq!(editor.change(DEAD)[0]["code"], "root-in-slot");
    editor.quit();
}

#[test]
fn the_configuration_applies_however_the_uri_is_spelt() {
    let mut editor = Editor::start(Folder::new().with("é [1]/fxsat.toml", "rules.root-in-slot = 'warning'"));
    for (scheme, name) in [("file://", "é [1]/q.rq"), ("file:", "%C3%A9%20%5B1%5D/q.rq")] {
        editor.document["uri"] = format!("{scheme}{}", editor.folder.path(name).display()).into();
        assert_eq!(editor.open(DEAD)[0]["severity"], 2);
    }
    editor.quit();
}

#[test]
fn a_change_to_the_configuration_is_noticed() {
    let mut editor = Editor::start(Folder::new());
    assert_eq!(editor.open(DEAD)[0]["severity"], 1);
    editor.replace_file("fxsat.toml", "rules.root-in-slot = 'hint'");
    assert_eq!(editor.diagnostics()[0]["severity"], 4);
    editor.quit();
}

#[test]
fn a_source_is_read_when_it_appears_and_again_when_it_changes() {
    let mut editor = Editor::start(Folder::new());
    let text = "SERVICE <x-sparql-anything:a.csv,csv.headers=true> {\n?row xyz:name ?name }";
    assert_eq!(editor.open(text), json!([]));
    editor.replace_file("a.csv", "nmae\nAda\n");
    assert_eq!(editor.diagnostics()[0]["code"], "unknown-key");
    editor.replace_file("a.csv", "name\nGrace\n");
    assert_eq!(editor.diagnostics(), json!([]));
    let said = "?name can be a value\nrow/name in a.csv: string in 1 of 1: \"Grace\"\n?name is bound in 1 row: `Grace`";
    assert_eq!(editor.hover(1, 16), said);
    editor.quit();
}

#[test]
fn keys_are_completed_and_a_pattern_is_inserted_from_the_source() {
    let mut editor = Editor::start(Folder::new().with("a.json", r#"{"First Name": "Ada"}"#));
    editor.open("SERVICE <x-sparql-anything:a.json> {\n?s xyz:fi");
    let params = json!({"textDocument": editor.document, "position": {"line": 1, "character": 9}});
    let item = editor.ask("textDocument/completion", params)["result"]["items"][0].take();
    assert_eq!(item["textEdit"], json!({"range": range(1, 3, 9), "newText": "xyz:First%20Name"}));

    editor.change("SERVICE <x-sparql-anything:a.json> { }");
    let params = json!({"textDocument": editor.document, "range": range(0, 36, 36), "context": {"diagnostics": []}});
    let action = editor.ask("textDocument/codeAction", params)["result"][0].take();
    let edits = &action["edit"]["changes"][editor.document["uri"].as_str().unwrap()];
    let pattern = "\n  ?root a fx:root ;\n    xyz:First%20Name ?firstName .\n";
    assert_eq!(*edits, json!([{"range": range(0, 36, 37), "newText": pattern}]));
    editor.quit();
}

#[test]
fn a_malformed_message_is_refused_and_the_next_is_answered() {
    let mut editor = Editor::start(Folder::new());
    for (body, code) in [("{\"id\": ", -32700), ("[]", -32600), ("7", -32600), ("{\"id\": 2}", -32600)] {
        editor.send(body);
        assert_eq!(editor.receive()["error"]["code"], code, "{body}");
    }
    editor.server.stdin.as_mut().unwrap().write_all(b"Content-Length: many\r\n\r\n{\xff}").unwrap();
    editor.tell("textDocument/didOpen", json!({"textDocument": 3}));
    assert_eq!(editor.open(DEAD)[0]["code"], "root-in-slot");
    editor.quit();
}

#[test]
fn of_many_quick_edits_the_last_is_checked_and_most_are_not() {
    let mut editor = Editor::start(Folder::new());
    let large = DEAD.replace("?é a fx:root .", &format!("?é a fx:root . {}", "?é ?q [] . ".repeat(1000)));
    editor.open(&large);
    for version in 2..=40 {
        let document = json!({"uri": editor.document["uri"], "version": version});
        let insertion = json!({"range": range(0, 0, 0), "text": "\n"});
        editor.tell("textDocument/didChange", json!({"textDocument": document, "contentChanges": [insertion]}));
    }
    let mut published = vec![editor.receive()];
    while published.last().unwrap()["params"]["version"] != 40 {
        published.push(editor.receive());
    }
    assert!(published.len() < 39);
    let mut findings = published.last().unwrap()["params"]["diagnostics"].as_array().unwrap().iter();
    assert_eq!(findings.find(|one| one["code"] == "root-in-slot").unwrap()["range"]["start"]["line"], 2 + 39);
    editor.quit();
}

#[test]
fn a_part_that_is_left_unchecked_is_marked() {
    let mut editor = Editor::start(Folder::new());
    let marks = editor.open(&super::past_a_limit());
    assert_eq!([&marks[0]["code"], &marks[0]["range"]["start"]["line"]], [&json!("unchecked"), &json!(1)]);
    editor.quit();
}

#[test]
fn the_rows_of_each_line_are_inlay_hints() {
    let mut editor = Editor::start(Folder::new().with("a.csv", "name,n\nAda,1\nGrace,x\n"));
    editor.open(
        "SERVICE <x-sparql-anything:a.csv,csv.headers=true> {\n?r xyz:name ?a ; xyz:n ?n\nBIND(xsd:int(?n) AS ?m) }",
    );
    let range = json!({"start": {"line": 0, "character": 0}, "end": {"line": 9, "character": 0}});
    let hints = editor.ask("textDocument/inlayHint", json!({"textDocument": editor.document, "range": range}));
    let hint = |line, character, label| json!({"position": {"line": line, "character": character}, "label": label, "paddingLeft": true});
    assert_eq!(hints["result"], json!([hint(1, 25, "1 → 2"), hint(2, 25, "2 (1 unbound)")]));
    editor.quit();
}
