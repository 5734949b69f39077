//! Finds and opens the files that a query names.

use std::io::{self, ErrorKind, Read};
use std::path::Path;

use super::files::{Entry, Files};
use super::layout::Layout;
use super::samples::Sample;
use crate::source::{SourceCache, SourceStatus, Sources};

/// Which files are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reach {
    /// The plain files inside the project that are neither hidden nor large. One that is missing is no finding.
    Project,
    /// Any.
    Anywhere,
}

pub struct ProjectSources<'a> {
    pub layout: &'a Layout,
    pub samples: Vec<&'a Sample>,
    /// Where the paths of samples start.
    pub samples_folder: &'a Path,
    pub files: &'a dyn Files,
    pub reach: Reach,
    pub cache: Option<&'a SourceCache>,
}

impl Sources for ProjectSources<'_> {
    fn find(&self, path: &str) -> Result<String, SourceStatus> {
        let mut outcome = if self.reach == Reach::Anywhere { Ok(path.into()) } else { Err(SourceStatus::Missing) };
        for file in self.layout.candidates(path).into_iter().filter(|file| self.files.has(file)) {
            let admitted = if self.reach == Reach::Anywhere { Ok(()) } else { self.layout.admits(&file, self.files) };
            outcome = admitted.map(|()| file.to_string_lossy().into_owned());
            // The working folder may be none of the project's.
            if outcome != Err(SourceStatus::OutsideProject) {
                break;
            }
        }
        outcome
    }

    fn samples(&self, location: &str) -> Vec<String> {
        match self.samples.iter().rfind(|sample| sample.stands_for(location)) {
            Some(sample) => sample.paths(location, &self.layout.shown(self.samples_folder), self.files),
            None => self
                .layout
                .published_as(location, self.files)
                .iter()
                .map(|file| file.to_string_lossy().into())
                .collect(),
        }
    }

    fn size(&self, name: &str) -> Option<u64> {
        if let Entry::File(size) = self.files.entry(Path::new(&self.find(name).ok()?)).ok()? {
            Some(size)
        } else {
            None
        }
    }

    fn cache(&self) -> Option<&SourceCache> {
        self.cache
    }

    fn open(&self, name: &str) -> io::Result<Box<dyn Read + '_>> {
        let found = self.find(name).map_err(|status| io::Error::other(status.to_string()))?;
        let path = Path::new(&found);
        let entry = self.files.entry(path).map_err(|error| match error.kind() {
            ErrorKind::NotFound if let Some(near) = self.layout.near(name, self.files) => {
                io::Error::other(format!("there is no such file; did you mean `{}`?", near.display()))
            }
            ErrorKind::NotFound if !path.has_root() => {
                io::Error::other("it is not in the working folder, beside the query or in a folder above it")
            }
            _ => error,
        })?;
        match entry {
            Entry::File(_) => self.files.open(path),
            Entry::Folder => Err(ErrorKind::IsADirectory.into()),
            Entry::Other => Err(io::Error::other("it is not a plain file")),
        }
    }
}
