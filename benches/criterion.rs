//! Criterion benchmarks. The public corpora are read from `../shared`, or from where `FXSAT_SHARED` says.

mod support;

use std::fs;
use std::io::{self, Read};
use std::path::PathBuf;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion};
use fxsat::spargebra::SparqlParser;
use fxsat::{Options, Pattern, Profile};

use self::support::families::FAMILIES;
use self::support::{ALGORITHMS, as_in_paper, decide, list, paper_patterns, parse};

fn paper(criterion: &mut Criterion) {
    for (name, triples) in paper_patterns() {
        for (algorithm, options) in ALGORITHMS.map(|(name, algorithm)| (name, as_in_paper(algorithm, None))) {
            criterion.bench_function(&format!("first/{name}/{algorithm}"), |b| b.iter(|| decide(&triples, &options)));
            criterion.bench_function(&format!("all/{name}/{algorithm}"), |b| b.iter(|| list(&triples, &options)));
        }
    }
}

fn families(criterion: &mut Criterion) {
    let options = Options::default();
    for family in FAMILIES {
        let mut group = criterion.benchmark_group(family.name);
        for n in [10, 100, 1000, 10_000] {
            let triples = parse(&(family.pattern)(n));
            group.bench_function(BenchmarkId::new("decide", n), |b| b.iter(|| decide(&triples, &options)));
        }
        for n in [20, 200] {
            let triples = parse(&(family.pattern)(n));
            group.bench_function(BenchmarkId::new("count", n), |b| {
                b.iter(|| Pattern::from_triples(&triples, &options).count())
            });
        }
    }
}

fn corpora(criterion: &mut Criterion) {
    let corpus = std::env::var_os("FXSAT_SHARED").map_or_else(|| "../shared".into(), PathBuf::from).join("corpus");
    if !corpus.is_dir() {
        return eprintln!("{} is not there, so the public queries are left out", corpus.display());
    }
    let mut generic = Options::default();
    generic.profile = Profile::GENERIC;
    for folder in ["real-world", "gtfs"] {
        let files = fs::read_dir(corpus.join(folder)).unwrap().map(|entry| fs::read_to_string(entry.unwrap().path()));
        let texts: Vec<_> = files.map(Result::unwrap).collect();
        for options in [&generic, &Options::default()] {
            let findings = || texts.iter().map(|text| fxsat::check(text, options).findings.len()).sum::<usize>();
            criterion.bench_function(&format!("corpus/{folder}/{}", options.profile), |b| b.iter(findings));
        }
    }
    for name in ["query-77", "query-244"] {
        let text = fs::read_to_string(corpus.join(format!("real-world/{name}.rq"))).unwrap();
        let patterns = || fxsat::patterns(&text, &generic).unwrap();
        let parser = || SparqlParser::new().with_base_iri("http://example.org/").unwrap();
        let mut group = criterion.benchmark_group(name);
        group.bench_function("spargebra", |b| b.iter(|| parser().parse_query(&text).unwrap()));
        group.bench_function("decide", |b| b.iter(|| patterns().iter().map(Pattern::verdict).collect::<Vec<_>>()));
        group.bench_function("count", |b| b.iter(|| patterns().iter().map(Pattern::count).collect::<Vec<_>>()));
    }
}

struct InMemory(String);

impl fxsat::Sources for InMemory {
    fn open(&self, _path: &str) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(self.0.as_bytes()))
    }
}

struct Cached(InMemory, fxsat::SourceCache);

impl fxsat::Sources for Cached {
    fn open(&self, path: &str) -> io::Result<Box<dyn Read + '_>> {
        self.0.open(path)
    }

    fn cache(&self) -> Option<&fxsat::SourceCache> {
        Some(&self.1)
    }
}

