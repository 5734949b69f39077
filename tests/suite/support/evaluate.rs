//! Queries run by a real SPARQL evaluator.

use fxsat::spargebra::SparqlParser;
use oxrdf::{Dataset, GraphName, Triple};
use spareval::{QueryEvaluator, QueryResults};

pub fn parse_ntriples(text: &str) -> Vec<Triple> {
    oxttl::NTriplesParser::new().for_slice(text).map(|triple| triple.unwrap_or_else(|e| panic!("{text}{e}"))).collect()
}

pub fn dataset(triples: Vec<Triple>) -> Dataset {
    triples.into_iter().map(|triple| triple.in_graph(GraphName::DefaultGraph)).collect()
}

/// The rows of a SELECT query, sorted.
pub fn rows(query: &str, dataset: &Dataset) -> Vec<String> {
    let parsed = SparqlParser::new().parse_query(query).unwrap_or_else(|error| panic!("{query}: {error}"));
    let evaluator = QueryEvaluator::new().without_optimizations();
    let Ok(QueryResults::Solutions(solutions)) = evaluator.prepare(&parsed).execute(dataset) else { panic!("{query}") };
    let row = |solution: spareval::QuerySolution| {
        let mut cells: Vec<_> = solution.iter().map(|(variable, term)| format!("{variable}={term}")).collect();
        cells.sort();
        cells.join(" ")
    };
    let mut rows: Vec<_> = solutions.map(|solution| row(solution.unwrap())).collect();
    rows.sort();
    rows
}
