//! Rows as values, for a program.

use std::io;

use super::blanks::{Batch, Numbering};
use crate::eval::output::{Encode, Quad};
use crate::eval::run::{Run, RunError, RunOutcome};
use crate::function::datum::Datum;
use crate::function::term::Term;

/// A cell for each of [`Run::variables`]. One that is unbound is `None`.
type Row = Vec<Option<Datum>>;

struct Data;

#[derive(Default)]
struct Rows {
    rows: Vec<Row>,
    /// The row, column and label of each blank node, whose number is still open.
    blanks: Vec<(usize, usize, Batch)>,
}

impl Encode for Data {
    type Chunk = Rows;

    fn row(&self, Rows { rows, blanks }: &mut Rows, cells: &[Option<&Term>]) {
        for (column, cell) in cells.iter().enumerate() {
            if let Some(Term::Blank(label)) = cell {
                let mut name = Batch::default();
                name.push("_:");
                name.blank(label);
                blanks.push((rows.len(), column, name));
            }
        }
        rows.push(cells.iter().map(|cell| cell.map(Datum::of)).collect());
    }

    fn quads(&self, _: &mut Rows, _: &[Quad]) {}
}

impl Run<'_> {
    /// Runs the query, and gives the rows of a SELECT in order, some at a time. Blank nodes are `_:b0`, `_:b1` and so on.
    ///
    /// # Errors
    /// If the run or `take` fails.
    pub fn rows(&self, take: &mut dyn FnMut(Vec<Row>) -> io::Result<()>) -> Result<RunOutcome, RunError> {
        let mut numbering = Numbering::default();
        self.execute(&Data, &mut |Rows { mut rows, blanks }| {
            for (row, column, name) in blanks {
                let mut numbered = Vec::new();
                numbering.write(&name, 0, &mut numbered)?;
                rows[row][column] = Some(Datum::Text(String::from_utf8_lossy(&numbered).into()));
            }
            if rows.is_empty() { Ok(()) } else { take(rows) }
        })
    }
}
