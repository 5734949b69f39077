//! The entry points, which put the other parts together, and what they take and give back.

mod analysis;
mod causes;
pub mod check;
mod checker;
pub mod cnf;
mod counter;
pub mod directive;
pub mod finding;
pub mod funnel;
pub mod graph;
mod harm;
pub mod options;
pub mod pattern;
pub mod reading;
mod releases;
mod rows;
mod running;
mod samples;
pub mod slicing;
mod trial;
pub mod verdict;
pub mod why;
