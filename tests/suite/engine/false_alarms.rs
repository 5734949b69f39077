//! No pattern on which the engine returns a row is refuted, from the query alone or with its source.

use fastrand::Rng;
use fxsat::{Options, Severity, Verdict};

use super::documents::{self, FORMATS, Format};
use super::harness::Engine;
use super::sample;
use crate::support::{Files, PREFIXES, check, service};

/// The patterns that have to match for each format. Those whose sources are read get three times as many.
const MATCHES: usize = 600;

/// What a working query is told that would be untrue. A warning that names a quirk is not.
fn false_alarms(query: &str, name: &str, bytes: &[u8]) -> Vec<String> {
    let report = fxsat::check_with_sources(query, &Options::default(), &Files(&[(name, bytes)]));
    let about_data =
        ["unknown-key", "misplaced-key", "wrong-delimiter", "data-mismatch", "key-escaping", "number-literal"];
    let untrue = report
        .findings
        .iter()
        .filter(|found| found.severity == Severity::Error || about_data.contains(&found.rule.name));
    let verdict = (report.verdict != Verdict::Satisfiable).then(|| report.verdict.to_string());
    untrue.map(|finding| finding.message.clone()).chain(verdict).collect()
}

#[test]
#[ignore = "needs the engine"]
fn no_pattern_that_the_engine_matches_is_refuted() {
    let (mut engine, mut alarms, mut total) = (Engine::start(), Vec::new(), 0);
    for (seed, Format(extension, make, own_options)) in (0..).zip(FORMATS) {
        let wanted = if ["csv", "json", "xml"].contains(&extension) { 3 * MATCHES } else { MATCHES };
        let (mut rng, mut matched, mut files, mut warned) = (Rng::with_seed(seed), 0, 0, 0);
        while matched < wanted {
            files += 1;
            assert!(files < wanted, "the engine reads too few of the {extension} files");
            let (name, bytes) = (format!("f{files}.{extension}"), make(&mut rng));
            engine.write(&name.replace('/', "/inside.txt"), &bytes);
            let options = documents::options(&mut rng, own_options);
            let query =
                |body: &str| format!("{PREFIXES}SELECT * {{ {} }}", service(&name, &format!("{options}{body}")));
            let Some(graph) = engine.select(&query("?s ?p ?o")).ok().filter(|graph| !graph.is_empty()) else {
                continue;
            };
            for _ in 0..10 {
                // A pattern from the triples of several slices need not match, so the engine is asked again.
                let query = query(&sample::pattern(&mut rng, &graph)) + " LIMIT 1";
                if engine.select(&query).is_ok_and(|rows| !rows.is_empty()) {
                    matched += 1;
                    warned += usize::from(!check(&query).findings.is_empty());
                    let source = String::from_utf8_lossy(if bytes.starts_with(b"PK") { b"" } else { &bytes });
                    let show = |alarm| format!("{alarm}\n  {}\n  {source:?}\n", &query[PREFIXES.len()..]);
                    alarms.extend(false_alarms(&query, &name, &bytes).into_iter().take(1).map(show));
                }
            }
        }
        println!("{extension}: {matched} matching patterns from {files} files; {warned} got a warning");
        total += matched;
    }
    assert!(alarms.is_empty(), "{} of {total}:\n{}", alarms.len(), alarms.concat());
    assert!(total >= 10_000);
}
