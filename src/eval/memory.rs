//! The bytes that a run holds in graphs, tables and groups, so that it refuses before it could abort.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::halt::{Flow, Halt};
use crate::base::limits;
use crate::base::text::Span;
use crate::function::term::Term;

/// Bytes are booked in steps, since threads share the count.
const STEP: usize = 64 << 10;

#[derive(Clone)]
pub struct Memory {
    used: Arc<AtomicUsize>,
    most: usize,
    /// What the user can do about it.
    remedy: &'static str,
}

/// One holder's share, which is given back when it is dropped.
pub struct Held {
    memory: Memory,
    span: Span,
    /// What is held, as the subject of a sentence.
    what: &'static str,
    bytes: usize,
    booked: usize,
}

impl Memory {
    pub fn new(most: usize) -> Self {
        Self { used: Arc::default(), most, remedy: "`--memory` raises it" }
    }

    pub fn of_a_check() -> Self {
        Self { remedy: "`fxsat why` takes more", ..Self::new(limits::count::CHECKED_MEMORY.most) }
    }

    pub fn hold(&self, span: Span, what: &'static str) -> Held {
        Held { memory: self.clone(), span, what, bytes: 0, booked: 0 }
    }
}

impl Held {
    pub fn set(&mut self, bytes: usize) -> Flow {
        self.bytes = bytes;
        if bytes < self.booked + STEP {
            return Ok(());
        }
        let more = bytes - std::mem::replace(&mut self.booked, bytes);
        if self.memory.used.fetch_add(more, Ordering::Relaxed) + more <= self.memory.most {
            return Ok(());
        }
        let (what, most, remedy) = (self.what, self.memory.most >> 20, self.memory.remedy);
        Err(Halt::refused(self.span, format!("{what} would pass the limit of {most} MiB of memory; {remedy}")))
    }

    pub fn add(&mut self, bytes: usize) -> Flow {
        self.set(self.bytes + bytes)
    }

    /// Books some cells, with the slack of the lists and tables that hold them.
    pub fn add_cells<'a>(&mut self, cells: impl IntoIterator<Item = &'a Option<Term>>) -> Flow {
        let size = |cell: &Option<Term>| 2 * size_of::<Term>() + cell.as_ref().map_or(0, |term| term.text().len());
        self.add(cells.into_iter().map(size).sum::<usize>() + 16)
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        self.memory.used.fetch_sub(self.booked, Ordering::Relaxed);
    }
}
