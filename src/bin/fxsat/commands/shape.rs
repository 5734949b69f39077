//! `fxsat shape` and `fxsat new`

use std::io::Write;

use fxsat::{Error, SourceShape};

use crate::args::{NewArgs, ShapeArgs, ShapeFormat, SourceArgs};
use crate::config::Configs;
use crate::outcome::{Failure, Status, say};
use crate::progress::Progress;
use crate::project::Project;
use crate::sources::{LocalFiles, Reach};

pub fn draw(args: &ShapeArgs, out: &mut dyn Write) -> Result<Status, Failure> {
    let shape = read(&args.source)?;
    let text = match args.format {
        ShapeFormat::Text => shape.to_tree(),
        ShapeFormat::Json => shape.to_json(),
        ShapeFormat::Dot => shape.to_dot(),
    };
    out.write_all(text.as_bytes())?;
    Ok(Status::Clean)
}

pub fn draft(args: &NewArgs, out: &mut dyn Write) -> Result<Status, Failure> {
    let shape = read(&args.source)?;
    shape.notes().iter().for_each(|note| say(&format!("note: {note}")));
    let query = if args.construct { shape.construct() } else { shape.select() };
    out.write_all(query.map_err(failure)?.as_bytes())?;
    Ok(Status::Clean)
}

fn read(args: &SourceArgs) -> Result<SourceShape, Failure> {
    let config = Configs::default().find(None).map_err(|error| Failure::Message(error.to_string()))?;
    let options = config.added_to(&args.options(), None);
    let progress = Progress::new(1);
    SourceShape::read(&args.file, &options, &LocalFiles::new(Project::of(None), Reach::Anywhere, &[], &progress))
        .map_err(failure)
}

fn failure(error: Error) -> Failure {
    Failure::Message(error.to_string())
}
