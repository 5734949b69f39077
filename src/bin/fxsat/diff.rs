//! Repairs as a unified diff that `patch -p0` accepts in the working folder.

use std::collections::HashSet;
use std::fmt::Write;
use std::io;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::time::Duration;

use fxsat::Encoding;
use similar::TextDiff;

use crate::input::Input;
use crate::replace::ensure_writable;

/// Past this, the search for common lines settles for a longer diff.
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(Default)]
pub struct Patch {
    /// Each file's lines are in its own encoding.
    pub bytes: Vec<u8>,
    /// A file that has two names is changed once.
    files: HashSet<PathBuf>,
}

impl Patch {
    pub fn add(&mut self, input: &Input, old: &str, new: &str, encoding: Encoding) -> io::Result<()> {
        if matches!(encoding, Encoding::Utf16Le | Encoding::Utf16Be) {
            return Err(io::Error::other("it is in UTF-16, which `patch` cannot change; `--fix` can"));
        }
        let path = input.path().map(reached_from_here).transpose()?;
        let hunks = encoding.encode(&hunks(old, new))?;
        let name = path.as_deref().map_or_else(|| input.name(), quoted);
        if path.is_none_or(|path| self.files.insert(path)) {
            self.bytes.extend(format!("--- {name}\n+++ {name}\n").bytes().chain(hunks));
        }
        Ok(())
    }
}

/// `patch` takes no link, no absolute path and no `..`.
fn reached_from_here(path: &Path) -> io::Result<PathBuf> {
    ensure_writable(path)?;
    let real = path.canonicalize()?;
    let inside = real.strip_prefix(Path::new(".").canonicalize()?).map_err(|_| {
        let folder = real.parent().unwrap_or(&real).display();
        io::Error::other(format!("`patch` takes no file outside the working folder; run in {folder}, or use `--fix`"))
    })?;
    Ok(inside.into())
}

/// A name as C spells a string, if it is not plain.
fn quoted(path: &Path) -> String {
    let mut name = String::new();
    for &byte in path.as_os_str().as_encoded_bytes() {
        match char::from(byte) {
            MAIN_SEPARATOR => name.push('/'),
            plain @ ' '..='~' if !matches!(plain, '"' | '\\') => name.push(plain),
            _ => _ = write!(name, "\\{byte:03o}"),
        }
    }
    if name.contains([' ', '\\']) { format!("\"{name}\"") } else { name }
}

/// To `patch` only LF ends a line, while `similar` would also end one at CR.
fn hunks(old: &str, new: &str) -> String {
    let [old, new] = [old, new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let diff = TextDiff::configure().timeout(PATIENCE).diff_slices(&old, &new);
    let mut text = String::new();
    for hunk in diff.unified_diff().iter_hunks() {
        _ = writeln!(text, "{}", hunk.header());
        for change in hunk.iter_changes() {
            let end = if change.value().ends_with('\n') { "" } else { "\n\\ No newline at end of file\n" };
            _ = write!(text, "{}{}{end}", change.tag(), change.value());
        }
    }
    text
}
