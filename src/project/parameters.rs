//! The names in a query that a value can be given for.

use std::collections::BTreeSet;

use crate::base::spelling::{did_you_mean, nearest};
use crate::base::text::quote;
use crate::syntax::lexer::{Kind, Lexer};
use crate::syntax::placeholder;

#[derive(Default)]
pub struct Parameters<'a> {
    /// Those of parameters, with and without their suffix, and of placeholders.
    names: BTreeSet<&'a str>,
    plain_variables: BTreeSet<&'a str>,
    /// A text could not be read to its end, so it may have any name.
    is_open: bool,
}

impl<'a> Parameters<'a> {
    pub fn of(texts: impl IntoIterator<Item = &'a str>) -> Self {
        let mut found = Self::default();
        for text in texts {
            let mut lexer = Lexer::new(text);
            while let Some(token) = lexer.next().inspect_err(|_| found.is_open = true).ok()
                && token.kind != Kind::End
            {
                found.add(token.kind, token.span.of(text));
            }
        }
        found
    }

    fn add(&mut self, kind: Kind, written: &'a str) {
        if kind != Kind::Variable {
            self.names.extend(placeholder::places(written).filter_map(|place| placeholder::name(&written[place])));
        } else if let Some(whole) = placeholder::parameter(&written[1..]) {
            self.names.extend(whole.split('_').take(1).chain([whole]));
        } else {
            self.plain_variables.insert(&written[1..]);
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.is_open || self.names.contains(name)
    }

    /// Why a value for a name that no text has changes nothing.
    pub fn lack(&self, name: &str) -> String {
        let advice = if self.plain_variables.contains(name) {
            format!("; write {} for {}", quote(&format!("?_{name}")), quote(&format!("?{name}")))
        } else {
            did_you_mean(nearest(name, self.names.iter().copied()))
        };
        format!("the value of {} is not used, since no parameter or placeholder has that name{advice}", quote(name))
    }
}
