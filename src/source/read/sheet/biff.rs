//! What the engine sees in the records of an XLS file, and calamine does not tell.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};
use std::ops::Range;

/// Where the cells of one sheet are.
#[derive(Default)]
pub struct Layout {
    /// Each row that it has, with the columns from its first cell to its last. A blank cell with a style is one.
    pub rows: BTreeMap<u32, Range<u32>>,
    pub has_formula: bool,
}

impl Layout {
    /// The cells in the rectangle around all.
    pub fn area(&self) -> usize {
        let filled = || self.rows.iter().filter(|(_, columns)| !columns.is_empty());
        let height = filled().next().zip(filled().next_back()).map_or(0, |((first, _), (last, _))| last - first + 1);
        let (left, right) = (filled().map(|(_, it)| it.start).min(), filled().map(|(_, it)| it.end).max());
        (height as usize).saturating_mul(left.zip(right).map_or(0, |(left, right)| (right - left) as usize))
    }
}

/// That of each sheet, in their order. `None` if the file is damaged.
pub fn layouts(file: &[u8]) -> Option<Vec<Layout>> {
    const SHEET: u16 = 0x85;
    let (mut compound, mut book) = (cfb::CompoundFile::open(Cursor::new(file)).ok()?, Vec::new());
    let name = ["Workbook", "Book"].into_iter().find(|name| compound.is_stream(name))?;
    compound.open_stream(name).ok()?.take(file.len() as u64).read_to_end(&mut book).ok()?;
    let starts = records(&book).filter(|(sort, _)| *sort == SHEET).map(|(_, data)| data.first_chunk());
    starts.map(|start| Some(layout(book.get(u32::from_le_bytes(*start?) as usize..)?))).collect()
}

/// The sort and the data of each, up to the end of the workbook's own part or of a sheet.
fn records(mut rest: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    const END: u16 = 0x0A;
    let all = std::iter::from_fn(move || {
        let (sort, data);
        (sort, (data, rest)) = (word(rest, 0)?, rest.get(4..)?.split_at_checked(word(rest, 1)?.into())?);
        Some((sort, data))
    });
    all.take_while(|(sort, _)| *sort != END)
}

fn word(data: &[u8], index: usize) -> Option<u16> {
    data.get(2 * index..)?.first_chunk().copied().map(u16::from_le_bytes)
}

fn layout(sheet: &[u8]) -> Layout {
    const START: u16 = 0x809;
    const FORMULA: u16 = 0x06;
    let mut layout = Layout::default();
    // A second start is that of a chart inside the sheet.
    for (sort, data) in records(sheet).skip(1).take_while(|(sort, _)| *sort != START) {
        let count = match sort {
            // A formula, a text, a blank, a number or a boolean.
            FORMULA | 0xD6 | 0xFD | 0x201 | 0x203 | 0x204 | 0x205 | 0x27E => 1,
            // Several numbers, several blanks, and a row itself.
            0xBD => data.len().saturating_sub(6) as u32 / 6,
            0xBE => data.len().saturating_sub(6) as u32 / 2,
            0x208 => 0,
            _ => continue,
        };
        let [row, column] = [0, 1].map(|index| u32::from(word(data, index).unwrap_or(0)));
        let columns = layout.rows.entry(row).or_default();
        if Range::is_empty(columns) {
            *columns = column..column + count;
        } else if count > 0 {
            *columns = columns.start.min(column)..columns.end.max(column + count);
        }
        layout.has_formula |= sort == FORMULA;
    }
    layout
}
