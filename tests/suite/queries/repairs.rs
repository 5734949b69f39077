//! Random queries with slips, run before and after their certain repairs: no row is lost.

use fastrand::Rng;

use super::soundness::graph;
use crate::support::random::pick;
use crate::support::{PREFIXES, check, evaluate, select, service};

const VARIABLES: [&str; 4] = ["?a", "?b", "?c", "?d"];

fn element(rng: &mut Rng, depth: usize) -> String {
    let [a, b] = [(); 2].map(|()| pick(rng, &VARIABLES));
    let inner = |rng: &mut Rng| format!("{{ {} {} }}", element(rng, depth - 1), element(rng, 0));
    match rng.u8(..if depth == 0 { 8 } else { 16 }) {
        0..4 => format!("?a {} {b} .", pick(rng, &["xyz:k", "rdf:_1", "rdf:_01", "rdf:1", "xyz:%6B"])),
        4 => format!("FILTER({})", pick(rng, &["!BOUND(?b)", "isLiteral(?B)", "!BOUND(?C)", "COALESCE(?B, 1) = 1"])),
        5 => format!("{{ ?a xyz:k ?e BIND(STR({}) AS {}) }}", pick(rng, &["?e", "?E"]), pick(rng, &VARIABLES[1..])),
        6 | 7 => format!("{a} xyz:k {b} ."),
        8 | 9 => format!("{} UNION {}", inner(rng), inner(rng)),
        _ => {
            format!("{} {}", pick(rng, &["OPTIONAL", "OPTIONAL", "OPTIONAL", "MINUS", "FILTER NOT EXISTS"]), inner(rng))
        }
    }
}

#[test]
fn no_certain_repair_loses_a_row() {
    let mut rng = Rng::with_seed(9);
    let graphs: Vec<_> = (0..4).map(|_| graph(&mut rng)).collect();
    let (mut working, mut held_back) = (0, 0);
    for _ in 0..500 {
        let body = format!("?a ?p ?z . {} {}", element(&mut rng, 1), element(&mut rng, 1));
        let text = select(&format!("SERVICE <x-sparql-anything:a.yaml> {{ {body} }}"));
        let report = check(&format!("{text} # fxsat: engine 1.0"));
        let (certain, guesses): (Vec<_>, Vec<_>) =
            report.findings.iter().flat_map(|finding| &finding.fix).partition(|fix| fix.is_certain);
        held_back += guesses.len();
        let mut edits: Vec<_> = certain.iter().flat_map(|fix| &fix.edits).collect();
        edits.sort_by_key(|edit| std::cmp::Reverse(edit.location.bytes.start));
        let mut repaired = text.clone();
        edits.iter().for_each(|edit| repaired.replace_range(edit.location.bytes.clone(), &edit.replacement));
        // The graph stands in for the block. A row may gain a variable, so rows are told by those that all bind.
        let local = |text: &str| {
            text.replace("SERVICE <x-sparql-anything:a.yaml>", "").replace("SELECT *", "SELECT DISTINCT ?a ?p ?z")
        };
        for graph in graphs.iter().filter(|_| repaired != text) {
            let [before, after] = [&text, &repaired].map(|text| evaluate::rows(&local(text), graph));
            assert!(before.iter().all(|row| after.contains(row)), "{text}\n{repaired}");
            working += usize::from(!before.is_empty());
        }
    }
    assert!(working > 100 && held_back > 100, "{working} {held_back}");
}

#[test]
fn a_repair_that_would_do_harm_is_not_offered() {
    for text in [
        "SELECT ?Name (UCASE(?x) AS ?name) { SERVICE <x-sparql-anything:a.json> { ?s ?p ?x } }",
        "CONSTRUCT { ?s ?p ?name, ?nmae } { SERVICE <x-sparql-anything:a.json> { ?s ?p ?name } }",
        "SERVICE <x-sparql-anything:a.csv,use-rdfs-membre=true> { ?row rdf:_1 ?cell }",
    ] {
        let findings = check(text).findings;
        assert!(findings.len() == 1 && findings[0].fix.is_none(), "{findings:?}");
    }
}

#[test]
fn an_option_is_not_written_into_the_brackets_of_another() {
    let text = "SERVICE <x-sparql-anything:a.json,json.path=$.a> { fx:properties fx:csv.headers [ xyz:name ?name ] }";
    let sliced = fxsat::stream(text, &fxsat::Options::default(), None).unwrap()[0].apply(text);
    assert_eq!(sliced, text.replace("$.a>", "$.a,slice=true>"));
}

/// Whether the one repair of a query over a block is certain.
fn is_certain(query: &str, block: &str, body: &str) -> bool {
    let text = format!("{PREFIXES}{}", query.replace("BLOCK", &service(block, body)));
    let repairs: Vec<_> = check(&text).findings.into_iter().filter_map(|finding| finding.fix).collect();
    assert_eq!(repairs.len(), 1, "{text}");
    repairs[0].is_certain
}

const OPTIONAL_TAG: &str = "?s xyz:size ?n OPTIONAL { ?s xyz:tags/fx:anyslot ?tag }";

