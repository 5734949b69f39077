//! The formats that programs read. Their fields are kept for good.

use serde_json::{Value, json};

use super::{DEAD, Folder, MISSPELT, json_files};

#[test]
fn json_has_verdicts_cores_and_findings() {
    let files = json_files(&Folder::new().with("q.rq", DEAD).run(&["check", "--format", "json"]));
    let expected = json!({
        "path": "q.rq", "verdict": "unsatisfiable", "queries": 1, "fixed": 0, "unchecked": [],
        "sources": [{"line": 2, "location": "a.csv", "path": null, "status": "missing", "paths": [], "sample": false}],
        "patterns": [{
            "number": 1, "line": 2, "triples": 2, "variables": 3, "profile": "csv", "verdict": "unsatisfiable",
            "core": [{"triple": "?é a fx:root", "line": 2, "column": 43}, {"triple": "?café ?p ?é", "line": 3, "column": 2}],
            "core_is_minimal": true,
        }],
        "diagnostics": [{
            "code": "root-in-slot", "severity": "error", "line": 3, "column": 2, "end_line": 3, "end_column": 13,
            "message": "`?é` is the root, so it cannot be held by a slot",
            "help": "swap the subject and the object, or drop `a fx:root`",
            "cause": null, "notes": [], "fix": null,
            "labels": [
                {"message": "`?é` is the root", "line": 2, "column": 43, "end_line": 2, "end_column": 55},
                {"message": "a slot holds `?é`", "line": 3, "column": 2, "end_line": 3, "end_column": 13},
            ],
        }],
    });
    assert_eq!(files, [expected]);
}

#[test]
fn json_has_the_repair() {
    let files = json_files(&Folder::new().with("q.rq", MISSPELT).run(&["check", "--format", "json"]));
    let edit = json!({"replacement": "fx:anySlot", "line": 2, "column": 46, "end_line": 2, "end_column": 56});
    assert_eq!(files[0]["diagnostics"][0]["fix"], json!({"certain": true, "edits": [edit]}));
}

#[test]
fn sarif_points_at_its_rules_and_files() {
    let run = Folder::new().with("a é.rq", MISSPELT).run(&["check", "--format", "sarif"]);
    let log: Value = serde_json::from_str(&run.out).unwrap();
    let (rules, result) = (&log["runs"][0]["tool"]["driver"]["rules"], &log["runs"][0]["results"][0]);
    assert_eq!([&log["version"], &result["level"]], ["2.1.0", "warning"]);
    assert_eq!(
        [&result["ruleId"], &rules[result["ruleIndex"].as_u64().unwrap() as usize]["id"]],
        ["unknown-property"; 2]
    );
    let region = json!({"startLine": 2, "startColumn": 46, "endLine": 2, "endColumn": 56});
    let place = json!({"artifactLocation": {"uri": "a%20%C3%A9.rq"}, "region": region});
    assert_eq!(result["locations"][0]["physicalLocation"], place);
    assert_eq!(result["fixes"][0]["artifactChanges"][0]["replacements"][0]["insertedContent"]["text"], "fx:anySlot");
}

#[test]
fn a_github_annotation_is_one_line_whatever_the_query_says() {
    let run = Folder::new().with("a,b.rq", "?s xyz:k '100%', '''\n::error::x'''").run(&["check", "--format", "github"]);
    let start = "::error file=a%2Cb.rq,line=1,col=18,endLine=2,title=fxsat (slot-holds-two)::slot `xyz:k`";
    assert!(run.out.starts_with(start) && run.out.contains("100%25") && run.out.lines().count() == 1, "{}", run.out);
}

#[test]
fn a_concise_report_has_one_line_for_each_finding_and_no_other() {
    let run = Folder::new()
        .with("a.rq", DEAD)
        .with("b.rq", "?s xyz:k 'a', \"\"\"\n\"\"\"")
        .run(&["check", "--format", "concise"]);
    let lines: Vec<_> = run.out.lines().collect();
    assert_eq!(lines[0], "a.rq:3:2: error[root-in-slot]: `?é` is the root, so it cannot be held by a slot");
    assert!(lines.len() == 2 && lines[1].starts_with("b.rq:1:15: error[slot-holds-two]: "), "{lines:?}");
    assert_eq!(
        (run.status, run.err.lines().next()),
        (1, Some("Checked 2 patterns in 2 files: 2 errors, 0 warnings. Read 0 of 1 source."))
    );
}

#[test]
fn what_is_unchecked_or_hidden_is_said_in_every_format() {
    let folder = Folder::new().with("long.rq", super::past_a_limit()).with("q.rq", MISSPELT);
    let folder = folder.with("fxsat.toml", "rules.unknown-property = 'hint'");
    let run = |format| folder.run(&["check", "--format", format]);
    let log: Value = serde_json::from_str(&run("sarif").out).unwrap();
    let notifications = &log["runs"][0]["invocations"][0]["toolExecutionNotifications"];
    assert_eq!(notifications[0]["locations"][0]["physicalLocation"]["artifactLocation"]["uri"], "long.rq");
    let github = run("github").out;
    assert!(github.starts_with("::notice file=long.rq,line=2,"), "{github}");
    for said in [run("text").out, run("concise").err, notifications.to_string(), github] {
        assert!(said.contains("options of an IN") && said.contains("1 hint that --hints shows"), "{said}");
    }
}
