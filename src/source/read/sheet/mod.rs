//! XLSX and XLS workbooks. All sheets share one root and one path of rows, as their blank nodes do on the engine.

mod biff;
mod formula;
mod package;

use std::borrow::Cow;
use std::io::{self, Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, DataRef, ExcelDateTime, Reader, SheetType, Xls, Xlsx};

use self::package::Package;
use super::out::{Out, Told};
use super::table::{Sort, Table};
use crate::base::budget::Budget;
use crate::base::limits::draft::{ROWS, TOP_CELLS};
use crate::base::limits::source::{EMPTY_CELLS, PACKING_RATIO, UNPACKED, WORKBOOK, XLS_GRID};
use crate::base::text::quote;
use crate::engine::java;
use crate::model::bgp::Classes;
use crate::source::fault::{Cause, Fault, Shift};
use crate::source::summary::{Example, Numbers, Sheet, Summary, TopRow, Traits};

/// Apache POI lets a part of this size unpack from any.
const SMALL_PART: u64 = 16 << 20;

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
type Found<'a> = ((u32, u32), DataRef<'a>, Option<String>);

pub fn read(input: &mut dyn Read, manner: Manner, out: &mut Out) -> Told {
    let budget = out.budget;
    let mut bytes = Vec::new();
    if input.take(WORKBOOK.most as u64 + 1).read_to_end(&mut bytes).map_err(not_read)? > WORKBOOK.most {
        return Err(Fault::TooLarge(&WORKBOOK));
    }
    let read = match bytes[..] {
        [b'P', b'K', ..] => read_xlsx,
        [0xD0, 0xCF, 0x11, 0xE0, ..] => read_xls,
        _ => return Err(Fault::malformed("it is neither XLSX nor XLS, whatever its name says")),
    };
    let mut book = Book {
        table: Table::new(out, Sort::Sheet, manner.keeps_unnamed),
        manner,
        budget,
        gaps: 0,
        top_cells: 0,
        shift: None,
    };
    // calamine indexes by what a file says of itself.
    catch_unwind(AssertUnwindSafe(|| read(&bytes, &mut book))).unwrap_or_else(|_| Err(not_read("it is damaged")))?;
    let shift = book.shift.map(Fault::Shifted);
    out.notes.fault = out.notes.fault.take().or(shift);
    Ok(())
}

/// Widens the summary of a workbook by what its rows do not show.
pub fn widened(mut summary: Summary, manner: Manner) -> Result<Summary, Fault> {
    // `sheet-roots`
    if summary.sheets.len() > 1 && summary.sheets.iter().any(|sheet| sheet.name.contains("_Row_")) {
        return Err(not_read("the name of a sheet is also that of a row"));
    }
    // A query may pick one sheet by its graph, and the counts are those of all.
    let filled: Vec<_> = summary.sheets.iter().filter(|sheet| sheet.rows > 0).collect();
    let shares_columns = |sheet: &&Sheet| {
        sheet.keys.is_empty() || sheet.keys.iter().any(|key| !key.is_empty() && filled[0].keys.contains(key))
    };
    summary.is_rough |= filled.iter().skip(1).any(shares_columns);
    // A row with no cell is a container too, and calamine does not tell of it.
    for rows in &mut summary.paths[0].slots {
        rows.numbers = Numbers::ALL;
    }
    for column in summary.paths[1..].iter_mut().flat_map(|row| &mut row.slots) {
        column.unseen |= if summary.is_rough { Classes::SCALAR } else { Classes::empty() };
        if manner.is_composite {
            (column.is_open, column.values) = (true, Default::default());
        }
    }
    Ok(summary)
}

fn not_read(cause: impl ToString) -> Fault {
    Fault::NotRead(cause.to_string())
}

/// Unpacks each part into nothing, since the sizes that an archive declares can be false.
fn check_size(bytes: &[u8], budget: Budget) -> Result<(), Fault> {
    let (mut archive, mut total) = (zip::ZipArchive::new(Cursor::new(bytes)).map_err(not_read)?, 0);
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(not_read)?;
        let (limit, mut size) =
            (SMALL_PART.max(PACKING_RATIO.most as u64 * part.compressed_size().min(bytes.len() as u64)), 0);
        while let more @ 1.. = io::copy(&mut part.by_ref().take(1 << 20), &mut io::sink()).map_err(not_read)? {
            budget.check().map_err(|_| Fault::Timeout)?;
            (size, total) = (size + more, total + more);
            if size.max(part.size()) > limit {
                return Err(Fault::TooLarge(&PACKING_RATIO));
            } else if total > UNPACKED.most as u64 {
                return Err(Fault::TooLarge(&UNPACKED));
            }
        }
    }
    Ok(())
}

/// The name of each, and whether it is a chart. To the engine that is a sheet with no row.
fn sheets<'b>(workbook: &impl Reader<Cursor<&'b [u8]>>) -> Vec<(String, bool)> {
    let all = workbook.sheets_metadata().iter();
    let seen = all.filter(|sheet| matches!(sheet.typ, SheetType::WorkSheet | SheetType::ChartSheet));
    seen.map(|sheet| (sheet.name.clone(), sheet.typ == SheetType::ChartSheet)).collect()
}

