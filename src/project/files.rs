//! How a front end lends its file system to the library.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// A file system, which may be one in memory. A relative path starts in the working folder, which is `.`.
pub trait Files {
    /// What is at a path, once links are followed.
    ///
    /// # Errors
    /// [`io::ErrorKind::NotFound`] if nothing is. So too for the other methods.
    fn entry(&self, path: &Path) -> io::Result<Entry>;

    /// The absolute path, free of links and `..`.
    fn real_path(&self, path: &Path) -> io::Result<PathBuf>;

    /// The names in a folder, in any order.
    fn list(&self, folder: &Path) -> io::Result<Vec<String>>;

    /// Opens what [`Files::entry`] has called a file.
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>>;
}

/// What is at a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Entry {
    /// A plain file of so many bytes.
    File(u64),
    /// A folder.
    Folder,
    /// A pipe or a device, which could block or never end.
    Other,
}

impl dyn Files + '_ {
    pub(super) fn has(&self, path: &Path) -> bool {
        self.entry(path).is_ok()
    }

    pub(super) fn has_file(&self, path: &Path) -> bool {
        matches!(self.entry(path), Ok(Entry::File(_)))
    }

    /// The empty path is the working folder.
    pub(super) fn names(&self, folder: &Path) -> Vec<String> {
        self.list(&Path::new(".").join(folder)).unwrap_or_default()
    }
}
