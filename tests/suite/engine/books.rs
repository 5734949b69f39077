//! Seeded workbooks with gaps, blank cells, rows without cells, and numbers in many formats.

use std::io::{Cursor, Write};

use fastrand::Rng;

use super::documents::word;
use super::office::zip;
use crate::support::random::{one, pick};

const NAMES: [&str; 2] = ["A", "é b"];
/// The built-in formats of the styles. The last stands for one of the workbook's own.
const FORMATS: [u16; 8] = [0, 0, 2, 14, 21, 22, 46, 164];
const OWN_FORMATS: &str =
    "yyyy\\-mm\\-dd¦d/m/yy h:mm¦[$-409]mmmm d, yyyy;@¦hh:mm:ss.000¦0.0%¦#,##0.00¦0 \"days\"¦0.00E+00¦@¦[Red]0;0";

enum Cell {
    Text(&'static str),
    Number(f64, u16),
    Truth,
    Error,
    Blank,
}

/// The rows that a sheet has, each with its cells.
fn rows(rng: &mut Rng) -> Vec<(u16, Vec<(u16, Cell)>)> {
    let cell = |rng: &mut Rng| match rng.u8(..10) {
        0..4 => Cell::Text(word(rng)),
        4..7 => Cell::Number(pick(rng, &[0.0, 0.5, 7.0, -2.25, 60.0, 45000.0, 45_000.123_456, 0.000_12]), rng.u16(..8)),
        7 => Cell::Truth,
        8 => Cell::Error,
        _ => Cell::Blank,
    };
    let some = |rng: &mut Rng| (0..rng.u16(..6)).filter(|_| rng.u8(..5) > 0).collect::<Vec<_>>();
    some(rng).into_iter().map(|row| (row, some(rng).into_iter().map(|column| (column, cell(rng))).collect())).collect()
}

pub fn xlsx(rng: &mut Rng) -> Vec<u8> {
    const SCHEMAS: &str = "http://schemas.openxmlformats.org";
    let formats: String = FORMATS.iter().map(|format| format!("<xf numFmtId='{format}'/>")).collect();
    let styles = format!(
        "<numFmts><numFmt numFmtId='164' formatCode='{}'/></numFmts><cellXfs>{formats}</cellXfs>",
        one(rng, OWN_FORMATS)
    );
    let strings =
        "<si><t>a</t></si><si><r><t>b</t></r><r><t xml:space='preserve'> _x000D_&amp;</t></r></si><si><t/></si>";
    let mut parts = vec![
        ("styles".to_owned(), "styles", "styleSheet", styles),
        ("sharedStrings".into(), "sharedStrings", "sst", strings.into()),
    ];
    let mut list = String::new();
    for (number, name) in (1..).zip(&NAMES[..rng.usize(1..=2)]) {
        let mut data = String::new();
        for (row, cells) in rows(rng) {
            data += &format!("<row r='{}'>", row + 1);
            for (column, cell) in cells {
                let content = match cell {
                    Cell::Text("a") => format!("t='s'><v>{}</v>", rng.u8(..3)),
                    Cell::Text("b") => "t='str'><f>IF(1&lt;2, \"x\")</f><v>x</v>".into(),
                    Cell::Text(text) => format!("t='inlineStr'><is><t xml:space='preserve'>{text}</t></is>"),
                    Cell::Number(number, style) => format!("s='{style}'><v>{number}</v>"),
                    Cell::Truth => "t='b'><v>1</v>".into(),
                    Cell::Error => "t='e'><v>#N/A</v>".into(),
                    Cell::Blank => "s='1'>".into(),
                };
                data += &format!("<c r='{}{}' {content}</c>", char::from(b'A' + column as u8), row + 1);
            }
            data += "</row>";
        }
        list += &format!("<sheet name='{name}' sheetId='{number}' r:id='sheet{number}'/>");
        parts.push((format!("sheet{number}"), "worksheet", "worksheet", format!("<sheetData>{data}</sheetData>")));
    }
    let links = |links: Vec<(&str, &str)>| {
        let link = |(name, sort)| {
            format!(
                "<Relationship Id='{name}' Type='{SCHEMAS}/officeDocument/2006/relationships/{sort}' Target='/xl/{name}.xml'/>"
            )
        };
        format!(
            "<Relationships xmlns='{SCHEMAS}/package/2006/relationships'>{}</Relationships>",
            String::from_iter(links.into_iter().map(link))
        )
    };
    let mut entries = vec![
        ("_rels/.rels".into(), links(vec![("workbook", "officeDocument")])),
        ("xl/_rels/workbook.xml.rels".into(), links(parts.iter().map(|part| (&*part.0, part.1)).collect())),
    ];
    let workbook = format!("<workbookPr date1904='{}'/><sheets>{list}</sheets>", u8::from(rng.u8(..5) == 0));
    parts.push(("workbook".into(), "sheet.main", "workbook", workbook));
    let mut types =
        "<Default Extension='rels' ContentType='application/vnd.openxmlformats-package.relationships+xml'/>".to_owned();
    for (name, sort, top, content) in parts {
        types += &format!(
            "<Override PartName='/xl/{name}.xml' ContentType='application/vnd.openxmlformats-officedocument.spreadsheetml.{sort}+xml'/>"
        );
        let namespaces =
            format!("xmlns='{SCHEMAS}/spreadsheetml/2006/main' xmlns:r='{SCHEMAS}/officeDocument/2006/relationships'");
        entries.push((format!("xl/{name}.xml"), format!("<{top} {namespaces}>{content}</{top}>")));
    }
    entries.push((
        "[Content_Types].xml".into(),
        format!("<Types xmlns='{SCHEMAS}/package/2006/content-types'>{types}</Types>"),
    ));
    zip(&entries)
}

/// A record of XLS: some words, and then some bytes.
fn record(sort: u16, words: &[u16], bytes: &[u8]) -> Vec<u8> {
    let head = [sort, (2 * words.len() + bytes.len()) as u16];
    head.iter().chain(words).flat_map(|word| word.to_le_bytes()).chain(bytes.iter().copied()).collect()
}

/// A text after its length, with one byte to a letter.
fn letters(text: &str) -> Vec<u8> {
    [0].into_iter().chain(text.chars().map(|c| c as u8)).collect()
}

fn xls_sheet(rng: &mut Rng) -> Vec<u8> {
    let mut sheet = record(0x809, &[0x600, 0x10, 0, 0, 0, 0, 0, 0], &[]);
    for (row, cells) in rows(rng) {
        sheet.extend(record(0x208, &[row, 0, 0, 255, 0, 0, 0x100, 0], &[]));
        sheet.extend(cells.into_iter().flat_map(|(column, cell)| match cell {
            Cell::Text(text) => record(0x204, &[row, column, 0, text.chars().count() as u16], &letters(text)),
            Cell::Number(number, style) => record(0x203, &[row, column, style], &number.to_le_bytes()),
            Cell::Truth => record(0x205, &[row, column, 0], &[1, 0]),
            Cell::Error => record(0x205, &[row, column, 0], &[0x2A, 1]),
            Cell::Blank => record(0x201, &[row, column, 1], &[]),
        }));
    }
    [sheet, record(0x23E, &[0; 9], &[]), record(0x0A, &[], &[])].concat()
}

pub fn xls(rng: &mut Rng) -> Vec<u8> {
    let (own, sheets) = (one(rng, OWN_FORMATS), (0..rng.usize(1..=2)).map(|_| xls_sheet(rng)).collect::<Vec<_>>());
    let head = |starts: &[usize]| {
        let mut head =
            [record(0x809, &[0x600, 5, 0, 0, 0, 0, 0, 0], &[]), record(0x41E, &[164, own.len() as u16], &letters(own))]
                .concat();
        head.extend(FORMATS.iter().flat_map(|&format| record(0xE0, &[0, format], &[0; 16])));
        for (&start, name) in starts.iter().zip(NAMES) {
            head.extend(record(
                0x85,
                &[start as u16, 0, 0],
                &[vec![name.chars().count() as u8], letters(name)].concat(),
            ));
        }
        [head, record(0xFC, &[0; 4], &[]), record(0x0A, &[], &[])].concat()
    };
    let first = head(&[0, 0][..sheets.len()]).len();
    let mut file = cfb::CompoundFile::create_with_version(cfb::Version::V3, Cursor::new(Vec::new())).unwrap();
    let stream = [head(&[first, first + sheets[0].len()][..sheets.len()]), sheets.concat()].concat();
    file.create_stream("Workbook").unwrap().write_all(&stream).unwrap();
    file.into_inner().into_inner()
}
