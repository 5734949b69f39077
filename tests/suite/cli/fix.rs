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

/// Gives the diff of these paths to the real `patch`.
fn patch(folder: &Folder, paths: &[&str]) {
    let diff = folder.command(&[&["check", "--diff"], paths].concat()).output().unwrap();
    assert!(diff.status.success(), "{}", String::from_utf8_lossy(&diff.stderr));
    fs::write(folder.path("diff"), diff.stdout).unwrap();
    let mut patch = std::process::Command::new("patch");
    let patched =
        patch.args(["-p0", "--batch", "--fuzz=0", "-i", "diff"]).current_dir(folder.path("")).output().unwrap();
    assert!(patched.status.success(), "{paths:?}: {}", String::from_utf8_lossy(&patched.stdout));
}

#[test]
#[ignore = "needs patch"]
fn patch_accepts_the_diff_of_a_file_however_it_is_saved() {
    let unended = MISSPELT.trim_end();
    for text in [MISSPELT, unended, &MISSPELT.replacen('\n', "\r\n", 1), &format!("{MISSPELT}\n \n")] {
        for (before, after) in savings(text).into_iter().zip(savings(&text.replace("anyslot", "anySlot"))) {
            let folder = Folder::new().with("q.rq", &before);
            if before.contains(&0) {
                let run = folder.run(&["check", "--diff"]);
                assert!(run.status == 2 && run.out.is_empty() && run.err.contains("UTF-16"), "{}", run.err);
            } else {
                patch(&folder, &[]);
                assert_eq!(fs::read(folder.path("q.rq")).unwrap(), after);
            }
        }
    }
}

#[cfg(unix)]
#[test]
#[ignore = "needs patch"]
fn patch_accepts_the_diff_of_a_file_however_it_is_named() {
    let repaired = MISSPELT.replace("anyslot", "anySlot");
    for name in ["my q.rq", "a b/é.rq", "\"q\\.rq", "tab\tand\nline.rq", " q.rq ", "-q.rq"] {
        let folder = Folder::new().with(name, MISSPELT);
        patch(&folder, &["--", name]);
        assert_eq!(fs::read_to_string(folder.path(name)).unwrap(), repaired, "{name}");
    }
    for paths in ["d/../d/q.rq", "ABSOLUTE", "link.rq", "way/q.rq", "link.rq ./d/q.rq"] {
        let folder = Folder::new().with("d/q.rq", MISSPELT);
        std::os::unix::fs::symlink("d/q.rq", folder.path("link.rq")).unwrap();
        std::os::unix::fs::symlink("d", folder.path("way")).unwrap();
        let absolute = folder.path("d/q.rq").display().to_string();
        patch(
            &folder,
            &paths.split(' ').map(|path| if path == "ABSOLUTE" { &absolute } else { path }).collect::<Vec<_>>(),
        );
        assert_eq!(fs::read_to_string(folder.path("link.rq")).unwrap(), repaired, "{paths}");
    }
}

#[test]
fn the_diff_of_a_file_outside_the_working_folder_is_refused() {
    let folder = Folder::new().with("q.rq", MISSPELT).with("inner/p.rq", MISSPELT);
    let run = super::finish(folder.command(&["check", "--diff", ".."]).current_dir(folder.path("inner")));
    assert!(run.status == 2 && run.err.contains("no diff for ../q.rq: `patch` takes no file outside"), "{}", run.err);
    assert!(run.out.starts_with("--- p.rq\n") && run.out.matches("+++").count() == 1, "{}", run.out);
}
