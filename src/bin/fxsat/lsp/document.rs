//! One version of an open query. It never changes, so any thread can work on it.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use fxsat::{Options, Report, Sources};

use super::files::{Shelf, WatchedFiles};
use super::positions::Text;
use super::uri::local_path;
use super::watch::Watch;
use crate::config::{self, ConfigError, Configs};
use crate::progress::Progress;
use crate::project::Project;
use crate::sources::{LocalFiles, Reach};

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
        let path = self.path.as_deref();
        config::candidates(path).for_each(|file| self.watch.add(file));
        let (config, mut options) = (Configs::default().find(path)?, Options::default());
        (options.timeout, options.hints) = (Some(TIMEOUT), true);
        let (samples, progress) = (config.samples(path), Progress::new(0));
        let files = LocalFiles::new(Project::of(path), Reach::Project, &samples, &progress);
        let sources = WatchedFiles { files, shelf: &self.shelf, watch: &self.watch };
        Ok(path.is_none_or(|path| !config.excludes(path)).then(|| work(&config.added_to(&options, path), &sources)))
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
