//! The project that a query belongs to: its configuration, and the sources that it may read.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::config::{Config, ConfigError, FILE_NAME};
use super::files::Files;
use super::layout::Layout;
use super::sources::{ProjectSources, Reach};
use crate::report::options::Options;
use crate::source::{SourceCache, Sources};

/// Finds the projects of queries, and looks at each folder and `fxsat.toml` once.
#[derive(Default)]
pub struct Projects {
    /// By the folder of a query, as it was given.
    folders: FxHashMap<PathBuf, Result<Arc<Folder>, ConfigError>>,
    configs: FxHashMap<PathBuf, Result<Arc<Config>, ConfigError>>,
}

struct Folder {
    real_path: PathBuf,
    layout: Layout,
    config: Arc<Config>,
}

/// What holds for one query where it lies.
pub struct Project {
    folder: Arc<Folder>,
    query: Option<PathBuf>,
}

impl Projects {
    /// The project of the query at a path. Text with no file is taken to be in the working folder.
    ///
    /// # Errors
    /// If the nearest `fxsat.toml` at or above it is faulty.
    pub fn of(&mut self, query: Option<&Path>, files: &dyn Files) -> Result<Project, ConfigError> {
        let given = query.and_then(Path::parent).unwrap_or(Path::new(""));
        let folder = self.folders.entry(given.into()).or_insert_with(|| {
            let here = files.real_path(Path::new(".")).unwrap_or_default();
            let home = files.real_path(&here.join(given)).ok();
            let real_path = home.clone().unwrap_or_else(|| here.join(given));
            let config =
                match real_path.ancestors().map(|above| above.join(FILE_NAME)).find(|path| files.has_file(path)) {
                    Some(path) => self
                        .configs
                        .entry(path)
                        .or_insert_with_key(|path| Config::read(path, files).map(Arc::new))
                        .clone()?,
                    None => Arc::default(),
                };
            Ok(Arc::new(Folder { real_path, layout: Layout::new(here, home, files), config }))
        });
        let folder = folder.clone()?;
        Ok(Project { query: query.and_then(Path::file_name).map(|name| folder.real_path.join(name)), folder })
    }
}

impl Project {
    /// Whether the configuration leaves the query out when a folder is searched.
    pub fn excludes(&self) -> bool {
        self.folder.config.excludes(self.query.as_deref())
    }

    /// The caller's options with those of the configuration. The caller's win.
    pub fn options(&self, given: &Options) -> Options {
        self.folder.config.added_to(given, self.query.as_deref())
    }

    /// The files that the query may read, and their samples. A cache shares what is read with other queries.
    pub fn sources<'a>(
        &'a self,
        files: &'a dyn Files,
        reach: Reach,
        cache: Option<&'a SourceCache>,
    ) -> impl Sources + 'a {
        let Folder { layout, config, .. } = &*self.folder;
        let samples = config.samples(self.query.as_deref());
        ProjectSources { layout, samples, samples_folder: &config.folder, files, reach, cache }
    }
}
