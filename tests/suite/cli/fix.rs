//! `fxsat check --fix`

use std::fs;

use super::{Folder, MISSPELT, run, savings};

#[test]
fn every_other_byte_is_kept() {
    for (before, after) in savings(MISSPELT).into_iter().zip(savings(&MISSPELT.replace("header=", "headers="))) {
        let folder = Folder::new().with("q.rq", before);
        let run = folder.run(&["check", "--fix", "--deny-warnings"]);
        assert_eq!((run.status, run.out.as_str()), (0, "Checked 1 pattern in 1 file: no findings; 1 fixed.\n"));
        assert_eq!(fs::read(folder.path("q.rq")).unwrap(), after);
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
    }
}

#[test]
fn one_repair_can_lead_to_the_next_but_a_guess_is_left() {
    let folder = Folder::new().with("q.rq", "SERVICE <a.json> { ?s fx:anyslot ?o ; rdf:_0 ?first }");
    assert_eq!(folder.run(&["check", "--fix"]).status, 1);
    let repaired = fs::read_to_string(folder.path("q.rq")).unwrap();
    assert_eq!(repaired, "SERVICE <x-sparql-anything:a.json> { ?s fx:anySlot ?o ; rdf:_0 ?first }");
}

#[test]
fn nothing_is_written_unasked_or_without_a_file() {
    let folder = Folder::new().with("q.rq", MISSPELT);
    assert!(folder.run(&["check"]).out.ends_with("; 1 fixable with --fix.\n"));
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
    assert!(fs::read_to_string(folder.path("real")).unwrap().contains("csv.headers="));
    assert_eq!(fs::metadata(folder.path("real")).unwrap().permissions().mode() & 0o777, 0o640);
}
