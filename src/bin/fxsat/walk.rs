//! Finds the queries in a folder.

use std::path::{Path, PathBuf};

const EXTENSIONS: [&str; 4] = ["rq", "sparql", "fx", "bgp"];

pub const LOOKED_FOR: &str = ".rq, .sparql, .fx or .bgp";

/// The queries below `folder`, and the folders that could not be listed with the cause.
///
/// It obeys `.gitignore` and skips hidden files. It follows no link to a folder, so none can loop.
pub fn queries(folder: &Path) -> Vec<Result<PathBuf, (PathBuf, String)>> {
    let tidy = |path: &Path| path.strip_prefix(".").unwrap_or(path).to_owned();
    let is_query = |path: &Path| {
        let has_extension =
            path.extension().is_some_and(|end| EXTENSIONS.iter().any(|known| end.eq_ignore_ascii_case(known)));
        // A broken link is kept, to be reported. Reading a pipe or a device could block.
        has_extension && path.metadata().map_or(true, |metadata| metadata.is_file())
    };
    let entries = ignore::Walk::new(folder).filter_map(|entry| match entry {
        Ok(entry) => is_query(entry.path()).then(|| Ok(tidy(entry.path()))),
        Err(error) => error.is_io().then(|| Err((folder.to_owned(), error.to_string()))),
    });
    entries.collect()
}
