//! The ways that the releases in play may behave, and work that is done for each.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use super::release::{self, CHANGES, Change, Number, Release};
use crate::base::error::Error;
use crate::base::text::quote;

/// The release of SPARQL Anything that runs a query.
///
/// ```
/// let engine: fxsat::Engine = "1.2".parse()?;
/// assert_eq!(engine.to_string(), "1.2");
/// assert_eq!("v1.2.0".parse(), Ok(engine));
/// # Ok::<(), fxsat::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Engine(Option<Number>);

impl Engine {
    /// Any release. An error or a warning then holds for each of them.
    pub const ANY: Self = Self(None);

    /// The oldest release alone.
    pub(crate) fn first() -> Self {
        Self(Some(Release::ALL[0].number()))
    }

    /// Whichever of two names the later release. Any release counts as the earliest.
    pub(crate) fn or_later(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    /// `any`, and the short name of each release that fxsat knows.
    pub fn names() -> impl Iterator<Item = &'static str> {
        ["any"].into_iter().chain(Release::ALL.map(Release::name))
    }

    /// The release that is named, or the newest in place of one that is newer still.
    fn release(self) -> Option<Release> {
        Release::ALL.into_iter().rfind(|release| Some(release.number()) <= self.0)
    }

    /// What to tell a user who named a release that is newer than all that fxsat knows.
    pub fn note(self) -> Option<String> {
        let known = self.release().filter(|release| Some(release.number()) != self.0)?.name();
        Some(format!("release {self} is newer than any that fxsat knows, so it is taken to behave as {known}"))
    }

    fn releases(self) -> impl Iterator<Item = Release> {
        Release::ALL.into_iter().filter(move |&release| self.release().is_none_or(|only| only == release))
    }

    /// The way that the oldest of the releases in play may behave.
    pub(crate) fn oldest(self) -> Build {
        self.explore(Build::clone).swap_remove(0).value
    }

    /// The way that the newest may behave, with every change that it may have.
    pub(crate) fn newest(self) -> Build {
        let may_have = |change: &Change| self.releases().any(|release| change.is_in(release) != Some(false));
        Build { changes: CHANGES.into_iter().filter(may_have).map(bit).sum(), engine: self, asked: Arc::default() }
    }

    /// The way that a query is run: as the named release most likely does, or else the newest.
    pub(crate) fn to_run(self) -> Build {
        let engine = Self(self.releases().last().map(Release::number));
        Build { engine, ..Build::default() }.likeliest()
    }

    /// Does `work` for every way that the releases in play may behave, oldest first.
    ///
    /// It is done again only where a change that it asked about would have been answered otherwise.
    pub(crate) fn explore<T>(self, mut work: impl FnMut(&Build) -> T) -> Vec<Outcome<T>> {
        let mut runs: Vec<(Build, Outcome<T>)> = Vec::new();
        for release in self.releases() {
            let bits =
                |answer| CHANGES.iter().filter(move |change| change.is_in(release) == answer).map(|&c| bit(c)).sum();
            // The changes that a build has, and those that are still open.
            let mut pending: Vec<(u32, u32)> = vec![(bits(Some(true)), bits(None))];
            while let Some((changes, mut open)) = pending.pop() {
                let known = runs.iter().position(|(build, _)| (build.changes ^ changes) & build.asked() == 0);
                let index = known.unwrap_or_else(|| {
                    let build = Build { changes, engine: self, asked: Arc::default() };
                    let value = work(&build);
                    runs.push((build, Outcome { releases: Vec::new(), value }));
                    runs.len() - 1
                });
                let (build, outcome) = &mut runs[index];
                if outcome.releases.last() != Some(&release) {
                    outcome.releases.push(release);
                }
                for change in CHANGES.map(bit).into_iter().filter(|change| build.asked() & change != 0) {
                    if open & change != 0 {
                        open &= !change;
                        pending.push((changes | change, open));
                    }
                }
            }
        }
        runs.into_iter().map(|(_, outcome)| outcome).collect()
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.0.map_or("any".into(), |(major, minor)| format!("{major}.{minor}")))
    }
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let engine = Self(release::number(name));
        if engine.release().is_none() && name != "any" {
            let known = Self::names().collect::<Vec<_>>().join("`, `");
            return Err(Error::BadSetting(format!(
                "there is no engine {}, only `{known}` and later ones",
                quote(name)
            )));
        }
        Ok(engine)
    }
}

