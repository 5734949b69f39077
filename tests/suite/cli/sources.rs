//! Which sources `check` finds and reads, and what it says of the rest.

use super::{Folder, finish, json_files, outline};

const PEOPLE: &str = r#"{"name": "Ada"}"#;

fn query(location: &str) -> String {
    format!("SERVICE <x-sparql-anything:location={location}> {{ ?s xyz:nmae ?o }}")
}

/// The status and the path of each source, then the rules of the findings, as seen from a folder.
fn seen(folder: &Folder, from: &str, args: &[&str]) -> String {
    let run = finish(folder.command(&[&["check", "--format", "json"], args].concat()).current_dir(folder.path(from)));
    let file = &json_files(&run)[0];
    let sources = file["sources"].as_array().unwrap().iter().map(|one| format!("{} {}", one["status"], one["path"]));
    let codes = file["diagnostics"].as_array().unwrap().iter().map(|one| one["code"].to_string());
    sources.chain(codes).collect::<Vec<_>>().join(", ").replace('"', "")
}

#[test]
fn a_source_in_the_project_is_read_unless_that_is_turned_off() {
    let folder = Folder::new().with("q.rq", query("a.json")).with("a.json", PEOPLE);
    assert_eq!(seen(&folder, "", &[]), "read a.json, unknown-key");
    assert_eq!(seen(&folder, "", &["--no-sources"]), "disabled null");
    assert!(folder.run(&["check"]).out.ends_with(" Read 1 of 1 source.\n"));
}

#[test]
fn a_missing_source_is_no_finding_but_is_told() {
    let folder = Folder::new().with("q.rq", query("a.json")).with("r.rq", query("https://example.org/a.json"));
    assert_eq!(seen(&folder, "", &[]), "missing null");
    assert_eq!(seen(&folder, "", &["--sources"]), "missing null, source-missing");
    let expected = "\
Checked 2 patterns in 2 files: no findings. Read 0 of 2 sources.
  1 not found (`a.json` at q.rq:1): run from where the engine runs, or name a file under [samples] in fxsat.toml
  1 remote (`https://example.org/a.json` at r.rq:1): name a local copy under [samples] in fxsat.toml
";
    assert_eq!(folder.run(&["check"]).out, expected);
}

#[test]
fn a_slip_in_a_path_gets_the_nearest_file() {
    let folder = Folder::new().with("Data/people-1.json", PEOPLE);
    let said = |path| folder.run(&["check", "--sources", "-e", &query(path)]).out;
    assert!(said("data/peple-1.json").contains("did you mean `Data/people-1.json`?"));
    assert!(!said("Data/people-2.json").contains("did you mean"));
}

#[test]
fn the_search_goes_up_to_the_top_of_the_project_and_no_further() {
    let folder = Folder::new().with("p/.git/HEAD", "").with("p/a/b/q.rq", query("./d/a.json")).with("d/a.json", PEOPLE);
    assert_eq!(seen(&folder, "p/a/b", &[]), "missing null");
    assert_eq!(seen(&folder, "", &["p"]), "outside-project null");
    let folder = folder.with("p/d/a.json", PEOPLE);
    assert_eq!(seen(&folder, "p/a/b", &[]), "read ../../d/a.json, unknown-key");
    assert_eq!(seen(&folder, "", &["p"]), "read p/d/a.json, unknown-key");
    let note = |from| finish(folder.command(&["check"]).current_dir(folder.path(from))).err;
    assert_eq!(note("p/a"), "note: found `./d/a.json` as ../d/a.json; the engine, run here, would not find it\n");
    assert_eq!(note("p"), "");
}

#[test]
fn what_is_outside_hidden_or_large_is_read_only_when_asked_for() {
    let folder = Folder::new().with("p/fxsat.toml", "").with("a.json", PEOPLE).with("p/.d/a.json", PEOPLE);
    let folder = folder.with("p/.a.json", PEOPLE).with("p/d.json/a", "");
    std::fs::File::create(folder.path("p/large.json")).unwrap().set_len((64 << 20) + 1).unwrap();
    let outside = folder.path("a.json").display().to_string();
    let mut cases = vec![
        ("../a.json", "outside-project"),
        (&outside, "outside-project"),
        (".d/a.json", "hidden"),
        (".a.json", "hidden"),
    ];
    #[cfg(unix)]
    for (link, target, status) in [("out.json", "../a.json", "outside-project"), ("in.json", ".a.json", "hidden")] {
        std::os::unix::fs::symlink(target, folder.path("p").join(link)).unwrap();
        cases.push((link, status));
    }
    for (location, status) in cases {
        assert_eq!(seen(&folder, "p", &["-e", &query(location)]), format!("{status} null"));
        assert_eq!(seen(&folder, "p", &["--sources", "-e", &query(location)]), format!("read {location}, unknown-key"));
    }
    assert_eq!(seen(&folder, "p", &["-e", &query("large.json")]), "too-large null");
    assert_eq!(seen(&folder, "p", &["-e", &query("d.json")]), "not-a-file null");
}

