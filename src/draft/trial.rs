//! Runs a SELECT that `new` has written, and hands on its rows.

use std::io;
use std::sync::{Mutex, PoisonError};

use crate::base::budget::Budget;
use crate::base::limits::draft::MEMORY;
use crate::engine::Engine;
use crate::eval::run::{Run, RunError, RunErrorKind, RunOptions};
use crate::eval::{Encode, Quad};
use crate::function::term::Term;
use crate::report::options::Options;
use crate::source::Sources;

pub type Row<'a> = [Option<&'a Term>];

/// How a run ended.
pub enum End {
    /// With what the engine would do otherwise.
    Whole(Vec<String>),
    /// No more rows were wanted.
    Enough,
    Timeout,
    /// The engine stops too, for this cause.
    Stops(String),
    /// fxsat does not run it, for this cause.
    Refused(String),
}

/// What a draft is run with.
#[derive(Clone, Copy)]
pub struct Trial<'a> {
    pub engine: Engine,
    pub budget: Budget,
    pub sources: &'a (dyn Sources + Sync),
}

/// Who takes the rows, until it has had enough.
struct Taker<F>(Mutex<Option<F>>);

impl<F: FnMut(&Row) -> bool + Send> Encode for Taker<F> {
    type Chunk = ();

    fn row(&self, (): &mut (), cells: &Row) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take_if(|take| !take(cells));
    }

    fn quads(&self, (): &mut (), _: &[Quad]) {}
}

impl Trial<'_> {
    /// `take` says whether it wants more.
    pub fn run(self, select: &str, take: impl FnMut(&Row) -> bool + Send) -> End {
        // It is the oldest release that a shape is read for.
        let engine = if self.engine == Engine::ANY { Engine::first() } else { self.engine };
        let options = Options { engine: Some(engine), timeout: self.budget.left(), ..Options::default() };
        let run = RunOptions { memory: Some(MEMORY.most), ..RunOptions::default() };
        let taker = Taker(Mutex::new(Some(take)));
        let has_enough = || !taker.0.lock().is_ok_and(|take| take.is_some());
        let mut go_on = |()| if has_enough() { Err(io::ErrorKind::Interrupted.into()) } else { Ok(()) };
        match Run::new(select, &options, &run, self.sources).and_then(|run| run.execute(&taker, &mut go_on)) {
            _ if has_enough() => End::Enough,
            Ok(outcome) => End::Whole(outcome.notes),
            Err(_) if self.budget.check().is_err() => End::Timeout,
            Err(RunError { kind: RunErrorKind::Stops, message, .. }) => End::Stops(message),
            Err(error) => End::Refused(error.message),
        }
    }
}
