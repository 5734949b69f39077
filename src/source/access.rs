//! How the caller lends its files to the library.

use std::io::{self, Read};

use super::cache::SourceCache;
use super::status::SourceStatus;

/// Opens the local files that a query names. The library itself opens nothing.
pub trait Sources {
    /// Opens a path as the query wrote it, which may be relative. It is never a URL or a command.
    ///
    /// # Errors
    /// Any but [`io::ErrorKind::IsADirectory`] becomes the warning `source-missing`.
    fn open(&self, path: &str) -> io::Result<Box<dyn Read + '_>>;

    /// The path to give [`Sources::open`] for one that a query wrote. By default it is the same.
    ///
    /// # Errors
    /// Why the file is to be left unread, which is no finding.
    fn find(&self, path: &str) -> Result<String, SourceStatus> {
        Ok(path.into())
    }

    /// The size of a file in bytes. Of two joined files, a run streams the larger. By default it is not known.
    fn size(&self, _path: &str) -> Option<u64> {
        None
    }

    /// The local files that stand in for a location: a URL, a path with a placeholder, or a file that is not there.
    /// A variable in it is written `{name}`. By default there are none.
    fn samples(&self, _location: &str) -> Vec<String> {
        Vec::new()
    }

    /// Where to keep what is read, for other queries that name the same files. By default it is kept for one query.
    fn cache(&self) -> Option<&SourceCache> {
        None
    }
}
