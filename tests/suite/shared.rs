//! The published cases and the public corpora, which are kept outside the repository.
//!
//! They are looked for in `../shared`, or where `FXSAT_SHARED` says.

use std::fs;
use std::path::{Path, PathBuf};

use fxsat::spargebra::SparqlParser;
use fxsat::{Algorithm, Options, Semantics, Severity, Verdict};

use crate::cli::{Folder, json_files};
use crate::support::{PREFIXES, check, generic, pattern, rows};
use crate::theory::{assert_table, assert_witnessed};

fn shared(path: &str) -> PathBuf {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared");
    std::env::var_os("FXSAT_SHARED").map_or_else(beside, PathBuf::from).join(path)
}

fn read(path: &str) -> String {
    fs::read_to_string(shared(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
}

/// The name and the text of each query in a folder, by name.
fn queries(folder: &str) -> Vec<(String, String)> {
    let names = fs::read_dir(shared(folder)).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> = names.filter(|name| name.ends_with(".rq") || name.ends_with(".sparql")).collect();
    names.sort();
    names.into_iter().map(|name| (name.clone(), read(&format!("{folder}/{name}")))).collect()
}

fn public_queries() -> Vec<(String, String)> {
    let all = [queries("corpus/real-world"), queries("corpus/gtfs")].concat();
    assert_eq!(all.len(), 449 + 18);
    all
}

#[test]
#[ignore = "needs the shared cases"]
fn the_cases_have_their_verdicts_counts_and_witnesses() {
    for (name, length) in [("benchmark", 26), ("theory", 37), ("random", 1000)] {
        let table = read(&format!("cases/{name}.tsv"));
        assert_eq!(assert_table(&table), length);
        rows(&table).for_each(|[_, _, _, text]| assert_witnessed(text));
    }
}

#[test]
#[ignore = "needs the shared cases"]
fn the_papers_algorithms_have_the_published_counts() {
    for name in ["benchmark", "theory", "random"] {
        for [id, count, _, text] in rows(&read(&format!("cases/{name}.tsv"))) {
            for algorithm in [Algorithm::BottomUp, Algorithm::TopDown] {
                let mut options = Options::default();
                options.algorithm = algorithm;
                assert_eq!(pattern(text, &options).count().unwrap().to_string(), count, "{id} by {algorithm:?}");
            }
        }
    }
}

#[test]
#[ignore = "needs the shared cases"]
fn the_engine_cases_have_their_verdicts() {
    let table = read("cases/engine.tsv");
    for [id, expect, _, query] in rows(&table) {
        let expected = if expect == "match" { Verdict::Satisfiable } else { Verdict::Unsatisfiable };
        assert_eq!(check(&format!("{PREFIXES}{query}")).verdict, expected, "{id}");
    }
    assert!(rows::<4>(&table).count() >= 45);
}

#[test]
#[ignore = "needs the shared corpora"]
fn under_the_model_one_public_query_is_broken_and_one_impossible() {
    for (name, text) in public_queries() {
        let report = fxsat::check(&text, &generic(Semantics::Exact));
        let expected = match name.as_str() {
            "query-255.rq" => Verdict::Error,
            "query-199.rq" => Verdict::Unsatisfiable,
            _ => Verdict::Satisfiable,
        };
        let has_dead_pattern = report.patterns.iter().any(|pattern| pattern.verdict == Verdict::Unsatisfiable);
        assert_eq!((report.verdict, has_dead_pattern), (expected, expected == Verdict::Unsatisfiable), "{name}");
    }
}

#[test]
#[ignore = "needs the shared corpora"]
fn no_working_public_query_gets_an_error() {
    for (name, text) in public_queries().iter().filter(|(name, _)| name != "query-255.rq") {
        let report = check(text);
        assert_eq!(report.verdict, Verdict::Satisfiable, "{name}");
        assert!(report.findings.iter().all(|finding| finding.severity == Severity::Warning), "{name}");
    }
}

#[test]
#[ignore = "needs the shared corpora"]
fn the_two_hardest_public_queries_are_counted() {
    for (name, count) in [("query-77", 4096u32), ("query-244", 589_824)] {
        let patterns = fxsat::patterns(&read(&format!("corpus/real-world/{name}.rq")), &generic(Semantics::Exact));
        assert_eq!(patterns.unwrap().iter().map(|pattern| pattern.count().unwrap()).max(), Some(count.into()));
    }
}

#[test]
#[ignore = "needs the shared corpora"]
fn the_w3c_syntax_tests_pass() {
    // The engine's parser accepts these.
    let either_way =
        ["bad-01", "bad-04", "bad-05", "invalid-codepoint-escaped-bad-01"].map(|n| format!("query-syn-{n}.rq"));
    for (folder, is_refused) in [("accept", false), ("reject", true)] {
        let tests = queries(&format!("corpus/w3c-syntax/{folder}"));
        assert!(tests.len() > 50);
        for (name, text) in tests.iter().filter(|(name, _)| !either_way.contains(name)) {
            assert_eq!(check(text).verdict == Verdict::Error, is_refused, "{folder}/{name}");
        }
    }
}

/// Each query with one word left out, so that a second parser judges thousands of near misses.
#[test]
#[ignore = "needs the shared corpora"]
fn what_spargebra_reads_is_read() {
    let mut read_by_both = 0;
    for (name, text) in queries("corpus/w3c-syntax/accept") {
        let words: Vec<_> = text.split_inclusive(char::is_whitespace).collect();
        for left_out in (0..words.len()).filter(|&index| !words[index].trim().is_empty()) {
            let text = [&words[..left_out], &[" "], &words[left_out + 1..]].concat().concat();
            if SparqlParser::new().with_base_iri("http://example.org/").unwrap().parse_query(&text).is_ok() {
                let report = check(&text);
                assert_ne!(report.verdict, Verdict::Error, "{name}: {text}\n{}", report.findings[0].message);
                read_by_both += 1;
            }
        }
    }
    assert!(read_by_both > 400, "{read_by_both}");
}

#[test]
#[ignore = "needs the shared mistakes"]
fn each_mistake_is_reported_on_its_line_and_each_repair_is_clean() {
    let mistakes = queries("mistakes");
    assert!(mistakes.len() >= 28);
    for (name, text) in mistakes {
        let path = shared("mistakes").join(&name);
        let run = Folder::new().run(&["check", "--sources", "--format", "json", path.to_str().unwrap()]);
        let findings = json_files(&run)[0]["diagnostics"].as_array().unwrap().clone();
        let findings = findings.iter().filter(|finding| finding["code"] != "source-missing");
        let lines: Vec<_> = findings.map(|finding| finding["line"].to_string()).collect();
        match text.lines().find_map(|line| line.strip_prefix("# line: ")) {
            Some(line) => assert!(lines.iter().any(|found| found == line), "{name}: {lines:?}"),
            None => assert_eq!(lines, [""; 0], "{name}"),
        }
    }
}
