//! Drafts on the engine: each has no finding, returns every record, and loses no value.

use std::collections::{BTreeMap, BTreeSet};

use fxsat::{DraftCheck, DraftForm, Options, SourceShape};
use oxrdf::{NamedNode, Term};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::awkward::{self, File, Placed};
use super::harness::{Engine, Row};
use super::recording;
use crate::support::Files;

const FILES: u64 = 360;
const RECORDED: u64 = 24;
const CUT: u64 = 90;

#[derive(Serialize, Deserialize)]
struct Answer {
    seed: u64,
    /// The fingerprints of the two drafts.
    drafts: [u32; 2],
    /// Whether the SELECT reads a tuple, or lists that run side by side.
    has_tuples: bool,
    rows: Vec<Vec<String>>,
    /// By subject, each verb and object.
    triples: BTreeMap<String, Vec<[String; 2]>>,
}

/// Its SELECT and its CONSTRUCT, which pass their own check and have no finding on these `engines`.
fn drafts(file: &File, engines: &[&str], hints: bool) -> Result<[String; 2], String> {
    let (files, mut options) = (Files(&[(&file.name, &file.bytes)]), Options::default());
    let shape = SourceShape::read(&file.name, &options, &files).map_err(|error| error.to_string())?;
    let drafts = [shape.select(), shape.construct()].map(Result::unwrap);
    for form in [DraftForm::Select, DraftForm::Construct] {
        let check = shape.draft(form).unwrap().check(None, &files);
        if check != DraftCheck::default() {
            return Err(format!("{form:?}: {check:?}"));
        }
    }
    options.hints = hints;
    for (draft, engine) in drafts.iter().flat_map(|draft| engines.iter().map(move |engine| (draft, engine))) {
        options.engine = engine.parse().ok().filter(|_| !draft.contains("# fxsat: engine"));
        // Two keys of a file may well differ by a letter, and a record with no value is still a record.
        let findings = fxsat::check_with_sources(draft, &options, &files).findings;
        if let Some(finding) =
            findings.iter().find(|finding| !["similar-iris", "empty-node"].contains(&finding.rule.name))
        {
            return Err(format!("on {engine}, {}: {}\n{draft}", finding.rule.name, finding.message));
        }
    }
    Ok(drafts)
}

/// A literal's text, with a number as the generator writes it. Any other term stays as it is.
pub fn plain(term: &str) -> String {
    match term.parse() {
        Ok(Term::Literal(literal))
            if ["#double", "#decimal"].iter().any(|end| literal.datatype().as_str().ends_with(end)) =>
        {
            literal.value().parse::<f64>().unwrap().to_string()
        }
        Ok(Term::Literal(literal)) => literal.value().into(),
        _ => term.into(),
    }
}

fn ask(engine: &mut Engine, seed: u64, file: &File) -> Result<Answer, String> {
    let drafts = drafts(file, &["any", "1.0", "1.3"], true)?;
    engine.write(&file.name, &file.bytes);
    let mut run = |draft: &String| engine.select(draft).map_err(|error| format!("{error}\n{draft}"));
    let mut rows: Vec<Vec<_>> =
        run(&drafts[0])?.iter().map(|row: &Row| row.values().map(|term| plain(term)).collect()).collect();
    let mut triples = BTreeMap::<_, Vec<_>>::new();
    for triple in run(&drafts[1])? {
        triples.entry(triple["s"].clone()).or_default().push([triple["p"].clone(), plain(&triple["o"])]);
    }
    rows.sort();
    triples.values_mut().for_each(|said| said.sort());
    let has_tuples = file.rows.is_none() && ["rdf:_2", "[ ?"].iter().any(|sign| drafts[0].contains(sign));
    Ok(Answer { seed, has_tuples, drafts: drafts.map(|draft| recording::fingerprint(draft.as_bytes())), rows, triples })
}

/// `groups` are rows, or the objects of each subject.
fn judge_groups(file: &File, groups: &[Vec<String>]) -> Result<(), String> {
    let placed = |group: &Vec<String>| file.values.iter().filter(|value| group.contains(&value.text)).collect();
    let groups: Vec<Vec<&Placed>> = groups.iter().map(placed).collect();
    for value in &file.values {
        let fellows = file.values.iter().filter(|other| other.owner == value.owner).count();
        if !groups.iter().any(|group| group.iter().filter(|other| other.owner == value.owner).count() == fellows) {
            return Err(format!("{:?} is lost, or parted from its record", value.text));
        }
    }
    Ok(())
}

