//! What a program that holds a run needs: rows as values, and a way to stop.

use std::sync::atomic::Ordering;

use fxsat::{Datum, Options, Run, RunError, RunOptions};

use crate::support::Files;

fn rows(query: &str, options: &RunOptions) -> Result<Vec<Vec<Option<Datum>>>, RunError> {
    let (query, mut all) = (format!("PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> {query}"), Vec::new());
    Run::new(&query, &Options::default(), options, &Files(&[]))?.rows(&mut |rows| {
        all.extend(rows);
        Ok(())
    })?;
    Ok(all)
}

#[test]
fn a_term_becomes_a_value_only_if_it_is_well_formed() {
    let text = |text: &str| Some(Datum::Text(text.into()));
    for (term, expected) in [
        ("' 07 '^^xsd:int", Some(Datum::Integer("07".into()))),
        ("1.50", Some(Datum::Decimal("1.50".into()))),
        ("'0.1'^^xsd:float", Some(Datum::Double(0.1))),
        ("'-INF'^^xsd:double", Some(Datum::Double(f64::NEG_INFINITY))),
        ("'1'^^xsd:boolean", Some(Datum::Boolean(true))),
        ("'300'^^xsd:byte", text("300")),
        ("'7'", text("7")),
        ("'sept'@fr", text("sept")),
        ("<urn:a>", text("urn:a")),
        ("UNDEF", None),
    ] {
        let query = format!("SELECT ?x {{ VALUES ?x {{ {term} }} }}");
        assert_eq!(rows(&query, &RunOptions::default()).unwrap(), [[expected]], "{term}");
    }
}

#[test]
fn blank_nodes_are_numbered_in_order() {
    let query = "SELECT ?a ?same { VALUES ?n { 1 2 } BIND(BNODE() AS ?a) BIND(?a AS ?same) }";
    let row = |name: &str| vec![Some(Datum::Text(name.into())); 2];
    assert_eq!(rows(query, &RunOptions::default()).unwrap(), [row("_:b0"), row("_:b1")]);
}

#[test]
fn a_run_that_gives_no_row_can_be_stopped() {
    let digits: String = ('a'..='e').map(|name| format!("VALUES ?{name} {{ 0 1 2 3 4 5 6 7 8 9 }} ")).collect();
    let (query, options) =
        (format!("SELECT * {{ {digits} FILTER(?a + ?b + ?c + ?d + ?e < 0) }}"), RunOptions::default());
    options.stop.store(true, Ordering::Relaxed);
    assert!(rows(&query, &options).unwrap_err().message.contains("cancelled"));
}
