//! The rows and values that the engine makes of a workbook's cells.

use std::borrow::Cow;

use calamine::{DataRef, ExcelDateTime};

use super::formula;
use crate::base::limits::draft::{ROWS, TOP_CELLS};
use crate::base::limits::source::EMPTY_CELLS;
use crate::base::text::quote;
use crate::function::java;
use crate::source::fault::{Cause, Fault, Shift};
use crate::source::read::out::{Out, Told};
use crate::source::read::table::{Sort, Table};
use crate::source::summary::{Example, Sheet, TopRow, Traits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Manner {
    /// Counting from 1.
    pub header_row: Option<usize>,
    pub keeps_unnamed: bool,
    pub evaluates: bool,
    pub is_composite: bool,
}

type Cell<'a> = (Cow<'a, str>, Traits);
/// A cell's row and column, its value, and its formula.
pub type Found<'a> = ((u32, u32), DataRef<'a>, Option<String>);

fn cell(value: DataRef, formula: Option<String>, evaluates: bool) -> Cell {
    let number = |number: f64| {
        (
            java::double(number).into(),
            if number.fract() == 0.0 { Traits::NUMBER | Traits::WHOLE } else { Traits::NUMBER },
        )
    };
    match (value, formula) {
        (_, Some(formula)) if !evaluates => (formula.into(), Traits::FORMULA),
        // The result that the file keeps stands in for the engine's own.
        (DataRef::Empty, Some(_)) | (DataRef::DateTimeIso(_) | DataRef::DurationIso(_), _) => {
            ("".into(), Traits::UNSURE)
        }
        (DataRef::Int(whole), _) => number(whole as f64),
        (DataRef::Float(any), _) => number(any),
        (DataRef::String(text), _) => (text.into(), Traits::empty()),
        (DataRef::SharedString(text), _) => (text.into(), Traits::empty()),
        (DataRef::Bool(truth), _) => ((if truth { "true" } else { "false" }).into(), Traits::BOOLEAN),
        (DataRef::DateTime(moment), _) if moment.as_f64() < 0.0 => number(moment.as_f64()),
        (DataRef::DateTime(moment), _) => (date_time(moment).into(), Traits::DATE_TIME),
        (DataRef::Error(_) | DataRef::Empty, _) => Cell::default(),
    }
}

/// As on an engine that runs in UTC.
fn date_time(moment: ExcelDateTime) -> String {
    let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
    // Excel takes 1900 for a leap year.
    let (month, day) = if (year, month, day) == (1900, 2, 29) { (3, 1) } else { (month, day) };
    let fraction = if milli > 0 { format!(".{milli:03}") } else { String::new() };
    format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{fraction}Z")
}

pub struct Book<'a, 'o> {
    table: Table<'a, 'o>,
    manner: Manner,
    gaps: usize,
    top_cells: usize,
    pub shift: Option<Shift>,
    /// The number of the row after the last that was told.
    next_row: u64,
}

impl<'a, 'o> Book<'a, 'o> {
    pub fn new(out: &'a mut Out<'o>, manner: Manner) -> Self {
        let table = Table::new(out, Sort::Sheet, manner.keeps_unnamed);
        Self { table, manner, gaps: 0, top_cells: 0, shift: None, next_row: 0 }
    }

