//! The folders of a project, and where in them a source may be.

use std::path::{Component, Path, PathBuf};

use super::config::FILE_NAME;
use super::files::{Entry, Files};
use crate::base::limits::project::SOURCE;
use crate::source::SourceStatus;

/// What makes a folder the top of a project.
const MARKS: [&str; 2] = [FILE_NAME, ".git"];

/// All its paths are absolute and free of links.
pub struct Layout {
    here: PathBuf,
    /// The folder of the query.
    home: PathBuf,
    top: PathBuf,
}

impl Layout {
    /// `home` is `None` for a query in a folder that is not there.
    pub fn new(here: PathBuf, home: Option<PathBuf>, files: &dyn Files) -> Self {
        let home = home.unwrap_or_else(|| here.clone());
        let marked = home.ancestors().find(|folder| MARKS.iter().any(|mark| files.has(&folder.join(mark))));
        Self { top: marked.unwrap_or(&here).into(), here, home }
    }

    /// The files that a path may mean: in the working folder, beside the query, and above it up to the top.
    pub fn candidates(&self, path: &str) -> Vec<PathBuf> {
        let mut candidates = vec![PathBuf::from(path)];
        if !Path::new(path).has_root() {
            let above = self.home.ancestors().skip(1).take_while(|folder| folder.starts_with(&self.top));
            let folders = [self.home.as_path()].into_iter().chain(above).filter(|folder| *folder != self.here);
            candidates.extend(folders.map(|folder| self.shown(folder).join(path).components().collect()));
        }
        candidates
    }

    /// The project's own copy of a file that a URL takes from its repository on GitHub, by the repository's name.
    pub fn published_as(&self, url: &str, files: &dyn Files) -> Option<PathBuf> {
        let (_owner, rest) = url.strip_prefix("https://raw.githubusercontent.com/")?.split_once('/')?;
        let (_, rest) = rest.split_once('/').filter(|(name, _)| self.top.file_name() == Some(name.as_ref()))?;
        // A tag or a commit is there to differ from the checkout.
        let rest = rest.trim_start_matches("refs/heads/");
        let path = ["main/", "master/", "HEAD/"].into_iter().find_map(|branch| rest.strip_prefix(branch))?;
        Some(self.shown(&self.top).join(path)).filter(|file| self.admits(file, files).is_ok())
    }

    /// A file of the project that a missing path may be a slip for.
    pub fn near(&self, path: &str, files: &dyn Files) -> Option<PathBuf> {
        let step = |folder: PathBuf, name: Component| {
            if files.has(&folder.join(name)) {
                return Some(folder.join(name));
            }
            let written = name.as_os_str().to_string_lossy().to_lowercase();
            let digits = |name: &str| name.matches(|c: char| c.is_ascii_digit()).collect::<String>();
            let near = files.names(&folder).into_iter().filter(|name| digits(name) == digits(&written));
            let near = near.map(|name| (strsim::osa_distance(&written, &name.to_lowercase()), name)).min()?;
            (near.0 <= written.len() / 8).then(|| folder.join(near.1))
        };
        let mut mended =
            self.candidates(path).into_iter().filter_map(|file| file.components().try_fold(PathBuf::new(), step));
        mended.find(|file| {
            matches!(self.admits(file, files), Ok(()) | Err(SourceStatus::NotAFile | SourceStatus::TooLarge))
        })
    }

    /// A folder as it is reached from the working folder, if that is near.
    pub fn shown(&self, folder: &Path) -> PathBuf {
        let is_near = |shared: &&Path| *shared == self.here || shared.starts_with(&self.top);
        let mut ways = self.here.ancestors().take_while(is_near).enumerate();
        let way = ways.find_map(|(steps, shared)| Some((steps, folder.strip_prefix(shared).ok()?)));
        way.map_or(folder.into(), |(steps, rest)| {
            std::iter::repeat_n(Component::ParentDir, steps).chain(rest.components()).collect()
        })
    }

    /// Whether a file may be read without being asked for. A query can come from a stranger, and findings quote data.
    pub fn admits(&self, file: &Path, files: &dyn Files) -> Result<(), SourceStatus> {
        let real = files.real_path(file).map_err(|_| SourceStatus::Missing)?;
        let inside = real.strip_prefix(&self.top).map_err(|_| SourceStatus::OutsideProject)?;
        let is_hidden = inside.iter().chain(file.file_name()).any(|name| name.as_encoded_bytes().starts_with(b"."));
        match files.entry(&real).map_err(|_| SourceStatus::Missing)? {
            _ if is_hidden => Err(SourceStatus::Hidden),
            Entry::File(bytes) if bytes > SOURCE.most as u64 => Err(SourceStatus::TooLarge),
            Entry::File(_) => Ok(()),
            _ => Err(SourceStatus::NotAFile),
        }
    }
}
