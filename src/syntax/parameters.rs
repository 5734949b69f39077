//! The names in a text that a value can be given for.

use std::collections::BTreeSet;

use super::lexer::{Kind, Lexer};
use super::placeholder;

/// Variables are held without their `?`.
#[derive(Default)]
pub struct Parameters<'a> {
    /// Those in the WHERE clause. The engine fills no other, but these wherever they stand.
    pub filled: BTreeSet<&'a str>,
    /// All variables, parameters or not.
    pub variables: BTreeSet<&'a str>,
    pub placeholders: BTreeSet<&'a str>,
    /// The text could not be read to its end, so it may have any name.
    pub is_open: bool,
}

impl<'a> Parameters<'a> {
    pub fn add(&mut self, text: &'a str) {
        let (mut lexer, mut depth, mut last) = (Lexer::new(text), 0usize, "");
        // A bare pattern has no form, and all of it is a WHERE clause.
        let (mut has_form, mut is_template) = (false, false);
        while let Some(token) = lexer.next().inspect_err(|_| self.is_open = true).ok()
            && token.kind != Kind::End
        {
            let written = token.span.of(text);
            match (token.kind, written) {
                (Kind::Word, _) if depth == 0 => {
                    has_form |=
                        ["SELECT", "CONSTRUCT", "DESCRIBE"].iter().any(|form| written.eq_ignore_ascii_case(form));
                }
                (Kind::Punctuation, "{" | "{|") => {
                    is_template = if depth == 0 { last.eq_ignore_ascii_case("CONSTRUCT") } else { is_template };
                    depth += 1;
                }
                (Kind::Punctuation, "}" | "|}") => depth = depth.saturating_sub(1),
                (Kind::Variable, _) => {
                    let is_in_pattern = if depth == 0 { !has_form } else { !is_template };
                    if is_in_pattern && placeholder::parameter(&written[1..]).is_some() {
                        self.filled.insert(&written[1..]);
                    }
                    self.variables.insert(&written[1..]);
                }
                _ => self
                    .placeholders
                    .extend(placeholder::places(written).filter_map(|at| placeholder::name(&written[at]))),
            }
            last = written;
        }
    }

    pub fn of(text: &'a str) -> Self {
        let mut found = Self::default();
        found.add(text);
        found
    }

    /// Every name whose value is used.
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.filled.iter().flat_map(|variable| names_of(variable)).chain(self.placeholders.iter().copied())
    }

    pub fn has(&self, name: &str) -> bool {
        self.is_open || self.names().any(|known| known == name)
    }
}

/// The names that give a variable its value: that of the engine, and then the same with its suffix.
pub fn names_of(variable: &str) -> impl Iterator<Item = &str> {
    placeholder::parameter(variable).into_iter().flat_map(|whole| whole.split('_').take(1).chain([whole]))
}
