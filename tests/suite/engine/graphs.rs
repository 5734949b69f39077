//! The graph that fxsat makes of a file is the engine's, and the summary of the file allows all of it.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use fxsat::{Options, Severity};
use serde::{Deserialize, Serialize};

use super::harness::{Engine, Row};
use super::intricate::{self, Source};
use super::recording::{self, fingerprint};
use super::sample;
use crate::support::{Files, PREFIXES, select, service};

const SEEDS: u64 = 1700;

/// A graph's name and a triple, as in N-Triples.
pub type Quad = [String; 4];

pub fn quads(graph: &[fxsat::spargebra::term::Quad]) -> Vec<Quad> {
    let terms = |it: &fxsat::spargebra::term::Quad| {
        [it.graph_name.to_string(), it.subject.to_string(), it.predicate.to_string(), it.object.to_string()]
    };
    graph.iter().map(terms).collect()
}

/// Its lines, with each blank node named after all that is around it.
pub fn canonical(quads: &[Quad]) -> BTreeSet<String> {
    let (mut names, mut distinct) = (BTreeMap::<&str, u32>::new(), 0);
    loop {
        let name = |term: &String| {
            if term.starts_with("_:") { format!("_:{}", names.get(&**term).unwrap_or(&0)) } else { term.clone() }
        };
        let (mut around, mut lines) = (BTreeMap::<&str, BTreeSet<_>>::new(), BTreeSet::new());
        for quad in quads {
            let line = quad.each_ref().map(name).join(" ");
            for position in [1, 3].into_iter().filter(|&position| quad[position].starts_with("_:")) {
                around.entry(&quad[position]).or_default().insert(format!("{position} {line}"));
            }
            lines.insert(line);
        }
        names =
            around.into_iter().map(|(node, lines)| (node, fingerprint(String::from_iter(lines).as_bytes()))).collect();
        let count = names.values().collect::<BTreeSet<_>>().len();
        if std::mem::replace(&mut distinct, count) >= count {
            return lines;
        }
    }
}

/// The fingerprints of a source, and of the engine's graph unless it stopped.
#[derive(Serialize, Deserialize)]
struct Answer(u32, Option<u32>);

fn digest(lines: &BTreeSet<String>) -> u32 {
    fingerprint(lines.iter().map(String::as_str).collect::<String>().as_bytes())
}

impl Source {
    fn block(&self, body: &str) -> String {
        let triples = self.options.iter().map(|(key, value)| format!("fx:properties fx:{key} {value:?} . "));
        select(&service(self.name, &(triples.collect::<String>() + body)))
    }

    fn fingerprint(&self) -> u32 {
        fingerprint(&[self.block("").as_bytes(), &self.bytes].concat())
    }

    fn graph(&self) -> Result<Vec<Quad>, String> {
        let mut options = Options::default();
        options.engine = "1.0".parse().ok();
        options.engine_options = self.options.iter().map(|(key, value)| ((*key).into(), value.clone())).collect();
        let graph = fxsat::source_graph(self.name, &options, &Files(&[(self.name, &self.bytes)]));
        graph.map(|graph| quads(&graph)).map_err(|error| error.to_string())
    }

    fn ask(&self, engine: &mut Engine) -> Option<BTreeSet<String>> {
        engine.write(self.name, &self.bytes);
        let folder = engine.folder.path().to_str().unwrap().to_owned();
        let term = |text: &String| match text.starts_with(['<', '_']) {
            true => " <>|".chars().fold(text.replace(&folder, ""), |text, c| {
                text.replace(&format!("\\u{:04X}", u32::from(c)), &c.to_string())
            }),
            false => text.parse::<oxrdf::Literal>().map_or(text.clone(), |literal| literal.to_string()),
        };
        let rows = engine.select(&self.block("GRAPH ?g { ?s ?p ?o }")).ok()?;
        Some(canonical(&rows.iter().map(|row| ["g", "s", "p", "o"].map(|name| term(&row[name]))).collect::<Vec<_>>()))
    }

    /// The findings that say that the engine stops, or that the source lacks something.
    fn complaints(&self, body: &str) -> Vec<String> {
        let mut options = Options::default();
        options.engine = "1.0".parse().ok();
        let report = fxsat::check_with_sources(&self.block(body), &options, &Files(&[(self.name, &self.bytes)]));
        let is_complaint = |found: &&fxsat::Finding| match found.rule.name {
            "source-malformed" | "option-value" => found.severity == Severity::Error,
            name => {
                ["unknown-key", "misplaced-key", "data-mismatch"].contains(&name) && !found.message.contains("formula")
            }
        };
        // What the engine would garble is summarised as it is meant.
        let is_garbled = report.findings.iter().any(|found| found.rule.name == "source-encoding");
        report
            .findings
            .iter()
            .filter(|found| !is_garbled && is_complaint(found))
            .map(|found| found.message.clone())
            .collect()
    }

