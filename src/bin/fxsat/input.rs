//! Where a query comes from: a file, standard input or the command line.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use fxsat::{Encoding, read_text};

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
            Input::File(path) => File::open(path).and_then(read_text),
            Input::Stdin => read_text(io::stdin()),
            Input::Text(text) => Ok((text.clone(), Encoding::Utf8)),
        }
        .map_err(|cause| format!("cannot read {}: {cause}", self.name()))
    }
}
