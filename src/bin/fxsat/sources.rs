//! Finds and opens the files that a query names.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use fxsat::{SourceCache, SourceStatus};

use crate::progress::Progress;
use crate::project::Project;
use crate::samples::Sample;

/// Which files are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Those that the project admits. One that is missing is no finding.
    Project,
    /// Any, as `--sources` asks.
    Anywhere,
}

pub struct LocalFiles<'a> {
    project: Project,
    reach: Reach,
    samples: &'a [Sample],
    progress: &'a Progress,
    cache: Option<&'a SourceCache>,
}

impl<'a> LocalFiles<'a> {
    pub fn new(project: Project, reach: Reach, samples: &'a [Sample], progress: &'a Progress) -> Self {
        Self { project, reach, samples, progress, cache: None }
    }

    /// The files that a path may mean.
    pub fn candidates(&self, path: &str) -> Vec<PathBuf> {
        self.project.candidates(path)
    }

    pub fn sharing(self, cache: &'a SourceCache) -> Self {
        Self { cache: Some(cache), ..self }
    }
}

impl fxsat::Sources for LocalFiles<'_> {
    fn find(&self, path: &str) -> Result<String, SourceStatus> {
        let mut outcome = if self.reach == Reach::Anywhere { Ok(path.into()) } else { Err(SourceStatus::Missing) };
        for file in self.project.candidates(path).into_iter().filter(|file| file.exists()) {
            let admitted = if self.reach == Reach::Anywhere { Ok(()) } else { self.project.admits(&file) };
            outcome = admitted.map(|()| file.to_string_lossy().into_owned());
            // The working folder may be none of the project's.
            if outcome != Err(SourceStatus::OutsideProject) {
                break;
            }
        }
        outcome
    }

    fn samples(&self, location: &str) -> Vec<String> {
        let sample = self.samples.iter().rfind(|sample| sample.stands_for(location));
        match sample {
            Some(sample) => sample.files(location, &self.project.shown(&sample.folder)),
            None => self.project.published_as(location).iter().map(|file| file.to_string_lossy().into()).collect(),
        }
    }

    fn cache(&self) -> Option<&SourceCache> {
        self.cache
    }

    fn open(&self, name: &str) -> io::Result<Box<dyn Read + '_>> {
        let found = self.find(name).map_err(|status| io::Error::other(status.to_string()))?;
        let path = Path::new(&found);
        let metadata = path.metadata().map_err(|error| match error.kind() {
            ErrorKind::NotFound if let Some(near) = self.project.near(name) => {
                io::Error::other(format!("there is no such file; did you mean `{}`?", near.display()))
            }
            ErrorKind::NotFound if path.is_relative() => {
                io::Error::other("it is not in the working folder, beside the query or in a folder above it")
            }
            _ => error,
        })?;
        if metadata.is_dir() {
            return Err(ErrorKind::IsADirectory.into());
        }
        // A pipe or a device could block or never end.
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a plain file"));
        }
        Ok(self.progress.reading(name, metadata.len(), File::open(path)?.take(metadata.len())))
    }
}
