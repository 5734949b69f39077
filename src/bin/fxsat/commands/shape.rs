//! `fxsat shape` and `fxsat new`

use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use fxsat::{DraftForm, Error, Files, Options, Project, Projects, Reach, SourceShape, Sources, printable};

use crate::args::{NewArgs, ShapeArgs, ShapeFormat, SourceArgs};
use crate::disk::Disk;
use crate::outcome::{Failure, Status, note};
use crate::threads;

/// A reader looks at the clock only now and then. One that takes longer than this to notice is left behind.
const GRACE: Duration = Duration::from_millis(300);

pub fn draw(args: &ShapeArgs, out: &mut dyn Write) -> Result<Status, Failure> {
    let format = args.format;
    let mut worker = Worker::start(&args.source, None, move |job, _| {
        let shape = &job.shapes()?[0];
        Ok(match format {
            ShapeFormat::Text => shape.to_tree(),
            ShapeFormat::Json => shape.to_json(),
            ShapeFormat::Dot => shape.to_dot(),
        })
    })?;
    out.write_all(worker.result()?.as_bytes())?;
    Ok(Status::Clean)
}

/// The draft is printed as soon as it is there, and its check takes the time that is left.
pub fn draft(args: &NewArgs, out: &mut dyn Write) -> Result<Status, Failure> {
    let form = if args.construct { DraftForm::Construct } else { DraftForm::Select };
    let mut worker = Worker::start(&args.source, args.other.as_deref(), move |job, sender| {
        let shapes = job.shapes()?;
        let draft = match &shapes[..] {
            [one, other] => one.join(other, form, Some(job.left()), job)?,
            _ => shapes[0].draft(form)?,
        };
        drop(shapes);
        _ = sender.send(Ok((draft.text().to_owned(), draft.notes().to_vec())));
        let check = draft.check(Some(job.left()), job);
        Ok((String::new(), [check.losses, check.unchecked].concat()))
    })?;
    let (query, notes) = worker.result()?;
    note(notes);
    out.write_all(query.as_bytes())?;
    out.flush()?;
    match worker.result() {
        Ok((_, notes)) => note(notes),
        Err(_) => note(["The draft was not checked by running it: the time limit passed; `--timeout` sets another."]),
    }
    Ok(Status::Clean)
}

/// The files of one command, and what they are read with.
struct Job {
    files: Vec<String>,
    paths: Vec<String>,
    depth: Option<usize>,
    options: Options,
    project: Project,
    disk: Disk,
    start: Instant,
    timeout: Duration,
}

impl Job {
    fn left(&self) -> Duration {
        self.timeout.saturating_sub(self.start.elapsed())
    }

    /// With a path for each file, they go in order. A single one is for those that have it.
    fn shapes(&self) -> Result<Vec<SourceShape>, Error> {
        let (mut shapes, mut faults) = (Vec::new(), Vec::new());
        for (index, file) in self.files.iter().enumerate() {
            let mut options = self.options.clone();
            options.timeout = Some(self.left());
            let mut shape =
                SourceShape::read(file, &options, &self.project.sources(&self.disk, Reach::Anywhere, None))?;
            let path = self.paths.get(index).or(self.paths.first()).map_or("", String::as_str);
            if let Err(fault) = shape.cut(path, self.depth) {
                faults.push(fault.to_string());
                shape.cut("", self.depth)?;
            }
            shapes.push(shape);
        }
        if faults.len() + self.paths.len() > self.files.len() {
            Err(Error::BadSetting(faults.join(". ")))
        } else {
            Ok(shapes)
        }
    }

    fn found(&self, path: &str) -> String {
        self.project.sources(&self.disk, Reach::Anywhere, None).find(path).unwrap_or_else(|_| path.into())
    }
}

/// For a run, which opens only what has been read as a plain file before.
impl Sources for Job {
    fn open(&self, path: &str) -> io::Result<Box<dyn Read + '_>> {
        self.disk.open(Path::new(&self.found(path)))
    }

    fn size(&self, path: &str) -> Option<u64> {
        std::fs::metadata(self.found(path)).ok().map(|found| found.len())
    }
}

/// A thread that works on a job, all before one deadline.
struct Worker<T> {
    thread: Option<JoinHandle<()>>,
    results: Receiver<Result<T, Error>>,
    start: Instant,
    timeout: Duration,
    files: String,
}

impl<T: Send + 'static> Worker<T> {
    /// `work` may send results before its last.
    fn start(
        args: &SourceArgs,
        other: Option<&str>,
        work: impl FnOnce(&Job, &Sender<Result<T, Error>>) -> Result<T, Error> + Send + 'static,
    ) -> Result<Self, Failure> {
        let files: Vec<String> = [args.file.as_str()].into_iter().chain(other).map(String::from).collect();
        if args.at.len() > files.len() {
            return Err(Failure::Message("`--at` is given more often than there are files".into()));
        }
        let (disk, start, names) = (Disk::default(), Instant::now(), printable(&files.join(" or ")));
        let project = Projects::default().of(None, &disk)?;
        let (options, paths, depth) = (project.options(&args.options()), args.at.clone(), args.depth);
        let mut job = Job { files, paths, depth, options, project, disk, start, timeout: Duration::ZERO };
        let usual = job.files.iter().map(|file| SourceShape::usual_timeout(file, job.size(file).unwrap_or(0)));
        // Each file adds what its size calls for.
        let least = SourceShape::usual_timeout("", 0);
        let timeout = args.timeout.unwrap_or_else(|| least + usual.map(|usual| usual - least).sum());
        job.timeout = timeout;
        let (sender, results) = mpsc::channel();
        let thread = threads::spawn(move || _ = sender.send(work(&job, &sender)));
        Ok(Self { thread: Some(thread), results, start, timeout, files: names })
    }

    fn result(&mut self) -> Result<T, Failure> {
        match self.results.recv_timeout(self.timeout.saturating_add(GRACE).saturating_sub(self.start.elapsed())) {
            Ok(Ok(result)) => Ok(result),
            Ok(Err(error)) if error != Error::Timeout && self.start.elapsed() < self.timeout => Err(error.into()),
            Err(RecvTimeoutError::Disconnected) if let Some(Err(panic)) = self.thread.take().map(JoinHandle::join) => {
                std::panic::resume_unwind(panic)
            }
            _ => Err(Failure::Message(format!(
                "the time limit of {} s passed while {} was read; `--timeout` sets another",
                self.timeout.as_secs_f64(),
                self.files
            ))),
        }
    }
}
