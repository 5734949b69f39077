//! Finds the queries in a folder.

use std::fs::{self, DirEntry, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use fxsat::Host;

use crate::ignores::Ignores;

const EXTENSIONS: [&str; 6] = ["rq", "rqg", "ru", "sparql", "fx", "bgp"];

/// The programs in these folders are other people's.
const LIBRARIES: [&str; 2] = ["node_modules", "site-packages"];

pub const LOOKED_FOR: &str = ".rq, .rqg, .ru, .sparql, .fx or .bgp";

/// A query, or a folder that could not be listed with the cause.
type Found = Result<PathBuf, (PathBuf, String)>;

/// The queries below `folder`, and the files that may have some inside.
///
/// It obeys ignore files and skips hidden files. It follows no link to a folder, so none can loop.
pub fn queries(folder: &Path) -> Vec<Found> {
    let mut found = Vec::new();
    match folder.canonicalize() {
        Ok(absolute) => search(folder, &absolute, &mut Ignores::above(&absolute), &mut found),
        Err(error) => found.push(unlisted(folder, &error)),
    }
    found
}

fn search(folder: &Path, absolute: &Path, ignores: &mut Ignores, found: &mut Vec<Found>) {
    let entries: Vec<DirEntry> = match fs::read_dir(folder).and_then(Iterator::collect) {
        Ok(entries) => entries,
        Err(error) => return found.push(unlisted(folder, &error)),
    };
    ignores.enter(absolute);
    for entry in entries {
        let (path, absolute) = (entry.path(), absolute.join(entry.file_name()));
        let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
        if is_folder && !ignores.hide(&absolute, true) {
            search(&path, &absolute, ignores, found);
        } else if (is_query(&path) || is_host(&path)) && !ignores.hide(&absolute, false) {
            found.push(Ok(path.strip_prefix(".").unwrap_or(&path).to_owned()));
        }
    }
    ignores.leave();
}

fn is_query(path: &Path) -> bool {
    let has_extension =
        path.extension().is_some_and(|end| EXTENSIONS.iter().any(|known| end.eq_ignore_ascii_case(known)));
    // A broken link is kept, to be reported. Reading a pipe or a device could block.
    has_extension && path.metadata().map_or(true, |metadata| metadata.is_file())
}

fn is_host(path: &Path) -> bool {
    let is_in_library = || path.iter().any(|name| LIBRARIES.iter().any(|library| name == *library));
    Host::of(path).is_some() && !is_in_library() && path.is_file()
}

fn start_of(path: &Path, length: usize) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let mut start = Vec::with_capacity(file.metadata()?.len().min(length as u64) as usize);
    file.take(length as u64).read_to_end(&mut start)?;
    Ok(start)
}

/// Whether a file is a program or a document that does not mention the engine.
pub fn is_unrelated(path: &Path) -> bool {
    Host::of(path).is_some()
        && path.is_file()
        && start_of(path, fxsat::limits::SEARCHED.most).is_ok_and(|start| !Host::is_worth_searching(&start))
}

/// Whether a file has an extension that other languages use too, and is written in one of those.
pub fn is_foreign(path: &Path) -> bool {
    let is_shared =
        path.extension().is_some_and(|end| end.eq_ignore_ascii_case("ru") || end.eq_ignore_ascii_case("fx"));
    if !is_shared || !path.is_file() {
        return false;
    }
    let Ok(mut start) = start_of(path, fxsat::limits::SNIFFED.most) else { return false };
    // Every encoding of a query spells its keywords in ASCII, with or without NUL bytes.
    start.retain(|&byte| !matches!(byte, 0 | 0xFE | 0xFF));
    !fxsat::is_meant_as_query(&String::from_utf8_lossy(&start))
}

fn unlisted(folder: &Path, error: &io::Error) -> Found {
    Err((folder.to_owned(), format!("cannot list {}: {error}", folder.display())))
}
