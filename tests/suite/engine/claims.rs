//! What fxsat says of a source is what the engine does with it: each count of values, and each stop.

use fastrand::Rng;
use fxsat::{Finding, Options};
use serde::{Deserialize, Serialize};

use super::harness::Engine;
use super::office::sheets;
use super::recording::{self, fingerprint};
use crate::support::random::pick;
use crate::support::{Files, select, service};

const SEEDS: u64 = 600;

const VALUES: &str = "sage;lemon balm;;; a;a|b;100%;a%20b;a#b;a#b#c;[a];é;a\u{a0}b;a\u{3000}b;a'b;7;0;1;007;+7;-7; 7;3000000000;\
    2.5;2.;.5;1e3;1e;INF;true;TRUE;2020;2020-02-29;2021-02-29;2020-1-1;2020-01-01Z;2020-01-01T10:00:00;2020-01-01 10:00:00;\
    2020-01-01T10:00;2020-01-01T24:00:00+01:00;10:00:00;25:00:00;10:00";

/// A file of records, each with an `id` and mostly a `v`.
struct Table {
    source: String,
    bytes: Vec<u8>,
    /// Bind `?id` and `?v`.
    id: &'static str,
    value: &'static str,
}

fn table(rng: &mut Rng) -> Table {
    let pool: Vec<_> = VALUES.split(';').collect();
    // The first record is whole, so that the key exists.
    let mut value = |id| (id == 0 || rng.u8(..6) > 0).then(|| pick(rng, &pool));
    let records: Vec<_> = (0..12).map(|id| (id, value(id))).collect();
    let each = |whole: fn(u8, &str) -> String, bare: fn(u8) -> String| -> String {
        records.iter().map(|&(id, value)| value.map_or_else(|| bare(id), |value| whole(id, value))).collect()
    };
    let rows = || format!("id,v\n{}", each(|id, v| format!("r{id},{v}\n"), |id| format!("r{id}\n")));
    let objects = || {
        let members = each(|id, v| format!("{{\"id\": {id}, \"v\": \"{v}\"}},\n"), |id| format!("{{\"id\": {id}}},\n"));
        format!("[{}]", members.trim_end_matches(",\n"))
    };
    let (mut id, mut value) = ("?r xyz:id ?id", "?r xyz:v ?v");
    let (source, bytes) = match rng.u8(..8) {
        0 => ("csv,csv.headers=true", rows().into()),
        1 => ("csv,csv.headers=true,trim-strings=true,null-string=7", rows().into()),
        2 => ("json", objects().into()),
        3 => ("json,json.path=$.a.*", format!("{{\"v\": \"x y\", \"a\": {}}}", objects()).into()),
        4 => ("yaml", objects().into()),
        5 => (
            "xml",
            format!("<a>{}</a>", each(|id, v| format!("<r id='{id}' v=\"{v}\"/>"), |id| format!("<r id='{id}'/>")))
                .into(),
        ),
        6 => {
            (id, value) = ("?r xhtml:id ?id", "?r <https://html.spec.whatwg.org/#innerText> ?v");
            (
                "html,html.selector=p",
                each(|id, v| format!("<p id={id}>{v}</p>"), |id| format!("<p id={id}></p>")).into(),
            )
        }
        _ => ("xlsx,spreadsheet.headers=true", sheets(&[&rows().replace("INF", "N")])),
    };
    Table { source: format!("claim.{source}"), bytes, id, value }
}

/// A query that may get a finding of `rule` with a count, and one that has just that many rows on the engine.
struct Claim {
    rule: &'static str,
    table: Table,
    query: String,
    counting: String,
}

