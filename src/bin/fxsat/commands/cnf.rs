//! `fxsat cnf`

use std::io::Write;

use super::chosen::{Query, one_pattern};
use crate::args::{CnfArgs, DEFAULT_TIMEOUT};
use crate::outcome::{Failure, Status};

pub fn run(args: &CnfArgs, out: &mut dyn Write) -> Result<Status, Failure> {
    let dimacs = if args.query {
        let query = Query::of(&args.input, DEFAULT_TIMEOUT)?;
        fxsat::dimacs(&query.text, &query.options).map_err(|error| query.failure(error))?
    } else {
        let chosen = one_pattern(&args.input)?;
        chosen.pattern.dimacs().map_err(|error| chosen.failure(&error))?
    };
    out.write_all(dimacs.as_bytes())?;
    Ok(Status::Clean)
}
