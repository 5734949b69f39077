//! Every limit on size and work, with its reason. `docs/limits.md` is made from these.

use std::fmt;

/// How much of something fxsat takes on.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Limit {
    pub most: usize,
    /// What is counted, in the plural. A size begins with "bytes ".
    pub what: &'static str,
    /// Why there is a limit, and what happens past it.
    pub why: &'static str,
}

/// Declares the limits of one file, and lists them for the manual.
macro_rules! limits {
    ($($name:ident = $most:expr, $what:literal, $why:literal;)*) => {
        $(pub const $name: super::Limit = super::Limit { most: $most, what: $what, why: $why };)*
        #[cfg(test)]
        pub(super) const ALL: &[super::Limit] = &[$($name),*];
    };
}

pub mod assist;
pub mod count;
pub mod draft;
pub mod embedded;
pub mod formula;
pub mod function;
pub mod model;
pub mod output;
pub mod project;
pub mod query;
pub mod rules;
pub mod run;
pub mod source;
pub mod stream;

impl Limit {
    /// The number with its unit, and the rest of `what`.
    fn parts(&self) -> (String, &'static str) {
        let unit =
            [(30, "GiB"), (20, "MiB"), (10, "KiB")].into_iter().find(|(bits, _)| self.most.is_multiple_of(1 << bits));
        match self.what.strip_prefix("bytes ").zip(unit) {
            Some((rest, (bits, unit))) => (format!("{} {unit}", grouped(self.most >> bits)), rest),
            None => (grouped(self.most), self.what),
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (amount, what) = self.parts();
        write!(formatter, "the limit of {amount} {what}")
    }
}

fn grouped(number: usize) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", grouped(number / 1000), number % 1000) }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each stands in the manual under a comment with its name.
    const TABLES: &[(&str, &[Limit])] = &[
        ("query", query::ALL),
        ("assist", assist::ALL),
        ("draft", draft::ALL),
        ("formula", formula::ALL),
        ("function", function::ALL),
        ("model", model::ALL),
        ("rules", rules::ALL),
        ("stream", stream::ALL),
        ("source", source::ALL),
        ("run", run::ALL),
        ("count", count::ALL),
        ("project", project::ALL),
        ("embedded", embedded::ALL),
        ("output", output::ALL),
    ];

    #[test]
    fn a_limit_is_said_with_its_unit() {
        assert_eq!(query::TEXT.to_string(), "the limit of 8 MiB of text in a query");
        assert_eq!(query::TRIPLES.to_string(), "the limit of 100,000 triples in a query");
    }

    /// `FXSAT_RECORD=1` rewrites the tables.
    #[test]
    fn the_manual_lists_every_limit() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/limits.md");
        let manual = std::fs::read_to_string(path).unwrap();
        let mut wanted = manual.clone();
        for (name, limits) in TABLES {
            let head = format!("<!-- {name} -->\n| Limit | Why, and what happens past it |\n|---|---|\n");
            let start = wanted.find(&head).unwrap_or_else(|| panic!("the manual lacks:\n{head}")) + head.len();
            let rows = wanted[start..].split_inclusive('\n').take_while(|line| line.starts_with('|'));
            let end = start + rows.map(str::len).sum::<usize>();
            let row = |limit: &Limit| format!("| {} {} | {} |\n", limit.parts().0, limit.parts().1, limit.why);
            wanted.replace_range(start..end, &limits.iter().map(row).collect::<String>());
        }
        if std::env::var_os("FXSAT_RECORD").is_some() {
            return std::fs::write(path, wanted).unwrap();
        }
        assert_eq!(manual, wanted);
    }
}
