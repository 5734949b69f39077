//! The project that a query belongs to, and where in it a source may be.

use std::path::{Component, Path, PathBuf};

use fxsat::{SourceStatus, limits};

/// What makes a folder the top of a project.
const MARKS: [&str; 2] = ["fxsat.toml", ".git"];

/// All its paths are absolute and free of links.
#[derive(Clone)]
pub struct Project {
    here: PathBuf,
    /// The folder of the query.
    home: PathBuf,
    top: PathBuf,
}

impl Project {
    /// Text with no file is taken to be in the working folder.
    pub fn of(query: Option<&Path>) -> Self {
        let here = Path::new(".").canonicalize().unwrap_or_default();
        let home =
            query.and_then(|query| here.join(query).parent()?.canonicalize().ok()).unwrap_or_else(|| here.clone());
        let marked = home.ancestors().find(|folder| MARKS.iter().any(|mark| folder.join(mark).exists()));
        Self { top: marked.unwrap_or(&here).into(), here, home }
    }

    /// The files that a path may mean: in the working folder, beside the query, and above it up to the top.
    pub fn candidates(&self, path: &str) -> Vec<PathBuf> {
        let above = self.home.ancestors().skip(1).take_while(|folder| folder.starts_with(&self.top));
        let folders = [self.home.as_path()].into_iter().chain(above).filter(|folder| *folder != self.here);
        let elsewhere = folders.map(|folder| self.shown(folder).join(path).components().collect());
        [PathBuf::from(path)].into_iter().chain(elsewhere.filter(|_| Path::new(path).is_relative())).collect()
    }

    /// The project's own copy of a file that a URL takes from its repository on GitHub, by the repository's name.
    pub fn published_as(&self, url: &str) -> Option<PathBuf> {
        let (_owner, rest) = url.strip_prefix("https://raw.githubusercontent.com/")?.split_once('/')?;
        let (_, rest) = rest.split_once('/').filter(|(name, _)| self.top.file_name() == Some(name.as_ref()))?;
        // A tag or a commit is there to differ from the checkout.
        let rest = rest.trim_start_matches("refs/heads/");
        let path = ["main/", "master/", "HEAD/"].into_iter().find_map(|branch| rest.strip_prefix(branch))?;
        Some(self.shown(&self.top).join(path)).filter(|file| self.admits(file).is_ok())
    }

    /// A file of the project that a missing path may be a slip for.
    pub fn near(&self, path: &str) -> Option<PathBuf> {
        let step = |folder: PathBuf, name: Component| {
            if folder.join(name).exists() {
                return Some(folder.join(name));
            }
            let written = name.as_os_str().to_string_lossy().to_lowercase();
            let digits = |name: &str| name.matches(|c: char| c.is_ascii_digit()).collect::<String>();
            let names = Path::new(".")
                .join(&folder)
                .read_dir()
                .ok()?
                .flatten()
                .filter_map(|entry| entry.file_name().into_string().ok());
            let near = names.filter(|name| digits(name) == digits(&written));
            let near = near.map(|name| (strsim::osa_distance(&written, &name.to_lowercase()), name)).min()?;
            (near.0 <= written.len() / 8).then(|| folder.join(near.1))
        };
        let mut mended =
            self.candidates(path).into_iter().filter_map(|file| file.components().try_fold(PathBuf::new(), step));
        mended.find(|file| matches!(self.admits(file), Ok(()) | Err(SourceStatus::NotAFile | SourceStatus::TooLarge)))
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
    pub fn admits(&self, file: &Path) -> Result<(), SourceStatus> {
        let real = file.canonicalize().map_err(|_| SourceStatus::Missing)?;
        let inside = real.strip_prefix(&self.top).map_err(|_| SourceStatus::OutsideProject)?;
        let metadata = real.metadata().map_err(|_| SourceStatus::Missing)?;
        if inside.iter().chain(file.file_name()).any(|name| name.as_encoded_bytes().starts_with(b".")) {
            Err(SourceStatus::Hidden)
        } else if !metadata.is_file() {
            Err(SourceStatus::NotAFile)
        } else if metadata.len() > limits::SOURCE.most as u64 {
            Err(SourceStatus::TooLarge)
        } else {
            Ok(())
        }
    }
}
