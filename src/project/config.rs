//! `fxsat.toml`: the release, rule levels, excluded paths, values, samples, and engine options for sets of files.

use std::ops::Range;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::encoding::read_text;
use super::files::Files;
use super::samples::Sample;
use crate::base::error::Error;
use crate::base::text::{Lines, Span};
use crate::engine::Engine;
use crate::report::options::{Level, Options, engine_option, named_value};
use crate::rules::Rule;

pub const FILE_NAME: &str = "fxsat.toml";

/// The queries that its methods take are absolute paths, free of links to folders.
#[derive(Default)]
pub struct Config {
    pub folder: PathBuf,
    engine: Option<Engine>,
    exclude: Option<Gitignore>,
    levels: Vec<(&'static Rule, Level)>,
    values: Vec<(String, String)>,
    samples: Vec<Sample>,
    sets: Vec<OptionSet>,
}

struct OptionSet {
    files: Gitignore,
    options: Vec<(String, String)>,
    values: Vec<(String, String)>,
    samples: Vec<Sample>,
}

/// What is wrong with a `fxsat.toml`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}:{line}:{column}: {cause}", path.display())]
#[non_exhaustive]
pub struct ConfigError {
    /// The file.
    pub path: PathBuf,
    /// The line, from 1.
    pub line: usize,
    /// The column, from 1.
    pub column: usize,
    /// What is wrong there.
    pub cause: String,
}

impl Config {
    pub fn read(path: &Path, files: &dyn Files) -> Result<Self, ConfigError> {
        let error = |line, column, cause| ConfigError { path: path.into(), line, column, cause };
        let (text, _) = files.open(path).and_then(read_text).map_err(|cause| error(1, 1, cause.to_string()))?;
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let mut config = Config { folder: path.parent().unwrap_or(path).into(), ..Config::default() };
        config.parse(&text).map_err(|(span, cause)| {
            let place = Lines::new(&text).locate(Span::new(span.start, span.start));
            error(place.line, place.column, cause)
        })?;
        Ok(config)
    }

    fn parse(&mut self, text: &str) -> Result<(), Fault> {
        let top =
            DeTable::parse(text).map_err(|error| (error.span().unwrap_or_default(), error.message().to_owned()))?;
        for (key, value) in top.get_ref() {
            match key.get_ref().as_ref() {
                "engine" => self.engine = Some(engine(value)?),
                "exclude" => self.exclude = Some(self.globs(value)?),
                "values" => pairs("", table(value)?, named_value, &mut self.values)?,
                "samples" => self.samples = read_samples(value)?,
                "rules" => {
                    for (name, level) in table(value)? {
                        self.levels
                            .push((rule(name.get_ref()).map_err(|cause| (name.span(), cause))?, self::level(level)?));
                    }
                }
                "options" => {
                    let misplaced = || (value.span(), "write each set of options as `[[options]]`".to_owned());
                    for set in value.get_ref().as_array().ok_or_else(misplaced)?.iter() {
                        self.sets.push(self.option_set(set)?);
                    }
                }
                other => {
                    return Err((
                        key.span(),
                        unknown("key", other, &["engine", "exclude", "rules", "values", "samples", "options"]),
                    ));
                }
            }
        }
        Ok(())
    }

    fn option_set(&self, set: &Spanned<DeValue>) -> Result<OptionSet, Fault> {
        let (mut files, mut options, mut values, mut samples) = (None, Vec::new(), Vec::new(), Vec::new());
        for (key, value) in table(set)? {
            match key.get_ref().as_ref() {
                "files" => files = Some(self.globs(value)?),
                "set" => pairs("", table(value)?, engine_option, &mut options)?,
                "values" => pairs("", table(value)?, named_value, &mut values)?,
                "samples" => samples = read_samples(value)?,
                other => return Err((key.span(), unknown("key", other, &["files", "set", "values", "samples"]))),
            }
        }
        Ok(OptionSet {
            files: files.ok_or((set.span(), "this set of options needs `files`".to_owned()))?,
            options,
            values,
            samples,
        })
    }

    fn globs(&self, value: &Spanned<DeValue>) -> Result<Gitignore, Fault> {
        let expected = |span| (span, "expected a list of patterns, such as `[\"drafts/\"]`".to_owned());
        let mut builder = GitignoreBuilder::new(&self.folder);
        for glob in value.get_ref().as_array().ok_or_else(|| expected(value.span()))?.iter() {
            let line = glob.get_ref().as_str().ok_or_else(|| expected(glob.span()))?;
            builder
                .add_line(None, line.strip_prefix('.').filter(|rest| rest.starts_with('/')).unwrap_or(line))
                .map_err(|error| (glob.span(), error.to_string()))?;
        }
        builder.build().map_err(|error| (value.span(), error.to_string()))
    }

    fn covers(&self, globs: &Gitignore, query: Option<&Path>) -> bool {
        let relative = query.and_then(|query| query.strip_prefix(&self.folder).ok());
        relative.is_some_and(|relative| globs.matched_path_or_any_parents(relative, false).is_ignore())
    }

