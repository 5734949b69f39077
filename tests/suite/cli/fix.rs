//! `fxsat check --fix`

use std::fs;

use super::{Folder, MISSPELT, run, savings};

#[test]
fn every_other_byte_is_kept() {
    for (before, after) in savings(MISSPELT).into_iter().zip(savings(&MISSPELT.replace("anyslot", "anySlot"))) {
        let folder = Folder::new().with("q.rq", before);
        let run = folder.run(&["check", "--fix", "--deny-warnings"]);
        assert_eq!(
            (run.status, run.out.lines().next()),
            (0, Some("Checked 1 pattern in 1 file: no findings; 1 fixed. Read 0 of 1 source."))
        );
        assert_eq!(fs::read(folder.path("q.rq")).unwrap(), after);
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
    }
}

#[test]
fn a_guess_is_left() {
    let text = "SERVICE <x-sparql-anything:a.json> { ?s fx:anyslot ?o ; rdf:_0 ?first }";
    let folder = Folder::new().with("q.rq", text);
    assert_eq!(folder.run(&["check", "--fix"]).status, 1);
    assert_eq!(fs::read_to_string(folder.path("q.rq")).unwrap(), text.replace("anyslot", "anySlot"));
}

#[test]
fn a_repair_that_would_bring_an_error_is_left() {
    let text = "SERVICE <a.json> { ?s rdf:_0 ?first }";
    let folder = Folder::new().with("q.rq", text);
    assert_eq!(folder.run(&["check", "--fix"]).status, 0);
    assert_eq!(fs::read_to_string(folder.path("q.rq")).unwrap(), text);
}

#[test]
fn a_diff_shows_the_repairs_and_writes_nothing() {
    let text =
        "SERVICE <x-sparql-anything:a.json> {\n?a fx:anyslot ?b .\n#3\n#4\n#5\n#6\n#7\n#8\n#9\n?b fx:anyslot ?c }";
    let folder = Folder::new().with("q.rq", text).with("clean.rq", "?s ?p ?o");
    let expected = "\
--- q.rq
+++ q.rq
@@ -1,5 +1,5 @@
 SERVICE <x-sparql-anything:a.json> {
-?a fx:anyslot ?b .
+?a fx:anySlot ?b .
 #3
 #4
 #5
@@ -7,4 +7,4 @@
 #7
 #8
 #9
-?b fx:anyslot ?c }
\\ No newline at end of file
+?b fx:anySlot ?c }
\\ No newline at end of file
";
    for args in [&["check", "--diff"][..], &["check", "--diff", "--fix"]] {
        let run = folder.run(args);
        assert_eq!((run.status, run.out.as_str()), (0, expected));
        assert_eq!(fs::read_to_string(folder.path("q.rq")).unwrap(), text);
    }
    let broken = run(&["check", "--diff", "-e", "ASK {"]);
    assert!(broken.status == 2 && broken.out.is_empty() && broken.err.contains("syntax-error"), "{}", broken.err);
}

#[test]
fn nothing_is_written_unasked_or_without_a_file() {
    let folder = Folder::new().with("q.rq", MISSPELT);
    assert!(folder.run(&["check"]).out.contains("; 1 fixable with --fix."));
    assert_eq!(fs::read_to_string(folder.path("q.rq")).unwrap(), MISSPELT);
    assert_eq!(run(&["check", "--fix", "-e", MISSPELT]).status, 2);
}

#[cfg(unix)]
#[test]
fn permissions_and_links_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new().with("real", MISSPELT);
    fs::set_permissions(folder.path("real"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real", folder.path("q.rq")).unwrap();
    folder.run(&["check", "--fix"]);
    assert!(folder.path("q.rq").is_symlink());
    assert!(fs::read_to_string(folder.path("real")).unwrap().contains("fx:anySlot"));
    assert_eq!(fs::metadata(folder.path("real")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(unix)]
#[test]
fn every_name_of_a_file_sees_the_repair() {
    let folder = Folder::new().with("a.rq", MISSPELT);
    for name in ["b.rq", "backup"] {
        fs::hard_link(folder.path("a.rq"), folder.path(name)).unwrap();
    }
    std::os::unix::fs::symlink("a.rq", folder.path("c.rq")).unwrap();
    let run = folder.run(&["check", "--fix"]);
    assert_eq!((run.status, run.err.as_str()), (0, ""));
    assert_eq!(fs::read_to_string(folder.path("backup")).unwrap(), MISSPELT.replace("anyslot", "anySlot"));
}

#[test]
fn a_read_only_file_is_left_alone() {
    let folder = Folder::new().with("locked.rq", MISSPELT).with("open.rq", MISSPELT);
    let mut permissions = fs::metadata(folder.path("locked.rq")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("locked.rq"), permissions).unwrap();
    let run = folder.run(&["check", "--fix"]);
    assert_eq!(run.err, "error: cannot repair locked.rq: it is read-only, so it was left alone\n");
    assert!(run.status == 2 && run.out.contains("; 1 fixed"), "{}", run.out);
    assert_eq!(fs::read_to_string(folder.path("locked.rq")).unwrap(), MISSPELT);
}
