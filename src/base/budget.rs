//! The limit on time.

use std::time::Duration;

// The standard clock, but on a web page the host's.
use web_time::Instant;

use crate::base::error::{Error, Result};

/// The time left for one file, or for one question about a pattern.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    deadline: Option<Instant>,
}

impl Budget {
    pub fn start(timeout: Option<Duration>) -> Self {
        Self { deadline: timeout.and_then(|timeout| Instant::now().checked_add(timeout)) }
    }

    pub fn is_limited(self) -> bool {
        self.deadline.is_some()
    }

    /// `None` if there is no limit.
    pub fn left(self) -> Option<Duration> {
        Some(self.deadline?.saturating_duration_since(Instant::now()))
    }

    pub fn check(self) -> Result<()> {
        match self.deadline {
            Some(deadline) if Instant::now() >= deadline => Err(Error::Timeout),
            _ => Ok(()),
        }
    }

    /// Checks on every 256th `step` only, for loops too tight to read the clock each time.
    #[inline]
    pub fn check_at(self, step: usize) -> Result<()> {
        if step.is_multiple_of(256) { self.check() } else { Ok(()) }
    }
}
