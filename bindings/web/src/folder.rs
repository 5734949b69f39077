//! The user's files, held in memory.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind, Read};

use fxsat::{SourceCache, SourceStatus, Sources};
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
#[derive(Default)]
pub struct Folder {
    files: BTreeMap<String, Vec<u8>>,
    cache: SourceCache,
}

#[wasm_bindgen]
impl Folder {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds or replaces a file, or without `bytes` removes it.
    pub fn set(&mut self, name: String, bytes: Option<Vec<u8>>) {
        match bytes {
            Some(bytes) => self.files.insert(name, bytes),
            None => self.files.remove(&name),
        };
        self.cache.clear();
    }
}

impl Folder {
    /// A browser tells only the name of a file, so it stands for any path or URL that ends in that name.
    fn file(&self, location: &str) -> Option<(&String, &Vec<u8>)> {
        self.files.get_key_value(location).or_else(|| self.files.get_key_value(location.rsplit(['/', '\\']).next()?))
    }
}

impl Sources for Folder {
    fn open(&self, path: &str) -> io::Result<Box<dyn Read + '_>> {
        let missing = || io::Error::new(ErrorKind::NotFound, "no file of that name was added to the playground");
        Ok(Box::new(self.file(path).ok_or_else(missing)?.1.as_slice()))
    }

    fn find(&self, path: &str) -> Result<String, SourceStatus> {
        Ok(self.file(path).map_or(path, |(name, _)| name).into())
    }

    fn size(&self, path: &str) -> Option<u64> {
        Some(self.file(path)?.1.len() as u64)
    }

    fn samples(&self, location: &str) -> Vec<String> {
        self.file(location).filter(|_| location.contains("://")).map(|(name, _)| name.clone()).into_iter().collect()
    }

    fn cache(&self) -> Option<&SourceCache> {
        Some(&self.cache)
    }
}
