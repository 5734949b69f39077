//! `check` on programs and documents.

use std::fs;

use super::{Folder, json_files, outline, savings};

const SCRIPT: &str = r#"# café
rows = engine.select(query=f"""PREFIX fx: <http://sparql.xyz/facade-x/ns/>
    ASK {{ SERVICE <x-sparql-anything:{é}.csv> {{ ?s fx:anyslot ?o }} }}""")
"#;

const FRAGMENT: &str = "const opening = 'SELECT * { SERVICE <x-sparql-anything:a.csv> {'";

#[test]
fn a_folder_gives_the_files_that_mention_the_engine() {
    let folder = Folder::new().with("a.py", SCRIPT).with("b.js", FRAGMENT).with("c.rq", "ASK {}").with("d.rq", "# no");
    let folder = folder.with("e.py", "print(").with("f.ts", b"\x47\0\0\xff").with("node_modules/g.py", SCRIPT);
    let run = folder.run(&["check", "--format", "json"]);
    let expected = ["a.py: warning unknown-property 3:54", "b.js:", "c.rq:", "d.rq:"];
    assert_eq!((run.status, outline(&run)), (0, expected.map(String::from).into()));
    let files = json_files(&run);
    assert_eq!(files.iter().map(|file| &file["queries"]).collect::<Vec<_>>(), [1, 0, 1, 0]);
    assert_eq!(files[1]["unchecked"][0]["reason"], "it is a fragment, and no whole query");
}

#[test]
fn every_format_has_the_place_in_the_host() {
    let folder = Folder::new().with("a.py", SCRIPT);
    for (format, place) in
        [("text", "a.py:3:54"), ("concise", "a.py:3:54"), ("github", "line=3,col=54"), ("sarif", "\"startColumn\": 54")]
    {
        let run = folder.run(&["check", "a.py", "--format", format]);
        assert!(run.out.contains(place), "{}", run.out);
    }
}

#[test]
fn a_repair_keeps_every_other_byte() {
    let diff = Folder::new().with("a.py", SCRIPT).run(&["check", "--diff"]).out;
    assert!(
        diff.contains("+    ASK {{ SERVICE <x-sparql-anything:{é}.csv> {{ ?s fx:anySlot ?o }} }}\"\"\")\n"),
        "{diff}"
    );
    for (old, new) in savings(SCRIPT).into_iter().zip(savings(&SCRIPT.replace("anyslot", "anySlot"))) {
        let folder = Folder::new().with("a.py", old);
        assert!(folder.run(&["check", "--fix"]).out.contains("no findings; 1 fixed"));
        assert_eq!(fs::read(folder.path("a.py")).unwrap(), new);
    }
}

#[test]
fn a_named_file_with_no_query_is_said_to_have_none() {
    let folder = Folder::new().with("a.py", "print(1)").with("b.yaml", "a: 1");
    let run = folder.run(&["check", "a.py"]);
    assert_eq!((run.status, run.out.contains("1 with no whole query inside")), (0, true));
    let run = folder.run(&["check", "b.yaml"]);
    assert_eq!((run.status, run.out.contains("b.yaml is data")), (2, true));
    let run = folder.run(&["check", "--force-exclude", "a.py", "b.yaml"]);
    assert_eq!((run.status, run.out, run.err), (0, String::new(), String::new()));
}

#[test]
fn a_file_that_cannot_be_searched_fails_the_run_only_if_it_is_named() {
    let folder = Folder::new().with("a.js", [FRAGMENT.as_bytes(), b"\0"].concat());
    assert_eq!(folder.run(&["check", "a.js"]).status, 2);
    let run = folder.with("b.ttl", "<http://sparql.xyz/facade-x/data/a> ".repeat(300_000)).run(&["check"]);
    assert_eq!(run.status, 0);
    assert!(run.out.contains("NUL bytes") && run.out.contains("limit of 8 MiB"), "{}", run.out);
}

#[test]
fn the_manual_shows_what_is_printed() {
    let (_, block) = include_str!("../../../docs/embedded.md").split_once("$ cat people.py\n").unwrap();
    let (script, rest) = block.split_once("$ fxsat ").unwrap();
    let (command, shown) = rest.split("```").next().unwrap().split_once('\n').unwrap();
    let folder = Folder::new().with("people.py", script).with("people.csv", "name\nAda\n");
    assert_eq!(folder.run(&command.split(' ').collect::<Vec<_>>()).out, shown);
}
