//! Damaged queries, updates, options, directives, sources and programs. None may cause a panic or a place outside the text.
//!
//! `FXSAT_FUZZ_SECONDS` makes it go on for so long, from the seed in `FXSAT_FUZZ_SEED`.

use std::panic::catch_unwind;
use std::time::{Duration, Instant};

use fastrand::Rng;
use fxsat::{FileFormat, Options, Report, Rule, SourceShape, Verdict};

use super::embedded;
use crate::engine::office;
use crate::support::random::pick;
use crate::support::{Files, select, service};

const SEEDS: [&str; 4] = [
    "# fxsat: option csv.headers=true\n# fxsat: ignore-file cycle -- why\nSERVICE <x-sparql-anything:a.csv,x=\\,,=y> { ?s xyz:a 1e3 }",
    "BIND(IRI(CONCAT('x-sparql-anything:', ?f, '.xml')) AS ?v) SERVICE ?v { ?s (xyz:a|^rdf:_1)+/!a ( 1 [ ] ) } VALUES (?f) { ('%s') }",
    "SERVICE <x-sparql-anything:a.xml,xml.path=//a> { << ?s ?p '''é\\u00e9'''@en >> ?q {{ x }} . GRAPH ?g { ?s a xyz:b ; xyz:c _:b } }",
    "{ SELECT (SUM(?o) AS ?n) { SERVICE <x-sparql-anything:a.json> { ?s xyz:a/rdf:_1 [ xyz:b ?o ] FILTER(!isIRI(?o) || ?o IN (1, -2)) } } }",
];

const UPDATES: [&str; 4] = [
    "PREFIX : <u:> INSERT { GRAPH :g { ?s :p [ :q ?o ] } } USING NAMED :h WHERE { SERVICE <x-sparql-anything:a.csv,slice=true> { ?s ?p ?o } } ; CLEAR SILENT ALL",
    "WITH <u:g> DELETE { ?s ?p ( ?o ) } INSERT { ?s ?p 1 } WHERE { SERVICE <x-sparql-anything:a.json> { ?s ?p ?o } } ; BASE <u:> DELETE WHERE { GRAPH ?g { ?s ?p ?o } } ;",
    "INSERT DATA { <u:s> <u:p> 'o' . GRAPH <u:g> { <u:s> a <u:t> } } ; DELETE DATA { } ; LOAD SILENT <u:f> INTO GRAPH <u:g>",
    "CREATE GRAPH <u:g> ; DROP NAMED ; ADD DEFAULT TO <u:g> ; MOVE SILENT GRAPH <u:g> TO DEFAULT ; COPY <u:g> TO <u:h>",
];