/// What came of some work, and the releases that may behave so.
pub struct Outcome<T> {
    pub releases: Vec<Release>,
    pub value: T,
}

/// One way that a release may behave: it has each change or lacks it. The default is 1.0.
#[derive(Clone, Debug, Default)]
pub struct Build {
    changes: u32,
    engine: Engine,
    asked: Arc<Asked>,
}

#[derive(Debug, Default)]
struct Asked {
    at_once: AtomicU32,
    lazily: AtomicU32,
}

impl Build {
    /// Ask as late as can be, since each question may cost another run of the whole check.
    pub fn has(&self, change: Change) -> bool {
        self.asked.at_once.fetch_or(bit(change), Ordering::Relaxed);
        self.peek(change)
    }

    /// Like [`Build::has`], where the answer is known not to show in the result.
    pub fn peek(&self, change: Change) -> bool {
        self.changes & bit(change) != 0
    }

    /// Like [`Build::has`], for a change that can only end or soften a fault. Where the work finds none
    /// without the change, it is not done again.
    pub fn has_lazily(&self, change: Change) -> bool {
        self.asked.lazily.fetch_or(bit(change), Ordering::Relaxed);
        self.changes & bit(change) != 0 && self.has(change)
    }

    /// The same way to behave, with no question asked of it yet.
    pub fn unasked(&self) -> Self {
        Self { asked: Arc::default(), ..self.clone() }
    }

    /// Whether it has the same answers to all that was asked of another.
    pub fn answers_as(&self, other: &Self) -> bool {
        (self.changes ^ other.changes) & other.asked() == 0
    }

    /// Asks, as [`Build::has_lazily`] does, all that was asked of another.
    pub fn ask_lazily_as(&self, other: &Self) {
        for change in CHANGES.into_iter().filter(|&change| other.asked() & bit(change) != 0) {
            self.has_lazily(change);
        }
    }

    /// Makes the questions of [`Build::has_lazily`] count.
    pub fn found_fault(&self) {
        self.asked.at_once.fetch_or(self.asked.lazily.load(Ordering::Relaxed), Ordering::Relaxed);
    }

    /// For work that has one result only: how the named release most likely behaves. Under `any` it stays as it is.
    pub fn likeliest(&self) -> Self {
        let of = |release| CHANGES.into_iter().filter(|change| change.is_likely_in(release)).map(bit).sum();
        Self { changes: self.engine.release().map_or(self.changes, of), ..self.clone() }
    }

    /// Whether any release in play may have it. For what a user's own settings show that they rely on.
    pub fn is_in_play(&self, change: Change) -> bool {
        self.engine.releases().any(|release| change.is_in(release) != Some(false))
    }

    /// Whether it has some change that was asked about, leaving out one whose bearing the caller knows better.
    pub fn has_mattered(&self, but: Change) -> bool {
        self.asked() & self.changes & !bit(but) != 0
    }

    fn asked(&self) -> u32 {
        self.asked.at_once.load(Ordering::Relaxed)
    }
}

fn bit(change: Change) -> u32 {
    1 << change as u32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::release::list;

    fn answers(engine: &str, work: fn(&Build) -> [bool; 2]) -> Vec<(String, [bool; 2])> {
        let outcomes = engine.parse::<Engine>().unwrap().explore(work);
        outcomes.into_iter().map(|outcome| (list(&outcome.releases), outcome.value)).collect()
    }

    #[test]
    fn work_that_asks_nothing_is_done_once() {
        assert_eq!(answers("any", |_| [true; 2]), [("1.0, 1.1, 1.2 and 1.3".into(), [true; 2])]);
    }

    #[test]
    fn a_probable_change_is_tried_both_ways() {
        let expected = [("1.0, 1.1 and 1.2".into(), [false; 2]), ("1.2 and 1.3".into(), [true; 2])];
        assert_eq!(answers("any", |build| [build.has(Change::RawKeys); 2]), expected);
        let both = answers("1.2", |build| [Change::RawKeys, Change::JsonDecimals].map(|change| build.has(change)));
        assert_eq!(both.len(), 4);
        assert_eq!(answers("1.1", |build| [build.has(Change::RawKeys); 2]), [("1.1".into(), [false; 2])]);
    }
}
