//! The published cases and the public corpora, which are kept outside the repository.
//!
//! They are looked for in `../shared`, or where `FXSAT_SHARED` says.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use fxsat::spargebra::SparqlParser;
use fxsat::{Algorithm, Options, Semantics, Severity, Verdict};

use crate::cli::{Folder, json_files};
use crate::engine::{Row, false_alarm, sample};
use crate::support::evaluate::parse_ntriples;
use crate::support::{PREFIXES, check, codes, generic, pattern, rows, select, service};
use crate::theory::{assert_table, assert_witnessed};

pub fn shared(path: &str) -> PathBuf {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared");
    std::env::var_os("FXSAT_SHARED").map_or_else(beside, PathBuf::from).join(path)
}

pub fn read(path: &str) -> String {
    fs::read_to_string(shared(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
}

/// The name and the text of each query in a folder, by name.
pub fn queries(folder: &str) -> Vec<(String, String)> {
    let names = fs::read_dir(shared(folder)).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> = names.filter(|name| name.ends_with(".rq") || name.ends_with(".sparql")).collect();
    names.sort();
    names.into_iter().map(|name| (name.clone(), read(&format!("{folder}/{name}")))).collect()
}

pub fn public_queries() -> Vec<(String, String)> {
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
    let mut options = Options::default();
    for [id, expect, why, query] in rows(&table) {
        options.engine = if why.contains("later releases") { None } else { "1.0".parse().ok() };
        let expected = if expect == "match" { Verdict::Satisfiable } else { Verdict::Unsatisfiable };
        assert_eq!(fxsat::check(&format!("{PREFIXES}{query}"), &options).verdict, expected, "{id}");
    }
    assert!(rows::<4>(&table).count() >= 45);
}

#[test]
#[ignore = "needs the shared cases"]
fn the_cases_of_slicing_have_their_answers() {
    let table = read("cases/slices.tsv");
    for [id, expect, _, query] in rows(&table) {
        for engine in ["any", "1.0"] {
            let mut args = vec!["stream", "--format", "json", "--engine", engine, "-e"];
            let text = format!("{PREFIXES}{query}");
            args.push(&text);
            let run = crate::cli::finish(Folder::new().command(&args).current_dir(shared("cases/data")));
            let answer = if expect == "same" { "yes" } else { "no" };
            assert!(
                run.out.starts_with(&format!(r#"{{"block":1,"line":1,"sliceable":"{answer}""#)),
                "{id}: {}",
                run.out
            );
        }
    }
    assert!(rows::<4>(&table).count() >= 13);
}

#[test]
#[ignore = "needs the shared corpora"]
fn most_public_blocks_of_a_known_format_can_be_streamed() {
    let (mut blocks, mut files) = (BTreeMap::<_, usize>::new(), BTreeMap::<_, usize>::new());
    for (name, text) in queries("corpus/real-world") {
        let answers = fxsat::stream(&text, &Options::default(), None).unwrap_or_default();
        let kind = |answer: &fxsat::Slicing| match answer.reason.as_str() {
            reason if reason.contains("not known to be CSV") => "format not known".into(),
            reason if reason.contains("slices only CSV") => "other format".into(),
            _ => answer.sliceable.to_string(),
        };
        let kinds: Vec<String> = answers.iter().map(kind).collect();
        kinds.iter().for_each(|kind| *blocks.entry(kind.clone()).or_default() += 1);
        let yes = kinds.iter().filter(|kind| *kind == "yes").count();
        *files
            .entry(if yes == 0 {
                "no block"
            } else if yes == kinds.len() {
                "all"
            } else {
                "some"
            })
            .or_default() += 1;
        assert!(!codes(&check(&text)).contains("unsliceable"), "{name}");
    }
    println!("blocks: {blocks:?}\nqueries: {files:?}");
    assert!(blocks["yes"] > blocks["no"] + blocks["unknown"]);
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
        // Ten OPTIONALs of query-50 bind a variable to an IRI, and require it to be a string.
        let is_expected = expected == Verdict::Unsatisfiable || name == "query-50.rq";
        assert_eq!((report.verdict, has_dead_pattern), (expected, is_expected), "{name}");
    }
}

#[test]
#[ignore = "needs the shared corpora"]
fn no_working_public_query_gets_an_error() {
    for (name, text) in public_queries().iter().filter(|(name, _)| name != "query-255.rq") {
        let report = check(text);
        assert_eq!(report.verdict, Verdict::Satisfiable, "{name}");
        // The YAML in query-401 repeats a key, to show that this stops the engine.
        let errors = report.findings.iter().filter(|finding| finding.severity != Severity::Warning);
        assert_eq!(errors.count(), usize::from(name == "query-401.rq"), "{name}");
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

/// Fails with every case that is wrong, and not just the first.
#[track_caller]
fn assert_none(wrong: impl IntoIterator<Item = String>) {
    let wrong: Vec<_> = wrong.into_iter().collect();
    assert!(wrong.is_empty(), "{} cases:\n{}", wrong.len(), wrong.join("\n"));
}

/// A copy of a folder of cases, so that `--fix` can be tried in it.
fn copy(folder: &str) -> Folder {
    let names = fs::read_dir(shared(folder)).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.fold(Folder::new(), |copy, name| copy.with(&name, fs::read(shared(folder).join(&name)).unwrap()))
}

/// The severity, the rule and the line of each finding of `check --sources`.
fn findings(folder: &Folder, args: &[&str]) -> Vec<[String; 3]> {
    let files = json_files(&folder.run(&[&["check", "--sources", "--format", "json"], args].concat()));
    let findings = files[0]["diagnostics"].as_array().unwrap().iter();
    findings.map(|found| ["severity", "code", "line"].map(|field| found[field].to_string().replace('"', ""))).collect()
}

/// A mistake has to be reported on the line that it names, and its repair has to get no error or warning.
fn assert_pairs(folder: &str, least: usize, flags: &[&str]) {
    let (pairs, copy) = (queries(folder), copy(folder));
    assert!(pairs.len() >= least);
    assert_none(pairs.iter().filter_map(|(name, text)| {
        let mut found = findings(&copy, &[&[name, "--engine", "1.0"], flags].concat());
        found.retain(|[_, rule, _]| rule != "source-missing");
        let is_right = match text.lines().find_map(|line| line.strip_prefix("# line: ")) {
            Some(wanted) => found.iter().any(|[.., line]| line == wanted),
            None => found.iter().all(|[severity, ..]| severity == "hint"),
        };
        (!is_right).then(|| format!("{name}: {found:?}"))
    }));
}

#[test]
#[ignore = "needs the shared mistakes"]
fn each_mistake_is_reported_on_its_line_and_each_repair_is_clean() {
    assert_pairs("mistakes", 28, &[]);
}

#[test]
#[ignore = "needs the shared mistakes"]
fn each_subtle_mistake_gets_at_least_a_hint() {
    assert_pairs("missed", 22, &["--hints"]);
}

/// Each case has the outcome that its first line expects.
fn assert_faults(folder: &str, least: usize) {
    let (faults, folder) = (queries(folder), copy(folder));
    assert!(faults.len() >= least);
    assert_none(faults.iter().filter_map(|(name, text)| {
        let expect = text.lines().next().unwrap().strip_prefix("# expect: ").unwrap();
        let found =
            findings(&folder, &[name, if matches!(expect, "finding" | "no-slice") { "--engine=1.0" } else { "--fix" }]);
        let is_right = match expect {
            "clean" => found.is_empty(),
            "no-error" => found.iter().all(|[severity, ..]| severity != "error"),
            "unchanged" => true,
            "finding" => !found.is_empty(),
            "no-slice" => {
                let answers = folder.run(&["stream", "--format", "json", name]).out;
                answers.contains(r#""sliceable":"#) && !answers.contains(r#""sliceable":"yes""#)
            }
            other => panic!("{name} expects `{other}`"),
        };
        let is_changed = fs::read_to_string(folder.path(name)).unwrap() != *text;
        (!is_right || is_changed).then(|| format!("{name}: expected {expect}; changed: {is_changed}; {found:?}"))
    }));
}

#[test]
#[ignore = "needs the shared faults"]
fn the_faults_of_the_first_release_are_mended() {
    assert_faults("faults", 39);
}

#[test]
#[ignore = "needs the shared faults"]
fn the_faults_of_the_second_release_are_mended() {
    assert_faults("faults-2", 70);
}

#[test]
#[ignore = "needs the shared cases"]
fn a_query_that_never_gives_a_row_is_reported_and_its_twin_gets_no_error() {
    let table = read("cases/whole-query.tsv");
    assert!(rows::<4>(&table).count() >= 34);
    assert_none(rows(&table).filter_map(|[id, expect, kind, query]| {
        let report = check(&format!("{PREFIXES}{query}"));
        let is_right = match expect {
            "never" => !report.findings.is_empty() && report.findings.iter().all(|found| !found.rule.is_failure()),
            _ => report.findings.iter().all(|found| found.severity != Severity::Error),
        };
        (!is_right).then(|| format!("{id} ({expect}, {kind}): {}", codes(&report)))
    }));
}

#[test]
#[ignore = "needs the shared corpora"]
fn no_pattern_from_the_community_groups_graphs_is_refuted() {
    let (mut rng, mut alarms) = (Rng::with_seed(0), Vec::new());
    for (folder, name) in [("csv", "4-tsv.tsv"), ("json", "2-features.json"), ("xml", "2-features.xml")] {
        let (stem, _) = name.split_once('.').unwrap();
        let file = |name: &str| read(&format!("corpus/facade-x-tests/{folder}/{name}"));
        let (source, options) = (file(name), file(&format!("{stem}.properties")));
        let row = |triple: oxrdf::Triple| {
            let terms = [triple.subject.to_string(), triple.predicate.to_string(), triple.object.to_string()];
            ["s", "p", "o"].map(String::from).into_iter().zip(terms).collect()
        };
        let graph: Vec<Row> = parse_ntriples(&file(&format!("{stem}.nt"))).into_iter().map(row).collect();
        for _ in 0..300 {
            let query = select(&service(&options.trim().replace('\n', ","), &sample::pattern(&mut rng, &graph)));
            alarms.extend(false_alarm(&query, name, source.as_bytes(), &["any", "1.3"]));
        }
    }
    assert_none(alarms);
}
