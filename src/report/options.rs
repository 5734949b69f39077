//! What a caller can choose.

use std::time::Duration;

use crate::algebra::Outside;
use crate::base::error::Error;
use crate::base::spelling::did_you_mean;
use crate::base::text::quote;
use crate::engine::profile::Profile;
use crate::engine::{Build, Engine, catalog};
use crate::model::baseline::Algorithm;
use crate::model::decide::Method;
use crate::model::theory::Semantics;
use crate::rules::Rule;
use crate::syntax::placeholder;

/// How to check. Start from [`Options::default`] and change what you need.
///
/// ```
/// let mut options = fxsat::Options::default();
/// options.semantics = fxsat::Semantics::Paper;
/// options.engine_options.push(("csv.headers".into(), "true".into()));
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Which annotations count as solutions.
    pub semantics: Semantics,
    /// What is assumed of the data.
    pub profile: Profile,
    /// The release that runs the query. With `None` a directive in the query may name it, and else it is
    /// [`Engine::ANY`].
    pub engine: Option<Engine>,
    /// Whether to report hints too.
    pub hints: bool,
    /// How solutions are searched for.
    pub algorithm: Algorithm,
    /// The time for all of one check, or for one question to a [`crate::Pattern`]. There is no limit by default.
    pub timeout: Option<Duration>,
    /// Options of the engine that are set outside the query, as with its `-c`. A later one wins.
    pub engine_options: Vec<(String, String)>,
    /// The values of parameters such as `?_name`, as with the engine's `-v`, and of placeholders. A later one wins.
    pub values: Vec<(String, String)>,
    /// How rules are reported, where that is not their own way. A later one wins.
    pub levels: Vec<(&'static Rule, Level)>,
}

/// How the findings of a rule are reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// Not at all.
    Off,
    /// As warnings.
    Warning,
    /// As errors.
    Error,
    /// As hints.
    Hint,
}

impl Options {
    pub(crate) fn effective_profile(&self) -> Profile {
        if self.algorithm == Algorithm::Sat { self.profile } else { Profile::GENERIC }
    }

    pub(crate) fn outside<'a>(&'a self, build: &'a Build) -> Outside<'a> {
        Outside { profile: self.effective_profile(), options: &self.engine_options, build }
    }

    pub(crate) fn method(&self) -> Method {
        let semantics = if self.algorithm == Algorithm::Sat { self.semantics } else { Semantics::Paper };
        Method { semantics, algorithm: self.algorithm, timeout: self.timeout }
    }
}

/// Reads `NAME=VALUE` as an entry for [`Options::values`]. The name may be written as in the query, as `?_NAME`.
///
/// # Errors
/// [`Error::BadSetting`] if there is no `=`.
pub fn named_value(text: &str) -> Result<(String, String), Error> {
    let not_a_pair = || Error::BadSetting(format!("expected NAME=VALUE, found {}", quote(text)));
    let (name, value) = text.split_once('=').filter(|(name, _)| !name.trim().is_empty()).ok_or_else(not_a_pair)?;
    let name = name.trim();
    let bare = placeholder::name(name).or_else(|| Some(name.strip_prefix('?')?.trim_start_matches('_')));
    Ok((bare.unwrap_or(name).into(), value.into()))
}

/// Reads `KEY=VALUE` as an entry for [`Options::engine_options`].
///
/// # Errors
/// [`Error::BadSetting`] if there is no `=`, or if the key is a slip for one that the engine knows.
/// A key unlike any of those is accepted, since a later release may have it.
pub fn engine_option(text: &str) -> Result<(String, String), Error> {
    let not_a_pair = || Error::BadSetting(format!("expected KEY=VALUE, found {}", quote(text)));
    let (key, value) = text.split_once('=').filter(|(key, _)| !key.trim().is_empty()).ok_or_else(not_a_pair)?;
    let key = key.trim();
    match catalog::accepts(key).map_or_else(|| catalog::meant(key), |_| None) {
        Some(meant) => {
            Err(Error::BadSetting(format!("the engine has no option {}{}", quote(key), did_you_mean(Some(meant)))))
        }
        None => Ok((key.into(), value.into())),
    }
}
