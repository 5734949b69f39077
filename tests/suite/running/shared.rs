//! The engine's recorded runs and the W3C's evaluation tests, which are kept outside the repository.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::PathBuf;

use fxsat::{Mode, Run, RunErrorKind, RunOptions};
use serde::Deserialize;

use super::results::{canonical, on_first_release, run};
use crate::engine::Row;
use crate::shared::{queries, shared};
use crate::support::PREFIXES;

#[derive(Deserialize)]
struct Case {
    id: String,
    query: String,
    load: Option<String>,
    rows: Option<Vec<Row>>,
    #[serde(default)]
    ordered: bool,
}

struct Folder(PathBuf);

impl fxsat::Sources for Folder {
    fn open(&self, path: &str) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(File::open(self.0.join(path))?))
    }
}

/// How many cases there are, those that are refused, and those that are wrong with no note that may excuse it.
fn try_all(folder: &str, prefixes: &str, may_note: bool) -> (usize, Vec<String>, Vec<String>) {
    let (files, mut refused, mut wrong) = (Folder(shared(folder)), Vec::new(), Vec::new());
    let cases = fs::read_to_string(files.0.join("cases.jsonl")).unwrap();
    for Case { id, query, load, rows, ordered } in cases.lines().map(|line| serde_json::from_str(line).unwrap()) {
        let mut options = RunOptions::default();
        (options.folder, options.load) =
            (files.0.to_string_lossy().into(), load.map(|path| (path, None)).into_iter().collect());
        let expected = rows.map(|rows| canonical(&rows, ordered));
        match run(&format!("{prefixes}{query}"), &options, &files) {
            Ok(ran) if Some(canonical(&ran.rows, ordered)) == expected => {}
            Ok(ran) if may_note && ran.notes.iter().any(|note| note.starts_with("the engine would")) => {}
            Ok(ran) => wrong.push(format!("{id}:\n  {:?}\n  {expected:?}", canonical(&ran.rows, ordered))),
            Err(error) if matches!(error.kind, RunErrorKind::Refused) => refused.push(format!("{id}: {error}")),
            Err(_) if expected.is_none() => {}
            Err(error) => wrong.push(format!("{id}: {error}")),
        }
    }
    (cases.lines().count(), refused, wrong)
}

#[test]
#[ignore = "needs the shared runs"]
fn the_engines_runs_are_repeated_or_refused() {
    let (cases, refused, wrong) = try_all("runs", PREFIXES.trim_start_matches("BASE <http://example.org/>"), true);
    println!("refused: {refused:#?}");
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(cases >= 328 && refused.len() * 100 <= cases * 3);
}

#[test]
#[ignore = "needs the shared corpora"]
fn the_w3c_evaluation_tests_pass() {
    let (cases, refused, wrong) = try_all("corpus/w3c-evaluation", "", false);
    assert_eq!((cases, refused), (357, Vec::new()));
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

struct EmptyFiles;

impl fxsat::Sources for EmptyFiles {
    fn open(&self, _path: &str) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(io::empty()))
    }
}

/// The values are for the templates of the GTFS benchmark, which are a fifth of them.
#[test]
#[ignore = "needs the shared corpora"]
fn most_public_queries_are_planned_and_many_stream() {
    let mut options = on_first_release();
    let values =
        [("format", "csv"), ("size", "1"), ("param", "csv.headers=true"), ("slice", "false"), ("strategy", "1")];
    let (mut accepted, mut streamed) = (0, 0);
    for (name, text) in queries("corpus/real-world") {
        let used = values.iter().filter(|(name, _)| text.contains(&format!("%{name}")));
        options.values = used.map(|&(name, value)| (name.into(), value.into())).collect();
        match Run::new(&text, &options, &RunOptions::default(), &EmptyFiles) {
            Ok(run) => {
                accepted += 1;
                streamed += usize::from(run.plan().iter().any(|block| block.mode == Mode::Streamed));
                run.plan().iter().for_each(|block| println!("{name}: {}: {}", block.mode, block.reason));
            }
            Err(error) => println!("{name}: refused: {}", error.message),
        }
    }
    println!("{accepted} are accepted, and {streamed} stream a block");
    assert!(accepted >= 390 && streamed >= 180);
}
