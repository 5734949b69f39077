//! Criterion benchmarks. The public corpora are read from `../shared`, or from where `FXSAT_SHARED` says.

mod support;

use std::fs;
use std::io::{self, Read};
use std::path::PathBuf;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, Throughput};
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

fn sources(criterion: &mut Criterion) {
    const SIZE: usize = 100_000_000;
    let mut group = criterion.benchmark_group("sources");
    group.throughput(Throughput::Bytes(SIZE as u64));
    for (source, start, record, end) in [
        ("a.csv,csv.headers=true", "id,name,price\n", "17,\"Lovelace, Ada\",4.5\n", ""),
        ("a.json", "[", r#"{"id":17,"name":"Ada","items":[{"price":4.5},{"price":null}]},"#, "{}]"),
        ("a.xml", "<all>", r#"<order id="17" name="Ada"><item><price>4.5</price></item></order>"#, "</all>"),
    ] {
        let query = format!("SERVICE <x-sparql-anything:{source}> {{ ?s xyz:nmae ?name }}");
        group.bench_function(&source[2..source.find(',').unwrap_or(source.len())], |b| {
            let file = InMemory([start, &record.repeat(SIZE / record.len()), end].concat());
            b.iter(|| {
                assert_eq!(
                    fxsat::check_with_sources(&query, &Options::default(), &file).findings[0].rule.name,
                    "unknown-key"
                )
            });
        });
    }
}

fn main() {
    let quick = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(100));
    let mut criterion = quick.measurement_time(Duration::from_millis(400)).nresamples(2000).configure_from_args();
    [paper, families, corpora, sources].iter().for_each(|benchmarks| benchmarks(&mut criterion));
    criterion.final_summary();
}
