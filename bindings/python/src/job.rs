//! A command at work on a thread of its own, which never holds the GIL.

use std::ffi::OsString;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use clap::Parser;
use fxsat::Datum;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyInt, PyType};

use crate::args::Cli;
use crate::caller::Caller;
use crate::events::{Event, Events};
use crate::outcome::{Failure, Status};
use crate::threads;

/// How long Ctrl-C may have to wait.
const PATIENCE: Duration = Duration::from_millis(50);

/// How many batches of rows may be ready before Python asks for them.
const AHEAD: usize = 4;

fn with_name(arguments: Vec<OsString>) -> impl Iterator<Item = OsString> {
    ["fxsat".into()].into_iter().chain(arguments)
}

/// The `fxsat` command, on the process's own streams. It gives the exit status.
#[pyfunction]
pub fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| crate::status_of(Cli::parse_from(with_name(arguments)).command) as u8)
}

#[pyclass(frozen, module = "fxsat._native")]
pub struct Job {
    /// `None` once the job is stopped, which frees a thread that waits to send.
    events: Mutex<Option<Receiver<Event>>>,
    said: Mutex<Receiver<String>>,
    stop: Arc<AtomicBool>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[pymethods]
impl Job {
    #[new]
    fn start(arguments: Vec<OsString>) -> PyResult<Self> {
        let Cli { command } = Cli::try_parse_from(with_name(arguments)).map_err(|error| {
            let message = error.to_string();
            let cause = message.split("\n\n").next().unwrap_or_default();
            PyValueError::new_err(fxsat::printable(&cause.trim_start_matches("error: ").replace("\n ", "")))
        })?;
        let ((sender, events), (say, said)) = (mpsc::sync_channel(AHEAD), mpsc::channel());
        let caller = Caller { said: say, stop: Arc::default() };
        let stop = caller.stop.clone();
        threads::spawn(move || {
            caller.adopt();
            Events(sender).of(command);
        });
        Ok(Self { events: Mutex::new(Some(events)), said: Mutex::new(said), stop })
    }

    /// Waits for the next event, and gives its kind and value. The last is `status` or `failure`.
    fn wait(&self, py: Python<'_>) -> PyResult<(&'static str, Py<PyAny>)> {
        loop {
            py.check_signals()?;
            match py.detach(|| lock(&self.events).as_ref().map(|events| events.recv_timeout(PATIENCE))) {
                Some(Ok(event)) => return converted(py, event),
                Some(Err(RecvTimeoutError::Timeout)) => {}
                Some(Err(RecvTimeoutError::Disconnected)) => {
                    return Err(PyRuntimeError::new_err("fxsat ended without a result, which is a bug of its own"));
                }
                None => return Err(PyValueError::new_err("the run was stopped before its end")),
            }
        }
    }

    /// The lines for standard error since this was last asked.
    fn said(&self) -> Vec<String> {
        lock(&self.said).try_iter().collect()
    }

    fn stop(&self, py: Python<'_>) {
        self.stop.store(true, Ordering::Relaxed);
        py.detach(|| *lock(&self.events) = None);
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
    }
}

fn converted(py: Python<'_>, event: Event) -> PyResult<(&'static str, Py<PyAny>)> {
    Ok(match event {
        Event::Printed(bytes) => ("printed", bytes.into_py_any(py)?),
        Event::Json(json) => ("json", json.into_py_any(py)?),
        Event::Columns(names) => ("columns", names.into_py_any(py)?),
        Event::Rows(rows) => {
            let row = |cells: Vec<_>| cells.into_iter().map(|cell| value(py, cell)).collect();
            ("rows", rows.into_iter().map(row).collect::<PyResult<Vec<Vec<_>>>>()?.into_py_any(py)?)
        }
        Event::Answer(answer) => ("answer", answer.into_py_any(py)?),
        Event::End(Ok(status)) => ("status", (status as u8).into_py_any(py)?),
        Event::End(Err(failure)) => {
            let (is_fault, message) = (failure.status() == Status::ErrorsFound, fxsat::printable(&failure.to_string()));
            let place = match failure {
                Failure::At { name, location, .. } => (Some(name), Some(location.line), Some(location.column)),
                _ => (None, None, None),
            };
            ("failure", (is_fault, message, place).into_py_any(py)?)
        }
    })
}

fn value(py: Python<'_>, cell: Option<Datum>) -> PyResult<Py<PyAny>> {
    static DECIMAL: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let decimal = |digits: String| DECIMAL.import(py, "decimal", "Decimal")?.call1((digits,));
    match cell {
        None => Ok(py.None()),
        Some(Datum::Text(text)) => text.into_py_any(py),
        Some(Datum::Integer(digits)) if let Ok(number) = digits.parse::<i64>() => number.into_py_any(py),
        // From text, `int` takes only so many digits.
        Some(Datum::Integer(digits)) => Ok(py.get_type::<PyInt>().call1((decimal(digits)?,))?.unbind()),
        Some(Datum::Decimal(digits)) => Ok(decimal(digits)?.unbind()),
        Some(Datum::Double(number)) => number.into_py_any(py),
        Some(Datum::Boolean(truth)) => truth.into_py_any(py),
        Some(other) => Err(PyRuntimeError::new_err(format!("the module has no value for {other:?}"))),
    }
}
