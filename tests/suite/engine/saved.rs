//! Files as people save them: the draft of each gives its records and values on the engine, or a message names the cause.

use std::collections::BTreeSet;

use encoding_rs::{Encoding, KOI8_R, MACINTOSH, SHIFT_JIS, WINDOWS_1250, WINDOWS_1252, WINDOWS_1253};
use fxsat::{Options, SourceShape};
use serde::{Deserialize, Serialize};

use super::drafts::plain;
use super::harness::Engine;
use super::office::{package, sheets, workbook_of, zip};
use super::recording::{self, fingerprint};
use crate::support::Files;

pub struct Case {
    pub name: String,
    pub bytes: Vec<u8>,
    pub records: Option<usize>,
    /// Each holds values that belong on one row.
    pub values: Vec<Vec<String>>,
    /// What a note or the refusal has to hold.
    pub says: Option<String>,
    /// Whether that is enough, whatever the rows.
    pub is_excused: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Answer {
    name: String,
    /// The fingerprint of the file and its draft.
    asked: u32,
    /// Those of the values of each row, or `None` if there is no draft or the engine stopped on it.
    rows: Option<Vec<BTreeSet<u32>>>,
}

impl Case {
    /// `values` has `|` between the values of a row, and `||` between rows.
    fn new(name: &str, bytes: impl Into<Vec<u8>>, records: usize, values: &str) -> Self {
        let values = values.split("||").map(|row| row.split('|').map(String::from).collect()).collect();
        Self { name: name.into(), bytes: bytes.into(), records: Some(records), values, says: None, is_excused: false }
    }

    fn saying(self, words: &str) -> Self {
        Self { says: Some(words.into()), ..self }
    }

    fn beyond_the_engine(name: &str, bytes: impl Into<Vec<u8>>, words: &str) -> Self {
        Self { is_excused: true, ..Self::new(name, bytes, 0, "").saying(words) }
    }

    /// The draft, and all that is said with it or in its place.
    fn draft(&self) -> (Option<String>, String) {
        match SourceShape::read(&self.name, &Options::default(), &Files(&[(&self.name, &self.bytes)])) {
            Ok(shape) => (Some(shape.select().unwrap()), shape.draft_notes().join("\n")),
            Err(error) => (None, error.to_string()),
        }
    }

    fn asked(&self, draft: Option<&str>) -> u32 {
        fingerprint(&[&self.bytes, draft.unwrap_or_default().as_bytes()].concat())
    }

    fn ask(&self, engine: &mut Engine) -> Answer {
        let (draft, _) = self.draft();
        engine.write(&self.name, &self.bytes);
        let rows = draft.as_ref().and_then(|draft| engine.select(draft).ok()).map(|rows| {
            let values = rows.iter().map(|row| row.values().map(|term| fingerprint(plain(term).as_bytes())).collect());
            values.collect::<Vec<_>>()
        });
        let rows = rows.map(|mut rows| {
            rows.sort();
            rows
        });
        Answer { name: self.name.clone(), asked: self.asked(draft.as_deref()), rows }
    }

