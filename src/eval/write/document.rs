//! The whole of a result: its head, its batches in order, and its tail.

use std::io::{self, Write};

use super::blanks::{Batch, Numbering};
use super::format::ResultFormat;
use super::graph::GraphWriter;
use super::rows::{self, RowWriter};
use super::table;
use crate::base::limits::output::TABLE;
use crate::eval::output::{Encode, Quad};
use crate::eval::run::{ResultForm, Run, RunError, RunErrorKind, RunOutcome};
use crate::function::term::Term;

enum Writer<'a> {
    Rows(RowWriter<'a>),
    Graph(GraphWriter),
}

impl Encode for Writer<'_> {
    type Chunk = Batch;

    fn row(&self, batch: &mut Batch, cells: &[Option<&Term>]) {
        if let Writer::Rows(writer) = self {
            writer.write(cells, batch);
        }
    }

    fn quads(&self, batch: &mut Batch, quads: &[Quad]) {
        if let Writer::Graph(writer) = self {
            writer.write(quads, &mut batch.bytes);
        }
    }
}

impl Run<'_> {
    /// Runs the query, and writes its result. Graphs with different `scope`s share no blank node, so that they can be
    /// joined in one file.
    ///
    /// # Errors
    /// If the run or a write fails, or the format is not for this form of query. Nothing is written before the first
    /// row is there.
    pub fn write(&self, format: ResultFormat, scope: u32, out: &mut dyn Write) -> Result<RunOutcome, RunError> {
        let form = self.form();
        if format.is_for_graphs() != (form == ResultForm::Graph) {
            let fitting = if form == ResultForm::Graph { "ttl, nt or nq" } else { "csv, tsv, json, xml or text" };
            let message = format!("fxsat does not write this result as {format}, only as {fitting}");
            return Err(RunError { kind: RunErrorKind::Refused, message, location: None });
        }
        let rows = RowWriter { format, variables: self.variables() };
        match form {
            ResultForm::Graph => {
                let mut outcome =
                    self.write_with(&Writer::Graph(GraphWriter::new(format, self.prefixes(), scope)), out)?;
                if self.names_graphs() && format != ResultFormat::NQuads {
                    outcome
                        .notes
                        .push(format!("{format} has no named graphs, so their triples are left out; `nq` has them"));
                }
                Ok(outcome)
            }
            ResultForm::Boolean => {
                let outcome = self.execute(&Writer::Rows(rows), &mut |_| Ok(()))?;
                out.write_all(rows::answer(format, outcome.results > 0).as_bytes())?;
                Ok(outcome)
            }
            ResultForm::Rows if format == ResultFormat::Text => {
                let mut held = Held(Vec::new());
                let outcome = self.write_with(&Writer::Rows(rows), &mut held)?;
                table::lay_out(&String::from_utf8_lossy(&held.0), out)?;
                Ok(outcome)
            }
            ResultForm::Rows => self.write_with(&Writer::Rows(rows), out),
        }
    }

    fn write_with(&self, writer: &Writer, out: &mut dyn Write) -> Result<RunOutcome, RunError> {
        let (head, separator, tail) = match writer {
            Writer::Rows(writer) => (writer.head().into_bytes(), writer.separator(), writer.tail()),
            Writer::Graph(writer) => (writer.head(), 0, ""),
        };
        let (mut head, mut numbering) = (Some(head), Numbering::default());
        let outcome = self.execute(writer, &mut |batch| {
            if batch.bytes.is_empty() {
                return Ok(());
            }
            match head.take() {
                Some(head) => out.write_all(&head).and_then(|()| numbering.write(&batch, separator, out)),
                None => numbering.write(&batch, 0, out),
            }
        })?;
        out.write_all(&head.unwrap_or_default())?;
        out.write_all(tail.as_bytes())?;
        Ok(outcome)
    }
}

/// The rows of a table, until the widths of its columns are known.
struct Held(Vec<u8>);

impl Write for Held {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > TABLE.most {
            return Err(io::Error::other(format!("it is past {TABLE}; every other format streams")));
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
