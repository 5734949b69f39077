//! `fxsat witness`

use std::io::Write;

use fxsat::{Error, FileFormat, Verdict};

use crate::args::{WitnessArgs, WitnessForm};
use crate::{Failure, Status};

pub fn run(args: &WitnessArgs, out: &mut dyn Write) -> Result<Status, Failure> {
    let chosen = super::one_pattern(&args.input)?;
    let pattern = &chosen.pattern;
    let text = match args.form {
        WitnessForm::Ntriples => pattern.witness().map(|witness| witness.to_ntriples()),
        WitnessForm::Tree => pattern.witness().map(|witness| witness.to_tree()),
        WitnessForm::Dot => pattern.witness().map(|witness| witness.to_dot()),
        WitnessForm::Csv => pattern.witness_file(FileFormat::Csv),
        WitnessForm::Json => pattern.witness_file(FileFormat::Json),
        WitnessForm::Xml => pattern.witness_file(FileFormat::Xml),
    };
    match text {
        Ok(text) => out.write_all(text.as_bytes())?,
        Err(Error::NoWitness(_)) if pattern.verdict() == Verdict::Unsatisfiable => {
            chosen
                .failure(&Error::NoWitness("it can never match, so it has no witness; `fxsat check` tells why".into()))
                .report();
            return Ok(Status::ErrorsFound);
        }
        Err(error) => return Err(chosen.failure(&error)),
    }
    Ok(Status::Clean)
}
