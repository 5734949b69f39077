//! The claims about data that random tables do not reach, each beside a query that counts the same on the engine.

use fxsat::Options;
use serde::{Deserialize, Serialize};

use super::harness::Engine;
use super::office::sheets;
use super::recording;
use crate::support::{Files, select, service};

/// The cells of `stock.xls` too, which was saved with Apache POI.
const STOCK: &str = "id,name,sum,price\n7,sage,=A2+1:8,4\n8,lemon balm,=A3+1:9,2.5 kg\nx,a|b,3,n/a\n9,thyme,4\n";

fn files() -> [(&'static str, Vec<u8>); 4] {
    let json = r#"[{"id": 7, "v": "a", "n": "1"}, {"id": 8, "v": ["b"], "n": "x"}, {"id": 9, "v": ["c"]}, {"id": 10, "n": "2.5"}]"#;
    [
        ("a.csv", "id,name,tag\n7,a,en\n8,b,en_GB\n".into()),
        ("a.json", json.into()),
        ("a.xlsx", sheets(&[STOCK])),
        ("a.xls", include_bytes!("stock.xls").into()),
    ]
}

fn workbook_cases(file: &str) -> [(&'static str, String, String); 5] {
    let block = |body: &str| service(&format!("{file},spreadsheet.headers=true"), body);
    let case = |rule, body: &str, counted| (rule, select(&block(body)), select(&block(&format!("{body} {counted}"))));
    let lacking = block("?r xyz:id ?id FILTER NOT EXISTS { ?r xyz:price ?p }");
    [
        case("invalid-iri", "?r xyz:id ?v BIND(IRI(CONCAT('urn:', STR(?v))) AS ?x)", "FILTER(STRENDS(STR(?x), '.0'))"),
        case("invalid-iri", "?r xyz:name ?v BIND(IRI(CONCAT('urn:', ?v)) AS ?x)", "FILTER(!BOUND(?x))"),
        case("data-mismatch", "?r xyz:sum ?v", "FILTER(!isNumeric(?v))"),
        case("failing-cast", "?r xyz:price ?v BIND(xsd:decimal(STR(?v)) AS ?x)", "FILTER(!BOUND(?x))"),
        ("dropped-rows", select(&block("?r xyz:id ?id ; xyz:price ?p")), select(&lacking)),
    ]
}

/// A rule, a query that it reports, and one with as many rows as the finding counts. With none, it counts nothing.
/// If that one stops the engine, the finding has to say so.
fn cases() -> Vec<(&'static str, String, String)> {
    let (table, json) =
        (service("a.csv,csv.headers=true", "?r xyz:id ?id ; xyz:name ?name"), |body| service("a.json", body));
    let joined = |body| select(&format!("{table} {}", json(body)));
    let typed = json("?s xyz:n ?n BIND(STRDT(?n, xsd:integer) AS ?x)");
    let tagged = select(&service("a.csv,csv.headers=true", "?r xyz:name ?n ; xyz:tag ?t BIND(STRLANG(?n, ?t) AS ?x)"));
    let listed = json("?s xyz:v ?v");
    let others = [
        ("disjoint-join", joined("?s xyz:id ?id"), joined("?s xyz:id ?id")),
        ("disjoint-join", joined("?s xyz:n ?name"), joined("?s xyz:n ?name")),
        ("absent-value", select(&json("?s xyz:n 'y'")), select(&json("?s xyz:n 'y'"))),
        (
            "container-as-value",
            select(&listed).replace("SELECT *", "SELECT ?v"),
            select(&format!("{listed} FILTER(isBlank(?v))")),
        ),
        ("failing-cast", select(&typed), select(&format!("{typed} FILTER(!isNumeric(?x))"))),
        ("failing-cast", tagged.clone(), tagged),
        (
            "dropped-rows",
            select(&json("OPTIONAL { ?s xyz:n ?n } OPTIONAL { ?s xyz:id ?id }")),
            select(&format!(
                "{} MINUS {{ {} }}",
                json("?t xyz:id ?id"),
                json("OPTIONAL { ?s xyz:n ?n } OPTIONAL { ?s xyz:id ?id }")
            )),
        ),
    ];
    others.into_iter().chain(["a.xlsx", "a.xls"].into_iter().flat_map(workbook_cases)).collect()
}

#[derive(Serialize, Deserialize)]
struct Answer {
    /// The fingerprint of the counting query and of all files.
    asked: u32,
    /// `None` if the engine stopped.
    rows: Option<usize>,
}

fn asked(counting: &str) -> u32 {
    let files = files().into_iter().flat_map(|(name, bytes)| name.bytes().chain(bytes));
    recording::fingerprint(&counting.bytes().chain(files).collect::<Vec<_>>())
}

fn assert_true(answers: &[Answer]) {
    let (mut options, files) = (Options::default(), files());
    (options.engine, options.hints) = ("1.0".parse().ok(), true);
    let files = files.each_ref().map(|(name, bytes)| (*name, &bytes[..]));
    let is_current = cases().iter().map(|(.., counting)| asked(counting)).eq(answers.iter().map(|answer| answer.asked));
    assert!(is_current, "the cases have changed since they were recorded");
    let wrong = cases().into_iter().zip(answers).filter_map(|((rule, query, _), &Answer { rows: count, .. })| {
        let findings = fxsat::check_with_sources(&query, &options, &Files(&files)).findings;
        let message = findings.iter().find(|found| found.rule.name == rule).map(|found| &found.message);
        let counted = |message: &String| {
            let words: Vec<_> = message.split(' ').collect();
            let count = words.windows(2).find_map(|pair| pair[0].parse().ok().filter(|_| pair[1] == "of"));
            (!message.contains("stop the engine")).then(|| count.unwrap_or(0))
        };
        (message.map(counted) != Some(count)).then(|| format!("{rule}: the engine counts {count:?}, but: {message:?}"))
    });
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
}

#[test]
#[ignore = "needs the engine"]
fn record_consequences() {
    let mut engine = Engine::start();
    files().iter().for_each(|(name, bytes)| engine.write(name, bytes));
    let ask = |(.., counting): (_, _, String)| Answer {
        asked: asked(&counting),
        rows: engine.select(&counting).ok().map(|rows| rows.len()),
    };
    let answers: Vec<_> = cases().into_iter().map(ask).collect();
    recording::save("consequences", &answers);
    assert_true(&answers);
}

#[test]
fn each_count_is_the_engines() {
    assert_true(&recording::load("consequences"));
}