#[test]
fn a_location_built_from_constants_is_read() {
    let folder = Folder::new().with("a.json", PEOPLE).with("b.json", r#"{"nmae": 1}"#).with("c.json", PEOPLE);
    let in_option = "SERVICE <x-sparql-anything:> { NAMES BIND(CONCAT(?n, '.json') AS ?f) fx:properties fx:location ?f . ?s xyz:nmae ?o }";
    let in_iri =
        "NAMES BIND(IRI(CONCAT('x-sparql-anything:location=', ?n, '.json')) AS ?v) SERVICE ?v { ?s xyz:nmae ?o }";
    for text in [in_option, in_iri] {
        let with = |names| seen(&folder, "", &["-e", &text.replace("NAMES", &format!("VALUES ?n {{ {names} }}"))]);
        assert_eq!(with("'a'"), "read a.json, unknown-key");
        assert_eq!(with("'a' 'c'"), "read a.json, unknown-key");
        assert_eq!(with("'a' 'b'"), "read a.json");
        assert_eq!(with("'a' 'gone'"), "missing a.json");
        assert_eq!(with("'a' UNDEF"), "unknown-location a.json");
    }
}

#[test]
fn an_option_in_a_built_iri_is_judged_where_it_is_written() {
    let text = "BIND(IRI(CONCAT('x-sparql-anything:csv.header=true,location=', ?_f)) AS ?v) SERVICE ?v { ?s ?p ?o }";
    let run = Folder::new().run(&["check", "--format", "json", "-e", text]);
    assert_eq!(outline(&run), ["<expression>: warning unknown-option 1:36"]);
}

#[test]
fn values_fill_parameters_and_placeholders() {
    let folder = Folder::new().with("a.json", PEOPLE);
    let in_option =
        |term: &str| format!("SERVICE <x-sparql-anything:> {{ fx:properties fx:location {term} . ?s xyz:nmae ?o }}");
    let built = "BIND(IRI(CONCAT('x-sparql-anything:', ?_f)) AS ?v) SERVICE ?v { ?s xyz:nmae ?o }".to_owned();
    let options = ["?_f", "?__f", "?_f_iri", "'${f}'", "'%(f)s'"].map(in_option);
    for text in options.into_iter().chain([built, query("%%f%%"), query("{f}"), query("__f__")]) {
        assert_eq!(seen(&folder, "", &["-e", &text]), "unknown-location null", "{text}");
        assert_eq!(seen(&folder, "", &["-v", "f=a.json", "-e", &text]), "read a.json, unknown-key", "{text}");
    }
}

#[test]
fn the_flag_beats_the_configuration_which_beats_a_directive() {
    let text = format!("# fxsat: value f=a\n{}", query("%f.json"));
    let folder =
        ["a", "b", "c", "d"].iter().fold(Folder::new(), |folder, name| folder.with(&format!("{name}.json"), PEOPLE));
    let folder = folder.with("q.rq", text);
    assert_eq!(seen(&folder, "", &[]), "read a.json, unknown-key");
    let folder = folder.with("fxsat.toml", "values.f = 'b'");
    assert_eq!(seen(&folder, "", &[]), "read b.json, unknown-key");
    let folder = folder.with("fxsat.toml", "values.f = 'b'\n[[options]]\nfiles = ['q.rq']\nvalues.f = 'c'");
    assert_eq!(seen(&folder, "", &[]), "read c.json, unknown-key");
    assert_eq!(seen(&folder, "", &["-v", "f=d"]), "read d.json, unknown-key");
}

#[test]
fn a_slip_in_a_value_is_reported_but_its_placeholder_stays() {
    let text = "SERVICE <x-sparql-anything:a.json> { ?s %p ?o }";
    let folder = Folder::new().with("q.rq", text);
    assert_eq!(seen(&folder, "", &["--fix", "-v", "p=fx:anyslot"]), "missing null, unknown-property");
    assert_eq!(std::fs::read_to_string(folder.path("q.rq")).unwrap(), text);
}

#[test]
fn samples_stand_in_for_urls_and_templates() {
    let config = r#"
        [samples]
        "https://example.org/*" = "s/a.json"
        "https://example.org/all?page=1" = "s/*.json"
        "data/*.json" = ["s/a.json", "s/c.json"]
        "https://mirror.example/*?*" = "s/$1"
        "secret" = "../a.json"
        "gone" = "t/*.json"
    "#;
    let folder = Folder::new().with("p/fxsat.toml", config).with("p/s/a.json", PEOPLE).with("p/s/c.json", PEOPLE);
    let folder = folder.with("p/s/b.json", r#"{"nmae": 1}"#).with("p/data/own.json", "{}").with("a.json", PEOPLE);
    for (location, expected) in [
        ("https://example.org/one", "read s/a.json, unknown-key"),
        ("https://example.org/all?page=1", "read s/a.json"),
        ("data/{NAME}.json", "read s/a.json, unknown-key"),
        ("data/own.json", "read data/own.json, unknown-key"),
        ("https://mirror.example/c.json?v=2", "read s/c.json, unknown-key"),
        ("secret", "outside-project null"),
        ("gone", "missing null"),
    ] {
        assert_eq!(
            seen(&folder, "p", &["-e", &query(location)]).replace(", unknown-format", ""),
            expected,
            "{location}"
        );
    }
}

#[test]
fn a_url_of_the_projects_own_repository_is_read_from_the_checkout() {
    let folder = Folder::new().with("p/fxsat.toml", "").with("p/s/a.json", PEOPLE).with("a.json", PEOPLE);
    for (path, expected) in [
        ("p/main/s/a.json", "read s/a.json, unknown-key"),
        ("p/refs/heads/master/s/a.json", "read s/a.json, unknown-key"),
        ("other/main/s/a.json", "remote null"),
        ("p/v1.0/s/a.json", "remote null"),
        ("p/main/../a.json", "remote null"),
    ] {
        let text = query(&format!("https://raw.githubusercontent.com/owner/{path}"));
        assert_eq!(seen(&folder, "p", &["-e", &text]), expected, "{path}");
    }
}

#[test]
fn an_optional_key_that_a_sample_lacks_is_only_a_hint() {
    let folder = Folder::new().with("fxsat.toml", "samples.'*' = 'a.json'").with("a.json", PEOPLE);
    for (location, key, severity) in
        [("%x.json", "died", "hint"), ("%x.json", "nmae", "warning"), ("a.json", "died", "warning")]
    {
        let text =
            format!("SERVICE <x-sparql-anything:location={location}> {{ ?s ?p ?o OPTIONAL {{ ?s xyz:{key} ?v }} }}");
        let found = outline(&folder.run(&["check", "--hints", "--format", "json", "-e", &text])).concat();
        assert!(found.contains(&format!("{severity} unknown-key")), "{text}: {found}");
    }
}

#[test]
fn a_file_that_lacks_many_names_is_one_finding() {
    let keys: String = ["one", "two", "three", "four", "five", "nmae"]
        .map(|key| format!("OPTIONAL {{ ?s xyz:{key} ?{key} }}"))
        .concat();
    let text = format!("SERVICE <x-sparql-anything:a.json> {{ ?s ?p ?o {keys} }}");
    assert_eq!(
        seen(&Folder::new().with("a.json", PEOPLE), "", &["-e", &text]),
        "read a.json, unknown-key, unknown-key"
    );
}

#[test]
fn one_fault_of_the_data_is_shown_once_for_all_files() {
    let query = "SERVICE <x-sparql-anything:a.csv,csv.headers=true> { ?r xyz:n ?n BIND(xsd:int(?n) AS ?m) }";
    let folder = Folder::new().with("a.csv", "n\n1\nx\n").with("a.rq", query).with("b.rq", query).with("c.rq", query);
    let text = folder.run(&["check"]).out;
    assert_eq!(text.matches("warning[failing-cast]").count(), 1, "{text}");
    assert!(text.contains("2 more like this in other files: b.rq:1, c.rq:1") && text.contains("3 warnings"), "{text}");
    assert_eq!(folder.run(&["check", "--format", "concise"]).out.lines().count(), 3);
}
