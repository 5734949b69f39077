//! Folders, encodings, and files that are no queries.

use super::{DEAD, Folder, json_files, outline, savings};

const JSON: [&str; 3] = ["check", "--format", "json"];

#[test]
fn a_folder_is_walked_in_order_and_a_bad_file_stops_nothing() {
    let folder = Folder::new().with(".git/HEAD", "").with(".gitignore", "built/\n").with("built/x.rq", DEAD);
    let folder = folder.with("b é/q r.SPARQL", DEAD).with("a.rq", "ASK {").with("c.Fx", "ASK {}").with("d.txt", DEAD);
    let run = folder.with("d.bgp", "?s ?p ?o").run(&JSON);
    let expected = ["a.rq: error syntax-error 1:5", "b é/q r.SPARQL: error root-in-slot 3:2", "c.Fx:", "d.bgp:"];
    assert_eq!((run.status, outline(&run)), (2, expected.map(String::from).into()));
}

#[test]
fn finding_no_file_is_said() {
    let run = Folder::new().with("notes.txt", "").run(&["check"]);
    assert_eq!(
        (run.status, run.err.as_str()),
        (
            2,
            "error: found no .rq, .rqg, .ru, .sparql, .fx or .bgp file to check in ., and no other that mentions the engine\n"
        )
    );
}

#[test]
fn every_way_of_saving_gives_the_same_findings() {
    let clean = Folder::new().with("q.rq", DEAD);
    for bytes in savings(DEAD) {
        let folder = Folder::new().with("q.rq", &bytes);
        assert_eq!(folder.run(&JSON).out, clean.run(&JSON).out, "{bytes:?}");
        let lines = |folder: &Folder| {
            folder.run(&["check"]).out.lines().map(|line| line.trim_end().to_owned()).collect::<Vec<_>>()
        };
        assert_eq!(lines(&folder), lines(&clean), "{bytes:?}");
    }
}

#[test]
fn what_cannot_be_read_names_its_cause() {
    for (bytes, cause) in [
        (&b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"[..], "it is not text"),
        (b"\xff\xfe\0\0A\0\0\0", "UTF-32"),
        (b"\xff\xfeA\0\0\xd8", "it begins as UTF-16"),
        (b"# \xc3\xa9\n# \xe9\nASK {}", "byte 0xE9 on line 2 is not UTF-8"),
        (&vec![b' '; fxsat::MAX_TEXT_BYTES + 1], "larger than the limit of 8 MiB"),
    ] {
        let run = Folder::new().with("q.rq", bytes).run(&JSON);
        let message = json_files(&run)[0]["diagnostics"][0]["message"].to_string();
        assert!(run.status == 2 && message.contains("q.rq") && message.contains(cause), "{message}");
    }
}

#[cfg(unix)]
#[test]
fn links_that_loop_or_lead_nowhere_are_handled() {
    let folder = Folder::new().with("in/q.rq", "ASK {}");
    for (target, name) in [("..", "in/up"), ("self.rq", "self.rq"), ("gone", "broken.rq")] {
        std::os::unix::fs::symlink(target, folder.path(name)).unwrap();
    }
    let expected = ["broken.rq: error unreadable-file 1:1", "in/q.rq:", "self.rq: error unreadable-file 1:1"];
    assert_eq!(outline(&folder.run(&JSON)), expected);
}

#[test]
fn updates_and_generators_are_found_too() {
    let folder = Folder::new().with("a.ru", DEAD).with("b.RQG", DEAD);
    assert_eq!(outline(&folder.run(&JSON)), ["a.ru: error root-in-slot 3:2", "b.RQG: error root-in-slot 3:2"]);
}

#[test]
fn an_empty_file_is_skipped_with_a_note() {
    for text in ["", " \r\n", "\u{feff}# to do\n"] {
        let run = Folder::new().with("q.rq", text).run(&["check", "--deny-warnings"]);
        assert_eq!(
            (run.status, run.out.as_str()),
            (0, "Checked 0 patterns in 1 file: no findings; 1 skipped as empty.\n")
        );
        assert_eq!(run.err, "note: q.rq holds no query, so it was skipped as empty\n");
    }
}

#[test]
fn the_nearest_ignore_file_decides_and_gits_count_only_in_their_repository() {
    let files = [
        (".gitignore", "*.rq"),
        (".ignore", "a.rq"),
        ("in/.git/info/exclude", "b.rq"),
        ("in/.gitignore", "/deep/c.rq\nd.rq\n!.shown.rq"),
        ("in/deep/.gitignore", "!d.rq"),
    ];
    let mut folder = files.iter().fold(Folder::new(), |folder, (name, text)| folder.with(name, text));
    for name in ["a", "b", "c", "d", "e", ".hidden", ".shown"] {
        folder = folder.with(&format!("in/deep/{name}.rq"), "ASK {}");
    }
    for start in [".", "in", "in/deep"] {
        let run = folder.run(&["check", "--format", "json", start]);
        assert_eq!(outline(&run), ["in/deep/.shown.rq:", "in/deep/d.rq:", "in/deep/e.rq:"], "{start}");
    }
}

#[cfg(unix)]
#[test]
fn an_ignore_file_that_is_a_pipe_is_passed_by() {
    let folder = Folder::new().with(".git/info/other", "").with("in/deep/q.rq", "ASK {}");
    let pipes = [".gitignore", ".ignore", ".git/info/exclude", "in/.gitignore", "in/deep/.ignore", "in/fxsat.toml"];
    assert!(std::process::Command::new("mkfifo").args(pipes.map(|name| folder.path(name))).status().unwrap().success());
    for start in [".", "in/deep"] {
        assert_eq!(outline(&folder.run(&["check", "--format", "json", start])), ["in/deep/q.rq:"]);
    }
}

#[test]
fn data_in_place_of_a_query_points_to_shape_and_new() {
    for (name, bytes) in [("data.json", &b"{\"a\": 1}"[..]), ("t.CSV", b"a,b\n"), ("b.xlsx", b"PK\x03\x04\0\0\0\0")] {
        let run = Folder::new().with(name, bytes).run(&["check", name]);
        let is_said = ["shape", "new"].iter().all(|command| run.out.contains(&format!("`fxsat {command} {name}`")));
        assert!(run.status == 2 && is_said && !run.out.contains("prefix"), "{}", run.out);
    }
}

#[test]
fn ruby_and_shaders_in_a_folder_are_no_queries_but_a_broken_query_is_one() {
    let folder = Folder::new().with("config.ru", "require './app'\nrun App\n").with("blur.FX", "float4 tint;\n");
    let folder = folder
        .with("compiled.fx", b"DXBC\0\x01\x9f")
        .with("load.ru", "INSERT DATA { <a> <b> }")
        .with("row.fx", "?s ?p");
    let run = folder.run(&["check", "--format", "json"]);
    assert_eq!(super::outline(&run), ["load.ru: error syntax-error 1:23", "row.fx: error syntax-error 1:6"]);
    assert_eq!(run.err.matches("is not SPARQL, so it was skipped").count(), 3);
    assert_eq!(folder.run(&["check", "config.ru"]).status, 2);
    assert_eq!(folder.run(&["check", "--force-exclude", "config.ru"]).status, 0);
}
