//! The shared programs and documents with queries inside.

use crate::cli::{Folder, finish, json_files};
use crate::shared::{read, shared};
use crate::support::rows;

#[test]
#[ignore = "needs the shared cases"]
fn each_has_its_queries_and_its_mistake() {
    let run = finish(Folder::new().command(&["check", "--format", "json"]).current_dir(shared("embedded")));
    let (files, table) = (json_files(&run), read("embedded/cases.tsv"));
    assert_eq!((files.len(), run.status), (15, 1));
    for [name, queries, rule, line] in rows(&table) {
        let file = files.iter().find(|file| file["path"] == name).unwrap();
        let findings = file["diagnostics"].as_array().unwrap().iter();
        let findings: Vec<_> = findings.map(|found| format!("{} {}", found["code"], found["line"])).collect();
        let expected: Vec<_> = (rule != "-").then(|| format!("{rule:?} {line}")).into_iter().collect();
        assert_eq!((file["queries"].to_string(), findings), (queries.into(), expected), "{name}");
    }
}
