//! All integration tests, as one program so that they share helpers and link once.

mod cli;
mod engine;
mod layout;
mod promises;
mod queries;
mod running;
mod shared;
mod shared_cnf;
mod shared_embedded;
mod shared_graphs;
mod shared_lost_rows;
mod shared_saved;
mod support;
mod theory;
mod writing;
