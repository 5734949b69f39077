//! The values that are given for parameters and placeholders, put where the engine or a script would put them.

use spargebra::term::{Literal, NamedNode};

use super::cursor::{Parsed, Parser};
use crate::base::vocabulary::XSD;
use crate::syntax::ast::TermKind;
use crate::syntax::placeholder;

impl<'a> Parser<'a> {
    pub(super) fn value(&self, name: &str) -> Option<&'a str> {
        self.values.get(name).copied()
    }

    /// The text of an IRI or a string, with each placeholder that has a value replaced.
    pub(super) fn filled(&mut self, text: String) -> Parsed<String> {
        if self.values.is_empty() {
            return Ok(text);
        }
        let (mut result, mut rest) = (String::new(), text.as_str());
        while let Some(next) = rest.chars().next() {
            let (piece, after) = rest.split_at(placeholder::length(rest).unwrap_or(next.len_utf8()));
            let value = placeholder::name(piece).and_then(|name| self.value(name));
            self.count_expansion(value.map_or(0, str::len))?;
            result += value.unwrap_or(piece);
            rest = after;
        }
        Ok(result)
    }

    /// What the engine makes of `?_name` or `?__name`. A suffix gives `_iri`, a language or a datatype.
    pub(super) fn parameter(&self, variable: &str) -> Option<TermKind> {
        let whole = placeholder::parameter(self.parameters.filled.get(variable)?)?;
        let mut parts = whole.splitn(3, '_');
        let Some(value) = self.value(parts.next()?) else {
            return self.value(whole).map(|value| TermKind::Literal(Literal::new_simple_literal(value).into()));
        };
        let typed = |namespace: &str, name| {
            Literal::new_typed_literal(value, NamedNode::new_unchecked(format!("{namespace}{name}")))
        };
        let literal = match (parts.next(), parts.next()) {
            (Some("iri"), None) => return Some(TermKind::Iri(value.into())),
            (None | Some("literal"), _) => Literal::new_simple_literal(value),
            (Some(language), None) if language.len() == 2 => {
                Literal::new_language_tagged_literal_unchecked(value, language.to_lowercase())
            }
            (Some(name), None) | (Some("xsd"), Some(name)) => typed(XSD, name),
            (Some(prefix), Some(name)) => typed(self.prefixes.get(prefix)?, name),
        };
        Some(TermKind::Literal(literal.into()))
    }
}
