//! Names the blank nodes of rows `b0`, `b1` and so on, in the order that they are written.

use std::io::{self, Write};
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::escape;
use crate::base::limits::output::NUMBERED_BLANKS;

/// Some rows. Any thread can make one, so the numbers of its blank nodes are still open.
#[derive(Default)]
pub struct Batch {
    pub bytes: Vec<u8>,
    blanks: Vec<Range<usize>>,
}

impl Batch {
    pub fn push(&mut self, text: &str) {
        self.bytes.extend_from_slice(text.as_bytes());
    }

    pub fn blank(&mut self, label: &str) {
        self.with_blanks(|bytes, blank| blank(label, bytes));
    }

    /// Lends its bytes, and the way to add a blank node to them.
    pub fn with_blanks(&mut self, write: impl FnOnce(&mut Vec<u8>, &mut dyn FnMut(&str, &mut Vec<u8>))) {
        write(&mut self.bytes, &mut |label, bytes| {
            let start = bytes.len();
            escape::label(label, bytes);
            self.blanks.push(start..bytes.len());
        });
    }
}

#[derive(Default)]
pub struct Numbering {
    numbers: FxHashMap<Box<[u8]>, usize>,
}

impl Numbering {
    /// Writes a batch from one of its bytes on.
    pub fn write(&mut self, batch: &Batch, mut from: usize, out: &mut dyn Write) -> io::Result<()> {
        for blank in &batch.blanks {
            out.write_all(&batch.bytes[from..blank.start])?;
            let (label, next) = (&batch.bytes[blank.clone()], self.numbers.len());
            match self.numbers.get(label) {
                Some(number) => write!(out, "b{number}")?,
                None if next < NUMBERED_BLANKS.most => {
                    self.numbers.insert(label.into(), next);
                    write!(out, "b{next}")?;
                }
                None => out.write_all(b"bx").and_then(|()| out.write_all(label))?,
            }
            from = blank.end;
        }
        out.write_all(&batch.bytes[from..])
    }
}
