//! Writes a repaired query over its file.

use std::fs::{self, File, Metadata};
use std::io::{self, Seek, Write};
use std::path::Path;

use fxsat::Encoding;
use tempfile::NamedTempFile;

/// Root may write to any file, so the mode is what tells that one is to be left alone.
pub fn ensure_writable(path: &Path) -> io::Result<()> {
    let metadata = path.metadata()?;
    if !metadata.is_file() {
        Err(io::Error::other("it is not a plain file"))
    } else if metadata.permissions().readonly() {
        Err(io::Error::other("it is read-only, so it was left alone"))
    } else {
        Ok(())
    }
}

/// Writes `new` over a file that still holds `old`. Its links, owner and permissions are kept.
pub fn replace(path: &Path, old: &str, new: &str, encoding: Encoding) -> io::Result<()> {
    let bytes = encoding.encode(new)?;
    let path = path.canonicalize()?;
    ensure_writable(&path)?;
    let mut file = File::options().write(true).open(&path)?;
    let held = fs::read(&path)?;
    if held == bytes {
        // It was repaired under another of its names.
        return Ok(());
    }
    if held != encoding.encode(old)? {
        return Err(io::Error::other("it has changed since it was read"));
    }
    match stand_in(&path, &file.metadata()?) {
        Some(mut next) => {
            overwrite(next.as_file_mut(), &bytes)?;
            next.persist(&path)?;
            Ok(())
        }
        None => overwrite(&mut file, &bytes).inspect_err(|_| _ = overwrite(&mut file, &held)),
    }
}

/// A new file that can take the place of an old one in one step, unless that would lose its owner or a hard link.
fn stand_in(path: &Path, old: &Metadata) -> Option<NamedTempFile> {
    let file = NamedTempFile::new_in(path.parent()?).ok()?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        if old.nlink() > 1 {
            return None;
        }
        fchown(file.as_file(), Some(old.uid()), Some(old.gid())).ok()?;
    }
    file.as_file().set_permissions(old.permissions()).ok()?;
    Some(file)
}

fn overwrite(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    file.rewind()?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}
