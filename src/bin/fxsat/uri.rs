//! `file:` URIs, which people and editors escape in many ways, or not at all.

use std::path::PathBuf;

use percent_encoding::percent_decode_str;

/// The path that a `file:` URI names on this machine.
pub fn local_path(uri: &str) -> Option<PathBuf> {
    let (_, rest) = uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?;
    let path = rest.strip_prefix("//").map_or(rest, |rest| rest.strip_prefix("localhost").unwrap_or(rest));
    let path = percent_decode_str(path).decode_utf8().ok().filter(|path| path.starts_with('/'))?;
    // On Windows the path is `/C:/…`.
    Some(if cfg!(windows) { path.trim_start_matches('/').into() } else { path.as_ref().into() })
}

#[cfg(all(test, unix))]
mod tests {
    #[test]
    fn every_spelling_of_a_path_is_read() {
        for uri in ["file:///é [1].rq", "file:/%C3%A9%20%5B1%5D.rq", "FILE://localhost/é%20[1].rq"] {
            assert_eq!(super::local_path(uri), Some("/é [1].rq".into()), "{uri}");
        }
        assert_eq!(["untitled:1", "file://host/a.rq"].map(super::local_path), [None, None]);
    }
}
