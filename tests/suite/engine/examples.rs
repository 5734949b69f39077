//! The manual's examples on the engine: a right one gives rows, and none that gives rows is refuted.

use fxsat::{FileFormat, Options, Pattern, Rule, Verdict};
use serde::{Deserialize, Serialize};

use super::harness::Engine;
use super::{office, recording};
use crate::support::{PREFIXES, service};

#[derive(Serialize, Deserialize)]
struct Answer {
    rule: String,
    example: String,
    /// The fingerprint of the rule's own files.
    files: u32,
    /// `None` if the engine failed.
    rows: Option<usize>,
}

/// What stands in for a file that an example names and its rule does not give.
fn stock_file(extension: &str) -> Option<Vec<u8>> {
    let json = r#"{"@id": "a", "@type": "b", "type": "Person", "name": "Ada", "age": 42, "items": {"name": "pen"}, "tags": ["a"]}"#;
    let text = match extension {
        "csv" | "txt" => "name,age\nAda,42\nGrace,85\n",
        "tsv" => "name\tage\nAda\t42\n",
        "json" | "yaml" | "yml" => json,
        "xml" => "<parts><part kind='Valve'>brass</part></parts>",
        "html" => "<p><a href='a'>Ada</a></p>",
        "nt" => "",
        "xlsx" => return Some(office::workbook(&mut fastrand::Rng::with_seed(0))),
        _ => return None,
    };
    Some(text.into())
}

fn witness_file(pattern: &Pattern, extension: &str) -> Option<Vec<u8>> {
    let text = match extension {
        "nt" => pattern.witness().map(|graph| graph.to_ntriples()),
        "csv" => pattern.witness_file(FileFormat::Csv),
        "json" => pattern.witness_file(FileFormat::Json),
        "xml" => pattern.witness_file(FileFormat::Xml),
        _ => return None,
    };
    text.ok().map(String::into_bytes)
}

/// The example as a whole query. A pattern with no source is run on its witness.
fn query(example: &str) -> Option<String> {
    let is_harmless = !["command", "metadata", "ondisk", "std-in", "s3.", ":http", "=http", "\"http"]
        .iter()
        .any(|word| example.contains(word));
    let code = example.lines().filter(|line| !line.starts_with('#'));
    let (prefixes, body): (Vec<_>, Vec<_>) = code.partition(|line| line.starts_with("PREFIX"));
    let (prefixes, body) = (prefixes.join("\n"), body.join("\n") + "\n");
    let query = match body.split_whitespace().next()? {
        "SELECT" | "CONSTRUCT" => body,
        _ if body.contains("SERVICE") => format!("SELECT * {{ {body} }}"),
        _ => format!("SELECT * {{ {} }}", service("witness.nt", &body)),
    };
    is_harmless.then(|| format!("{PREFIXES}{prefixes}\n{query}"))
}

/// Runs an example of a rule on the rule's files. Where it has none, stock files are tried, and then witnesses.
fn run(engine: &mut Engine, rule: &Rule, example: &str) -> Option<Answer> {
    let query = query(example)?.replace("///data/", &format!("//{}/", engine.folder.path().display()));
    let patterns = fxsat::patterns(rule.right, &Options::default()).unwrap();
    let names = query.split(|c: char| !c.is_alphanumeric() && !"._-".contains(c));
    let names: Vec<_> = names.filter_map(|name| Some((name, name.rsplit_once('.')?.1))).collect();
    let mut rows = None;
    for pattern in [None].into_iter().chain(patterns.iter().map(Some)) {
        let make = |extension| pattern.map_or_else(|| stock_file(extension), |one| witness_file(one, extension));
        let made = names.iter().filter_map(|&(name, extension)| Some((name, make(extension)?)));
        let own = rule.files.iter().map(|&(name, text)| (name, text.into()));
        made.chain(own).for_each(|(name, bytes)| engine.write(name, &bytes));
        rows = rows.max(engine.select(&query).ok().map(|rows| rows.len()));
    }
    Some(Answer { rule: rule.name.into(), example: example.into(), files: files_of(rule), rows })
}

fn files_of(rule: &Rule) -> u32 {
    recording::fingerprint(rule.files.iter().flat_map(|&(name, text)| [name, text]).collect::<String>().as_bytes())
}

/// Every example that can be run.
fn examples() -> impl Iterator<Item = (&'static Rule, &'static str)> {
    let all = Rule::all().filter(|rule| !rule.is_failure()).flat_map(|rule| [(rule, rule.wrong), (rule, rule.right)]);
    all.filter(|(_, example)| query(example).is_some())
}

fn assert_sound(answers: &[Answer]) {
    let mut options = Options::default();
    options.engine = "1.0".parse().ok();
    let (mut faults, mut working) = (Vec::new(), 0);
    for (of, example) in examples() {
        let rule = of.name;
        let is_its =
            |answer: &&Answer| answer.rule == rule && answer.example == example && answer.files == files_of(of);
        let Some(Answer { rows, .. }) = answers.iter().find(is_its) else {
            faults.push(format!("{rule}: this has no answer yet, so record the examples again: {example}"));
            continue;
        };
        let (has_rows, is_right) = (*rows > Some(0), of.right == example);
        working += usize::from(is_right);
        if has_rows && fxsat::check(example, &options).verdict == Verdict::Unsatisfiable {
            faults.push(format!("{rule}: this gives rows, but is refuted: {example}"));
        } else if is_right && !has_rows {
            faults.push(format!("{rule}: the right example gives {rows:?} rows: {example}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    println!("{working} of {} right examples give rows", Rule::all().count());
    // The others are about fxsat itself, or would make the engine fetch, run or delete something.
    assert!(5 * working >= 4 * Rule::all().count(), "only {working} of the right examples can be run");
}

#[test]
#[ignore = "needs the engine"]
fn record_examples() {
    let mut engine = Engine::start();
    let answers: Vec<_> = examples().filter_map(|(rule, example)| run(&mut engine, rule, example)).collect();
    recording::save("examples", &answers);
    assert_sound(&answers);
}

#[test]
fn the_recorded_examples_do_what_the_manual_says() {
    assert_sound(&recording::load("examples"));
}
