//! Tells whether a SPARQL query over Façade-X can ever match, and why not.
//!
//! [SPARQL Anything](https://sparql-anything.cc/) shows CSV, JSON, XML and other files as RDF of one
//! tree shape, Façade-X. A query that contradicts that shape loads the whole file and returns nothing.
//! fxsat compiles the shape and the query's patterns to CNF, and lets a SAT solver decide.
//!
//! ```
//! use fxsat::{Options, Verdict};
//!
//! let report = fxsat::check("?r a fx:root . ?r xyz:name ?name . ?x ?p ?r", &Options::default());
//!
//! assert_eq!(report.verdict, Verdict::Unsatisfiable);
//! let core: Vec<&str> = report.patterns[0].core.iter().map(|triple| triple.text.as_str()).collect();
//! assert_eq!(core, ["?r a fx:root", "?x ?p ?r"]);
//! assert_eq!(report.findings[0].message, "`?r` is the root, so it cannot be held by a slot");
//! ```
//!
//! - [`check`] gives a [`Report`]: a verdict, cores, and findings with repairs. [`check_with_sources`]
//!   also compares the query with the files that it names.
//! - [`patterns`] and [`Pattern::from_triples`] give a [`Pattern`], which can be decided, counted,
//!   listed, exported as DIMACS, and shown to match by a [`Witness`].
//! - A [`Run`] gives the engine's result, and [`why`] a [`Funnel`]: where the rows go, and the causes.
//! - [`stream()`] tells which blocks keep their rows when the engine reads the source in slices.
//! - [`SourceShape`] draws the graph of a file and makes a [`Draft`] of a query for it. [`complete`] and [`describe`]
//!   serve an editor.
//! - [`Projects`] applies `fxsat.toml` and finds a query's sources among the caller's [`Files`]. [`read_text`],
//!   [`repair`] and [`Report::to_json`] are the rest of what a front end needs.
//! - [`Host`] checks the queries inside a program or a document.
//! - [`Rule::all`] is the manual of the findings.
//!
//! The library opens no file, prints nothing and reads no environment variable. Without the default
//! feature `cli` it leaves out the command's dependencies.

#![warn(missing_docs)]
#![cfg_attr(not(feature = "spreadsheets"), allow(dead_code))]

mod algebra;
mod assist;
mod base;
mod draft;
mod embedded;
mod engine;
mod eval;
mod formula;
mod function;
mod model;
mod project;
mod report;
mod rules;
mod source;
mod stream;
mod syntax;

pub use num_bigint::BigUint;
pub use spargebra;

pub use crate::assist::{Completion, CompletionKind, complete, describe, insert_pattern};
pub use crate::base::error::Error;
pub use crate::base::text::{Location, printable};
pub use crate::draft::{Draft, DraftCheck, DraftForm, SourceShape};
pub use crate::embedded::host::Host;
pub use crate::engine::Engine;
pub use crate::engine::profile::Profile;
pub use crate::eval::Mode;
pub use crate::eval::run::{BlockPlan, ResultForm, Run, RunError, RunErrorKind, RunOptions, RunOutcome};
pub use crate::eval::write::format::ResultFormat;
pub use crate::function::datum::Datum;
pub use crate::model::baseline::Algorithm;
pub use crate::model::theory::{Role, Semantics};
pub use crate::model::witness::Witness;
pub use crate::project::config::ConfigError;
pub use crate::project::encoding::{Encoding, read_text};
pub use crate::project::files::{Entry, Files};
pub use crate::project::foreign::is_meant_as_query;
pub use crate::project::lookup::{Project, Projects};
pub use crate::project::repair::{Repaired, repair};
pub use crate::project::rounds::Rounds;
pub use crate::project::sources::Reach;
pub use crate::report::check::{check, check_with_sources};
pub use crate::report::cnf::dimacs;
pub use crate::report::finding::{Edit, Finding, Fix, Label};
pub use crate::report::funnel::{FunnelStep, count_rows};
pub use crate::report::graph::source_graph;
pub use crate::report::options::{Level, Options, engine_option, named_value};
pub use crate::report::pattern::{Pattern, Solutions, patterns};
pub use crate::report::reading::SourceReport;
pub use crate::report::slicing::{Slicing, stream};
pub use crate::report::verdict::{CoreTriple, PatternReport, Report, Unchecked, Verdict};
pub use crate::report::why::{Cause, Funnel, why};
pub use crate::rules::{CauseKind, Rule, Severity};
pub use crate::source::write::FileFormat;
pub use crate::source::{SourceCache, SourceStatus, Sources};
pub use crate::stream::Sliceable;

/// For the command alone, and no part of the promised interface.
#[doc(hidden)]
pub use crate::base::limits::project as limits;

/// The size of the longest text that is read as a query, in bytes.
pub const MAX_TEXT_BYTES: usize = base::limits::query::TEXT.most;
