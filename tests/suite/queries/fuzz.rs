//! Damaged queries, options, directives and sources. None may cause a panic or a place outside the text.
//!
//! `FXSAT_FUZZ_SECONDS` makes it go on for so long, from the seed in `FXSAT_FUZZ_SEED`.

use std::panic::catch_unwind;
use std::time::{Duration, Instant};

use fastrand::Rng;
use fxsat::{FileFormat, Options, Rule, Verdict};

use crate::support::random::pick;
use crate::support::{Files, select};

const SEEDS: [&str; 4] = [
    "# fxsat: option csv.headers=true\n# fxsat: ignore-file cycle -- why\nSERVICE <x-sparql-anything:a.csv,x=\\,,=y> { ?s xyz:a 1e3 }",
    "BIND(IRI(CONCAT('x-sparql-anything:', ?f, '.xml')) AS ?v) SERVICE ?v { ?s (xyz:a|^rdf:_1)+/!a ( 1 [ ] ) } VALUES (?f) { ('%s') }",
    "SERVICE <x-sparql-anything:a.xml,xml.path=//a> { << ?s ?p '''é\\u00e9'''@en >> ?q {{ x }} . GRAPH ?g { ?s a xyz:b ; xyz:c _:b } }",
    "{ SELECT (SUM(?o) AS ?n) { SERVICE <x-sparql-anything:a.json> { ?s xyz:a/rdf:_1 [ xyz:b ?o ] FILTER(!isIRI(?o) || ?o IN (1, -2)) } } }",
];

const SOURCES: [(&str, &str); 3] = [
    ("a.csv", "a,\"b,\"\"c\",,a\r\n1,2,3,4,5\n"),
    ("a.json", r#"{"a": [{"b": 1e3}, null, "\u00e9"], "c d": {"a": true}}"#),
    ("a.xml", "<?xml version='1.0' encoding='UTF-8'?><a xmlns:p='u:'><b c='&lt;'>t<![CDATA[x]]><p:b/></b></a>"),
];

const PIECES: &str = "{ } ( ) [ ] < > << >> {| |} . , ; = \\ \" ' ''' # % %% %41 {{ }} ${ ? ?_ $ _: : @ ^^ ^ | / * + - 0 1.e \
    99999999999999999999 é 𝄞 \u{feff} \u{202e} \0 \r \n \t \\u \\uD800 a UNION OPTIONAL MINUS EXISTS SELECT AS UNDEF \
    fx:properties fx:root fx:anySlot rdfs:member rdf:_0 ,slice=true ,blank-nodes=false ,use-rdfs-member=true \
    ,csv.headers=true ,namespace= ,charset=UTF-16 ,csv.headers-row=3 ,json.path=$ .html .xlsx .md";

fn damage(rng: &mut Rng, text: &str, donors: &[String]) -> Vec<u8> {
    let (mut bytes, pieces) = (text.as_bytes().to_vec(), PIECES.split(' ').collect::<Vec<_>>());
    for _ in 0..rng.usize(..4) {
        // Most damage is done between words, so that much of the text still parses.
        let is_between = rng.u8(..3) > 0;
        let mut cut = |bytes: &[u8], from: usize| {
            let at = rng.usize(from..=bytes.len().min(from + if from == 0 { usize::MAX / 2 } else { 30 }));
            at + if is_between { bytes[at..].iter().take_while(|byte| !b" >".contains(byte)).count() } else { 0 }
        };
        let start = cut(&bytes, 0);
        let end = cut(&bytes, start);
        let donor = donors[end % donors.len()].as_bytes();
        let from = cut(donor, 0);
        let borrowed = &donor[from..cut(donor, from)];
        match rng.u8(..6) {
            0 => drop(bytes.drain(start..end)),
            1 => drop(bytes.splice(start..end, borrowed.iter().copied())),
            2 => drop(bytes.splice(start..start, borrowed.iter().copied())),
            3 => bytes.insert(start, rng.u8(..)),
            _ => drop(bytes.splice(start..start, [pick(rng, &["", " "]), pick(rng, &pieces)].concat().bytes())),
        }
    }
    bytes
}

/// Asks every question, and tells whether the text could be read.
fn exercise(text: &str, files: &[(&str, &[u8])]) -> bool {
    let report = fxsat::check_with_sources(text, &Options::default(), &Files(files));
    for finding in &report.findings {
        let edits = finding.fix.iter().flat_map(|fix| &fix.edits).map(|edit| &edit.location);
        for place in finding.labels.iter().map(|label| &label.location).chain(edits).chain([&finding.location]) {
            assert!(text.get(place.bytes.clone()).is_some(), "{place:?}");
        }
        let words = finding.labels.iter().map(|label| &label.text).chain(&finding.notes).chain(&finding.help);
        words.chain([&finding.message]).for_each(|words| assert_eq!(*words, fxsat::printable(words)));
    }
    for pattern in fxsat::patterns(text, &Options::default()).unwrap_or_default() {
        assert_eq!(pattern.count().unwrap() == 0u8.into(), pattern.solutions().unwrap().next().is_none());
        _ = (pattern.dimacs(), pattern.witness().map(|graph| [graph.to_ntriples(), graph.to_tree(), graph.to_dot()]));
        _ = [FileFormat::Csv, FileFormat::Json, FileFormat::Xml].map(|format| pattern.witness_file(format));
    }
    report.verdict != Verdict::Error
}

#[test]
fn damaged_input_does_no_harm() {
    let setting = |name| std::env::var(name).map_or(0, |number| number.parse().unwrap());
    let (mut rng, end) = (
        Rng::with_seed(setting("FXSAT_FUZZ_SEED")),
        Instant::now() + Duration::from_secs(setting("FXSAT_FUZZ_SECONDS")),
    );
    let examples = Rule::all().filter(|rule| !rule.is_failure()).flat_map(|rule| [rule.wrong, rule.right]);
    let mut seeds: Vec<_> = examples.chain(SEEDS.repeat(5)).map(String::from).chain(SEEDS.map(select)).collect();
    let (first_seeds, documents) = (seeds.len(), SOURCES.map(|(_, text)| text.to_owned()));
    let (mut tried, mut read) = (0, 0);
    while tried < 20_000 || Instant::now() < end {
        let seed = rng.usize(..seeds.len());
        let text = String::from_utf8_lossy(&damage(&mut rng, &seeds[seed], &seeds)).into_owned();
        let sources = SOURCES.map(|(name, text)| (name, damage(&mut rng, text, &documents)));
        let files = sources.each_ref().map(|(name, bytes)| (*name, bytes.as_slice()));
        let is_read = catch_unwind(|| exercise(&text, &files)).unwrap_or_else(|_| panic!("{text:?}\n{files:?}"));
        (tried, read) = (tried + 1, read + usize::from(is_read));
        // What is still read is damaged further.
        if is_read && text.len() < 1000 {
            if seeds.len() == first_seeds + 1000 {
                seeds.swap_remove(first_seeds + tried % 1000);
            }
            seeds.push(text);
        }
    }
    println!("{tried} inputs, of which {read} were read");
    assert!(read > tried / 10, "{read} of {tried}");
}
