//! What CSV and sheets share: rows of cells, under a header that may stand below some of them.

use rustc_hash::FxHashSet;

use crate::base::limits::source::{ABOVE_HEADER, ROW_CELLS};
use crate::model::bgp::Classes;
use crate::source::fault::Fault;
use crate::source::summary::{Name, Open, Place, Recorder, Traits};

/// Enough to find a header that stands under a title.
const ROWS_KEPT: usize = 10;

/// Its text and its sort, or `None` if it gives no triple.
pub type Cell<'a> = Option<(&'a str, Traits)>;
type OwnedRow = (u64, Vec<Option<(String, Traits)>>);

pub struct Table<'a> {
    pub recorder: &'a mut Recorder,
    root: Open,
    keeps_unnamed: bool,
    /// The key of each column, or an empty one. `None` until the header has come.
    keys: Option<Vec<String>>,
    /// The rows above the header, and about how many bytes they take.
    waiting: (Vec<OwnedRow>, usize),
    places: Vec<Option<Place>>,
    /// The slots of the unnamed columns, which all the sheets of a workbook share.
    unnamed: Vec<Option<Place>>,
    rows: u64,
}

impl<'a> Table<'a> {
    pub fn new(recorder: &'a mut Recorder, keeps_unnamed: bool) -> Self {
        let (root, (waiting, places, unnamed)) = (recorder.root(None, 1), Default::default());
        Self { recorder, root, keeps_unnamed, keys: None, waiting, places, unnamed, rows: 0 }
    }

    /// Starts a file or a sheet. The number of the header's row counts from 1.
    pub fn begin(&mut self, header_row: Option<usize>) {
        self.recorder.summary.header_row = header_row.unwrap_or(0);
        (self.keys, self.rows) = (header_row.is_none().then(Vec::new), 0);
        self.places.clear();
    }

    pub fn awaits_header(&self) -> bool {
        self.keys.is_none()
    }

    fn keep<'c>(&mut self, number: u64, cells: impl Iterator<Item = &'c str>) {
        let summary = &mut self.recorder.summary;
        if number <= ROWS_KEPT as u64 && number > summary.first_rows.len() as u64 && summary.sheets.is_empty() {
            let cut = |text: &str| text[..text.floor_char_boundary(1 << 12)].to_owned();
            // A sheet can skip rows.
            summary.first_rows.resize(number as usize - 1, Vec::new());
            summary.first_rows.push(cells.take(ROW_CELLS.most).map(cut).collect());
        }
    }

    pub fn header(&mut self, mut keys: Vec<String>) {
        self.keep(self.recorder.summary.header_row as u64, keys.iter().map(String::as_str));
        let mut taken = FxHashSet::default();
        for key in keys.iter_mut().filter(|key| !key.is_empty()) {
            // A third `a` becomes `a_1_2`, and so on, so many repeats make long names. Nobody asks for those.
            for repeat in 1..=100 {
                if taken.insert(key.clone()) {
                    break;
                }
                *key = format!("{key}_{repeat}");
            }
        }
        self.keys = Some(keys);
        for (line, cells) in std::mem::take(&mut self.waiting).0 {
            self.record(cells.iter().map(|cell| cell.as_ref().map(|(text, sort)| (text.as_str(), *sort))), line);
        }
    }

    pub fn row<'c>(
        &mut self,
        cells: impl Iterator<Item = Cell<'c>> + Clone,
        number: u64,
        line: u64,
    ) -> Result<(), Fault> {
        self.keep(number, cells.clone().map(|cell| cell.map_or("", |(text, _)| text)));
        if !self.awaits_header() {
            self.record(cells, line);
            return Ok(());
        }
        self.waiting.1 += 64 + cells.clone().map(|cell| 64 + cell.map_or(0, |(text, _)| text.len())).sum::<usize>();
        self.waiting.0.push((line, cells.map(|cell| cell.map(|(text, sort)| (text.into(), sort))).collect()));
        if self.waiting.1 > ABOVE_HEADER.most { Err(Fault::TooLarge(&ABOVE_HEADER)) } else { Ok(()) }
    }

    fn record<'c>(&mut self, cells: impl Iterator<Item = Cell<'c>>, line: u64) {
        self.rows += 1;
        let place = self.recorder.item(self.root, self.rows);
        let row = self.recorder.container(place, "row", line);
        let mut is_blank = true;
        for (column, cell) in cells.take(ROW_CELLS.most).enumerate() {
            is_blank &= cell.is_none_or(|(text, sort)| text.is_empty() && sort.is_empty());
            if column == self.places.len() {
                self.add_column(row);
            }
            if let Some((place, (text, sort))) = self.places[column].zip(cell) {
                self.recorder.value(place, text, sort, line);
            }
        }
        self.recorder.summary.blank_rows += u64::from(is_blank);
    }

    fn add_column(&mut self, row: Open) {
        let column = self.places.len();
        self.unnamed.resize(self.unnamed.len().max(column + 1), None);
        let place = match self.keys.as_ref().and_then(|keys| keys.get(column)).filter(|key| !key.is_empty()) {
            Some(key) => Some(self.recorder.key(row, key, || Name::plain(key))),
            None if !self.keeps_unnamed => None,
            None => Some(*self.unnamed[column].get_or_insert_with(|| self.recorder.column(row, column as u64 + 1))),
        };
        place.into_iter().for_each(|place| _ = self.recorder.slot(place));
        self.places.push(place);
    }

    /// Ends a file or a sheet. A column of the header that no row reaches is still a column.
    pub fn end(&mut self) {
        let named =
            self.keys.as_ref().and_then(|keys| keys.iter().rposition(|key| !key.is_empty())).map_or(0, |last| last + 1);
        if self.places.len() < named.min(ROW_CELLS.most) || self.rows == 0 {
            let place = self.recorder.item(self.root, 1);
            let row = self.recorder.uncounted(place, "row", 1);
            (self.places.len()..named.min(ROW_CELLS.most)).for_each(|_| self.add_column(row));
        }
        let columns = self.recorder.summary.paths.iter_mut().skip(1).flat_map(|row| &mut row.slots);
        columns.filter(|column| column.holders == 0).for_each(|column| column.unseen |= Classes::STRING);
    }
}
