//! A counted run has the rows of a plain one, and its funnel adds up.

use fastrand::Rng;
use fxsat::{CauseKind, Funnel, Options, RunOptions, Severity};

use super::random::{NAMES, Queries, files};
use super::results::{on_first_release, run};
use crate::support::{Files, PREFIXES, select, service};

fn why(query: &str, options: &RunOptions, files: &[(&str, &[u8])]) -> Funnel {
    fxsat::why(query, &on_first_release(), options, &Files(files)).unwrap()
}

fn counts(funnel: &Funnel) -> Vec<String> {
    let indent = |depth| " ".repeat(depth);
    funnel
        .steps
        .iter()
        .map(|step| format!("{}{}>{} {}", indent(step.depth), step.before, step.after, step.text))
        .collect()
}

#[test]
fn random_queries_have_the_rows_of_their_runs_and_no_false_claim() {
    let (rounds, mut compared) = (std::env::var("FXSAT_ROUNDS").map_or(400, |text| text.parse().unwrap()), 0);
    for number in 0..rounds {
        let (texts, query) =
            (files(&mut Rng::with_seed(number / 20), 4), Queries::query(&mut Rng::with_seed(number), false));
        let named: Vec<_> = NAMES.into_iter().zip(texts.iter().map(String::as_bytes)).collect();
        let mut options = RunOptions::default();
        (options.is_distinct, options.reads_all) = (true, true);
        let (ran, funnel) =
            (run(&query, &options, &Files(&named)), fxsat::why(&query, &on_first_release(), &options, &Files(&named)));
        let Ok(ran) = ran else { continue };
        let (funnel, shown) = (funnel.unwrap(), query.trim_start_matches(PREFIXES));
        assert!(funnel.is_complete, "{number}: {shown}\n{:?}", funnel.notes);
        assert_eq!(funnel.rows, ran.rows.len() as u64, "{number}: {shown}");
        let is_denied = funnel.causes.iter().any(|cause| matches!(cause.kind, CauseKind::NoRows | CauseKind::Stops));
        let is_total = funnel.steps.iter().any(|step| step.text == "one group");
        assert!(
            !is_denied || is_total || funnel.rows == 0,
            "{number}: {shown}\n{:?}",
            funnel.causes[0].finding.message
        );
        compared += u64::from(funnel.rows > 0);
    }
    assert!(compared > rounds / 2, "{compared}");
}

const ORDERS: [(&str, &[u8]); 2] = [
    ("a.csv", b"id,shop,n\n1,A,5\n2,B,x\n3,A,7\n4,C,1\n"),
    ("b.json", br#"[{"town": "Ely", "code": "A"}, {"code": "B"}]"#),
];

#[test]
fn the_steps_are_in_the_order_of_the_text() {
    let orders = service("a.csv,csv.headers=true", "?o xyz:id ?id ; xyz:shop ?code ; xyz:n ?n");
    let shops = service("b.json", "?s xyz:code ?code OPTIONAL { ?s xyz:town ?town }");
    let query = select(&format!("{orders} {shops} BIND(xsd:integer(?n) AS ?m) FILTER(?id != '3')")) + " LIMIT 1";
    let funnel = why(&query, &RunOptions::default(), &ORDERS);
    let expected = [
        "1>4 ?o xyz:id ?id",
        "4>4 xyz:shop ?code",
        "4>4 xyz:n ?n",
        "4>3 ?s xyz:code ?code",
        "3>3 OPTIONAL",
        " 3>2 ?s xyz:town ?town",
        "3>3 BIND(xsd:integer(?n) AS ?m)",
        "3>2 FILTER (?id != '3')",
        "2>1 LIMIT",
    ];
    assert_eq!((counts(&funnel), funnel.rows, funnel.is_complete), (expected.map(String::from).into(), 1, true));
    assert_eq!(funnel.causes[0].finding.rule.name, "failing-cast");
}

#[test]
fn a_proof_needs_no_data() {
    let funnel = why(&select(&service("gone.csv", "?r a fx:root . ?x ?p ?r")), &RunOptions::default(), &[]);
    let proof = funnel.causes.iter().find(|cause| cause.kind == CauseKind::NoRows).unwrap();
    assert_eq!((funnel.rows, funnel.is_complete, proof.finding.rule.name), (0, true, "root-in-slot"));
}

#[test]
fn what_cannot_be_run_is_left_out_and_said() {
    let rest =
        "SERVICE <https://example.org/sparql> { ?code ?p ?label } FILTER(?label != '') BIND(xsd:integer(?n) AS ?m)";
    let query = select(&format!("{} {rest}", service("a.csv,csv.headers=true", "?o xyz:shop ?code ; xyz:n ?n")));
    let funnel = why(&query, &RunOptions::default(), &ORDERS);
    assert_eq!((funnel.is_complete, funnel.steps.len(), funnel.notes.len()), (false, 3, 1), "{funnel:?}");
    assert_eq!(
        (funnel.causes[0].finding.rule.name, funnel.causes[0].finding.severity),
        ("failing-cast", Severity::Hint)
    );
}

#[test]
fn a_part_of_a_file_shows_a_bad_value_but_not_that_one_is_absent() {
    struct Large(Vec<u8>);
    impl fxsat::Sources for Large {
        fn open(&self, _: &str) -> std::io::Result<Box<dyn std::io::Read + '_>> {
            Ok(Box::new(&self.0[..]))
        }
        fn size(&self, _: &str) -> Option<u64> {
            Some(3 << 20)
        }
    }
    let rows: String = (0..10_000).map(|id| format!("{id},{}\n", if id == 1 { "x" } else { "7" })).collect();
    let file = Large(format!("id,n\n{rows}").into());
    let query = select(&service(
        "a.csv,csv.headers=true",
        "?r xyz:id ?id ; xyz:n ?n BIND(xsd:integer(?n) AS ?m) OPTIONAL { ?r xyz:id '9999' }",
    ));
    let mut options = Options::default();
    options.hints = true;
    let report = fxsat::check_with_sources(&query, &options, &file);
    assert!(matches!(&report.findings[..], [only] if only.rule.name == "failing-cast"), "{:?}", report.findings);
    assert_eq!(report.findings[0].severity, Severity::Warning);
    assert!(
        report.unchecked[0].reason.starts_with("rows were counted only up to line 8334 of a.csv"),
        "{:?}",
        report.unchecked
    );
    let funnel = fxsat::why(&query, &options, &RunOptions::default(), &file).unwrap();
    assert_eq!((funnel.rows, funnel.is_complete), (10_000, true));
}

