//! `--engine` and `--hints`.

use serde_json::Value;

use super::{Folder, MISSPELT, outline, run};

/// Release 1.0 escapes this key, and 1.3 does not.
const RAW_KEY: &str = "SERVICE <x-sparql-anything:a.json> { ?s xyz:Größe ?size }";

#[test]
fn the_command_line_beats_the_configuration_which_beats_a_directive() {
    for (directive, config, flag, status) in [
        ("any", "", None, 0),
        ("1.0", "", None, 1),
        ("1.0", "engine = '1.3'", None, 0),
        ("1.3", "engine = 1.0", None, 1),
        ("1.3", "engine = '1.3'", Some("--engine=1.0"), 1),
        ("1.0", "engine = '1.0'", Some("--engine=any"), 0),
        ("any", "engine = '2'", None, 2),
        ("any", "", Some("--engine=2"), 2),
    ] {
        let folder = Folder::new().with("q.rq", format!("# fxsat: engine {directive}\n{RAW_KEY}"));
        let args: Vec<_> = ["check", "--deny-warnings"].into_iter().chain(flag).collect();
        assert_eq!(folder.with("fxsat.toml", config).run(&args).status, status, "{directive} {config} {flag:?}");
    }
}

#[test]
fn the_summary_says_when_the_release_would_settle_it() {
    let says_so = |args: &[&str]| run(&[&["check", "-e"], args].concat()).out.contains("--engine would settle");
    assert_eq!(
        [says_so(&[RAW_KEY]), says_so(&[RAW_KEY, "--engine", "1.0"]), says_so(&[MISSPELT])],
        [true, false, false]
    );
}

#[test]
fn a_hint_is_shown_only_when_asked_for_and_never_fails_the_run() {
    let folder = Folder::new().with("q.rq", MISSPELT).with("fxsat.toml", "rules.unknown-property = 'hint'");
    let check = |format: &str, flags: &[&str]| {
        let run = folder.run(&[&["check", "--deny-warnings", "--format", format], flags].concat());
        assert_eq!(run.status, 0, "{format}");
        run
    };
    for format in ["text", "concise", "json", "sarif", "github"] {
        assert!(!check(format, &[]).out.contains("`fx:anyslot`"), "{format}");
        assert!(check(format, &["--hints"]).out.contains("`fx:anyslot`"), "{format}");
    }
    let text = check("text", &["--hints"]).out;
    assert!(text.starts_with("hint[unknown-property]: ") && text.contains("0 errors, 0 warnings, 1 hint"), "{text}");
    assert_eq!(outline(&check("json", &["--hints"])), ["q.rq: hint unknown-property 2:46"]);
    assert!(check("github", &["--hints"]).out.starts_with("::notice file=q.rq,"));
    let log: Value = serde_json::from_str(&check("sarif", &["--hints"]).out).unwrap();
    assert_eq!(log["runs"][0]["results"][0]["level"], "note");
}

#[test]
fn a_release_is_taken_as_its_tag_names_it_and_a_newer_one_with_a_note() {
    for (name, status, is_newer) in [
        ("v1.0-DEV.6", 1, false),
        ("1.1.0", 1, false),
        ("V1.3.2", 0, false),
        ("1.3.0-SNAPSHOT", 0, false),
        ("v1.10.0", 0, true),
        ("2.0-RC1", 0, true),
        ("v0.9.0", 2, false),
        ("1.x", 2, false),
    ] {
        let by_flag = run(&["check", "--deny-warnings", "--engine", name, "-e", RAW_KEY]);
        let by_directive = run(&["check", "--deny-warnings", "-e", &format!("# fxsat: engine {name}\n{RAW_KEY}")]);
        let folder = Folder::new().with("a.rq", RAW_KEY).with("b.rq", RAW_KEY);
        let by_file = folder.with("fxsat.toml", format!("engine = '{name}'")).run(&["check", "--deny-warnings"]);
        for run in [by_flag, by_directive, by_file] {
            let notes = run.err.matches("is taken to behave as 1.3").count();
            assert_eq!((run.status, notes), (status, usize::from(is_newer)), "{name}: {}", run.err);
        }
    }
}
