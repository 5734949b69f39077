//! What the engine sees in the records of an XLS file, and calamine does not tell.

use std::io::{Cursor, Read};

/// Where the cells of one sheet are.
#[derive(Default)]
pub struct Layout {
    /// The cells in the rectangle around those that have a value.
    pub area: usize,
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
    /// Formulas, numbers, texts and booleans.
    const CELLS: [u16; 7] = [0x06, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E];
    const SEVERAL_NUMBERS: u16 = 0xBD;
    let (mut least, mut most) = ([usize::MAX; 2], [0; 2]);
    for (sort, data) in records(sheet).filter(|(sort, _)| CELLS.contains(sort) || *sort == SEVERAL_NUMBERS) {
        let [row, column] = [0, 1].map(|index| usize::from(word(data, index).unwrap_or(0)));
        let count = if sort == SEVERAL_NUMBERS { data.len() / 6 } else { 1 };
        (least, most) =
            ([least[0].min(row), least[1].min(column)], [most[0].max(row + 1), most[1].max(column + count)]);
    }
    Layout { area: most[0].saturating_sub(least[0]).saturating_mul(most[1].saturating_sub(least[1])) }
}
