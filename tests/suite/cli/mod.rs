//! The command, run as a user would run it.

mod check;
mod config;
mod embedded;
mod files;
mod fix;
mod in_memory;
mod lsp;
mod manual;
mod patterns;
mod releases;
mod reports;
mod results;
mod run;
mod shape;
mod sources;
mod stream;
mod values;
mod why;

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value;

/// It has one error, on line 3.
const DEAD: &str = "PREFIX fx: <http://sparql.xyz/facade-x/ns/>
ASK { SERVICE <x-sparql-anything:a.csv> { ?é a fx:root .
\t?café ?p ?é } }
";

/// It has one warning, with a certain repair.
const MISSPELT: &str = "PREFIX fx: <http://sparql.xyz/facade-x/ns/> # café
ASK { SERVICE <x-sparql-anything:é.csv> { ?s fx:anyslot ?o } }
";

/// It has no finding, and its second line is past a limit.
fn past_a_limit() -> String {
    let options: Vec<_> = (0..2000).map(|number| number.to_string()).collect();
    format!("SERVICE <x-sparql-anything:a.json> {{\n?s xyz:a ?v FILTER(?v IN ({})) }}", options.join(","))
}

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

/// A scratch folder to run the command in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::Builder::new().prefix("fxsat").tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn with(self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
        self
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fxsat"));
        command.args(args).current_dir(self.0.path()).env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, args: &[&str]) -> Run {
        finish(&mut self.command(args))
    }
}

pub fn finish(command: &mut Command) -> Run {
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { status: output.status.code().unwrap(), out, err }
}

fn run(args: &[&str]) -> Run {
    Folder::new().run(args)
}

pub fn json_files(run: &Run) -> Vec<Value> {
    let report: Value = serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("{}{}", run.out, run.err));
    report["files"].as_array().unwrap().clone()
}

/// Each file of a JSON report as `path: severity code line:column, …`.
pub fn outline(run: &Run) -> Vec<String> {
    let finding =
        |found: &Value| format!(" {} {} {}:{}", found["severity"], found["code"], found["line"], found["column"]);
    let file = |file: &Value| {
        format!("{}:{}", file["path"], file["diagnostics"].as_array().unwrap().iter().map(finding).collect::<String>())
    };
    json_files(run).iter().map(|one| file(one).replace('"', "")).collect()
}

/// A text in each way that people save one.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let wide = |text: String, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        text.into(),
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        wide(format!("\u{feff}{text}").replace('\n', "\r\n"), u16::to_le_bytes),
        wide(format!("\u{feff}{text}"), u16::to_be_bytes),
        wide(text.into(), u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
    ]
}