    fn fault(&self, answer: &Answer) -> Option<String> {
        let (draft, said) = self.draft();
        let is_said = self.says.as_ref().is_some_and(|words| said.contains(words));
        let is_given = |values: &&Vec<String>| {
            let has_all = |row: &BTreeSet<u32>| values.iter().all(|value| row.contains(&fingerprint(value.as_bytes())));
            answer.rows.iter().flatten().any(has_all)
        };
        let fault = match &answer.rows {
            _ if draft.is_none() && is_said && self.is_excused => return None,
            _ if answer.asked != self.asked(draft.as_deref()) => {
                "it or its draft has changed, so record it again".into()
            }
            None if draft.is_some() => "its draft stops the engine".into(),
            _ if is_said && self.is_excused => return None,
            _ if self.says.is_some() && !is_said => format!("nothing says {:?}", self.says),
            None => "it is refused".into(),
            Some(rows) if self.records.is_some_and(|count| count != rows.len()) => {
                format!("it gives {} rows", rows.len())
            }
            Some(_) => format!("no row has {:?}", self.values.iter().find(|values| !is_given(values))?),
        };
        Some(format!("{}: {fault}\n{said}\n{}", self.name, draft.unwrap_or_default()))
    }
}

fn assert_all_given(cases: &[Case], answers: &[Answer]) {
    assert!(cases.iter().map(|case| &case.name).eq(answers.iter().map(|answer| &answer.name)), "record them again");
    let faults: Vec<_> = cases.iter().zip(answers).filter_map(|(case, answer)| case.fault(answer)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn record(name: &str, cases: &[Case]) {
    let mut engine = Engine::start();
    let answers: Vec<_> = cases.iter().map(|case| case.ask(&mut engine)).collect();
    recording::save(name, &answers);
    assert_all_given(cases, &answers);
}

fn tables() -> Vec<Case> {
    let case = Case::new;
    vec![
        case("title.csv", "Loans,by branch,,\nbook,branch,due,days\nEmma,East,May,7\n", 1, "Emma|7").saying("title"),
        case("labels.csv", "From:;May\nTo:;June\n\nday;shop;sum\n1;Mill;5\n2;Forge;7\n", 2, "Mill|5").saying("title"),
        case("gap.csv", "Logger,north roof\r\n\r\nhour,wind\r\n1,12\r\n2,9\r\n", 2, "2|9").saying("title"),
        case("months.csv", "ward,01/2023,02/2023\nEast,12,9\nWest,4,30\n", 2, "West|30").saying("guess"),
        case("frame.csv", ",0,1,2\n0,7,4,1\n1,3,9,8\n", 2, "3|9|8").saying("guess"),
        case("bare.csv", "Emma,1815\nKim,1901\n", 2, "Emma|1815").saying("No row looks like a header"),
        case("holes.csv", "a;b\n;\n1;\n;2\n;\n", 2, "1||2"),
        case("spaced-out.csv", "a,b\n1,x\n   \n2,y\n", 2, "2|y"),
        case("padded.csv", "title; year\n\"Emma; a novel\"; 1815\n\"Kim\"; \"1901\"\n", 2, "Emma; a novel|1815"),
        case("quoted-word.csv", "year, title\n1815, \"Emma\" abridged\n", 1, "1815| \"Emma\" abridged"),
        case("ditto.csv", "pot,size\nfern,8\nivy,\"\npalm,12\n", 3, "ivy|\"||palm|12").saying("quotation mark"),
        case("two-lines.csv", "pot,note\n1,\"dry,\nwarm\"\n2,wet\n", 2, "1|dry,\nwarm"),
        case("spaces.csv", "x y\n1 20\n3 40\n", 2, "3|40").saying("Spaces"),
        case("names.csv", "full name\nAda Lovelace\nAlan Turing\n", 2, "Alan Turing").saying("one cell"),
        case("table.json", "pot,size\nfern,8\n", 1, "fern|8").saying("CSV"),
        case("spaces.txt", "x y z\n1 2 3\n", 1, "1|2|3").saying("Spaces"),
        Case::beyond_the_engine("aligned.csv", "peak    m\nEiger   3967\nDom     4545\n", "aligned"),
        case("json.csv", r#"[{"a": 1, "b": "x"}, {"a": 2, "b": "y"}]"#, 2, "2|y").saying("JSON"),
        case("page.xls", "<table><tr><td>fern</td></tr><tr><td>ivy</td></tr></table>", 2, "ivy").saying("HTML"),
        case("text.xls", "pot\tsize\nfern\t8\nivy\t5\n", 2, "ivy|5").saying("CSV"),
    ]
}

fn charsets() -> Vec<Case> {
    let table = |name, encoding: &'static Encoding, end, words: [&str; 2]| {
        let text = format!("word,n{end}{},1{end}{},2{end}", words[0], words[1]);
        Case::new(name, encoding.encode(&text).0, 2, &words.join("||")).saying("charset is a guess")
    };
    let page = |name, head: &str, encoding: &'static Encoding, word| {
        Case::new(name, encoding.encode(&format!("<html><head>{head}</head><p>{word}</p>")).0, 1, word)
    };
    let late = format!("word,n\n{}Köln,2\n", format!("{},1\n", "x".repeat(9000)).repeat(15));
    vec![
        table("polish.csv", WINDOWS_1250, "\n", ["Świętokrzyskie", "Łódź"]),
        table("greek.csv", WINDOWS_1253, "\n", ["καλημέρα", "θάλασσα"]),
        table("japanese.csv", SHIFT_JIS, "\r\n", ["ありがとう", "東京"]),
        table("pounds.csv", WINDOWS_1252, "\r\n", ["£ sign", "it’s"]),
        table("mac.csv", MACINTOSH, "\r", ["Málaga", "señal"]),
        Case::new("late.csv", WINDOWS_1252.encode(&late).0, 16, "Köln").saying("charset is a guess"),
        page("declared.html", "<META http-equiv=Content-Type content='text/html; charset=koi8-r'>", KOI8_R, "да"),
        page("undeclared.html", "", WINDOWS_1252, "déjà vu").saying("charset is a guess"),
        page("converted.html", "<meta charset=iso-8859-1>", encoding_rs::UTF_8, "déjà vu"),
    ]
}

fn workbooks() -> Vec<Case> {
    let case = |name, all: &[&str], records, values| Case::new(name, sheets(all), records, values);
    let text = |place: &str, text: &str| format!("<c r='{place}' t='inlineStr'><is><t>{text}</t></is></c>");
    let row = |n: u8, [a, b]: [&str; 2]| {
        format!("<row r='{n}'>{}{}</row>", text(&format!("A{n}"), a), text(&format!("B{n}"), b))
    };
    let tall = format!(
        "<row r='1' ht='30'/><row r='3'>{}</row>{}{}",
        text("A3", "Pots"),
        row(4, ["pot", "size"]),
        row(5, ["fern", "8"])
    );
    let list = "<sheets><sheet name='Pots' sheetId='1' r:id='r1'/><sheet name='Plot' sheetId='2' r:id='r2'/></sheets>";
    let data = format!("<sheetData>{}{}</sheetData>", row(1, ["pot", "size"]), row(2, ["fern", "8"]));
    let parts = [
        ("sheet.main", "workbook", list.into()),
        ("worksheet", "worksheet", data),
        ("chartsheet", "chartsheet", String::new()),
    ];
    let strict = "<Relationships><Relationship Target='xl/workbook.xml' \
                  Type='http://purl.oclc.org/ooxml/officeDocument/relationships/officeDocument'/></Relationships>";
    vec![
        case("low.xlsx", &["\n\n\npot,size\nfern,8\nivy,5"], 2, "fern|8"),
        case("low-title.xlsx", &["\nPots\n\npot,size\nfern,8\nivy,5"], 2, "fern|8"),
        Case::new("tall-row.xlsx", workbook_of(&tall), 1, "fern|8"),
        case("inset.xlsx", &["Pots\n\n,pot,size\n,fern,8\n,ivy,5"], 2, "ivy|5").saying("column A"),
        case("index.xlsx", &[",pot,size\n0,fern,8\n1,ivy,5"], 2, "1|ivy|5"),
        case("gaps.xlsx", &["n,pot,size\n1,fern,8\n\n2,ivy"], 2, "1|fern|8||2|ivy"),
        case("unused.xlsx", &["", "pot,size\nfern,8", "", "tool,price\nhoe,3"], 2, "fern|8|S2||hoe|3|S4")
            .saying("empty"),
        case(
            "titles.xlsx",
            &["pot,size\nfern,8", "May\npot,size\nivy,5", "June\n\npot,size\npalm,9"],
            3,
            "fern||ivy||palm",
        ),
        Case::new("chart.xlsx", package("spreadsheetml", &parts), 1, "fern|8").saying("chart"),
        case("sum.xlsx", &["a,b\n2,=SUM(A2)*3:6"], 1, "2|6"),
        case("gcd.xlsx", &["a,b\n2,=GCD(A2):2"], 1, "2|GCD(A2)").saying("`GCD`"),
        case("book.json", &["pot,size\nfern,8"], 1, "fern|8").saying("spreadsheet"),
        Case::beyond_the_engine("strict.xlsx", zip(&[("_rels/.rels".into(), strict.into())]), "Strict"),
    ]
}

fn trees() -> Vec<Case> {
    let case = Case::new;
    let mixed = r#"[{"type": "Point", "coordinates": [1, 2, 3]}, {"type": "Point", "coordinates": [4, 5]},
                    {"type": "Polygon", "coordinates": [[[6, 7], [8, 9], [6, 7]]]}]"#;
    vec![
        case("mixed.geojson", mixed, 5, "1|2|3||4|5||8|9"),
        case("pairs.json", r#"[{"n": "a", "at": [1, 2]}, {"n": "b", "at": [3, 4]}]"#, 2, "b|3|4"),
        case("rows.json", r#"{"data": [["fern", 8], ["ivy", null], ["palm", 9]]}"#, 3, "fern|8||ivy"),
        case("tags.json", r#"[{"n": "a", "tags": ["x", "y"]}, {"n": "b", "tags": ["z", "w"]}]"#, 4, "b|w"),
        case("columns.json", r#"{"unit": "C", "by": {"t": [7, null, 9], "hour": ["a", "b", "c"]}}"#, 3, "C|9|c||b")
            .saying("guess"),
        case("frame.json", r#"{"size": {"0": 8, "3": null}, "pot": {"0": "fern", "3": "ivy"}}"#, 2, "fern|8|0||ivy|3"),
        case("box.geojson", r#"{"type": "Feature", "bbox": [1, 2, 3, 4]}"#, 1, "1|2|3|4"),
        case("columns.yaml", "pot: [fern, ivy, palm]\nsize: [8, 5, 9]\nsee: [x]\n", 4, "ivy|5||x"),
        Case::beyond_the_engine("documents.yaml", "- a\n---\n- b\n", "2 YAML documents"),
    ]
}

fn cases() -> Vec<Case> {
    [tables(), charsets(), workbooks(), trees()].into_iter().flatten().collect()
}

#[test]
#[ignore = "needs the engine"]
fn record_saved_files() {
    record("saved", &cases());
}

#[test]
fn each_saved_file_gives_its_records_or_the_cause() {
    replay("saved", &cases());
}

pub fn replay(name: &str, cases: &[Case]) {
    assert_all_given(cases, &recording::load(name));
}

#[test]
#[ignore = "needs the engine and the shared cases"]
fn record_shared_saved_files() {
    record("shared-saved", &crate::shared_saved::cases());
}