fn judge(file: &File, answer: &Answer) -> Result<(), String> {
    let Answer { rows, triples, .. } = answer;
    judge_groups(file, rows).map_err(|fault| format!("SELECT: {fault}"))?;
    if file.rows.is_some_and(|count| count != rows.len()) {
        return Err(format!("{} rows, for {:?}", rows.len(), file.rows));
    }
    for row in rows {
        let values: Vec<_> = file.values.iter().filter(|value| row.contains(&value.text)).collect();
        let is_in_tuple = |value: &Placed| answer.has_tuples && value.items.last() == Some(&value.owner);
        let places = values.iter().map(|value| &value.items[..value.items.len() - usize::from(is_in_tuple(value))]);
        let deepest = places.clone().max_by_key(|items| items.len());
        if places.clone().any(|items| !deepest.unwrap().starts_with(items)) {
            return Err(format!("the items of two lists share a row: {row:?}"));
        }
    }

    let objects = |said: &Vec<[String; 2]>| said.iter().map(|[_, object]| object.clone()).collect();
    let objects: Vec<Vec<_>> = triples.values().map(objects).collect();
    judge_groups(file, &objects).map_err(|fault| format!("CONSTRUCT: {fault}"))?;
    for (subject, objects) in triples.keys().zip(&objects) {
        subject.parse::<NamedNode>().map_err(|error| format!("{subject}: {error}"))?;
        let values = file.values.iter().filter(|value| objects.contains(&value.text));
        if file.rows.is_some() && values.map(|value| value.owner).collect::<BTreeSet<_>>().len() > 1 {
            return Err(format!("two rows are {subject}"));
        }
    }
    Ok(())
}

#[test]
#[ignore = "needs the engine"]
fn record_drafts() {
    let (mut engine, mut answers, mut faults, mut values) = (Engine::start(), Vec::new(), Vec::new(), 0);
    for (seed, file) in (0..FILES).map(|seed| (seed, awkward::file(seed))) {
        values += file.values.len();
        match ask(&mut engine, seed, &file).and_then(|answer| judge(&file, &answer).map(|()| answer)) {
            Ok(answer) => answers.extend((seed < RECORDED).then_some(answer)),
            Err(fault) => {
                let text = String::from_utf8_lossy(if seed % 6 == 4 { &[] } else { &file.bytes });
                faults.push(format!(
                    "seed {seed}, {}: {fault}\n{text}\n{}",
                    file.name,
                    drafts(&file, &[], false).unwrap_or_default().concat()
                ));
            }
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
    println!("the drafts of {FILES} files gave all {values} values");
    recording::save("drafts", &answers);
}

#[test]
fn the_recorded_drafts_return_every_record_and_value() {
    let answers: Vec<Answer> = recording::load("drafts");
    assert_eq!(answers.len() as u64, RECORDED);
    for answer in answers {
        let file = awkward::file(answer.seed);
        let drafts = drafts(&file, &["any"], false).unwrap();
        let is_current = drafts.each_ref().map(|draft| recording::fingerprint(draft.as_bytes())) == answer.drafts;
        assert!(
            is_current,
            "the drafts of seed {} have changed, so record them again:\n{}",
            answer.seed,
            drafts.concat()
        );
        judge(&file, &answer).unwrap();
    }
}

/// The path of each name under a node of `shape --format json`.
fn paths(node: &Value, above: &str, all: &mut Vec<String>) {
    for child in node["children"].as_array().into_iter().flatten() {
        let path = child["name"].as_str().map_or(above.into(), |name| format!("{above}/{name}"));
        all.push(path.clone());
        paths(child, &path, all);
    }
}

#[test]
fn the_draft_of_any_part_gives_all_of_that_part() {
    let (mut drafted, mut faults) = (0, Vec::new());
    for (seed, file) in (0..CUT).map(|seed| (seed, awkward::file(seed))) {
        let (files, mut rng) = (Files(&[(&file.name, &file.bytes)]), fastrand::Rng::with_seed(seed));
        let mut shape = SourceShape::read(&file.name, &Options::default(), &files).unwrap();
        let mut all = vec![String::new()];
        paths(&serde_json::from_str::<Value>(&shape.to_json()).unwrap()["root"], "", &mut all);
        let (path, depth) = (rng.choice(all).unwrap(), rng.choice([None, Some(1), Some(2)]).unwrap());
        faults.extend(shape.cut(&path, depth).err().map(|error| format!("seed {seed}, {path:?}: {error}")));
        for draft in [DraftForm::Select, DraftForm::Construct].into_iter().flat_map(|form| shape.draft(form)) {
            let findings = fxsat::check_with_sources(draft.text(), &Options::default(), &files).findings;
            let outcome = (draft.check(None, &files), findings);
            if outcome != Default::default() {
                faults.push(format!("seed {seed}, {path:?}, {depth:?}: {outcome:?}\n{}", draft.text()));
            }
            drafted += 1;
        }
    }
    assert!(faults.is_empty() && drafted > CUT, "of {drafted}:\n{}", faults.join("\n"));
}
