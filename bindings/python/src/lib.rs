//! The native part of the Python module: the command's own code, and a way to call it without a shell.

// A wheel holds either a module or a program. So this is both, and the two cannot come to differ.
include!("../../../src/bin/fxsat/main.rs");

// Python has the process, and calls `job::command` in its place.
const _: fn() -> ExitCode = main;

mod events;
mod job;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::job::{Job, command};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