/// For each reader, the options of a block and a source. A workbook's cells are written as CSV.
const READINGS: [(&str, &str); 11] = [
    ("a.csv,csv.headers=true", "a,\"b,\"\"c\",,a\r\n1,02,3.5,2024-01-31,5\n\nx;y\n"),
    ("a.csv,csv.headers=true,csv.headers-row=2,charset=UTF-16,null-string=", "t\na,b\n1,\n"),
    ("a.json", r#"{"a": [{"b": 1e3, "a": [[]]}, null, "\ud800", 4294967296], "c d": {"a": true, "a": {}}}"#),
    ("a.json,json.path=$..a[*]", r#"[{"a": [{"b": -0.5}, {"b": null}]}, {"17": {"a": [1]}, "18": {"a": []}}]"#),
    (
        "a.xml",
        "<?xml version='1.0' encoding='UTF-8'?><!DOCTYPE a [<!ENTITY e 'x'>]><a xmlns:p='u:' xml:lang='en'><b a='&lt;'>t&#233;<![CDATA[x]]><p:b/><!-- c --></b></a>",
    ),
    ("a.xml,xml.path=//b", "<a><b a='1' c='2'><b>t</b></b><?p x?><b/></a>"),
    (
        "a.yaml",
        "%YAML 1.2\n---\na: &x\n  - b: 0x1f\n  - ? [k]\n    : !!str |\n      t\nc: {<<: *x, d: ~, 'e': .inf}\n...\n---\n- *x\n",
    ),
    (
        "a.html",
        "<!doctype html><meta charset=latin1><p xmlns:a='u:' a:b=1>t<b><i></b>&eacute;<table><td>x<svg><a/></svg><template><a>",
    ),
    ("a.html,html.selector=p", "<div><p id=a>t<p><script>'</p>'</script><select><option>x</div>"),
    (
        "a.xlsx,spreadsheet.headers=true",
        "a,b,,a\n1,=1+1:2,x,1e9\n\nt</t></is></c><c r='D9' t='b' s='3'><v>1</v></c><c r='E9' t='inlineStr'><is><t>u",
    ),
    (
        "a.xlsx,spreadsheet.composite-values=true",
        "x</t></is></c></row><row r='70'><c r='AB70' t='s'><v>0</v></c><c t='inlineStr'><is><t>y,=A1:3",
    ),
];

const SOURCES: [(&str, &str); 3] = [
    ("a.csv", "a,\"b,\"\"c\",,a\r\n1,2,3,4,5\n"),
    ("a.json", r#"{"a": [{"b": 1e3}, null, "\u00e9"], "c d": {"a": true}}"#),
    ("a.xml", "<?xml version='1.0' encoding='UTF-8'?><a xmlns:p='u:'><b c='&lt;'>t<![CDATA[x]]><p:b/></b></a>"),
];

const PIECES: &str = "{ } ( ) [ ] < > << >> {| |} . , ; = \\ \" ' ''' # % %% %41 {{ }} ${ ? ?_ $ _: : @ ^^ ^ | / * + - 0 1.e \
    99999999999999999999 é 𝄞 \u{feff} \u{202e} \0 \r \n \t \\u \\uD800 a UNION OPTIONAL MINUS EXISTS SELECT AS UNDEF \
    fx:properties fx:root fx:anySlot rdfs:member rdf:_0 ,slice=true ,blank-nodes=false ,use-rdfs-member=true \
    ,csv.headers=true ,namespace= ,charset=UTF-16 ,csv.headers-row=3 ,json.path=$ .html .xlsx .md \
    INSERT DELETE DATA WHERE WITH USING GRAPH DISTINCT LIMIT & &a *a ! --- <!-- </ /> XFD1048576";

fn damage(rng: &mut Rng, text: impl AsRef<[u8]>, donors: &[String]) -> Vec<u8> {
    let (mut bytes, pieces) = (text.as_ref().to_vec(), PIECES.split(' ').collect::<Vec<_>>());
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

fn assert_is_inside(report: &Report, text: &str) {
    assert!(report.unchecked.iter().all(|part| text.get(part.location.bytes.clone()).is_some()));
    for finding in &report.findings {
        let edits = finding.fix.iter().flat_map(|fix| &fix.edits).map(|edit| &edit.location);
        for place in finding.labels.iter().map(|label| &label.location).chain(edits).chain([&finding.location]) {
            assert!(text.get(place.bytes.clone()).is_some(), "{place:?}");
        }
        let words = finding.labels.iter().map(|label| &label.text).chain(&finding.notes).chain(&finding.help);
        words.chain([&finding.message]).for_each(|words| assert_eq!(*words, fxsat::printable(words)));
    }
}

/// Asks every question, and tells whether the text could be read.
fn exercise(text: &str, files: &[(&str, &[u8])]) -> bool {
    let report = fxsat::check_with_sources(text, &Options::default(), &Files(files));
    assert_is_inside(&report, text);
    for cause in
        fxsat::why(text, &Options::default(), &Default::default(), &Files(files)).into_iter().flat_map(|it| it.causes)
    {
        assert!(text.get(cause.finding.location.bytes).is_some());
        assert_eq!(cause.finding.message, fxsat::printable(&cause.finding.message));
    }
    for pattern in fxsat::patterns(text, &Options::default()).unwrap_or_default() {
        assert_eq!(pattern.count().unwrap() == 0u8.into(), pattern.solutions().unwrap().next().is_none());
        _ = (pattern.dimacs(), pattern.witness().map(|graph| [graph.to_ntriples(), graph.to_tree(), graph.to_dot()]));
        _ = [FileFormat::Csv, FileFormat::Json, FileFormat::Xml].map(|format| pattern.witness_file(format));
    }
    for block in fxsat::stream(text, &Options::default(), Some(&Files(files))).unwrap_or_default() {
        assert!(block.labels.iter().all(|label| text.get(label.location.bytes.clone()).is_some()));
        assert_eq!(block.reason, fxsat::printable(&block.reason));
        _ = block.counterexample();
        let sliced = block.apply(text);
        assert!(sliced == text || fxsat::stream(&sliced, &Options::default(), None).is_ok(), "{sliced:?}");
    }
    report.verdict != Verdict::Error
}

/// The generator, and when to stop.
pub fn settings() -> (Rng, Instant) {
    let setting = |name| std::env::var(name).map_or(0, |number| number.parse().unwrap());
    (Rng::with_seed(setting("FXSAT_FUZZ_SEED")), Instant::now() + Duration::from_secs(setting("FXSAT_FUZZ_SECONDS")))
}

#[test]
fn a_damaged_source_does_no_harm_to_its_reader() {
    let (mut rng, end) = settings();
    let mut seeds = READINGS.map(|(_, text)| vec![text.to_owned()]);
    let (mut tried, mut read) = (0, 0);
    while tried < 440 || Instant::now() < end {
        let (options, seeds) = (READINGS[tried % READINGS.len()].0, &mut seeds[tried % READINGS.len()]);
        let (name, seed) = (&options[..options.find(',').unwrap_or(options.len())], rng.usize(..seeds.len()));
        let mut bytes = damage(&mut rng, &seeds[seed], seeds);
        let text = String::from_utf8_lossy(&bytes).into_owned();
        if name.ends_with("xlsx") {
            bytes = office::sheets(&[&text]);
            bytes = if rng.u8(..4) == 0 { damage(&mut rng, bytes, seeds) } else { bytes };
        }
        let files = [(name, bytes.as_slice())];
        let query = select(&service(options, "?s xyz:a ?o OPTIONAL { ?o fx:anySlot/xyz:b ?b } FILTER (?b > 1)"));
        let run = || {
            exercise(&query, &files);
            let shape = SourceShape::read(name, &Options::default(), &Files(&files));
            shape
                .map(|shape| (shape.to_tree(), shape.to_json(), shape.to_dot(), shape.select(), shape.construct()))
                .is_ok()
        };
        let is_read = catch_unwind(run).unwrap_or_else(|_| panic!("{options}: {text:?}\n{bytes:?}"));
        (tried, read) = (tried + 1, read + usize::from(is_read));
        if is_read && text.len() < 400 {
            if seeds.len() == 200 {
                seeds.swap_remove(1 + tried % 199);
            }
            seeds.push(text);
        }
    }
    println!("{tried} sources, of which {read} were read");
    assert!(read > tried / 10, "{read} of {tried}");
}

#[test]
fn a_damaged_program_does_no_harm_to_the_search_for_its_queries() {
    let (mut rng, end) = settings();
    let (hosts, mut seeds): (Vec<_>, Vec<_>) = embedded::cases().iter().map(|case| (case.host, case.text())).unzip();
    let marks =
        "` \"\"\" ``` f\" $( $' <<END \\\n /* // += .format( .replace( .append( %s \u{fffc} \n- \n> \n\n\t".split(' ');
    let donors: Vec<_> = seeds.iter().cloned().chain(marks.map(String::from)).collect();
    let (mut tried, mut found) = (0, 0);
    while tried < 1000 || Instant::now() < end {
        let seed = rng.usize(..seeds.len());
        let host = hosts[if rng.u8(..8) == 0 { rng.usize(..hosts.len()) } else { seed }];
        let text = String::from_utf8_lossy(&damage(&mut rng, &seeds[seed], &donors)).into_owned();
        let run = || {
            let check = |text: &str| host.check(text, &Options::default(), fxsat::check);
            let report = check(&text);
            assert_is_inside(&report, &text);
            // A repair that broke the host would lose a query.
            let repaired = fxsat::repair(&text, &report, check);
            assert!(repaired.is_none_or(|repaired| repaired.report.queries == report.queries));
            report.queries
        };
        let queries = catch_unwind(run).unwrap_or_else(|_| panic!("{host:?}: {text:?}"));
        (tried, found) = (tried + 1, found + queries);
        if queries > 0 && host == hosts[seed] && text.len() < 3000 && rng.u8(..4) == 0 {
            seeds[seed] = if rng.u8(..20) == 0 { donors[seed].clone() } else { text };
        }
    }
    println!("{tried} files, with {found} queries");
    assert!(found > tried / 4, "{found} in {tried}");
}

#[test]
fn damaged_input_does_no_harm() {
    let (mut rng, end) = settings();
    let examples = Rule::all().filter(|rule| !rule.is_failure()).flat_map(|rule| [rule.wrong, rule.right]);
    let mut seeds: Vec<_> =
        examples.chain(SEEDS.repeat(5)).chain(UPDATES.repeat(10)).map(String::from).chain(SEEDS.map(select)).collect();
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
