//! `fxsat shape` and `fxsat new`

use std::io::Write;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use fxsat::{Error, Projects, Reach, SourceShape, Sources, printable};

use crate::args::{NewArgs, ShapeArgs, ShapeFormat, SourceArgs};
use crate::disk::Disk;
use crate::outcome::{Failure, Status, say};
use crate::threads;

/// A reader looks at the clock only now and then. One that takes longer than this to notice is left behind.
const GRACE: Duration = Duration::from_millis(300);

pub fn draw(args: &ShapeArgs, out: &mut dyn Write) -> Result<Status, Failure> {
    let format = args.format;
    let text = with_shape(&args.source, move |shape| {
        Ok(match format {
            ShapeFormat::Text => shape.to_tree(),
            ShapeFormat::Json => shape.to_json(),
            ShapeFormat::Dot => shape.to_dot(),
        })
    })?;
    out.write_all(text.as_bytes())?;
    Ok(Status::Clean)
}

pub fn draft(args: &NewArgs, out: &mut dyn Write) -> Result<Status, Failure> {
    let is_mapping = args.construct;
    let query = with_shape(&args.source, move |shape| {
        for note in shape.draft_notes() {
            say(&format!("note: {note}"));
        }
        if is_mapping { shape.construct() } else { shape.select() }
    })?;
    out.write_all(query.as_bytes())?;
    Ok(Status::Clean)
}

/// Reads the file and makes a text of it, all before one deadline.
fn with_shape(
    args: &SourceArgs,
    make: impl FnOnce(SourceShape) -> Result<String, Error> + Send + 'static,
) -> Result<String, Failure> {
    let (disk, file) = (Disk::default(), args.file.clone());
    let project = Projects::default().of(None, &disk)?;
    let mut options = project.options(&args.options());
    let found = project.sources(&disk, Reach::Anywhere, None).find(&file);
    let size = found.ok().and_then(|path| std::fs::metadata(path).ok()).map_or(0, |found| found.len());
    let (timeout, start) = (args.timeout.unwrap_or_else(|| SourceShape::usual_timeout(&file, size)), Instant::now());
    options.timeout = Some(timeout);
    let (at, depth) = (args.at.last().cloned().unwrap_or_default(), args.depth);
    let (sender, receiver) = mpsc::channel();
    let worker = threads::spawn(move || {
        let shape = SourceShape::read(&file, &options, &project.sources(&disk, Reach::Anywhere, None));
        _ = sender.send(shape.and_then(|mut shape| shape.cut(&at, depth).and_then(|()| make(shape))));
    });
    match receiver.recv_timeout(timeout.saturating_add(GRACE)) {
        Ok(Ok(text)) => Ok(text),
        Ok(Err(error)) if start.elapsed() < timeout => Err(Failure::Message(error.to_string())),
        Err(RecvTimeoutError::Disconnected) if let Err(panic) = worker.join() => std::panic::resume_unwind(panic),
        _ => Err(Failure::Message(format!(
            "the time limit of {} s passed while {} was read; `--timeout` sets another",
            timeout.as_secs_f64(),
            printable(&args.file)
        ))),
    }
}
