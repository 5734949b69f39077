//! Drafts that join two files: each pairs the right records, in fxsat's own run and on the engine.

use fxsat::{Draft, DraftForm, Error, Options, ResultFormat, Run, RunOptions, SourceShape};

use super::harness::Engine;
use super::office::sheets;
use crate::support::Files;

type File = (&'static str, Vec<u8>);

/// The values that begin with `@` mark the records. `rows` has those of each row, as in `ax bx c`.
struct Case {
    files: [File; 2],
    rows: &'static str,
    says: &'static str,
}

fn file(name: &'static str, bytes: impl Into<Vec<u8>>) -> File {
    (name, bytes.into())
}

fn cases() -> Vec<Case> {
    let case = |one, other, rows, says| Case { files: [one, other], rows, says };
    let orders = || file("orders.csv", "id,boxes,customer_id,mark\n1,1,3,@a\n2,2,3,@b\n3,1,2,@c\n");
    let customers = r#"[{"id": 1, "mark": "@x"}, {"id": 2, "mark": "@y"}, {"id": 3, "mark": "@z"}]"#;
    let keyed: Vec<_> = (1..10).map(|n| format!(r#""G{n}": {{"mark": "@{n}"}}"#)).collect();
    let lots = |rows: &str| file("lots.csv", format!("kind,n,mark\n{rows}"));
    vec![
        case(file("a.csv", "1,@a\n2,@b\n1,@c\n"), file("b.csv", "1,@x\n2,@y\n"), "ax by cx", "That is a guess"),
        case(
            file("staff.csv", "age,dept,mark\n1,2,@a\n2,2,@b\n3,3,@c\n3,3,@d\n"),
            file("departments.json", customers),
            "ay by cz dz",
            "`dept` of staff.csv meets `id`",
        ),
        case(orders(), file("customers.json", customers), "az bz cy", "`customer_id` of orders.csv meets `id`"),
        case(file("customers.yaml", customers), orders(), "az bz cy", "leaves out 1 of the 3 records of customers"),
        case(orders(), file("customers.xlsx", sheets(&["id,mark\n2,@y\n3,@z"])), "az bz cy", "as text"),
        case(orders(), file("customers.csv", "id,mark\n002,@y\n003,@z\n"), "az bz cy", "leading zeros"),
        case(
            file(
                "sales.csv",
                "id,boxes,buyer,mark\n1,1,3,@a\n2,2,3,@b\n3,1,2,@c\n4,2,1,@d\n5,1,1,@e\n6,1,1,@f\n7,1,1,@g\n",
            ),
            file("people.json", customers),
            "az bz cy dx ex fx gx",
            "That is a guess",
        ),
        case(
            lots("Cod,1,@a\nHAD ,1,@b\ncod,1,@c\n"),
            file("fish.xml", "<l><f><code>cod</code><m>@x</m></f><f><code>Had</code><m>@y</m></f></l>"),
            "ax by cx",
            "letter case",
        ),
        // A record with no key, or an empty one, meets nothing.
        case(
            file(
                "a.json",
                r#"[{"kind": "k", "m": "@a"}, {"m": "@b"}, {"kind": "", "m": "@c"}, {"kind": "k", "m": "@d"}]"#,
            ),
            file("kinds.json", r#"[{"kind": "k", "m": "@x"}, {"m": "@y"}, {"kind": "", "m": "@z"}]"#),
            "ax b c dx",
            "meets nothing: 2",
        ),
        case(
            lots("k,1,@a\nl,1,@b\nk,1,@c\n"),
            file("kinds.csv", "kind,size,mark\nk,5,@x\nm,6,@y\n"),
            "ax b cx",
            "OPTIONAL",
        ),
        case(
            lots("G2,1,@a\nG9,1,@b\nG2,1,@c\n"),
            file("g.json", format!("{{{}}}", keyed.join(","))),
            "2a 2c 9b",
            "2 of its 2",
        ),
        case(
            lots("k,1,@a\nl,1,@b\nk,1,@c\n"),
            file(
                "all.json",
                r#"{"tools": [{"t": "@s"}, {"t": "@t"}], "kinds": [{"id": "k", "m": "@x"}, {"id": "l", "m": "@y"}]}"#,
            ),
            "ax by cx",
            "`kinds/id`",
        ),
        case(
            file("berths.csv", "band,year,mark\nA,2024,@a\nB,2024,@b\nA,2023,@c\nA,2024,@d\n"),
            file("rates.csv", "band,year,mark\nA,2023,@w\nA,2024,@x\nB,2023,@y\nB,2024,@z\n"),
            "ax bz cw dx",
            "`band` with `year`",
        ),
        case(
            lots("k,1,@a\nl,1,@b\nk,1,@c\n"),
            file("kinds.xlsx", sheets(&["kind,size,mark\nk,5,@x", "kind,size,mark\nl,6,@y"])),
            "ax by cx",
            "2 of its 2",
        ),
    ]
}

fn with_files<T>(files: &[File; 2], work: impl FnOnce(&Files) -> T) -> T {
    work(&Files(&files.each_ref().map(|(name, bytes)| (*name, &bytes[..]))))
}

fn join(files: &[File; 2], form: DraftForm) -> Result<Draft, Error> {
    with_files(files, |sources| {
        let [one, other] =
            files.each_ref().map(|(name, _)| SourceShape::read(name, &Options::default(), sources).unwrap());
        one.join(&other, form, None, sources)
    })
}

/// Of each line, the marks in order.
fn marks(lines: impl Iterator<Item = String>) -> String {
    let mut rows = Vec::new();
    for line in lines {
        let mut marks: Vec<_> = line.split('@').skip(1).map(|rest| &rest[..1]).collect();
        marks.sort_unstable();
        rows.push(marks.concat());
    }
    rows.sort();
    rows.join(" ")
}

/// The same for a mapping: the marks of each resource that nothing links to, with those of what it links to.
fn linked_marks(triples: &[[String; 3]]) -> String {
    let own = |subject: &String| triples.iter().filter(|it| it[0] == *subject).map(|it| &*it[2]).collect::<String>();
    let links: Vec<_> = triples.iter().filter(|[_, verb, _]| verb.contains("example.org/has")).collect();
    let marked = triples.iter().filter(|it| it[2].contains('@') && links.iter().all(|link| link[2] != it[0]));
    let targets =
        |subject| links.iter().filter(|link| link[0] == subject).map(|link| own(&link[2])).collect::<String>();
    marks(marked.map(|[subject, _, mark]| format!("{mark}{}", targets(subject.clone()))))
}

#[test]
fn a_join_pairs_the_records_whose_keys_meet() {
    for (Case { files, rows, says }, form) in [DraftForm::Select, DraftForm::Construct]
        .into_iter()
        .flat_map(|form| cases().into_iter().map(move |it| (it, form)))
    {
        let draft = join(&files, form).unwrap();
        let (text, options, mut result) = (draft.text(), Options::default(), Vec::new());
        with_files(&files, |sources| {
            let check = draft.check(None, sources);
            let said = [draft.notes(), &check.losses].concat().join("\n");
            assert!(
                said.contains(says) && !said.contains("draft loses") && check.unchecked.is_empty(),
                "{said}\n{text}"
            );
            let format = if form == DraftForm::Select { ResultFormat::Tsv } else { "nt".parse().unwrap() };
            Run::new(text, &options, &RunOptions::default(), sources).unwrap().write(format, 0, &mut result).unwrap();
            assert_eq!(fxsat::check_with_sources(text, &options, sources).findings, [], "{text}");
        });
        let result = String::from_utf8(result).unwrap();
        let triple =
            |line: &str| <[_; 3]>::try_from(line.split(' ').take(3).map(String::from).collect::<Vec<_>>()).unwrap();
        let given = match form {
            DraftForm::Select => marks(result.lines().skip(1).map(String::from)),
            _ => linked_marks(&result.lines().map(triple).collect::<Vec<_>>()),
        };
        assert_eq!(given, rows, "{text}");
    }
}

#[test]
fn what_is_no_key_or_does_not_meet_makes_no_join() {
    let pots = || file("pots.csv", "id,size,bed\nP1,2,east\nP2,3,east\nP3,2,west\nP4,2,west\n");
    for (other, says) in [
        ("id,weight\nT1,70\nT2,80\n", "It compared `id`, `size`, `bed` with `id`, `weight`"),
        ("id,n,bed\nT1,7,east\nT2,8,east\nT3,9,west\nT4,9,west\n", "`bed` of pots.csv meets `bed` of tools.csv, but"),
        ("id,prongs\nT1,3\nT2,2\n", "too little speaks"),
    ] {
        let said = join(&[pots(), file("tools.csv", other)], DraftForm::Select).err().unwrap().to_string();
        assert!(said.starts_with("no keys of pots.csv and tools.csv meet") && said.contains(says), "{said}");
    }
}

#[test]
fn a_key_in_an_html_table_leads_to_its_whole_row() {
    let page = "<table><tr><th>pot<th>bed<tr><td>fern<td>@x<tr><td>ivy<td>@y<tr><td>palm<td>@z</table>";
    let files = [file("sales.csv", "pot,n,mark\nivy,1,@a\nivy,2,@b\nfern,2,@c\n"), file("pots.html", page)];
    let (draft, mut result) = (join(&files, DraftForm::Select).unwrap(), Vec::new());
    with_files(&files, |sources| {
        assert_eq!(fxsat::check_with_sources(draft.text(), &Options::default(), sources).findings, []);
        let run = Run::new(draft.text(), &Options::default(), &RunOptions::default(), sources).unwrap();
        run.write(ResultFormat::Tsv, 0, &mut result).unwrap();
    });
    let rows = marks(String::from_utf8(result).unwrap().lines().skip(1).map(String::from));
    assert_eq!(rows, "a ay b by c cx", "{}", draft.text());
}

#[test]
fn a_workbook_with_formulas_is_joined_by_its_other_columns() {
    let book = file("pots.xlsx", sheets(&["pot,size\nfern,=SUM(2):2\nivy,=SUM(3):3"]));
    let draft = join(&[file("sales.csv", "pot,n\nivy,1\nivy,2\n"), book], DraftForm::Select).unwrap();
    assert!(draft.text().contains("evaluate-formulas true") && draft.notes().concat().contains("were not evaluated"));
}

#[test]
#[ignore = "needs the engine"]
fn the_engine_pairs_the_same_records() {
    let mut engine = Engine::start();
    for Case { files, rows, .. } in cases() {
        for (name, bytes) in &files {
            engine.write(name, bytes);
        }
        let [select, mapping] = [DraftForm::Select, DraftForm::Construct].map(|form| join(&files, form).unwrap());
        let given = engine.select(select.text()).unwrap();
        assert_eq!(marks(given.iter().map(|row| row.values().cloned().collect())), rows, "{}", select.text());
        let given = engine.select(mapping.text()).unwrap();
        let triples: Vec<_> = given.iter().map(|row| ["s", "p", "o"].map(|part| row[part].clone())).collect();
        assert_eq!(linked_marks(&triples), rows, "{}", mapping.text());
    }
}