#[test]
fn a_repair_that_does_not_help_is_not_offered() {
    let fix = |cells: &str| {
        let query = select(&service(
            "a.csv,csv.headers=true",
            "?r xyz:k ?k BIND(IRI(CONCAT('x:', ?k, '/', SUBSTR(?k, 3))) AS ?i)",
        ));
        let query = query.replace("SUBSTR(?k, 3)", cells);
        let report = fxsat::check_with_sources(&query, &Options::default(), &Files(&[("a.csv", b"k\na b\n")]));
        report.findings.iter().find(|found| found.rule.name == "invalid-iri").unwrap().fix.is_some()
    };
    assert_eq!([fix("'z'"), fix("'y z'")], [true, false]);
}

#[test]
fn each_bracket_of_a_list_is_followed_to_its_end() {
    let query = select(&service("a.xml", "?r a xyz:r ; fx:anySlot [ a xyz:a ] , [ a xyz:b ]"));
    let funnel = why(&query, &RunOptions::default(), &[("a.xml", b"<r><a/><b/></r>")]);
    assert_eq!(
        counts(&funnel),
        ["1>1 ?r a xyz:r", "1>2 fx:anySlot […]", "2>1 a xyz:a", "1>2 fx:anySlot […]", "2>1 a xyz:b"]
    );
}

#[test]
fn a_long_query_is_counted_as_far_as_a_small_stack_allows() {
    let triples: String = (0..1500).map(|n| format!("?o xyz:id ?id{n} . ")).collect();
    let query = select(&service("a.csv,csv.headers=true", &triples));
    let report = fxsat::check_with_sources(&query, &on_first_release(), &Files(&ORDERS));
    assert!(matches!(&report.unchecked[..], [only] if only.reason.contains("400 triples")), "{:?}", report.unchecked);
}

#[test]
fn a_wide_template_is_work_for_each_result() {
    let template: String = (0..200).map(|n| format!("<urn:s> <urn:p{n}> ?x , ?y . ")).collect();
    let pairs = service("a.csv", "[] rdf:_1 ?x . [] rdf:_2 ?y");
    let file: String = (0..200).map(|n| format!("a{n},b{n}\n")).collect();
    let query = format!("{PREFIXES} CONSTRUCT {{ {template} }} {{ {pairs} }}");
    let report = fxsat::check_with_sources(&query, &on_first_release(), &Files(&[("a.csv", file.as_bytes())]));
    assert!(report.unchecked.iter().any(|part| part.reason.contains("steps of work")), "{:?}", report.unchecked);
}

#[test]
fn a_filter_that_joins_comes_before_what_follows_the_join() {
    let blocks = service("a.csv,csv.headers=true", "?o xyz:shop ?a") + &service("b.json", "?s xyz:code ?b");
    let funnel =
        why(&select(&format!("{blocks} BIND(LCASE(?a) AS ?c) FILTER(?a = ?b)")), &RunOptions::default(), &ORDERS);
    assert_eq!(counts(&funnel)[3..], ["8>3 FILTER (?a = ?b)", "3>3 BIND(LCASE(?a) AS ?c)"]);
}

#[test]
fn long_texts_are_work_and_what_is_sorted_is_bounded() {
    let unchecked = |query: &str| {
        let file = format!("{}\n", "text ".repeat(2000)).repeat(100);
        let report = fxsat::check_with_sources(query, &on_first_release(), &Files(&[("a.csv", file.as_bytes())]));
        report.unchecked.iter().map(|part| part.reason.clone()).collect::<String>()
    };
    let triples = service("a.csv", "[] rdf:_1 ?x . [] rdf:_1 ?y . [] rdf:_1 ?z");
    let pairs = service("a.csv", "[] rdf:_1 ?x . [] rdf:_1 ?y");
    let copied = unchecked(&select(&format!("{pairs} BIND(CONCAT(?x, ?y, ?x, ?y) AS ?long)")));
    assert!(copied.contains("steps of work"), "{copied}");
    let sorted = unchecked(&(select(&triples) + " ORDER BY ?z"));
    assert!(sorted.contains("256 MiB of memory; `fxsat why` takes more"), "{sorted}");
}