impl Claim {
    fn new(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let table = table(rng);
        let Table { source, id, value, .. } = &table;
        let block = service(source, &format!("{id} . {value}"));
        let base = pick(rng, &["http://example.org/", "http://example.org/#"]);
        let datatype =
            pick(rng, &["integer", "int", "decimal", "double", "boolean", "date", "dateTime", "time", "gYear"]);
        let (rule, query, counting) = match rng.u8(..8) {
            0..2 => {
                let query = format!("{block} BIND(IRI(CONCAT('{base}', ?v)) AS ?x)");
                let counting = format!("{query} FILTER(!BOUND(?x) && !isNumeric(?v))");
                ("invalid-iri", query, counting)
            }
            2 if !source.contains("html") => {
                ("dropped-rows", block, service(source, &format!("{id} FILTER NOT EXISTS {{ {value} }}")))
            }
            3 => {
                let query = format!("{block} BIND(IRI(CONCAT('{base}', ?v)) AS ?x)");
                let counting = format!("{query} FILTER(?x = <{base}>)");
                ("empty-value", query, counting)
            }
            _ => {
                let query = format!("{block} BIND(xsd:{datatype}(STR(?v)) AS ?x)");
                let counting = format!("{query} FILTER(!BOUND(?x) && STR(?v) != '')");
                ("failing-cast", query, counting)
            }
        };
        Self { rule, table, query: select(&query), counting: select(&counting) }
    }

    /// The number that the finding begins with, or 0 if there is none.
    fn count(&self) -> usize {
        let findings = findings(&self.query, &self.table.source, &self.table.bytes);
        let own = findings.iter().find(|found| found.rule.name == self.rule && !found.message.contains("no string"));
        own.map_or(0, |found| found.message.trim_start_matches("all ").split(' ').next().unwrap().parse().unwrap_or(1))
    }
}

fn file_name(source: &str) -> &str {
    source.split(',').next().unwrap()
}

fn findings(query: &str, source: &str, bytes: &[u8]) -> Vec<Finding> {
    let mut options = Options::default();
    (options.engine, options.hints) = ("1.0".parse().ok(), true);
    fxsat::check_with_sources(query, &options, &Files(&[(file_name(source), bytes)])).findings
}

/// Sources on the edge of what the engine reads.
fn odd_sources() -> Vec<(&'static str, Vec<u8>)> {
    let texts = [
        ("odd.csv", &["\"a\" ,b", "\"a\"b", "a\"b\"", " \"a\"b", "\"a", "a,\"b\"\"\"\r\nc"][..]),
        ("odd.csv,csv.format=MySQL", &["\"a\\\"\"", "\"a\\\"", "a\\", "a\\x"]),
        ("odd.csv,csv.format=TDF", &[" \"a\"b", " \"a\" ,b"]),
        ("odd.csv,csv.headers=true,csv.null-string=x", &["a,x\n1,2", "a,b\nx,2"]),
        ("odd.csv,csv.headers=true,csv.headers-row=3", &["a\nb", "a\nb\nc"]),
        (
            "odd.json",
            &["[1e400]", "[\"\\ud83d\"]", "[3000000000]", "{\"a\": 3000000000}", "[01]", "[1.]", "[1,]", "[NaN]"],
        ),
        (
            "odd.json",
            &[
                "{'a': 1}",
                "[\"\\x\"]",
                "[\"a\tb\"]",
                "[1 2]",
                "[1] ",
                "// a\n[1]",
                "[-0]",
                "[1E+2]",
                "[",
                "\u{feff}[1]",
            ],
        ),
        ("odd.json,json.path=$.a", &["{\"a\": [null]}", "{\"a\": null}", "{\"a\": [3000000000], \"b\": null}"]),
        ("odd.json,slice=true", &["{\"a\": 1}", "[1]"]),
        (
            "odd.xml",
            &["<a>&nbsp;</a>", "<a>&amp;&#233;</a>", "<a b='&c;'/>", "<a b='1' b='2'/>", "<a b='<'/>", "<a>a & b</a>"],
        ),
        (
            "odd.xml",
            &["<p:a/>", "<a p:b='1'/>", "<a/><b/>", "<a/>b", " <?xml version='1.0'?><a/>", "<a>\u{1}</a>", "<a b=c/>"],
        ),
        (
            "odd.xml",
            &[
                "<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>",
                "<!DOCTYPE a [<!ENTITY e 'x'>]><a/>",
                "\u{feff}<a/>",
                "<a></A>",
            ],
        ),
        (
            "odd.yaml",
            &["1: a", "'1': a", "1:", "true: a", "a: 1\na: 2", "a: 3000000000", "a: !Ref b", "a: !!str 1", "a: [", ""],
        ),
        (
            "odd.yaml",
            &["a: 1\n---\n", "---\na: 1\n---\nb: 2", "a: &x {b: 1}\nc: {<<: *x, b: 2}", "a: b: c", "~: a", "null: a"],
        ),
        ("odd.yaml,yaml.allow-duplicate-keys=true", &["a: 1\na: 2"]),
        ("odd.html", &["<p {a}=1>", "<p @a=1 :b=2>", "<p a\"=1>", "<p><b></p>"]),
        ("odd.xlsx", &["a,b"]),
    ];
    let texts = texts.into_iter().flat_map(|(source, texts)| texts.iter().map(move |&text| (source, text.into())));
    let books =
        [&["a\n1"][..], &["a\n1", ""], &["\na\n1"]].map(|book| ("odd.xlsx,spreadsheet.headers=true", sheets(book)));
    texts.chain(books).chain([("odd.json", b"[\"\xe9 \"]".into()), ("odd.xml", b"<a>\xe9 </a>".into())]).collect()
}

