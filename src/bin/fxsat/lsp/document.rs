//! One version of an open query. It never changes, so any thread can work on it.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use fxsat::{ConfigError, Options, Projects, Reach, Report, Sources};

use super::positions::Text;
use super::watch::{Shelf, Watch, WatchedFiles};
use crate::uri::local_path;

const TIMEOUT: Duration = Duration::from_secs(fxsat::limits::EDITOR_SECONDS.most as u64);

pub struct Document {
    pub uri: String,
    pub version: Option<i64>,
    pub text: Text,
    /// The files that its findings rest on.
    pub watch: Watch,
    path: Option<PathBuf>,
    shelf: Arc<Shelf>,
    is_retired: AtomicBool,
    report: OnceLock<Option<Report>>,
}

impl Document {
    pub fn new(uri: String, version: Option<i64>, text: String, shelf: Arc<Shelf>) -> Self {
        let (watch, is_retired, report) = Default::default();
        Self { path: local_path(&uri), uri, version, text: Text::new(text), watch, shelf, is_retired, report }
    }

    /// Marks it as replaced or closed, so that no more work is spent on it.
    pub fn retire(&self) {
        self.is_retired.store(true, Ordering::SeqCst);
    }

    pub fn is_current(&self) -> bool {
        !self.is_retired.load(Ordering::SeqCst)
    }

    /// Does some work with its options and the files that it may read. `None` if the configuration excludes it.
    fn configured<T>(&self, work: impl FnOnce(&Options, &dyn Sources) -> T) -> Result<Option<T>, ConfigError> {
        let files = WatchedFiles { shelf: &self.shelf, watch: &self.watch };
        let (project, mut options) = (Projects::default().of(self.path.as_deref(), &files)?, Options::default());
        (options.timeout, options.hints) = (Some(TIMEOUT), true);
        let sources = project.sources(&files, Reach::Project, Some(&self.shelf.cache));
        Ok((!project.excludes()).then(|| work(&project.options(&options), &sources)))
    }

    pub fn with_sources<T>(&self, work: impl FnOnce(&Options, &dyn Sources) -> T) -> Option<T> {
        self.configured(work).ok()?
    }

    /// `None` if it is excluded, or empty: a new file is no mistake yet.
    pub fn report(&self) -> Option<&Report> {
        let text = &self.text.content;
        let check = || match self.configured(|options, sources| fxsat::check_with_sources(text, options, sources)) {
            Ok(_) if text.trim().is_empty() => None,
            Ok(report) => report,
            Err(error) => Some(Report::unreadable(&error.to_string())),
        };
        self.report.get_or_init(check).as_ref()
    }
}
