//! Applies the certain repairs, and replaces the file in one step.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use fxsat::{Report, Verdict};

use crate::encoding::{Encoding, encode};

/// One repair can bring another to light, as when a block first reaches the engine.
const MOST_ROUNDS: usize = 10;

/// The text with its certain repairs, its report, and their number. `None` if it has none.
pub fn repair(text: &str, report: &Report, check: impl Fn(&str) -> Report) -> Option<(String, Report, usize)> {
    let mut repaired: Option<(String, Report, usize)> = None;
    for _ in 0..MOST_ROUNDS {
        let (text, report, so_far) =
            repaired.as_ref().map_or((text, report, 0), |(text, report, count)| (text, report, *count));
        let (next, count) = apply(text, report);
        let next_report = (count > 0).then(|| check(&next)).filter(|report| report.verdict != Verdict::Error);
        let Some(next_report) = next_report else { break };
        repaired = Some((next, next_report, so_far + count));
    }
    repaired
}

/// Applies the repairs that do not overlap an earlier one.
fn apply(text: &str, report: &Report) -> (String, usize) {
    let fixes = report.findings.iter().filter_map(|finding| finding.fix.as_ref()).filter(|fix| fix.is_certain);
    let mut edits: Vec<_> = fixes.flat_map(|fix| &fix.edits).collect();
    edits.sort_by_key(|edit| (edit.location.bytes.start, edit.location.bytes.end));
    let (mut result, mut copied, mut count) = (String::new(), 0, 0);
    for edit in edits {
        let bytes = &edit.location.bytes;
        if (count == 0 || bytes.start > copied) && text[bytes.clone()] != edit.replacement {
            result.extend([&text[copied..bytes.start], &edit.replacement]);
            (copied, count) = (bytes.end, count + 1);
        }
    }
    (result + &text[copied..], count)
}

/// Writes `new` over a file that still holds `old`. A link stays a link, and permissions are kept.
pub fn replace(path: &Path, old: &str, new: &str, encoding: Encoding) -> io::Result<()> {
    let bytes =
        encode(new, encoding).ok_or_else(|| io::Error::other("its encoding lacks a character of the repair"))?;
    let path = path.canonicalize()?;
    let metadata = fs::metadata(&path)?;
    if !metadata.is_file() || Some(fs::read(&path)?) != encode(old, encoding) {
        return Err(io::Error::other("it is not a plain file, or it has changed since it was read"));
    }
    let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    file.write_all(&bytes)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, and anyone else is seldom asked to.
        _ = fchown(file.as_file(), Some(metadata.uid()), Some(metadata.gid()));
    }
    file.as_file().set_permissions(metadata.permissions())?;
    file.as_file().sync_all()?;
    file.persist(&path)?;
    Ok(())
}
