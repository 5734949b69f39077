//! How much of its sources a counted run reads.

use std::sync::{Mutex, PoisonError};

use crate::base::gap::{Gap, Reason};
use crate::base::limits::Limit;
use crate::base::text::Span;

pub struct Extent {
    /// Sources of up to so many bytes are read whole, and of others so many triples.
    limits: Option<[&'static Limit; 2]>,
    cuts: Mutex<Vec<Gap>>,
}

impl Extent {
    pub fn new(limits: Option<[&'static Limit; 2]>) -> Self {
        Self { limits, cuts: Mutex::default() }
    }

    /// The limit that a source of this size is past.
    pub(super) fn passed_by(&self, size: Option<u64>) -> Option<&'static Limit> {
        self.limits.map(|[bytes, _]| bytes).filter(|bytes| size.is_some_and(|size| size > bytes.most as u64))
    }

    /// The triples to read of it. Even one that is small or of unknown size has an end, as a workbook is packed.
    pub(super) fn triples(&self, size: Option<u64>) -> usize {
        let most =
            |[bytes, triples]: [&Limit; 2]| if self.passed_by(size).is_some() { triples.most } else { bytes.most / 2 };
        self.limits.map_or(usize::MAX, most)
    }

    pub(super) fn cut(&self, span: Span, name: &str, line: u32) {
        let mut cuts = self.cuts.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some([limit, _]) = self.limits.filter(|_| cuts.iter().all(|gap| gap.span != span)) {
            let extent = if line > 0 { format!("up to line {line}") } else { "in the first part".into() };
            let reason = Reason::Part(format!("rows were counted only {extent} of {name}, which is past {limit}"));
            cuts.push(Gap { span, reason });
        }
    }

    pub fn into_gaps(self) -> Vec<Gap> {
        self.cuts.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