/// Queries of 500 lines, with one half typed in the middle. Releases spell `@id` differently, so each is done twice.
fn editor(criterion: &mut Criterion) {
    let table = |columns: usize| {
        let header: String = (0..columns).map(|n| format!(",column {n}")).collect();
        format!("@id{header}\n{}", format!("1{}\n", ",x".repeat(columns)).repeat(100))
    };
    let groups: String = (0..500).map(|n| format!(r#","g{n}":[{{"id":1,"column {n}":"x"}}]"#)).collect();
    let column: fn(usize) -> String = |n| format!("OPTIONAL {{ ?row xyz:column%20{n} ?c{n} }}\n");
    let group: fn(usize) -> String = |n| format!("?row xyz:g{n} [ fx:anySlot [ xyz:column%20{n} ?c{n} ] ] .\n");
    for (name, source, text, line, typed) in [
        ("csv-500", "a.csv,csv.headers=true", table(500), column, "?row xyz:col"),
        ("csv-10000", "a.csv,csv.headers=true", table(10_000), column, "?row xyz:col"),
        ("json-1000", "a.json", format!(r#"[{{"@id":1{groups}}}]"#), group, "?row xyz:g7/fx:anySlot/xyz:col"),
    ] {
        let (file, options) = (Cached(InMemory(text), Default::default()), Options::default());
        let [above, below] = [0..250, 250..500].map(|lines| lines.map(line).collect::<String>());
        let start = format!("SERVICE <x-sparql-anything:{source}> {{ [] a fx:root ; fx:anySlot ?row .\n{above}");
        let (whole, half_typed) = (format!("{start}{below}}}"), format!("{start}{typed}\n{below}}}"));
        let complete = || fxsat::complete(&half_typed, start.len() + typed.len(), &options, &file);
        let describe = || fxsat::describe(&whole, start.rfind('?').unwrap(), &options, &file);
        let mut group = criterion.benchmark_group(format!("editor/{name}"));
        group.bench_function("complete", |b| b.iter(|| assert!(complete()[0].text.starts_with("xyz:column%20"))));
        group.bench_function("hover", |b| b.iter(|| assert!(describe().unwrap().contains("column 249"))));
        group.bench_function("check", |b| b.iter(|| fxsat::check_with_sources(&whole, &options, &file)));
    }
}

/// A mapping of a CSV of 1 MB, whose summary is cached and whose rows are counted anew.
fn counted_check(criterion: &mut Criterion) {
    let row = |n: usize| {
        format!("{n},item number {},S{},{}.50,2024-03-{:02},a note on it\n", n % 900, n % 70, n % 99, n % 28 + 1)
    };
    let mut text = String::from("id,item,shop,price,day,note\n");
    for n in 0.. {
        text += &row(n);
        if text.len() >= 1_000_000 {
            break;
        }
    }
    let query = "PREFIX xyz: <http://sparql.xyz/facade-x/data/> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
        CONSTRUCT { ?order xyz:label ?item ; xyz:price ?amount ; xyz:day ?date ; xyz:note ?note } {
          SERVICE <x-sparql-anything:a.csv,csv.headers=true> {
            ?row xyz:id ?id ; xyz:item ?item ; xyz:price ?price ; xyz:day ?day OPTIONAL { ?row xyz:note ?note } }
          BIND(IRI(CONCAT('urn:order:', ?id)) AS ?order) BIND(xsd:decimal(?price) AS ?amount) BIND(xsd:date(?day) AS ?date) }";
    let (file, options) = (Cached(InMemory(text), Default::default()), Options::default());
    let check = || assert!(fxsat::check_with_sources(query, &options, &file).unchecked.is_empty());
    criterion.bench_function("editor/csv-1mb/check", |b| b.iter(check));
}

fn main() {
    let quick = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(100));
    let mut criterion = quick.measurement_time(Duration::from_millis(400)).nresamples(2000).configure_from_args();
    [paper, families, corpora, editor, counted_check].iter().for_each(|benchmarks| benchmarks(&mut criterion));
    criterion.final_summary();
}
