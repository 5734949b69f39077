//! Local files that stand in for a URL, or for a path that is only partly known.

use std::path::{Path, PathBuf};

use super::files::Files;
use crate::base::limits::project::SAMPLE_PATHS;

/// One entry under `samples` in `fxsat.toml`.
pub struct Sample {
    /// `*` stands for any text.
    pub location: String,
    /// Paths from the folder of `fxsat.toml`, in which `*` stands for any part of a name, and `$1` for what the first `*` of
    /// `location` stood for.
    pub patterns: Vec<String>,
}

impl Sample {
    pub fn stands_for(&self, location: &str) -> bool {
        self.starred(location).is_some()
    }

    fn starred<'l>(&self, location: &'l str) -> Option<&'l str> {
        fit(self.location.trim_start_matches("./"), location.trim_start_matches("./"))
    }

    /// Its files in order, given the way to its folder. A pattern that fits none is given as it is, to be missed.
    pub fn paths(&self, location: &str, folder: &Path, files: &dyn Files) -> Vec<String> {
        let expand = |pattern: &String| {
            let pattern = &pattern.replace("$1", self.starred(location).unwrap_or_default());
            let step = |paths: Vec<PathBuf>, name: &std::ffi::OsStr| {
                let name = name.to_string_lossy();
                paths.iter().flat_map(|path| entries(path, &name, files)).take(SAMPLE_PATHS.most).collect()
            };
            let mut paths: Vec<_> = Path::new(pattern).iter().fold(vec![folder.to_owned()], step);
            paths.retain(|path| files.has_file(path));
            if paths.is_empty() { vec![folder.join(pattern)] } else { paths }
        };
        self.patterns.iter().flat_map(expand).map(|file| file.to_string_lossy().into_owned()).collect()
    }
}

/// What a name means in a folder. As in a shell, `*` passes over hidden files.
fn entries(folder: &Path, name: &str, files: &dyn Files) -> Vec<PathBuf> {
    if !name.contains('*') {
        return vec![folder.join(name)];
    }
    let names = files.names(folder).into_iter();
    let mut paths: Vec<_> =
        names.filter(|one| !one.starts_with('.') && fit(name, one).is_some()).map(|one| folder.join(one)).collect();
    paths.sort();
    paths
}

/// If a text fits, what the first `*` stands for. Nothing else is special, since URLs and placeholders are full of
/// `?`, `[` and `{`.
fn fit<'t>(pattern: &str, text: &'t str) -> Option<&'t str> {
    let Some(((first, _), (before, last))) = pattern.split_once('*').zip(pattern.rsplit_once('*')) else {
        return (pattern == text).then_some("");
    };
    let (mut rest, mut starred) = (text.strip_prefix(first)?.strip_suffix(last)?, None);
    for piece in before.split('*').skip(1) {
        let (skipped, after) = rest.split_once(piece)?;
        (rest, starred) = (after, starred.or(Some(skipped)));
    }
    starred.or(Some(rest))
}

#[test]
fn a_star_fits_any_text_and_nothing_else_is_special() {
    for (pattern, text) in [("*", ""), ("a*c*e", "a/bcd/e"), ("x?y={z}", "x?y={z}"), ("d/*.csv", "d/{name}.csv")] {
        assert!(fit(pattern, text).is_some(), "{pattern}");
    }
    for (pattern, text) in [("a*a", "a"), ("a*c*b", "abcx"), ("a?", "ab"), ("*b*b*", "b")] {
        assert!(fit(pattern, text).is_none(), "{pattern}");
    }
}
