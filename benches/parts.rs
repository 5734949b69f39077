//! Time and memory for queries of 1,000 and 10,000 parts. Each run has a process of its own, on Linux.

use std::io::{self, Read};
use std::process::Command;
use std::time::Instant;

use fxsat::{Options, Sources, Verdict};

const RUNS: usize = 15;

/// A name, and the part with each number.
type Family = (&'static str, fn(usize) -> String);

const FAMILIES: [Family; 6] = [
    ("A triple before each OPTIONAL", |n| format!("?row xyz:a{n} ?a{n} OPTIONAL {{ ?row xyz:b{n} ?b{n} }} ")),
    ("Unconnected rows with one key", |n| format!("?r{n} rdf:_1 ?v{n} . ")),
    ("UNIONs in a row", |n| format!("{{ ?row xyz:a{n} ?v{n} }} UNION {{ ?row xyz:b{n} ?v{n} }} ")),
    ("Branches of one UNION", |n| format!("{} {{ ?row xyz:a{n} ?v }} ", if n == 0 { "" } else { "UNION" })),
    ("Branches that exclude each other", |n| format!("{} {{ ?row xyz:a '{n}' }} ", if n == 0 { "" } else { "UNION" })),
    ("Misspelt OPTIONAL columns, with the source", |n| format!("OPTIONAL {{ ?row xyz:colmun{n} ?v{n} }} ")),
];

struct Table(String);

impl Sources for Table {
    fn open(&self, _path: &str) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(self.0.as_bytes()))
    }
}

/// Prints the seconds of one check, and the peak of resident memory in kB.
fn measure((name, part): Family, size: usize) {
    let parts: String = (0..size).map(part).collect();
    let query = format!("SERVICE <x-sparql-anything:a.csv,csv.headers=true> {{ ?row xyz:id ?id . {parts} }}");
    let header: String = (0..size).map(|n| format!(",column{n}")).collect();
    let table = Table(format!("id{header}\n1{}\n", ",x".repeat(size)));
    let has_source = name.ends_with("source");
    let (start, options) = (Instant::now(), Options::default());
    let report =
        if has_source { fxsat::check_with_sources(&query, &options, &table) } else { fxsat::check(&query, &options) };
    let seconds = start.elapsed().as_secs_f64();
    assert_eq!((report.verdict, report.findings.is_empty()), (Verdict::Satisfiable, !has_source), "{name}");
    assert!(report.findings.iter().all(|finding| !finding.rule.is_failure()), "{name}");
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
    println!("{seconds} {}", peak.unwrap_or("NaN"));
}

fn run(family: usize, size: &str) -> io::Result<[f64; 2]> {
    let output = Command::new(std::env::current_exe()?).args([&family.to_string(), size]).output()?;
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let figures: Vec<_> = String::from_utf8_lossy(&output.stdout).split_whitespace().flat_map(str::parse).collect();
    Ok(figures.try_into().expect("each run prints two numbers"))
}

fn main() -> io::Result<()> {
    let numbers: Vec<usize> = std::env::args().filter_map(|word| word.parse().ok()).collect();
    if let [family, size] = numbers[..] {
        measure(FAMILIES[family], size);
        return Ok(());
    }
    println!("| Query | 1,000 parts | 10,000 parts | Ratio | Memory |\n|---|--:|--:|--:|--:|");
    for (index, (name, _)) in FAMILIES.iter().enumerate() {
        // By turns, so that a busy spell of the machine slows both sizes.
        let runs =
            (0..RUNS).map(|_| Ok([run(index, "1000")?, run(index, "10000")?])).collect::<io::Result<Vec<_>>>()?;
        let median = |size: usize, figure: usize| {
            let mut figures: Vec<_> = runs.iter().map(|run| run[size][figure]).collect();
            figures.sort_by(f64::total_cmp);
            figures[RUNS / 2]
        };
        let (small, large, peak) = (median(0, 0), median(1, 0), median(1, 1));
        println!(
            "| {name} | {:.0} ms | {:.0} ms | {:.0}× | {:.0} MB |",
            small * 1e3,
            large * 1e3,
            large / small,
            peak / 1000.0
        );
    }
    Ok(())
}
