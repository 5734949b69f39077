//! Random whole queries on the engine: no part that is called dead gives or changes a row.

use fastrand::Rng;

use super::harness::{Engine, Row};
use super::recording;
use crate::support::queries::{Claim, Generator, claims};
use crate::support::{PREFIXES, check};

const FILES: [(&str, &str); 3] = [
    ("a.csv", "k,j\nx,x\nx,y\ny,1\n1,\n"),
    (
        "a.json",
        r#"{"k": {"k": "x", "j": {"k": [{"k": "y", "j": 1}], "j": "x"}}, "j": [{"k": 1, "j": 1.0}, {"k": true, "j": "1"}, {"k": "x", "j": "x"}, {"k": 2}]}"#,
    ),
    ("a.yaml", "k:\n  k: x\n  j: 2\nj: y\n"),
];
const SOURCES: [&str; 5] =
    ["a.csv,csv.headers=true", "a.csv,csv.headers=true,null-string=y", "a.json", "a.json", "a.yaml"];
const RECORDED: usize = 300;

/// Sorted, and without the variables that Jena makes up for a path.
fn rows(engine: &mut Engine, query: &str) -> Option<Vec<String>> {
    let cells = |row: Row| {
        row.into_iter().filter(|(name, _)| !name.starts_with('?')).map(|(name, term)| name + &term).collect()
    };
    let mut rows: Vec<String> = engine.select(query).ok()?.into_iter().map(cells).collect();
    rows.sort();
    Some(rows)
}

#[test]
#[ignore = "needs the engine"]
fn no_live_part_is_called_dead() {
    let (mut engine, mut rng) = (Engine::start(), Rng::with_seed(22));
    FILES.iter().for_each(|(name, text)| engine.write(name, text.as_bytes()));
    let (mut wrong, mut live, mut judged, mut failed) = (Vec::new(), Vec::new(), 0, 0);
    let mut unjudged = 0;
    let rounds = std::env::var("FXSAT_ROUNDS").map_or(20_000, |rounds| rounds.parse().unwrap());
    for round in 0..rounds {
        let text = Generator { rng: &mut rng, sources: &SOURCES }.query(1 + round % 2);
        let query = format!("{PREFIXES}{text}");
        let Some(found) = rows(&mut engine, &query) else {
            failed += 1;
            continue;
        };
        for (rule, is_error, claim) in claims(&query, &check(&query)) {
            let (holds, shown) = match &claim {
                Claim::NoRow => (found.is_empty(), &query),
                Claim::SameAs(emptied) => match rows(&mut engine, emptied) {
                    Some(rows) => (rows == found, emptied),
                    None => {
                        unjudged += 1;
                        continue;
                    }
                },
            };
            judged += 1;
            wrong.extend((!holds).then(|| format!("{rule}, error: {is_error}: {}", &shown[PREFIXES.len()..])));
        }
        live.extend((!found.is_empty() && text.contains("FILTER")).then_some(text));
    }
    println!(
        "{rounds} queries, of which the engine failed on {failed}; {judged} claims judged, and {unjudged} not; {} with a filter gave rows",
        live.len()
    );
    wrong.sort_by_key(String::len);
    assert!(wrong.is_empty(), "{} wrong:\n{}", wrong.len(), wrong.join("\n"));
    assert!(20 * failed < rounds, "the engine failed on too many queries");
    assert!(2 * judged > rounds && 20 * unjudged < judged, "too few claims were judged");
    assert!(live.len() >= RECORDED.min(rounds / 50), "too few queries gave rows");
    live.truncate(RECORDED);
    recording::save("live-queries", &live);
}

#[test]
fn no_query_that_gave_a_row_is_said_to_give_none() {
    let live: Vec<String> = recording::load("live-queries");
    assert_eq!(live.len(), RECORDED);
    let is_said_to_give_none = |text: &str| {
        let query = format!("{PREFIXES}{text}");
        claims(&query, &check(&query)).iter().any(|(.., claim)| matches!(claim, Claim::NoRow))
    };
    for text in &live {
        assert!(!is_said_to_give_none(text), "{text}");
    }
    assert!(is_said_to_give_none("SELECT * { SERVICE <x-sparql-anything:a.json> { ?s ?p ?s } }"));
}
