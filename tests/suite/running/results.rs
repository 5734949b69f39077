//! Runs a query through the library, and compares results whatever their order and their blank nodes' labels.

use std::collections::BTreeMap;

use fxsat::{Options, ResultForm, ResultFormat, Run, RunError, RunOptions, Sources};

use crate::engine::Row;
use crate::engine::recording::fingerprint;

const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

pub struct Ran {
    /// A graph has `s`, `p` and `o`.
    pub rows: Vec<Row>,
    pub notes: Vec<String>,
    pub text: String,
}

pub fn on_first_release() -> Options {
    let mut options = Options::default();
    options.engine = "1.0".parse().ok();
    options
}

pub fn run(query: &str, options: &RunOptions, files: &(dyn Sources + Sync)) -> Result<Ran, RunError> {
    let run = Run::new(query, &on_first_release(), options, files)?;
    let (is_graph, mut bytes) = (run.form() == ResultForm::Graph, Vec::new());
    let notes = run.write(if is_graph { ResultFormat::NTriples } else { ResultFormat::Tsv }, 0, &mut bytes)?.notes;
    let text = String::from_utf8(bytes).unwrap();
    let row = |line: &str| -> Row {
        let (names, cells): (Vec<&str>, Vec<&str>) = match is_graph {
            true => (vec!["s", "p", "o"], line.strip_suffix(" .").unwrap().splitn(3, ' ').collect()),
            false => (run.variables().iter().map(String::as_str).collect(), line.split('\t').collect()),
        };
        names
            .into_iter()
            .zip(cells)
            .filter(|(_, cell)| !cell.is_empty())
            .map(|(name, cell)| (name.into(), cell.into()))
            .collect()
    };
    Ok(Ran { rows: text.split_terminator('\n').skip(usize::from(!is_graph)).map(row).collect(), notes, text })
}

/// A term of N-Triples or Turtle, with no escapes and no short forms.
fn plain(term: &str) -> String {
    let datatype = match term {
        "true" | "false" => "boolean",
        _ if term.starts_with(['<', '"', '_']) => {
            return unescaped(term.strip_suffix(&format!("^^<{XSD}string>")).unwrap_or(term));
        }
        _ if term.contains(['e', 'E']) => "double",
        _ if term.contains('.') => "decimal",
        _ => "integer",
    };
    format!("\"{term}\"^^<{XSD}{datatype}>")
}

fn unescaped(text: &str) -> String {
    let (mut units, mut rest) = (Vec::new(), text);
    while let Some((before, escape)) = rest.split_once('\\') {
        units.extend(before.encode_utf16());
        let digits = match &escape[..1] {
            "u" => 4,
            "U" => 8,
            _ => 0,
        };
        let named = || "tnrbf".find(&escape[..1]).map_or(escape.as_bytes()[0], |at| b"\t\n\r\x08\x0c"[at]).into();
        let code = u32::from_str_radix(&escape[1..=digits], 16).unwrap_or_else(|_| named());
        units.extend(char::from_u32(code).map_or(vec![code as u16], |one| one.to_string().encode_utf16().collect()));
        rest = &escape[1 + digits..];
    }
    String::from_utf16_lossy(&units) + rest
}

/// Each blank node is named by the rows that it is in, refined a few times. So two results that differ only in
/// labels come out the same.
pub fn canonical(rows: &[Row], is_ordered: bool) -> Vec<String> {
    let rows: Vec<Vec<_>> =
        rows.iter().map(|row| row.iter().map(|(name, term)| (name, plain(term))).collect()).collect();
    let mut names = BTreeMap::<&str, u32>::new();
    let show = |row: &[(&String, String)], names: &BTreeMap<&str, u32>| -> String {
        let cell = |(name, term): &(&String, String)| match term.starts_with("_:") {
            true => format!("{name}=_:{} ", names.get(&**term).unwrap_or(&0)),
            false => format!("{name}={term} "),
        };
        row.iter().map(cell).collect()
    };
    for _ in 0..3 {
        let mut next = BTreeMap::<&str, u32>::new();
        for row in &rows {
            for (name, term) in row.iter().filter(|(_, term)| term.starts_with("_:")) {
                let sum = next.entry(term).or_default();
                *sum = sum.wrapping_add(fingerprint(format!("{}{name}", show(row, &names)).as_bytes()));
            }
        }
        names = next;
    }
    let mut shown: Vec<_> = rows.iter().map(|row| show(row, &names)).collect();
    if !is_ordered {
        shown.sort();
    }
    shown
}

#[test]
fn labels_and_spellings_do_not_count_but_sharing_does() {
    let of = |rows: &[[&str; 2]]| {
        let row = |[a, b]: &[&str; 2]| [("a".to_string(), a.to_string()), ("b".into(), b.to_string())].into();
        canonical(&rows.iter().map(row).collect::<Vec<_>>(), false)
    };
    let typed = format!("\"1\"^^<{XSD}integer>");
    assert_eq!(of(&[["_:x", "1"], ["_:x", "\"é\""]]), of(&[["_:y", "\"\\u00E9\""], ["_:y", &typed]]));
    assert_ne!(of(&[["_:x", "1"], ["_:x", "2"]]), of(&[["_:x", "1"], ["_:y", "2"]]));
    assert_ne!(of(&[["_:x", "1"]]), of(&[["_:x", "01"]]));
}
