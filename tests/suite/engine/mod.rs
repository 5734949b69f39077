//! The real engine as the judge. `docs/testing.md` tells how to run these.

mod documents;
mod false_alarms;
mod harness;
mod office;
mod sample;
mod witness_files;