    pub fn out(&mut self) -> &mut Out<'o> {
        self.table.out
    }

    /// How many of the numbers of a sheet's rows [`Book::sheet`] looks at.
    pub fn rows_needed(&self) -> usize {
        if self.table.out.is_exact() { usize::MAX } else { self.manner.header_row.unwrap_or(1) }
    }

    /// `rows` are the numbers of those that the file has, with cells or without.
    pub fn sheet<'c>(
        &mut self,
        name: String,
        rows: &[u64],
        cells: impl Iterator<Item = Result<Found<'c>, Fault>>,
    ) -> Told {
        // To the engine a sheet with no row has one, before the first.
        self.next_row = rows.first().copied().unwrap_or(0);
        if !rows.is_sorted_by(|one, next| one < next) {
            self.out().approximates("rows that are out of order")?;
        }
        self.table.begin(&name, self.manner.header_row)?;
        let mut sheet = Sheet { name, ..Sheet::default() };
        let mut last_start = None;
        // The row at hand, the column where it begins, and the column where rows should.
        let (mut row, mut start, mut margin, mut found) = (0, 0, self.manner.header_row.map(|_| 0), Vec::new());
        for (step, next) in cells.map(|next| next.map(Some)).chain([Ok(None)]).enumerate() {
            self.out().check_time(step)?;
            let next = next?;
            if !found.is_empty() && next.as_ref().is_none_or(|((number, _), ..)| *number != row) {
                if found.iter().any(|(text, _): &Cell| !text.is_empty()) && last_start.replace(start) != Some(start) {
                    sheet.last_shift = u64::from(row) + 1;
                }
                self.empty_rows(rows, u64::from(row) + 1)?;
                self.keep(&mut sheet, u64::from(row) + 1, start, &found);
                self.row(&mut sheet, u64::from(row) + 1, start, *margin.get_or_insert(start), &found)?;
                found.clear();
            }
            let Some(((number, column), value, formula)) = next else { break };
            if let Some(formula) = &formula {
                self.try_formula(formula, &sheet.name, u64::from(number) + 1);
            }
            let is_evaluated = formula.is_some() && self.manner.evaluates;
            let cell = cell(value, formula, self.manner.evaluates);
            if cell.1 == Traits::UNSURE {
                self.out().approximates(if is_evaluated {
                    "a formula with no saved result"
                } else {
                    "a date that is saved as text"
                })?;
            } else if is_evaluated {
                self.out().approximates_formula("a formula that it evaluates")?;
            } else if number == row && (column as usize) < start as usize + found.len() {
                self.out().approximates("cells that are out of order")?;
            }
            if found.is_empty() {
                (row, start) = (number, column);
            }
            let gap = (column.min(1 << 14).saturating_sub(start) as usize).saturating_sub(found.len());
            self.gaps += gap;
            if self.gaps > EMPTY_CELLS.most || found.len() > 1 << 14 {
                return Err(Fault::TooLarge(&EMPTY_CELLS));
            }
            found.extend(std::iter::repeat_n(Cell::default(), gap).chain([cell]));
        }
        self.empty_rows(rows, rows.last().map_or(1, |last| last + 1))?;
        if let Some(number) = self.manner.header_row
            && self.table.awaits_header()
        {
            let cause =
                format!("the sheet {} has no row {number} for its header, which stops the engine", quote(&sheet.name));
            self.table.out.stops(Fault::malformed(cause))?;
            self.table.header(Vec::new())?;
        }
        sheet.first_row = rows.first().copied().or(sheet.top.first().map(|row| row.number)).unwrap_or(1);
        self.table.end()?;
        self.table.out.notes.sheets.push(sheet);
        Ok(())
    }

    /// Those before the row with this number. Each is a container, unless it is the header.
    fn empty_rows(&mut self, rows: &[u64], end: u64) -> Told {
        let (skipped, header) = (self.next_row..end, self.manner.header_row.map(|row| row as u64));
        self.next_row = self.next_row.max(end + 1);
        let header = header.filter(|header| skipped.contains(header) && rows.contains(header));
        if !self.out().is_exact() {
            return header.map_or(Ok(()), |_| self.table.header(Vec::new()));
        }
        self.gaps = self.gaps.saturating_add(end.saturating_sub(skipped.start) as usize);
        if self.gaps > EMPTY_CELLS.most {
            return Err(Fault::TooLarge(&EMPTY_CELLS));
        }
        for number in skipped {
            if header == Some(number) {
                self.table.header(Vec::new())
            } else {
                self.table.row(std::iter::empty(), number, number)
            }?;
        }
        Ok(())
    }

    fn keep(&mut self, sheet: &mut Sheet, number: u64, column: u32, cells: &[Cell]) {
        if sheet.top.len() < ROWS.most && self.top_cells < TOP_CELLS.most {
            self.top_cells += cells.len();
            let is_unsure = cells.iter().any(|(_, sort)| sort.intersects(Traits::DATE_TIME | Traits::OPAQUE));
            let cells = cells.iter().map(|(text, _)| Example::new(text, number).text.into()).collect();
            sheet.top.push(TopRow { number, column, cells, is_unsure });
        }
    }

    fn try_formula(&mut self, formula: &str, sheet: &str, row: u64) {
        let summary = &mut self.table.out.notes;
        if summary.bad_formula.is_none()
            && let Some(obstacle) = formula::obstacle(formula)
        {
            let cause = format!("a formula in row {row} of {} {obstacle}", quote(sheet));
            if self.manner.evaluates {
                let cause = Cause { text: format!("{cause}, which stops the engine"), is_certain: false };
                summary
                    .fault
                    .get_or_insert(Fault::Malformed(cause, Some(("spreadsheet.evaluate-formulas", "false".into()))));
            }
            summary.bad_formula = Some(cause);
        }
    }

    fn row(&mut self, sheet: &mut Sheet, number: u64, start: u32, margin: u32, cells: &[Cell]) -> Result<(), Fault> {
        if self.manner.header_row == Some(number as usize) && self.table.awaits_header() {
            if cells.iter().any(|(_, sort)| *sort == Traits::UNSURE) {
                return Err(Fault::NotRead("its header has a formula with no result".into()));
            }
            let blanks = std::iter::repeat_n(String::new(), start.min(1 << 14) as usize);
            let key = |(text, sort): &Cell| match *sort {
                // The engine prints a date as a literal.
                Traits::DATE_TIME => format!("\"{text}\""),
                _ => java::strip(text).into(),
            };
            sheet.keys = blanks.chain(cells.iter().map(key)).collect();
            return self.table.header(sheet.keys.clone());
        }
        // The engine counts the columns of a header from A, and those of any other row from its first cell.
        let is_below_header = self.manner.header_row.is_none_or(|header| number > header as u64);
        if start != margin && is_below_header && cells.iter().any(|(text, _)| !text.is_empty()) {
            self.shift
                .get_or_insert_with(|| Shift { sheet: sheet.name.clone(), row: number, column: start, rows: 0 })
                .rows += 1;
        }
        sheet.rows += 1;
        self.table.row(cells.iter().map(|(text, sort)| Some((&**text, *sort))), number, number)
    }
}