/// The engine's answers, in the order of the seeds and of the odd sources.
#[derive(Serialize, Deserialize)]
struct Answers {
    fingerprint: u32,
    counts: Vec<usize>,
    stops: Vec<bool>,
}

fn all_fingerprint() -> u32 {
    let claims = (0..SEEDS).map(Claim::new).map(|claim| [claim.counting.into_bytes(), claim.table.bytes]);
    let sources = odd_sources().into_iter().map(|(source, bytes)| [source.into(), bytes]);
    fingerprint(&claims.chain(sources).flatten().flatten().collect::<Vec<_>>())
}

fn assert_agrees(answers: &Answers) {
    assert_eq!(answers.fingerprint, all_fingerprint(), "the cases have changed since they were recorded");
    assert_eq!([answers.counts.len(), answers.stops.len()], [SEEDS as usize, odd_sources().len()]);
    let mut wrong = Vec::new();
    for (seed, &count) in (0..).zip(&answers.counts) {
        let claim = Claim::new(seed);
        let (said, text) = (claim.count(), String::from_utf8_lossy(&claim.table.bytes));
        let query = claim.query.rsplit("SERVICE").next().unwrap();
        wrong.extend((said != count).then(|| format!("seed {seed}: {said} for {count} in {query}\n  {text:.400?}")));
    }
    for ((source, bytes), &stops) in odd_sources().into_iter().zip(&answers.stops) {
        let found = findings(&select(&service(source, "?s ?p ?o")), source, &bytes);
        let is_malformed = found.iter().any(|found| found.rule.name == "source-malformed");
        wrong.extend(
            (is_malformed != stops)
                .then(|| format!("{source} stops: {stops}: {:.200?}", String::from_utf8_lossy(&bytes))),
        );
    }
    assert!(wrong.is_empty(), "{} cases:\n{}", wrong.len(), wrong.join("\n"));
    assert!(answers.counts.iter().filter(|&&count| count > 0).count() > SEEDS as usize / 2);
}

#[test]
#[ignore = "needs the engine"]
fn record_claims() {
    let mut engine = Engine::start();
    let mut ask = |source: &str, bytes: &[u8], query: &str| {
        engine.write(file_name(source), bytes);
        engine.select(query)
    };
    let claims = (0..SEEDS).map(Claim::new);
    let counts =
        claims.map(|claim| ask(&claim.table.source, &claim.table.bytes, &claim.counting).unwrap().len()).collect();
    let stops = odd_sources()
        .iter()
        .map(|(source, bytes)| ask(source, bytes, &select(&service(source, "?s ?p ?o"))).is_err())
        .collect();
    let answers = [Answers { fingerprint: all_fingerprint(), counts, stops }];
    recording::save("claims", &answers);
    assert_agrees(&answers[0]);
}

#[test]
fn each_count_and_each_stop_is_the_engines() {
    assert_agrees(&recording::load("claims")[0]);
}