fn read_xlsx(bytes: &[u8], book: &mut Book) -> Result<(), Fault> {
    check_size(bytes, book.budget)?;
    let mut package = Package::open(bytes);
    if package.as_ref().is_some_and(|package| package.is_strict) {
        return Err(Fault::malformed(
            "it is in Strict Open XML, which stops the engine; save it as an ordinary workbook",
        ));
    }
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(not_read)?;
    for (name, is_chart) in sheets(&workbook) {
        if is_chart {
            book.sheet(name, None, std::iter::empty())?;
            continue;
        }
        let first_row = package.as_mut().and_then(|package| package.first_row(&name));
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(not_read)?;
        let found = std::iter::from_fn(|| cells.next_cell_with_formula().map_err(not_read).transpose());
        book.sheet(name, first_row, found.map(|found| found.map(|found| (found.pos, found.value, found.formula))))?;
    }
    Ok(())
}

fn read_xls(bytes: &[u8], book: &mut Book) -> Result<(), Fault> {
    let layouts = biff::layouts(bytes).ok_or_else(|| not_read("it is damaged"))?;
    if layouts.iter().map(|layout| layout.area).sum::<usize>() > XLS_GRID.most {
        return Err(Fault::TooLarge(&XLS_GRID));
    }
    let mut workbook = Xls::new(Cursor::new(bytes)).map_err(not_read)?;
    for (name, _) in sheets(&workbook).into_iter().filter(|(_, is_chart)| !is_chart) {
        let (values, formulas) =
            (workbook.worksheet_range(&name).map_err(not_read)?, workbook.worksheet_formula(&name).map_err(not_read)?);
        let (top, left) = values.start().unwrap_or_default();
        let cells = values.used_cells().map(|(row, column, value)| {
            let position = (top + row as u32, left + column as u32);
            let value = match value {
                Data::Int(number) => DataRef::Int(*number),
                Data::Float(number) => DataRef::Float(*number),
                Data::String(text) => DataRef::SharedString(text),
                Data::Bool(truth) => DataRef::Bool(*truth),
                Data::DateTime(moment) => DataRef::DateTime(*moment),
                _ => DataRef::SharedString(""),
            };
            (position, value, formulas.get_value(position).filter(|text| !text.is_empty()).cloned())
        });
        // calamine leaves out the blank cells that have a style, and where a row begins depends on those.
        let mut last_row = None;
        let begins_late = cells.clone().any(|((row, column), ..)| last_row.replace(row) != Some(row) && column > 0);
        let mut last_row = None;
        let padded = cells.flat_map(|found @ ((row, column), ..)| {
            let needs_start = last_row.replace(row) != Some(row) && column > 0;
            needs_start.then_some(((row, 0), DataRef::Empty, None)).into_iter().chain([found])
        });
        book.sheet(name, None, padded.map(Ok))?;
        book.table.out.notes.is_rough |= begins_late;
    }
    Ok(())
}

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
        (DataRef::DateTime(moment), _) => (date_time(moment).into(), Traits::DATE_TIME),
        (DataRef::Error(_) | DataRef::Empty, _) => Cell::default(),
    }
}

/// As on an engine that runs in UTC.
fn date_time(moment: ExcelDateTime) -> String {
    let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
    format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}Z")
}

struct Book<'a, 'o> {
    table: Table<'a, 'o>,
    manner: Manner,
    budget: Budget,
    gaps: usize,
    top_cells: usize,
    shift: Option<Shift>,
}

impl Book<'_, '_> {
    fn sheet<'c>(
        &mut self,
        name: String,
        first_row: Option<u64>,
        cells: impl Iterator<Item = Result<Found<'c>, Fault>>,
    ) -> Result<(), Fault> {
        self.table.begin(&name, self.manner.header_row)?;
        let mut sheet = Sheet { name, ..Sheet::default() };
        let mut last_start = None;
        // The row at hand, the column where it begins, and the column where rows should.
        let (mut row, mut start, mut margin, mut found) = (0, 0, self.manner.header_row.map(|_| 0), Vec::new());
        for (step, next) in cells.map(|next| next.map(Some)).chain([Ok(None)]).enumerate() {
            self.budget.check_at(step).map_err(|_| Fault::Timeout)?;
            let next = next?;
            if !found.is_empty() && next.as_ref().is_none_or(|((number, _), ..)| *number != row) {
                if found.iter().any(|(text, _): &Cell| !text.is_empty()) && last_start.replace(start) != Some(start) {
                    sheet.last_shift = u64::from(row) + 1;
                }
                self.keep(&mut sheet, u64::from(row) + 1, start, &found);
                self.row(&mut sheet, u64::from(row) + 1, start, *margin.get_or_insert(start), &found)?;
                found.clear();
            }
            let Some(((number, column), value, formula)) = next else { break };
            if let Some(formula) = &formula {
                self.try_formula(formula, &sheet.name, u64::from(number) + 1);
            }
            let cell = cell(value, formula, self.manner.evaluates);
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
        if let Some(number) = self.manner.header_row.filter(|_| self.table.awaits_header()) {
            let cause =
                format!("the sheet {} has no row {number} for its header, which stops the engine", quote(&sheet.name));
            self.table.out.stops(Fault::malformed(cause))?;
            self.table.header(Vec::new())?;
        }
        sheet.first_row = first_row.or(sheet.top.first().map(|row| row.number)).unwrap_or(1);
        self.table.end()?;
        self.table.out.notes.sheets.push(sheet);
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
                return Err(not_read("its header has a formula with no result"));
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
