//! One version of an open query. It never changes, so any thread can work on it.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use fxsat::{ConfigError, FunnelStep, Host, Options, Projects, Reach, Report, Sources};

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
    /// The language around the queries, unless it is one query.
    pub host: Option<Host>,
    path: Option<PathBuf>,
    shelf: Arc<Shelf>,
    is_retired: AtomicBool,
    report: OnceLock<Option<Report>>,
    steps: OnceLock<Vec<FunnelStep>>,
}

impl Document {
    /// The `language` that the editor names counts only where no file's extension tells, as in a notebook's cell.
    pub fn new(uri: String, version: Option<i64>, text: String, language: Option<Host>, shelf: Arc<Shelf>) -> Self {
        let (watch, is_retired, report, steps) = Default::default();
        let path = local_path(&uri);
        let host = path.as_deref().filter(|path| path.extension().is_some()).map_or(language, Host::of);
        Self { path, host, uri, version, text: Text::new(text), watch, shelf, is_retired, report, steps }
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

    /// For help with the whole text as a query, so it gives `None` in a program or a document.
    pub fn with_sources<T>(&self, work: impl FnOnce(&Options, &dyn Sources) -> T) -> Option<T> {
        if self.host.is_some() { None } else { self.configured(work).ok()? }
    }

    pub fn steps(&self) -> &[FunnelStep] {
        let count = || self.with_sources(|options, sources| fxsat::count_rows(&self.text.content, options, sources));
        self.steps.get_or_init(|| count().unwrap_or_default())
    }

    /// `None` if it is excluded, does not mention the engine, or is empty: a new file is no mistake yet.
    pub fn report(&self) -> Option<&Report> {
        let text = &self.text.content;
        if self.host.is_some() && !Host::is_worth_searching(text.as_bytes()) {
            return None;
        }
        let check_all = |options: &Options, sources: &dyn Sources| {
            let check_one = |query: &str, options: &Options| fxsat::check_with_sources(query, options, sources);
            self.host.map_or_else(|| check_one(text, options), |host| host.check(text, options, check_one))
        };
        let check = || match self.configured(check_all) {
            Ok(_) if text.trim().is_empty() => None,
            Ok(report) => report,
            Err(error) => Some(Report::unreadable(&error.to_string())),
        };
        self.report.get_or_init(check).as_ref()
    }
}
