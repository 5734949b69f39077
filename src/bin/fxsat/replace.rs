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
    let metadata = file.metadata()?;
    match NamedTempFile::new_in(path.parent().unwrap_or(&path))
        .ok()
        .filter(|next| take_after(next.as_file(), &metadata))
    {
        Some(mut next) => {
            overwrite(next.as_file_mut(), &bytes)?;
            next.persist(&path)?;
            Ok(())
        }
        None => overwrite(&mut file, &bytes).inspect_err(|_| _ = overwrite(&mut file, &held)),
    }
}

/// Readies a new file to take the place of an old one in one step. False if that would lose its owner or a hard link.
pub fn take_after(new: &File, old: &Metadata) -> bool {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        if old.nlink() > 1 || fchown(new, Some(old.uid()), Some(old.gid())).is_err() {
            return false;
        }
    }
    new.set_permissions(old.permissions()).is_ok()
}

fn overwrite(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    file.rewind()?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}
