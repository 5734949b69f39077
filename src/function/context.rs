//! What a run gives its functions besides their arguments.

use std::sync::Arc;

use compact_str::CompactString;
use oxiri::Iri;
use rustc_hash::FxHashMap;
use sha2::{Digest, Sha256};

use super::failure::{Failure, within};
use super::regex::{Flags, Regex};
use super::term::Term;
use crate::base::limits::function::SERIALS;

/// Gives the text in a piece of HTML, or the reason why it cannot. The parser is in a layer above.
pub type HtmlReader = fn(&str) -> Result<String, String>;

/// Each thread has a clone of its own.
#[derive(Clone)]
pub struct Context {
    pub(super) base: Option<Iri<String>>,
    /// In milliseconds since 1970.
    pub(super) now: i64,
    pub(super) text_of_html: HtmlReader,
    seed: u128,
    item: u64,
    draws: u64,
    expression: u64,
    serials: FxHashMap<Vec<Term>, i64>,
    regexes: FxHashMap<(CompactString, Flags), Result<Arc<Regex>, Failure>>,
}

impl Context {
    /// The engine's `base` is the query's BASE, or else the `file:` URL of the working folder.
    pub fn new(base: Option<&str>, now: i64, seed: u128, text_of_html: HtmlReader) -> Self {
        let base = base.and_then(|base| Iri::parse(base.to_owned()).ok());
        let (serials, regexes) = Default::default();
        Self { base, now, text_of_html, seed, item: 0, draws: 0, expression: 0, serials, regexes }
    }

    /// From here on, what is fresh depends only on `item`, and so not on the thread. No number may come twice in a run.
    pub fn begin_item(&mut self, item: u64) {
        (self.item, self.draws, self.expression) = (item, 0, 0);
    }

    /// `BNODE("k")` is one node until this is called again.
    pub fn begin_expression(&mut self) {
        self.expression += 1;
    }

    /// Two numbers that no other expression of the run has.
    pub(super) fn scope(&self) -> (u64, u64) {
        (self.item, self.expression)
    }

    /// Two numbers that no other draw of the run has.
    pub(super) fn draw(&mut self) -> (u64, u64) {
        self.draws += 1;
        (self.item, self.draws)
    }

    pub(super) fn random(&mut self) -> u128 {
        let (item, draw) = self.draw();
        let input = [self.seed, u128::from(item) << 64 | u128::from(draw)].map(u128::to_le_bytes);
        Sha256::digest(input.as_flattened()).iter().fold(0, |bits, &byte| bits << 8 | u128::from(byte))
    }

    pub(super) fn serial(&mut self, key: &[&Term]) -> Result<i64, Failure> {
        within(&SERIALS, self.serials.len())?;
        let count = self.serials.entry(key.iter().map(|&term| term.clone()).collect()).or_default();
        *count += 1;
        Ok(*count)
    }

    /// For a pattern that is no constant.
    pub(super) fn regex(&mut self, pattern: &str, flags: Flags) -> Result<Arc<Regex>, Failure> {
        const KEPT: usize = 256;
        if self.regexes.len() > KEPT {
            self.regexes.clear();
        }
        let compile = || Regex::with_flags(pattern, flags).map(Arc::new);
        self.regexes.entry((pattern.into(), flags)).or_insert_with(compile).clone()
    }
}
