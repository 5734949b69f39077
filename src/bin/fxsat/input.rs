//! Where a query comes from: a file, standard input or the command line.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use fxsat::MAX_TEXT_BYTES;

use crate::encoding::{Encoding, decode};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Input {
    File(PathBuf),
    Stdin,
    Text(String),
}

impl Input {
    pub fn from_path(path: &Path) -> Self {
        if path == Path::new("-") { Input::Stdin } else { Input::File(path.into()) }
    }

    pub fn name(&self) -> String {
        match self {
            Input::File(path) => path.to_string_lossy().into_owned(),
            Input::Stdin => "<stdin>".into(),
            Input::Text(_) => "<expression>".into(),
        }
    }

    pub fn path(&self) -> Option<&Path> {
        if let Input::File(path) = self { Some(path) } else { None }
    }

    pub fn read(&self) -> Result<(String, Encoding), String> {
        match self {
            Input::File(path) => read_file(path),
            Input::Stdin => read_text(io::stdin()),
            Input::Text(text) => Ok((text.clone(), Encoding::Utf8)),
        }
        .map_err(|cause| format!("cannot read {}: {cause}", self.name()))
    }
}

pub fn read_file(path: &Path) -> Result<(String, Encoding), String> {
    read_text(File::open(path).map_err(|error| error.to_string())?)
}

/// Stops at the limit, so that neither a huge file nor an endless one fills the memory.
fn read_text(reader: impl Read) -> Result<(String, Encoding), String> {
    // Room for most queries, so that one read takes it all.
    let mut bytes = Vec::with_capacity(8 << 10);
    reader.take(MAX_TEXT_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    if bytes.len() > MAX_TEXT_BYTES {
        return Err(format!("it is larger than the limit of {} MiB", MAX_TEXT_BYTES >> 20));
    }
    decode(bytes)
}
