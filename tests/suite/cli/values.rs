//! `-v`: ranges, repeated names, and names that the query lacks.

use super::{Folder, json_files, outline, run};

const YEARLY: &str = "SERVICE <x-sparql-anything:{year}.csv,csv.headers=true> { ?row xyz:price ?price }";

fn years(headers: [&str; 3]) -> Folder {
    let add = |folder: Folder, (year, header)| folder.with(&format!("{year}.csv"), format!("{header}\n1\n"));
    (2021..).zip(headers).fold(Folder::new().with("q.rq", YEARLY), add)
}

#[test]
fn each_value_of_a_range_or_a_repeated_name_is_checked() {
    let folder = years(["price", "Price", "price"]);
    for values in [&["-v", "year=2021...2023"][..], &["-v", "year=2021", "-v", "year=2022", "-v", "year=2023"]] {
        let run = folder.run(&[&["check", "--fix", "--format", "json"], values].concat());
        assert_eq!(outline(&run), ["q.rq: warning unknown-key 1:64"]);
        let file = &json_files(&run)[0];
        assert_eq!((file["sources"].as_array().unwrap().len(), &file["fixed"]), (3, &0.into()));
        assert!(run.out.contains("this holds for 1 of 3 sets of values, first for `year=2022`"), "{}", run.out);
    }
}

#[test]
fn only_what_is_wrong_with_every_value_is_an_error() {
    let text = "SERVICE <x-sparql-anything:a.json> { ?s xyz:n ?n FILTER(?n > ?_low_integer && ?n < 3) }";
    let verdict = |range| {
        let run = run(&["check", "--format", "json", "-v", range, "-e", text]);
        format!("{} {}", run.status, json_files(&run)[0]["verdict"])
    };
    assert_eq!([verdict("low=1...5"), verdict("low=4...5")], ["0 \"satisfiable\"", "1 \"unsatisfiable\""]);
}

#[test]
fn the_rest_of_a_long_range_is_said_to_be_unchecked() {
    let run = years(["price"; 3]).run(&["check", "-v", "year=1...5000"]);
    assert!(run.status == 0 && run.out.contains("64 combinations of values"), "{}", run.out);
}

#[test]
fn a_name_that_no_query_has_gets_a_note() {
    let folder =
        years(["price"; 3]).with("other.rq", "# {old}\n?s ?p ?_shop_iri").with("fxsat.toml", "values.spare = 1");
    let notes = |args: &[&str]| folder.run(args).err;
    assert_eq!(notes(&["check", "-v", "year=2021", "-v", "shop=urn:a"]), "");
    assert!(notes(&["check", "-v", "yaer=2021"]).ends_with("has that name; did you mean `year`?\n"));
    assert!(notes(&["check", "-v", "old=1"]).starts_with("note: the value of `old` is not used"));
    assert!(notes(&["count", "q.rq", "-v", "price=1"]).contains("write `?_price` for `?price`"));
}

#[test]
fn a_parameter_that_the_pattern_lacks_gets_no_value() {
    for (text, unfilled) in [
        ("CONSTRUCT { <a> <b> ?_x } { ?s ?p ?o }", Some("?_x")),
        ("CONSTRUCT { <a> <b> ?_x, ?_x_iri } { ?s ?p ?_x }", Some("?_x_iri")),
        ("SELECT ?s { ?s ?p ?o } GROUP BY ?s HAVING(?s = ?__x)", Some("?__x")),
        ("SELECT (?_x AS ?y) { { SELECT (?_x AS ?z) {} } }", None),
        ("CONSTRUCT WHERE { ?s ?p ?_x }", None),
    ] {
        let said = run(&["check", "-v", "x=urn:a", "-e", text]).err;
        let named = said.strip_prefix("note: `").and_then(|rest| rest.split_once("` gets no value"));
        assert_eq!((named.map(|(variable, _)| variable), said.is_empty()), (unfilled, unfilled.is_none()), "{text}");
    }
}

#[test]
fn a_file_of_results_gives_a_set_of_values_for_each_row() {
    let json = r#"{"head": {"vars": ["year"]}, "results": {"bindings": [{"year": {"type": "literal", "value": "2021"}},
        {"year": {"type": "literal", "value": "2022"}}]}}"#;
    let result = |year| format!("<result><binding name='year'><literal>{year}</literal></binding></result>");
    let xml = format!(
        "<sparql xmlns='http://www.w3.org/2005/sparql-results#'><head><variable name='year'/></head><results>{}{}</results></sparql>",
        result(2021),
        result(2022)
    );
    let csv = "\u{feff}year\r\n2021\r\n\"2022\"\r\n";
    for (name, text) in [("v.CSV", csv), ("v.tsv", "?year\n\"2021\"\n\"2022\"\n"), ("v.srj", json), ("v.srx", &xml)] {
        let run = years(["price", "Price", "price"]).with(name, text).run(&["check", "-v", name]);
        assert!(run.out.contains("this holds for 1 of 2 sets of values, first for `year=2022`"), "{name}: {}", run.err);
    }
    for (name, text, cause) in
        [("v.csv", "year\n1,2\n", "line: 2"), ("v.csv", "year\n", "no set"), ("v.txt", "", ".csv")]
    {
        let run = years(["price"; 3]).with(name, text).run(&["check", "-v", name]);
        assert!(run.status == 2 && run.err.contains(cause), "{}", run.err);
    }
}
