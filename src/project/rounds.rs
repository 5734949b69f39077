//! The sets of values that a query is run with, as the engine's `-v` gives them.

use rustc_hash::FxHashSet;

use crate::base::error::Error;
use crate::base::limits::project::ROUNDS;
use crate::base::spelling::{did_you_mean, nearest};
use crate::base::text::quote;
use crate::syntax::parameters::{Parameters, names_of};

/// A value for each of some names.
type Round = Vec<(String, String)>;

/// The sets of values that a query is run with, once each. The default is one round, with no value.
///
/// ```
/// let pairs = ["year=2023...2024", "shop=a", "shop=b"].map(|pair| fxsat::named_value(pair).unwrap());
/// let rounds = fxsat::Rounds::of(&pairs)?;
/// assert_eq!(rounds.count(), 4);
/// assert_eq!(rounds.values(1), [("year".into(), "2023".into()), ("shop".into(), "b".into())]);
/// # Ok::<(), fxsat::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Rounds {
    /// A round takes one row of each.
    tables: Vec<Table>,
}

#[derive(Clone, Debug)]
pub(super) struct Table {
    pub names: Vec<String>,
    pub rows: Vec<Vec<Option<String>>>,
}

impl Rounds {
    /// Every combination of the values of each name. A name may be repeated, and `1...3` is a range.
    ///
    /// # Errors
    /// [`Error::BadSetting`] if there are too many combinations.
    pub fn of(pairs: &[(String, String)]) -> Result<Self, Error> {
        let (mut rounds, mut named) = (Self::default(), FxHashSet::default());
        for (name, _) in pairs.iter().filter(|(name, _)| named.insert(name)) {
            let values = pairs.iter().filter(|(other, _)| other == name).flat_map(|(_, value)| expand(value));
            let mut seen = FxHashSet::default();
            let distinct = values.filter(|value| seen.insert(value.clone()));
            let rows: Vec<_> = distinct.take(ROUNDS.most + 1).map(|value| vec![Some(value)]).collect();
            if rounds.count().saturating_mul(rows.len()) > ROUNDS.most {
                return Err(Error::BadSetting(format!("the values are past {ROUNDS}")));
            }
            rounds.tables.push(Table { names: vec![name.clone()], rows });
        }
        Ok(rounds)
    }

    pub(super) fn from_table(table: Table) -> Self {
        Self { tables: vec![table] }
    }

    /// How many there are. An empty range, such as `3...1`, leaves none.
    pub fn count(&self) -> usize {
        self.tables.iter().map(|table| table.rows.len()).product()
    }

    /// Those of one round, counting from 0, for [`crate::Options::values`]. The last name changes fastest.
    pub fn values(&self, mut round: usize) -> Round {
        let mut values = Vec::new();
        for Table { names, rows } in self.tables.iter().rev().filter(|table| !table.rows.is_empty()) {
            let row = names.iter().zip(&rows[round % rows.len()]);
            values.splice(..0, row.filter_map(|(name, value)| Some((name.clone(), value.clone()?))));
            round /= rows.len();
        }
        values
    }

    /// A note for each name that none of these queries takes, or not wherever it seems to.
    pub fn unused<'a>(&self, texts: impl IntoIterator<Item = &'a str>) -> Vec<String> {
        if self.tables.is_empty() {
            return Vec::new();
        }
        let mut parameters = Parameters::default();
        for text in texts {
            parameters.add(text);
        }
        let names = self.tables.iter().flat_map(|table| &table.names);
        names.filter_map(|name| why_unused(name, &parameters)).collect()
    }

    /// The rounds that differ for this query.
    pub(crate) fn felt_by(&self, text: &str) -> Self {
        if self.tables.is_empty() {
            return Self::default();
        }
        let parameters = Parameters::of(text);
        let is_felt = |table: &&Table| table.names.iter().any(|name| parameters.has(name));
        Self { tables: self.tables.iter().filter(is_felt).cloned().collect() }
    }
}

fn why_unused(name: &str, parameters: &Parameters) -> Option<String> {
    let mut outside = parameters.variables.difference(&parameters.filled);
    if let Some(variable) =
        outside.find(|variable| !parameters.is_open && names_of(variable).any(|known| known == name))
    {
        let variable = quote(&format!("?{variable}"));
        return Some(format!(
            "{variable} gets no value, since the engine fills only what the WHERE clause has too; BIND it there"
        ));
    }
    if parameters.has(name) {
        return None;
    }
    let advice = if parameters.variables.contains(name) {
        format!("; write {} for {}", quote(&format!("?_{name}")), quote(&format!("?{name}")))
    } else {
        did_you_mean(nearest(name, parameters.names()))
    };
    Some(format!("the value of {} is not used, since no parameter or placeholder has that name{advice}", quote(name)))
}

/// The numbers of a range, or else the value itself.
fn expand(value: &str) -> Box<dyn Iterator<Item = String>> {
    let number = |digits: &str| if digits.starts_with('+') { None } else { digits.parse::<u64>().ok() };
    match value.split_once("...").and_then(|(first, last)| number(first).zip(number(last))) {
        Some((first, last)) => Box::new((first..=last).map(|number| number.to_string())),
        None => Box::new([value.to_owned()].into_iter()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(pairs: &str) -> Result<String, Error> {
        let pair = |text: &str| text.split_once('=').map(|(name, value)| (name.into(), value.into())).unwrap();
        let rounds = Rounds::of(&pairs.split(' ').map(pair).collect::<Vec<_>>())?;
        let round = |index| rounds.values(index).into_iter().map(|(_, value)| value).collect::<String>();
        Ok((0..rounds.count()).map(round).collect::<Vec<_>>().join(" "))
    }

    #[test]
    fn ranges_and_repeated_names_give_sets() {
        assert_eq!(listed("n=08...10 c=a n=9 c=b").unwrap(), "8a 8b 9a 9b 10a 10b");
        assert_eq!(listed("n=3...1 n=1..2 n=-1...1 n=+1...2 n=a...b").unwrap(), "1..2 -1...1 +1...2 a...b");
        assert_eq!(listed("n=3...1 c=a").unwrap(), "");
        assert!(listed("a=1...1001 b=1...1000").unwrap_err().to_string().contains("1,000,000"));
    }
}
