//! What CSV and sheets share: rows of cells, under a header that may stand below some of them.

use rustc_hash::FxHashSet;

use super::out::{Out, Told};
use crate::base::limits::source::{ABOVE_HEADER, ROW_CELLS};
use crate::engine::Change;
use crate::source::event::{Container, Datatype, Label, Name, Place, Remark, Slot, Value};
use crate::source::fault::Fault;
use crate::source::traits::Traits;

/// Enough to find a header that stands under a title.
const ROWS_KEPT: usize = 10;

/// Its text and its sort, or `None` if it gives no triple.
pub type Cell<'a> = Option<(&'a str, Traits)>;
type OwnedRow = (u64, Vec<Option<(String, Traits)>>);

#[derive(Clone, Copy)]
pub enum Sort<'a> {
    /// With the IRI of the graph, which a slice names a node after.
    Csv(&'a str),
    Sheet,
}

pub struct Table<'a, 'o> {
    pub out: &'a mut Out<'o>,
    sort: Sort<'a>,
    keeps_unnamed: bool,
    /// The key of each column, or an empty one. `None` until the header has come.
    keys: Option<Vec<String>>,
    /// The rows above the header, and about how many bytes they take.
    waiting: (Vec<OwnedRow>, usize),
    /// The number of the last row.
    rows: u64,
    /// `detached-slice`: whether a slice after the header repeats the number of the one before.
    is_past_header: bool,
}

impl<'a, 'o> Table<'a, 'o> {
    pub fn new(out: &'a mut Out<'o>, sort: Sort<'a>, keeps_unnamed: bool) -> Self {
        Self { out, sort, keeps_unnamed, keys: None, waiting: Default::default(), rows: 0, is_past_header: false }
    }

    /// Starts a file or a sheet. The number of the header's row counts from 1.
    pub fn begin(&mut self, sheet: &str, header_row: Option<usize>) -> Told {
        self.out.notes.header_row = header_row.unwrap_or(0);
        (self.keys, self.rows) = (header_row.is_none().then(Vec::new), 0);
        self.out.root(sheet, None, 1)
    }

    pub fn awaits_header(&self) -> bool {
        self.keys.is_none()
    }

    fn keep<'c>(&mut self, number: u64, cells: impl Iterator<Item = &'c str>) {
        let notes = &mut self.out.notes;
        if number <= ROWS_KEPT as u64 && number > notes.first_rows.len() as u64 && notes.sheets.is_empty() {
            let cut = |text: &str| text[..text.floor_char_boundary(1 << 12)].to_owned();
            // A sheet can skip rows.
            notes.first_rows.resize(number as usize - 1, Vec::new());
            notes.first_rows.push(cells.take(ROW_CELLS.most).map(cut).collect());
        }
    }

    pub fn header(&mut self, mut keys: Vec<String>) -> Told {
        // A third `a` becomes `a_1_2`, and so on, so many repeats make long names. Nobody asks for those.
        const REPEATS_NAMED: usize = 100;
        self.keep(self.out.notes.header_row as u64, keys.iter().map(String::as_str));
        let mut taken = FxHashSet::default();
        for key in keys.iter_mut().filter(|key| !key.is_empty()) {
            for repeat in 1..=REPEATS_NAMED {
                if taken.insert(key.clone()) {
                    break;
                } else if repeat == REPEATS_NAMED {
                    self.out.approximates("a header that repeats one name so often")?;
                }
                *key = format!("{key}_{repeat}");
            }
        }
        self.keys = Some(keys);
        for (line, cells) in std::mem::take(&mut self.waiting).0 {
            self.record(cells.iter().map(|cell| cell.as_ref().map(|(text, sort)| (text.as_str(), *sort))), line)?;
        }
        self.is_past_header = !taken.is_empty();
        Ok(())
    }

    #[inline]
    pub fn row<'c>(&mut self, cells: impl Iterator<Item = Cell<'c>> + Clone, number: u64, line: u64) -> Told {
        self.keep(number, cells.clone().map(|cell| cell.map_or("", |(text, _)| text)));
        if !self.awaits_header() {
            return self.record(cells, line);
        }
        self.waiting.1 += 64 + cells.clone().map(|cell| 64 + cell.map_or(0, |(text, _)| text.len())).sum::<usize>();
        self.waiting.0.push((line, cells.map(|cell| cell.map(|(text, sort)| (text.into(), sort))).collect()));
        if self.waiting.1 > ABOVE_HEADER.most { Err(Fault::TooLarge(&ABOVE_HEADER)) } else { Ok(()) }
    }

    #[inline]
    fn record<'c>(&mut self, cells: impl Iterator<Item = Cell<'c>>, line: u64) -> Told {
        self.rows += 1;
        let is_detached = self.out.is_sliced && !self.out.has(Change::SliceUnderRoot);
        let number = self.rows - u64::from(is_detached && self.is_past_header);
        let mark = match self.sort {
            Sort::Csv(graph) if is_detached => {
                let label = Label { text: format_args!("{graph}"), is_whole: true };
                self.out.open(&Container { place: Place::Detached, class: None, label, line }).map(|()| "#row")?
            }
            Sort::Csv(_) => "#row",
            Sort::Sheet => "_Row_",
        };
        self.out.child(Slot::Number(number), None, format_args!("{mark}{number}"), line)?;
        let (keys, mut is_blank) = (self.keys.as_deref().unwrap_or_default(), true);
        for (column, cell) in cells.enumerate() {
            is_blank &= cell.is_none_or(|(text, sort)| text.is_empty() && sort.is_empty());
            match (slot(keys, column, self.sort, self.keeps_unnamed), cell) {
                (Some(slot), Some((text, traits))) => {
                    self.out.value(slot, Value { text, datatype: datatype(traits), traits }, line)?
                }
                (Some(slot), None) => self.out.remark(Remark::EmptyCell(slot)),
                (None, _) => {}
            }
        }
        self.out.notes.blank_rows += u64::from(is_blank);
        self.out.close()?;
        if is_detached { self.out.close() } else { Ok(()) }
    }

    /// Ends a file or a sheet.
    pub fn end(&mut self) -> Told {
        let keys = self.keys.as_deref().unwrap_or_default();
        let named = keys.iter().rposition(|key| !key.is_empty()).map_or(0, |last| last + 1);
        let columns: Vec<_> =
            (0..named).filter_map(|column| slot(keys, column, self.sort, self.keeps_unnamed)).collect();
        self.out.remark(Remark::Columns(&columns));
        self.out.close()
    }
}

/// That of a column, counting from 0.
#[inline]
fn slot<'k>(keys: &'k [String], column: usize, sort: Sort, keeps_unnamed: bool) -> Option<Slot<'k>> {
    match keys.get(column).filter(|key| !key.is_empty()) {
        Some(key) => Some(Slot::Key(Name { is_escaped_twice: matches!(sort, Sort::Sheet), ..Name::plain(key) })),
        None => keeps_unnamed.then_some(Slot::Number(column as u64 + 1)),
    }
}

#[inline]
fn datatype(sort: Traits) -> Datatype<'static> {
    match sort {
        _ if sort.contains(Traits::NUMBER) => Datatype::Double,
        _ if sort.contains(Traits::BOOLEAN) => Datatype::Boolean,
        _ => Datatype::String,
    }
}
