//! Random nests of every recorded function on awkward values. None may cause a panic, and `why` counts what `run` gives.

use std::collections::BTreeSet;
use std::panic::catch_unwind;
use std::time::Instant;

use fastrand::Rng;
use fxsat::{RunOptions, printable};
use serde_json::Value;

use super::results::{on_first_release, run};
use crate::engine::calls::{PROLOGUE, constant};
use crate::engine::recording::load;
use crate::queries::fuzz::settings;
use crate::support::Files;

const CELLS: &str = "a,b\n7,x y\n,-0.5\n2024-02-29,é\u{1b}\n\"(a*)*\",99999999999999999999\n";

struct Grammar {
    /// Each name with a number of operands.
    calls: Vec<(String, usize)>,
    constants: Vec<String>,
}

impl Grammar {
    fn recorded() -> Self {
        let (mut calls, mut constants) = (BTreeSet::new(), BTreeSet::new());
        let apart = ["split", "order", "COUNT", "SUM", "AVG", "MIN", "MAX", "SAMPLE", "GROUP_CONCAT"];
        for [call, _] in load::<[Value; 2]>("calls") {
            let (name, operands) = call.as_array().unwrap().split_first().unwrap();
            calls.extend(name.as_str().filter(|name| !apart.contains(name)).map(|name| (name.into(), operands.len())));
            constants.extend(operands.iter().filter_map(constant).filter(|text| text != "UNDEF"));
        }
        Self { calls: calls.into_iter().collect(), constants: constants.into_iter().collect() }
    }

    fn expression(&self, rng: &mut Rng, depth: usize) -> String {
        match rng.usize(..depth * 3 + 2) {
            0 => ["?a", "?b", "?row", "?x"][rng.usize(..4)].into(),
            1 | 2 => self.constants[rng.usize(..self.constants.len())].clone(),
            _ => {
                let (name, arity) = &self.calls[rng.usize(..self.calls.len())];
                let operands: Vec<_> = (0..*arity).map(|_| self.expression(rng, depth - 1)).collect();
                match &operands[..] {
                    _ if name.starts_with(char::is_alphabetic) => format!("{name}({})", operands.join(", ")),
                    [operand] => format!("({name}({operand}))"),
                    _ => format!("({})", operands.join(&format!(" {name} "))),
                }
            }
        }
    }
}

#[test]
fn no_expression_does_harm_to_a_run_or_a_count() {
    let ((mut rng, end), grammar, mut tried, mut ran) = (settings(), Grammar::recorded(), 0, 0);
    while tried < 500 || Instant::now() < end {
        let [first, second, test] = [3, 2, 2].map(|depth| grammar.expression(&mut rng, depth));
        let block = "SERVICE <x-sparql-anything:a.csv,csv.headers=true> { ?row <xyz:a> ?a ; <xyz:b> ?b }";
        let block = block.replace("xyz:", "http://sparql.xyz/facade-x/data/");
        let filter = if rng.bool() { format!("FILTER({test})") } else { String::new() };
        let query = format!("{PROLOGUE} SELECT ?a {{ {block} BIND({first} AS ?x) BIND({second} AS ?y) {filter} }}");
        let attempt = || {
            let (files, mut options) = (Files(&[("a.csv", CELLS.as_bytes())]), RunOptions::default());
            options.reads_all = true;
            let (rows, funnel) =
                (run(&query, &options, &files), fxsat::why(&query, &on_first_release(), &options, &files));
            for finding in funnel.iter().flat_map(|funnel| &funnel.causes).map(|cause| &cause.finding) {
                assert!(finding.notes.iter().chain([&finding.message]).all(|words| *words == printable(words)));
            }
            let (Ok(rows), Ok(funnel)) = (rows, funnel) else { return false };
            assert!(!funnel.is_complete || funnel.rows == rows.text.lines().count() as u64 - 1);
            true
        };
        ran += usize::from(catch_unwind(attempt).unwrap_or_else(|_| panic!("{query}")));
        tried += 1;
    }
    println!("{tried} queries, of which {ran} ran");
    assert!(ran > tried / 4, "{ran} of {tried}");
}
