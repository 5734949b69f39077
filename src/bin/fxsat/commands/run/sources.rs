//! The files of a run, found from the working folder as the engine finds them.

use std::fs::File;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use fxsat::{Entry, Files, Project, Reach, Sources};

use crate::disk::Disk;
use crate::uri::local_path;

pub struct RunSources<'a> {
    pub disk: &'a Disk,
    /// Where samples are looked up, if they are wanted.
    pub project: Option<&'a Project>,
    /// A hash of the files that were planned for, as they are now.
    pub stamp: AtomicU64,
}

impl Sources for RunSources<'_> {
    fn open(&self, path: &str) -> io::Result<Box<dyn Read + '_>> {
        match self.disk.entry(Path::new(path))? {
            Entry::File(_) => self.disk.open(Path::new(path)),
            Entry::Folder => Err(ErrorKind::IsADirectory.into()),
            _ => Ok(Box::new(Pipe { path: path.into(), file: None })),
        }
    }

    fn size(&self, path: &str) -> Option<u64> {
        let metadata = Path::new(path).metadata().ok().filter(|metadata| metadata.is_file())?;
        let mut hasher = DefaultHasher::new();
        (path, metadata.len(), metadata.modified().ok()).hash(&mut hasher);
        self.stamp.fetch_add(hasher.finish(), Ordering::Relaxed);
        Some(metadata.len())
    }

    fn samples(&self, location: &str) -> Vec<String> {
        self.project
            .map(|project| project.sources(self.disk, Reach::Anywhere, None).samples(location))
            .unwrap_or_default()
    }
}

/// It is opened by the first read. Planning opens a source to see that it is there, and would send the writer away.
struct Pipe {
    path: PathBuf,
    file: Option<File>,
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.file {
            Some(file) => file.read(buffer),
            None => self.file.insert(File::open(&self.path)?).read(buffer),
        }
    }
}

/// A path, or a `file:` URL.
pub fn path_of(argument: &str) -> PathBuf {
    local_path(argument).unwrap_or_else(|| argument.into())
}

/// A path, and the name of its graph if it is one of a folder.
type Loaded = (String, Option<String>);

/// The files of `-l`.
pub fn loaded(argument: &str) -> Result<Vec<Loaded>, Box<dyn std::error::Error>> {
    let path = path_of(argument);
    if !path.metadata()?.is_dir() {
        return Ok(vec![(path.to_string_lossy().into(), None)]);
    }
    let mut files = Vec::new();
    for entry in
        ignore::WalkBuilder::new(path).standard_filters(false).follow_links(true).sort_by_file_path(Path::cmp).build()
    {
        let file = entry?.into_path();
        if file.is_file() {
            files.push((file.to_string_lossy().into(), Some(java_uri(&std::env::current_dir()?.join(&file)))));
        }
    }
    Ok(files)
}

/// As Java's `File.toURI` writes it: with one slash, and letters of any script as they are.
fn java_uri(absolute: &Path) -> String {
    let path = absolute.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let is_escaped = |c: char| c.is_ascii_control() || " \"#%<>?[\\]^`{|}".contains(c);
    let spelt = |c: char| if is_escaped(c) { format!("%{:02X}", u32::from(c)) } else { c.into() };
    format!("file:/{}", path.trim_start_matches('/').chars().map(spelt).collect::<String>())
}
