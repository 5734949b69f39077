//! Tells from the start of a file what its format is, and how its lines are cut into cells.

use rustc_hash::FxHashMap;

use super::header::{Row, is_datum};
use crate::base::limits::draft::ROWS;
use crate::engine::formats::{CSV, Format, HTML, JSON, SPREADSHEET, XML, YAML};

/// The likeliest comes first.
const DELIMITERS: [u8; 4] = *b"\t;|,";

/// The format of a file whose extension the engine does not know.
pub fn format(extension: &str, start: &str) -> Option<&'static Format> {
    let extension = extension.to_ascii_lowercase();
    let text = start.trim_start();
    let formats = [&CSV, &JSON, &XML, &YAML, &HTML, &SPREADSHEET];
    Some(match extension.as_str() {
        known if let Some(format) = formats.into_iter().find(|format| format.extensions.contains(&known)) => format,
        "yml" => &YAML,
        "htm" => &HTML,
        "xlsm" => &SPREADSHEET,
        _ if let Some(format) = unmistakable(start) => format,
        _ if text.contains('\0') => return None,
        _ if text.starts_with('<') => &XML,
        _ if text.starts_with(['{', '[']) => &JSON,
        _ if text.starts_with("---") => &YAML,
        _ if is_table(start) || spaces(start, b'"') == Spaces::Delimit => &CSV,
        _ => return None,
    })
}

/// The format of a file whose content belies its extension, which is that of `named`.
pub fn in_place_of(named: &Format, start: &str) -> Option<&'static Format> {
    match unmistakable(start) {
        // JSON is YAML too, and a page may be XML.
        Some(format) if format.is(&JSON) && named.is(&YAML) => None,
        Some(format) if [format, named].iter().all(|one| one.is(&XML) || one.is(&HTML)) => None,
        Some(format) => (!format.is(named)).then_some(format),
        None if named.is(&SPREADSHEET) => (!start.contains('\0') && is_table(start)).then_some(&CSV),
        None if named.is(&JSON) || named.is(&XML) => {
            (!start.contains(['{', '[', '<']) && is_table(start)).then_some(&CSV)
        }
        None => None,
    }
}

fn unmistakable(start: &str) -> Option<&'static Format> {
    let text = start.trim_start();
    let begins = |mark: &str| text.get(..mark.len()).is_some_and(|start| start.eq_ignore_ascii_case(mark));
    let tag = text.strip_prefix('<').and_then(|rest| rest.split([' ', '>', '\r', '\n']).next());
    let first_marks: String = text.chars().filter(|c| !c.is_whitespace()).take(3).collect();
    Some(match tag {
        // The second is the signature of XLS, as UTF-8 garbles it.
        _ if start.starts_with("PK\u{3}\u{4}") && (start.contains("xl/") || start.contains("spreadsheetml")) => {
            &SPREADSHEET
        }
        _ if start.starts_with("\u{fffd}\u{fffd}\u{11}") => &SPREADSHEET,
        _ if ["<!doctype html", "<html", "<table"].into_iter().any(begins) => &HTML,
        Some(name) if name == "?xml" || text.contains(&format!("</{name}>")) && text.trim_end().ends_with('>') => &XML,
        _ if ["{\"", "[{\"", "[["].iter().any(|marks| first_marks.starts_with(marks)) && is_json(text) => &JSON,
        _ => return None,
    })
}

/// Whether it is JSON as far as it goes.
fn is_json(start: &str) -> bool {
    serde_json::from_str::<serde::de::IgnoredAny>(start).err().is_none_or(|error| error.is_eof())
}

fn is_table(start: &str) -> bool {
    DELIMITERS.iter().any(|&mark| evenness(&rows(start, mark, b'"')).0 > 1)
}

/// The delimiter that cuts the most rows into the same number of cells.
pub fn delimiter(start: &str, quote: u8) -> Option<u8> {
    let score = |mark: u8| {
        let rows = rows(start, mark, quote);
        let (agreeing, width) = evenness(&rows);
        // A delimiter that is wrong leaves quote marks in its cells. Commas also stand inside numbers.
        let is_clean = !rows.iter().flatten().any(|cell| cell.ends_with(char::from(quote)));
        (agreeing, is_clean, width)
    };
    DELIMITERS.into_iter().rev().map(|mark| (score(mark), mark)).max_by_key(|(score, _)| *score).and_then(
        |((agreeing, ..), mark)| {
            // A stray mark in a single column is no delimiter.
            let mut rows = rows(start, mark, quote);
            rows.retain(|row| !row.is_empty());
            let is_in_first = rows.first().is_some_and(|row| row.len() > 1);
            (agreeing > 0 && (is_in_first || (agreeing > 1 && 2 * agreeing >= rows.len()))).then_some(mark)
        },
    )
}

/// How spaces cut a text that has no other delimiter.
#[derive(Debug, PartialEq, Eq)]
pub enum Spaces {
    /// Each line has as many, and it is no list of names.
    Delimit,
    /// Each line has two words, which may be two cells or one name.
    MayDelimit,
    /// Runs of them do, which the engine cannot take for one.
    Align,
    AreText,
}

pub fn spaces(start: &str, quote: u8) -> Spaces {
    let mut rows = rows(start, b' ', quote);
    rows.retain(|row| !row.is_empty());
    let has_runs = rows.iter().any(|row| row.iter().rev().skip(1).any(String::is_empty));
    for row in &mut rows {
        row.retain(|cell| !cell.is_empty());
    }
    let (agreeing, width) = evenness(&rows);
    let is_even = agreeing > 1 && 10 * agreeing >= 9 * rows.len();
    let has_data = |column| rows[1..].iter().filter_map(|row| row.get(column)).all(|cell: &String| is_datum(cell));
    match has_runs {
        _ if !is_even => Spaces::AreText,
        true => Spaces::Align,
        false if rows[0].len() == width && (width > 2 || (0..width).any(has_data)) => Spaces::Delimit,
        false if rows[0].len() == width => Spaces::MayDelimit,
        false => Spaces::AreText,
    }
}

