//! Opens the files that a query names, for `--sources`.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use crate::progress::Progress;

pub struct LocalFiles<'a> {
    pub query: Option<&'a Path>,
    pub progress: &'a Progress,
}

impl fxsat::Sources for LocalFiles<'_> {
    /// Looks in the working folder, as the engine does, and then beside the query.
    fn open(&self, name: &str) -> io::Result<Box<dyn Read + '_>> {
        let beside = self.query.and_then(Path::parent).map(|folder| folder.join(name));
        let path = beside.filter(|beside| !Path::new(name).exists() && beside.exists()).unwrap_or_else(|| name.into());
        let metadata = path.metadata().map_err(|error| match error.kind() {
            ErrorKind::NotFound if path.is_relative() => {
                io::Error::other("it is neither in the working folder nor beside the query")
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
        Ok(self.progress.reading(name, metadata.len(), File::open(&path)?.take(metadata.len())))
    }
}
