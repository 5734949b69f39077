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
    assert_eq!((run.status, run.err.as_str()), (2, "error: found no .rq, .sparql, .fx or .bgp file to check in .\n"));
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
