//! What every front end needs around a check: configuration, projects, samples, values, repairs and the JSON report.

pub mod config;
pub mod encoding;
pub mod files;
pub mod foreign;
mod hosted;
mod json;
mod layout;
pub mod lookup;
pub mod repair;
pub mod rounds;
mod rounds_check;
mod samples;
pub mod sources;
mod values_file;
