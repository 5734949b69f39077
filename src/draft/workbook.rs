//! Finds the header of each sheet, and whether the engine's option for headers can serve them all.

use super::header::{self, Header, Row};
use crate::source::summary::{Sheet, TopRow};

/// The header of one sheet.
#[derive(Clone, Copy)]
pub struct Heading<'a> {
    pub row: &'a TopRow,
    /// The column in which its records begin.
    margin: u32,
    pub is_evident: bool,
}

impl Heading<'_> {
    /// The name of a record's cell. The engine counts those from the first that the record has.
    fn name(&self, column: u64) -> Option<&str> {
        let index = (column + u64::from(self.margin)).checked_sub(u64::from(self.row.column) + 1)?;
        self.row.cells.get(index as usize).map(|cell| cell.trim()).filter(|cell| !cell.is_empty())
    }
}

/// One for each sheet.
pub fn headings(sheets: &[Sheet]) -> Vec<Option<Heading<'_>>> {
    let mut headings: Vec<Option<Heading>> = Vec::new();
    for sheet in sheets {
        let first = headings.first().copied().flatten();
        let repeated = first.and_then(|first| {
            let index = sheet.top.iter().position(|row| row.cells == first.row.cells)?;
            Some(Header { index, is_evident: true })
        });
        headings.push(repeated.or_else(|| find(&sheet.top)).map(|Header { index, is_evident }| {
            let margin = sheet.top[index..].iter().map(|row| row.column).min().unwrap_or(0);
            Heading { row: &sheet.top[index], margin, is_evident }
        }));
    }
    headings
}

fn find(top: &[TopRow]) -> Option<Header> {
    let margin = top.iter().map(|row| row.column).min()?;
    let mut rows = Vec::new();
    for (index, row) in top.iter().enumerate() {
        if index > 0 && top[index - 1].number + 1 < row.number {
            rows.push(Row::new());
        }
        rows.push([&vec![String::new(); (row.column - margin).min(1 << 14) as usize], &row.cells[..]].concat());
    }
    let found = header::find(&rows)?;
    Some(Header { index: rows[..found.index].iter().filter(|row| !row.is_empty()).count(), ..found })
}

/// The row for `spreadsheet.headers-row`, or why the engine cannot take the names.
pub fn common_row(sheets: &[Sheet], headings: &[Option<Heading>]) -> Result<u64, &'static str> {
    let mut common = None;
    for (sheet, heading) in sheets.iter().zip(headings) {
        match heading {
            None if sheet.rows == 0 => return Err("a sheet is empty, or a chart"),
            None => return Err("a sheet has no header"),
            Some(heading) if heading.margin > 0 => return Err("a table does not begin in column A"),
            Some(heading) if heading.row.is_unsure => {
                return Err("a header has a date, whose key depends on the time zone");
            }
            Some(heading) if *common.get_or_insert(heading.row.number) != heading.row.number => {
                return Err("the sheets have their headers in different rows");
            }
            Some(_) => {}
        }
    }
    common.ok_or("it has no sheet")
}

/// The name of a numbered column, unless two sheets differ on it.
pub fn name<'a>(headings: &'a [Option<Heading>], column: u64) -> Option<&'a str> {
    let mut names = headings.iter().flatten().filter_map(|heading| heading.name(column));
    let first = names.next()?;
    names.all(|name| name == first).then_some(first)
}