#[test]
fn a_repair_that_only_adds_is_certain() {
    for (query, body) in [
        ("SELECT * { BLOCK }", OPTIONAL_TAG),
        ("CONSTRUCT { ?s xyz:p ?big } { BLOCK BIND(UCASE(?tag) AS ?big) }", OPTIONAL_TAG),
        ("SELECT * { BLOCK } LIMIT 3", "?s xyz:tags/fx:anyslot ?tag"),
        ("SELECT ?s (COUNT(*) AS ?c) { BLOCK } GROUP BY ?s", "?s fx:anyslot ?tag"),
        ("SELECT * { BLOCK FILTER(?Size > 1) } LIMIT 3", "?s xyz:size ?size"),
        ("SELECT ?Size { BLOCK } LIMIT 3", "?s xyz:size ?size"),
        ("SELECT * { BLOCK }", "?s xyz:size ?n BIND(fx:Entity('urn:', ?n) AS ?e)"),
    ] {
        assert!(is_certain(query, "a.json", body), "{query} {body}");
    }
}

#[test]
fn a_repair_that_can_remove_or_change_a_value_is_only_offered() {
    for (query, body) in [
        ("SELECT (SUM(?n) AS ?total) { BLOCK }", OPTIONAL_TAG),
        ("SELECT * { BLOCK } LIMIT 3", OPTIONAL_TAG),
        ("SELECT * { BLOCK BIND(fx:serial('a') AS ?i) }", OPTIONAL_TAG),
        ("SELECT * { BLOCK BIND(STRLANG('a', ?tag) AS ?i) }", OPTIONAL_TAG),
        ("SELECT * { BLOCK BIND(STR(?tag) AS ?t) BIND(COALESCE(?t, 'none') AS ?u) }", OPTIONAL_TAG),
        ("SELECT * { BLOCK } VALUES ?tag { 'a' }", OPTIONAL_TAG),
        ("DELETE { ?s xyz:p ?tag } WHERE { BLOCK }", OPTIONAL_TAG),
        ("SELECT (COUNT(*) AS ?c) { BLOCK }", "?s fx:anyslot ?tag"),
        ("SELECT (COUNT(*) AS ?c) { BLOCK } GROUP BY ?Size", "?s xyz:size ?size"),
        ("SELECT ?s { BLOCK } ORDER BY ?Size LIMIT 1", "?s xyz:size ?size"),
        ("SELECT * { { SELECT (fx:String.Trim(?n) AS ?t) { BLOCK } } VALUES ?t { 'a' } }", "?s xyz:size ?n"),
        ("SELECT * { { SELECT ?Size { BLOCK } } VALUES ?size { 1 } }", "?s xyz:size ?size"),
        ("SELECT * { BLOCK }", "?s xyz:size ?n BIND(fx:digestutils.md5hex(?n) AS ?e)"),
        ("SELECT * { BLOCK }", "?s xyz:size ?n BIND(fx:string.substring(?n, 9) AS ?e)"),
        ("SELECT * { BLOCK }", "?s xyz:a ?a OPTIONAL { ?a xyz:b ?b OPTIONAL { ?b fx:anyslot ?c } FILTER(!BOUND(?c)) }"),
        ("SELECT * { BLOCK }", "?s xyz:a ?c { ?s xyz:b ?b OPTIONAL { ?b fx:anyslot ?c } }"),
        ("SELECT * { BLOCK }", "?s xyz:a ?a OPTIONAL { fx:Properties fx:null-string 'a' }"),
        ("SELECT * { BLOCK }", "?s xyz:a ?a OPTIONAL { ?a fx:anyslot ?b } BIND(EXISTS { ?a rdf:_1 [] } AS ?has)"),
    ] {
        let text = format!("{PREFIXES}{}", query.replace("BLOCK", &service("a.json", body)));
        let repairs: Vec<_> = check(&text).findings.into_iter().filter_map(|finding| finding.fix).collect();
        assert!(!repairs.is_empty() && repairs.iter().all(|fix| !fix.is_certain), "{query} {body}");
    }
    assert!(!check("SERVICE SILENT <a.json> { ?s ?p ?o }").findings[0].fix.as_ref().unwrap().is_certain);
}

#[test]
fn a_name_that_the_source_may_have_is_left() {
    for (block, is_slip) in [("a.json", true), ("a.xml", false), ("%file", false)] {
        assert_eq!(is_certain("SELECT * { BLOCK }", block, "?s rdf:_01 ?o"), is_slip, "{block}");
    }
    let xml = |attribute| {
        let namespaces =
            "xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:d='https://sparql.xyz/facade-x/data/'";
        format!("fx:properties fx:content \"<a {namespaces} {attribute}='left'>b</a>\" .")
    };
    assert!(is_certain("SELECT * { BLOCK }", "media-type=text/xml", &(xml("c") + "?s rdf:_01 ?o")));
    for (attribute, key) in [("r:_01", "rdf:_01"), ("d:c", "<https://sparql.xyz/facade-x/data/c>")] {
        assert_eq!(check(&service("media-type=text/xml", &format!("{} ?s {key} ?o", xml(attribute)))).findings, []);
    }
    assert_eq!(check(&service("a.ttl", "?s <https://sparql.xyz/facade-x/data/c> ?o")).findings, []);
}