    pub fn excludes(&self, query: Option<&Path>) -> bool {
        self.exclude.as_ref().is_some_and(|globs| self.covers(globs, query))
    }

    fn sets_for(&self, query: Option<&Path>) -> Vec<&OptionSet> {
        self.sets.iter().filter(|set| self.covers(&set.files, query)).collect()
    }

    /// A later one wins.
    pub fn samples(&self, query: Option<&Path>) -> Vec<&Sample> {
        self.samples.iter().chain(self.sets_for(query).into_iter().flat_map(|set| &set.samples)).collect()
    }

    pub fn added_to(&self, options: &Options, query: Option<&Path>) -> Options {
        let sets = self.sets_for(query);
        let mut merged = options.clone();
        merged.engine = options.engine.or(self.engine);
        merged.engine_options.splice(..0, sets.iter().flat_map(|set| set.options.iter().cloned()));
        merged.values.splice(..0, self.values.iter().chain(sets.iter().flat_map(|set| &set.values)).cloned());
        merged.levels.splice(..0, self.levels.iter().copied());
        merged
    }
}

/// The most exact come last, as they win.
fn read_samples(value: &Spanned<DeValue>) -> Result<Vec<Sample>, Fault> {
    let mut samples = Vec::new();
    for (location, files) in table(value)? {
        let files = files.get_ref().as_array().map_or(std::slice::from_ref(files), |list| &list[..]);
        let path = |file: &Spanned<DeValue>| {
            let expected = "expected a path or a list of paths, as in `\"https://example.org/a.csv\" = \"a.csv\"`";
            file.get_ref().as_str().map(String::from).ok_or((file.span(), expected.to_owned()))
        };
        let patterns = files.iter().map(path).collect::<Result<_, _>>()?;
        samples.push(Sample { location: location.get_ref().to_string(), patterns });
    }
    samples.sort_by_key(|sample| (!sample.location.contains('*'), sample.location.len()));
    Ok(samples)
}

type ReadPair = fn(&str) -> Result<(String, String), Error>;
type Fault = (Range<usize>, String);

fn table<'a, 'i>(value: &'a Spanned<DeValue<'i>>) -> Result<&'a DeTable<'i>, Fault> {
    value.get_ref().as_table().ok_or((value.span(), "expected a table".into()))
}

fn unknown(what: &str, written: &str, known: &[&str]) -> String {
    let folded = written.chars().take(50).collect::<String>().to_lowercase();
    let distance = |name: &str| (!name.starts_with(&folded), strsim::osa_distance(&folded, name));
    let nearest = known.iter().min_by_key(|name| distance(name));
    format!("there is no {what} `{written}`, only `{}`; did you mean `{}`?", known.join("`, `"), nearest.unwrap_or(&""))
}

/// A release looks like a number, so it may lack its quotes.
fn engine(value: &Spanned<DeValue>) -> Result<Engine, Fault> {
    let name = match value.get_ref() {
        DeValue::String(name) => name,
        DeValue::Float(number) => number.as_str(),
        _ => return Err((value.span(), "expected a release, such as \"1.2\", or \"any\"".into())),
    };
    name.parse().map_err(|error: Error| (value.span(), error.to_string()))
}

fn rule(name: &str) -> Result<&'static Rule, String> {
    let rule = Rule::named(name).map_err(|error| error.to_string())?;
    if rule.is_failure() { Err(format!("the level of `{name}` cannot be changed")) } else { Ok(rule) }
}

fn level(value: &Spanned<DeValue>) -> Result<Level, Fault> {
    match value.get_ref().as_str() {
        Some("off") => Ok(Level::Off),
        Some("hint") => Ok(Level::Hint),
        Some("warning") => Ok(Level::Warning),
        Some("error") => Ok(Level::Error),
        Some(other) => Err((value.span(), unknown("level", other, &["off", "hint", "warning", "error"]))),
        None => Err((value.span(), "expected \"off\", \"hint\", \"warning\" or \"error\"".into())),
    }
}

/// TOML reads `csv.headers = true` as a table in a table, so nested keys are joined again.
fn pairs(prefix: &str, table: &DeTable, read: ReadPair, options: &mut Vec<(String, String)>) -> Result<(), Fault> {
    for (key, value) in table {
        let name = format!("{prefix}{}", key.get_ref());
        let text = match value.get_ref() {
            DeValue::Table(inner) => {
                pairs(&format!("{name}."), inner, read, options)?;
                continue;
            }
            DeValue::String(text) => text.to_string(),
            DeValue::Boolean(flag) => flag.to_string(),
            DeValue::Integer(number) => number.to_string(),
            _ => return Err((value.span(), "expected a string, a whole number, `true` or `false`".into())),
        };
        options.push(read(&format!("{name}={text}")).map_err(|error| (key.span(), error.to_string()))?);
    }
    Ok(())
}
