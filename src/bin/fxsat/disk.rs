//! The real file system, as the library sees it.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use fxsat::{Entry, Files};

use crate::caller::Caller;
use crate::progress::Progress;

pub struct Disk {
    pub progress: Progress,
    caller: Option<Caller>,
}

impl Default for Disk {
    fn default() -> Self {
        let (progress, caller) = (Progress::default(), Caller::current());
        if caller.is_some() {
            progress.hide();
        }
        Self { progress, caller }
    }
}

impl Files for Disk {
    fn entry(&self, path: &Path) -> io::Result<Entry> {
        Ok(match path.metadata()? {
            file if file.is_file() => Entry::File(file.len()),
            folder if folder.is_dir() => Entry::Folder,
            _ => Entry::Other,
        })
    }

    fn real_path(&self, path: &Path) -> io::Result<PathBuf> {
        path.canonicalize()
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<String>> {
        Ok(folder.read_dir()?.flatten().filter_map(|entry| entry.file_name().into_string().ok()).collect())
    }

    /// What a file gains while it is read is left out, so that reading ends.
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        Ok(match &self.caller {
            Some(caller) => Box::new(caller.until_stopped(file.take(size))),
            None => self.progress.reading(&path.to_string_lossy(), size, file.take(size)),
        })
    }
}