    /// Whether fxsat makes its graph, or how it departs from the engine.
    fn judge(&self, seed: u64, expected: Option<u32>) -> Result<bool, String> {
        let is_refusal = |error: &str| {
            ["we cannot", "indent", "comments must", "cannot start with", "may not precede"]
                .iter()
                .any(|words| error.contains(words))
        };
        let graph = match (self.graph(), expected) {
            (Err(_), None) => return Ok(false),
            (Err(error), Some(_)) if is_refusal(&error) => Vec::new(),
            (Err(error), Some(_)) => return Err(format!("the engine does not stop, but {error}")),
            // The engine trips over having no slice.
            (Ok(graph), None) if graph.is_empty() && self.options.iter().any(|(key, _)| *key == "slice") => graph,
            (Ok(_), None) => return Err("the engine stops".into()),
            (Ok(graph), Some(expected)) if digest(&canonical(&graph)) == expected => graph,
            (Ok(_), Some(_)) => return Err("the graphs differ".into()),
        };
        let row = |quad: &Quad| Row::from([1, 2, 3].map(|at| (["s", "p", "o"][at - 1].into(), quad[at].clone())));
        let rows: Vec<_> =
            graph.iter().filter(|quad| quad[1..].iter().all(|term| !term.starts_with("<file:"))).map(row).collect();
        let body = if rows.is_empty() { "?s ?p ?o".into() } else { sample::pattern(&mut Rng::with_seed(seed), &rows) };
        match self.complaints(&body).first() {
            Some(complaint) => Err(format!("{complaint}, on {body}")),
            None => Ok(!graph.is_empty()),
        }
    }

    fn describe(&self, seed: u64, problem: &str) -> String {
        let block = self.block("").replace(PREFIXES, "").replace("fx:properties ", "");
        format!("seed {seed}: {problem}\n  {block}\n  {:.700?}", String::from_utf8_lossy(&self.bytes))
    }
}

/// `FXSAT_SEEDS` asks for more than are recorded.
#[test]
#[ignore = "needs the engine"]
fn record_graphs() {
    let seeds = std::env::var("FXSAT_SEEDS").map_or(SEEDS, |count| count.parse().unwrap());
    let (mut engine, mut answers, mut wrong) = (Engine::start(), Vec::new(), Vec::new());
    for seed in 0..seeds {
        let source = intricate::source(seed);
        let lines = source.ask(&mut engine);
        let answer = Answer(source.fingerprint(), lines.as_ref().map(digest));
        if let Err(problem) = source.judge(seed, answer.1) {
            let (ours, theirs) = (canonical(&source.graph().unwrap_or_default()), lines.unwrap_or_default());
            let only = |one: &BTreeSet<String>, other| one.difference(other).min_by_key(|line| line.len()).cloned();
            let (extra, missing) = (only(&ours, &theirs), only(&theirs, &ours));
            wrong.push(format!(
                "{}\n  only ours: {extra:?}\n  only the engine's: {missing:?}",
                source.describe(seed, &problem)
            ));
        }
        answers.push(answer);
    }
    recording::save("graphs", &[&answers[..answers.len().min(SEEDS as usize)]]);
    assert!(wrong.is_empty(), "{} cases:\n{}", wrong.len(), wrong.join("\n"));
}

#[test]
fn each_graph_is_the_engines_and_fits_its_summary() {
    let (answers, mut made) = (recording::load::<Vec<Answer>>("graphs").remove(0), BTreeMap::<_, [u64; 2]>::new());
    assert_eq!(answers.len() as u64, SEEDS);
    for (seed, Answer(input, graph)) in (0..).zip(answers) {
        let source = intricate::source(seed);
        assert_eq!(source.fingerprint(), input, "seed {seed} has changed since it was recorded");
        let is_made = source.judge(seed, graph).unwrap_or_else(|problem| panic!("{}", source.describe(seed, &problem)));
        let counts = made.entry(source.name).or_default();
        *counts = [counts[0] + u64::from(is_made), counts[1] + u64::from(graph.is_some())];
    }
    assert!(made.values().all(|[ours, all]| 10 * ours > 6 * all), "too many are refused or empty: {made:?}");
}

#[test]
fn a_damaged_file_gives_a_graph_or_a_cause() {
    let (mut graphs, mut causes) = (0, 0);
    for seed in 0..std::env::var("FXSAT_SEEDS").map_or(SEEDS, |count| count.parse().unwrap()) {
        let (mut source, rng) = (intricate::source(seed), &mut Rng::with_seed(!seed));
        // A byte that is put in or left out would only break the archive around a workbook.
        for _ in 0..rng.usize(1..4).min(source.bytes.len() / 2) * usize::from(!source.name.contains("xls")) {
            let (at, from) = (rng.usize(..source.bytes.len()), rng.usize(..source.bytes.len()));
            match rng.u8(..4) {
                0 => source.bytes.truncate(at + 3),
                1 => _ = source.bytes.remove(at),
                2 => source.bytes.insert(at, source.bytes[from]),
                _ => drop(source.bytes.splice(at..at, "é".bytes())),
            }
        }
        *if source.graph().is_ok() { &mut graphs } else { &mut causes } += 1;
    }
    assert!(graphs > SEEDS / 4 && causes > SEEDS / 8, "{graphs} graphs, {causes} causes");
}
