//! `count`, `solutions`, `witness` and `cnf`.

use std::io::{BufRead, BufReader};

use super::{Folder, run};
use crate::support::families::FAMILIES;

const TWO: &str = "?s xyz:a ?o OPTIONAL { ?o ?p ?z }";

#[test]
fn count_prints_a_number_for_each_pattern() {
    assert_eq!(run(&["count", "-e", TWO]).out, "2\n5\n");
    assert_eq!(run(&["count", "-e", TWO, "--pattern", "2", "--algorithm", "top-down"]).out, "5\n");
    assert_eq!(
        run(&["count", "-e", "?s ?p ?s", "--format", "json"]).out,
        "{\"pattern\":1,\"line\":1,\"count\":\"0\"}\n"
    );
    let missing = run(&["count", "-e", TWO, "--pattern", "3"]);
    assert!(missing.status == 2 && missing.err.contains("numbered from 1 to 2"), "{}", missing.err);
}

#[test]
fn the_papers_searches_stop_at_the_time_limit() {
    for algorithm in ["bottom-up", "top-down"] {
        let run = run(&["count", "-e", &(FAMILIES[0].pattern)(40), "--algorithm", algorithm, "--timeout", "0.05"]);
        assert_eq!((run.status, run.out.as_str()), (2, "unknown\n"));
    }
}

#[test]
fn solutions_come_as_a_table_as_json_lines_or_as_a_summary() {
    let listed = |args: &[&str]| run(&[&["solutions", "-e", "?s a ?t"], args].concat()).out;
    let table =
        "?s            rdf:type      ?t\nContainer     TypeProperty  Type\nContainer     TypeProperty  FXRoot\n";
    assert_eq!(listed(&[]), table);
    let line = r#"{"pattern":1,"roles":{"?s":"Container","rdf:type":"TypeProperty","?t":"Type"}}"#;
    assert_eq!(listed(&["--format", "json", "--limit", "1"]), format!("{line}\n"));
    assert_eq!(listed(&["--summary"]), "?s        Container\nrdf:type  TypeProperty\n?t        Type, FXRoot\n");
}

#[test]
fn an_endless_listing_ends_quietly_with_its_reader() {
    let mut child =
        Folder::new().command(&["solutions", "-e", &(FAMILIES[0].pattern)(200)]).current_dir(".").spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().take(3).count(), 3);
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn witness_prints_a_graph_or_says_why_not() {
    let root = "_:c0 <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://sparql.xyz/facade-x/ns/root> .\n";
    assert_eq!(run(&["witness", "-e", "?r a fx:root"]).out, root);
    assert_eq!(run(&["witness", "--as", "csv", "-e", "?row rdf:_2 'x'"]).out, "-,x\n");
    assert_eq!(run(&["witness", "-e", "?s ?p ?s"]).status, 1);
    let unwritable = run(&["witness", "--as", "json", "-e", "?s a xyz:T"]);
    assert!(unwritable.status == 2 && unwritable.err.contains("no file can be written"), "{}", unwritable.err);
}

#[test]
fn cnf_gives_the_whole_query_on_request() {
    let whole = run(&["cnf", "--query", "-e", "?s xyz:a ?o OPTIONAL { ?o xyz:b ?v }"]);
    assert!(
        whole.status == 0 && whole.err.is_empty() && whole.out.contains("the formula of the query\n"),
        "{}",
        whole.out
    );
    assert_eq!(run(&["cnf", "--query", "--pattern", "1", "-e", "?s ?p ?o"]).status, 2);
}

#[test]
fn cnf_names_its_variables() {
    let out = run(&["cnf", "-e", "?s xyz:a ?o"]).out;
    assert!(out.contains("c 1 ?o Container\nc 2 ?o Value\n") && out.ends_with("p cnf 2 2\n1 2 0\n-1 -2 0\n"), "{out}");
}

#[test]
fn a_cell_that_could_do_harm_stays_exact_with_a_note() {
    let witness = |cell: &str| run(&["witness", "--as", "csv", "-e", &format!("?row rdf:_2 '{cell}'")]);
    for (cell, said) in [("=1+2", "`=1+2` has to stay exact"), ("@SUM(A1)", "formula"), ("a\u{1b}[2J", "control")] {
        let run = witness(cell);
        assert!(run.out.contains(cell) && run.err.contains(said) && !run.err.contains('\u{1b}'), "{}", run.err);
    }
    assert_eq!([witness("-1.5").err, witness("a=b").err], ["", ""]);
}

#[test]
fn a_drawn_witness_has_the_querys_own_prefixes() {
    let query = "PREFIX : <http://sparql.xyz/facade-x/data/> PREFIX dc: <http://purl.org/dc/terms/>
        ?book a :Book ; dc:issued '1843'^^dc:W3CDTF";
    let drawn = |form| run(&["witness", "--as", form, "-e", query]).out;
    assert!(drawn("tree").ends_with("?book a :Book\n   └─ dc:issued → \"1843\"^^dc:W3CDTF\n"));
    assert!(drawn("dot").contains("[label=\"dc:issued\"]"));
}

#[test]
fn count_says_when_the_paper_would_give_another_number() {
    let text = "?s ?p ?o . ?s1 ?p1 ?o . ?o rdf:type <Person> .";
    let [exact, paper] = ["exact", "paper"].map(|semantics| run(&["count", "--semantics", semantics, "-e", text]));
    assert_ne!(exact.out, paper.out);
    assert!(exact.err.ends_with(&format!("(`--semantics paper`) gives {}", paper.out)), "{}", exact.err);
    assert_eq!([paper.err, run(&["count", "-e", "?s ?p ?o"]).err], ["", ""]);
}