/// Whether a space follows most delimiters, or is all that some row has.
pub fn is_padded(rows: &[Row]) -> bool {
    let later = || rows.iter().flat_map(|row| row.iter().skip(1)).filter(|cell| !cell.is_empty());
    let is_spaces = |row: &Row| row.iter().all(|cell| cell.trim_matches(' ').is_empty()) && row.concat().contains(' ');
    2 * later().filter(|cell| cell.starts_with(' ')).count() > later().count() || rows.iter().any(is_spaces)
}

/// The text as the engine sees it when it skips spaces around cells.
pub fn unpadded(start: &str, delimiter: u8) -> String {
    start.split_inclusive([char::from(delimiter), '\n']).map(|piece| piece.trim_start_matches(' ')).collect()
}

/// Whether `"` is plain text, as a ditto mark is: every line is a whole row, and yet quoting would join some.
pub fn has_bare_quotes(start: &str, delimiter: u8) -> bool {
    let lines =
        || start.split(['\n', '\r']).filter(|line| !line.is_empty()).map(|line| line.split(char::from(delimiter)));
    let is_title = |cells: &Vec<&str>| matches!(cells[..], [only] if !only.contains('"'));
    let widths: Vec<_> = lines().map(Vec::from_iter).skip_while(is_title).map(|cells| cells.len()).collect();
    let is_open = |cell: &str| cell.starts_with('"') && cell.matches('"').count() % 2 == 1;
    // Other delimiters also stand inside quoted cells.
    let is_stray = |cell: &str| cell == "\"" || (delimiter == b'\t' && is_open(cell));
    !widths.is_empty() && widths.iter().all(|&width| width == widths[0]) && lines().flatten().any(is_stray)
}

/// `'` where that, and never `"`, stands around cells.
pub fn quote(start: &str) -> u8 {
    let is_edge = |c: Option<char>| c.is_none_or(|c| c.is_ascii() && b"\t;|,\r\n".contains(&(c as u8)));
    let marks = |at_edge: &dyn Fn(usize) -> bool| start.match_indices('\'').filter(|&(at, _)| at_edge(at)).count();
    let opening = marks(&|at| is_edge(start[..at].chars().next_back()));
    let closing = marks(&|at| is_edge(start[at + 1..].chars().next()));
    if opening > 1 && opening == closing && !start.contains('"') { b'\'' } else { b'"' }
}

/// Blank lines, which the engine skips, are one row with no cell.
pub fn rows(start: &str, delimiter: u8, quote: u8) -> Vec<Row> {
    let mut builder = csv::ReaderBuilder::new();
    let reader = builder.has_headers(false).flexible(true).delimiter(delimiter).quote(quote);
    let mut rows = Vec::new();
    for record in reader.from_reader(start.as_bytes()).into_records().flatten().take(ROWS.most) {
        // A record's position is somewhere among the line ends before it.
        let at = record.position().map_or(0, |position| position.byte() as usize);
        let end = start.len() - start[start.floor_char_boundary(at)..].trim_start_matches(['\r', '\n']).len();
        let ends = &start[start[..end].trim_end_matches(['\r', '\n']).len()..end];
        if !["", "\n", "\r", "\r\n"].contains(&ends) {
            rows.push(Row::new());
        }
        rows.push(record.iter().map(String::from).collect());
    }
    rows
}

/// How many rows have the commonest width above one, and that width.
fn evenness(rows: &[Row]) -> (usize, usize) {
    let mut counts = FxHashMap::default();
    for row in rows.iter().filter(|row| row.len() > 1) {
        *counts.entry(row.len()).or_insert(0) += 1;
    }
    counts.into_iter().map(|(width, count)| (count, width)).max().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_delimiter_is_the_one_that_cuts_evenly() {
        for (text, expected) in [
            ("a,b\n1,2\n", Some(b',')),
            ("name;price\nx;1,5\ny;2,5\n", Some(b';')),
            ("x;1,5\ny;2,5\n", Some(b';')),
            ("a,b\tc\n1,2\t3\n", Some(b'\t')),
            ("Sales, 2020\n\na|b|c\n1|2|3\n4|5|6\n", Some(b'|')),
            ("\"a;b\",c\n\"1;2\",3\n", Some(b',')),
            ("name\nAda\nHopper; Grace\nAlan\n", None),
            ("", None),
        ] {
            assert_eq!(delimiter(text, b'"'), expected, "{text}");
        }
        assert_eq!(["'a,b',c\n'd',e\n", "it's,b\n'tis,c\n"].map(quote), *b"'\"");
    }

    #[test]
    fn spaces_delimit_only_what_is_no_text() {
        let texts = ["x y\n1 2\n3 4\n", "full name\nAda Lovelace\n", "peak   m\nEiger  3967\n", "note\nto do soon\n"];
        assert_eq!(
            texts.map(|text| spaces(text, b'"')),
            [Spaces::Delimit, Spaces::MayDelimit, Spaces::Align, Spaces::AreText]
        );
    }

    #[test]
    fn content_tells_the_format_where_the_extension_does_not() {
        let name = |(extension, text)| format(extension, text).map(|format| format.name);
        let files = [("yml", "a: 1"), ("geojson", " {"), ("gpx", "<?xml"), ("txt", "a;b\n1;2"), ("txt", "Hello, you")];
        assert_eq!(files.map(name), [Some("yaml"), Some("json"), Some("xml"), Some("csv"), None]);
    }
}
