//! Notices when a file that a check has looked at changes. Polling works in every editor.

use std::collections::HashMap;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use fxsat::{Entry, Files, SourceCache};

use crate::disk::Disk;

/// `None` for what is not there. Of a folder, nothing else counts.
type Stamp = Option<Option<(u64, SystemTime)>>;

#[derive(Default)]
pub struct Watch(Mutex<HashMap<PathBuf, Stamp>>);

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some(if metadata.is_dir() { None } else { Some((metadata.len(), metadata.modified().ok()?)) })
}

impl Watch {
    /// Call it before reading the file, so that no change is missed.
    fn add(&self, path: &Path) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(path.into()).or_insert_with(|| stamp(path));
    }

    pub fn has_changed(&self) -> bool {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).iter().any(|(path, seen)| stamp(path) != *seen)
    }
}

/// What has been read, for all documents, until one of the files changes.
#[derive(Default)]
pub struct Shelf {
    pub cache: SourceCache,
    pub watch: Watch,
    disk: Disk,
}

/// Notes each file that is looked for or read.
pub struct WatchedFiles<'a> {
    pub shelf: &'a Shelf,
    /// That of one document. It also has the files that are not there yet.
    pub watch: &'a Watch,
}

impl Files for WatchedFiles<'_> {
    fn entry(&self, path: &Path) -> io::Result<Entry> {
        self.watch.add(path);
        self.shelf.disk.entry(path)
    }

    fn real_path(&self, path: &Path) -> io::Result<PathBuf> {
        self.shelf.disk.real_path(path)
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<String>> {
        self.shelf.disk.list(folder)
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        self.shelf.watch.add(path);
        self.shelf.disk.open(path)
    }
}
