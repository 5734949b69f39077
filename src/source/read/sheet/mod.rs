//! XLSX and XLS workbooks. All sheets share one root and one path of rows, as their blank nodes do on the engine.

mod biff;
mod book;
mod formula;
mod package;

use std::io::{self, Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, DataRef, Reader, SheetType, Xls, Xlsx};

use self::book::Book;
pub use self::book::Manner;
use self::package::Package;
use super::out::{Out, Told};
use crate::base::budget::Budget;
use crate::base::limits::source::{PACKING_RATIO, UNPACKED, WORKBOOK, XLS_GRID};
use crate::model::bgp::Classes;
use crate::source::fault::Fault;
use crate::source::summary::{Numbers, Sheet, Summary};

/// Apache POI lets a part of this size unpack from any.
const SMALL_PART: u64 = 16 << 20;

pub fn read(input: &mut dyn Read, manner: Manner, out: &mut Out) -> Told {
    let mut bytes = Vec::new();
    if input.take(WORKBOOK.most as u64 + 1).read_to_end(&mut bytes).map_err(not_read)? > WORKBOOK.most {
        return Err(Fault::TooLarge(&WORKBOOK));
    }
    let read = match bytes[..] {
        [b'P', b'K', ..] => read_xlsx,
        [0xD0, 0xCF, 0x11, 0xE0, ..] => read_xls,
        _ => return Err(Fault::malformed("it is neither XLSX nor XLS, whatever its name says")),
    };
    let mut book = Book::new(out, manner);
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
    // A row with no cell is a container too, and a summary is not told of it.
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

/// The name of each, and whether it has cells. To the engine any other, such as a chart, is a sheet with no row.
fn sheets<'b>(workbook: &impl Reader<Cursor<&'b [u8]>>) -> Vec<(String, bool)> {
    workbook.sheets_metadata().iter().map(|sheet| (sheet.name.clone(), sheet.typ == SheetType::WorkSheet)).collect()
}

fn read_xlsx(bytes: &[u8], book: &mut Book) -> Told {
    check_size(bytes, book.out().budget)?;
    let mut package = Package::open(bytes);
    match package.as_mut() {
        Some(package) if package.is_strict => {
            return Err(Fault::malformed(
                "it is in Strict Open XML, which stops the engine; save it as an ordinary workbook",
            ));
        }
        Some(package) if book.out().is_exact() => {
            package.oddity().map_or(Ok(()), |what| book.out().approximates(what))?
        }
        Some(_) => {}
        None => book.out().approximates("a workbook that does not list its parts")?,
    }
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(not_read)?;
    for (name, has_cells) in sheets(&workbook) {
        if !has_cells {
            book.sheet(name, &[], std::iter::empty())?;
            continue;
        }
        let rows = package.as_mut().map_or(Vec::new(), |package| package.rows(&name, book.rows_needed()));
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(not_read)?;
        let found = std::iter::from_fn(|| cells.next_cell_with_formula().map_err(not_read).transpose());
        book.sheet(name, &rows, found.map(|found| found.map(|found| (found.pos, found.value, found.formula))))?;
    }
    Ok(())
}

fn read_xls(bytes: &[u8], book: &mut Book) -> Told {
    let layouts = biff::layouts(bytes).ok_or_else(|| not_read("it is damaged"))?;
    if layouts.iter().map(biff::Layout::area).sum::<usize>() > XLS_GRID.most {
        return Err(Fault::TooLarge(&XLS_GRID));
    }
    let mut workbook = Xls::new(Cursor::new(bytes)).map_err(not_read)?;
    for ((name, has_cells), layout) in sheets(&workbook).into_iter().zip(layouts) {
        if !has_cells {
            book.out().approximates("a chart in an XLS file")?;
        } else if layout.has_formula {
            book.out().approximates_formula("a formula in an XLS file")?;
        }
        if !has_cells {
            continue;
        }
        let (values, formulas) =
            (workbook.worksheet_range(&name).map_err(not_read)?, workbook.worksheet_formula(&name).map_err(not_read)?);
        let positions = layout.rows.iter().flat_map(|(&row, columns)| columns.clone().map(move |column| (row, column)));
        let cells = positions.map(|position| {
            let value = match values.get_value(position) {
                Some(Data::Int(number)) => DataRef::Int(*number),
                Some(Data::Float(number)) => DataRef::Float(*number),
                Some(Data::String(text)) => DataRef::SharedString(text),
                Some(Data::Bool(truth)) => DataRef::Bool(*truth),
                Some(Data::DateTime(moment)) => DataRef::DateTime(*moment),
                _ => DataRef::SharedString(""),
            };
            Ok((position, value, formulas.get_value(position).filter(|text| !text.is_empty()).cloned()))
        });
        book.sheet(name, &layout.rows.keys().map(|&row| u64::from(row) + 1).collect::<Vec<_>>(), cells)?;
    }
    Ok(())
}
