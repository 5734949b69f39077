//! `fxsat.toml`: the release, rule levels, excluded paths, values, samples, and engine options for sets of files.

use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fxsat::{Engine, Level, Options, Rule};
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::samples::Sample;

const FILE_NAME: &str = "fxsat.toml";

#[derive(Default)]
pub struct Config {
    folder: PathBuf,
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

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}:{line}:{column}: {cause}", path.display())]
pub struct ConfigError {
    pub path: PathBuf,
    pub line: usize,
    pub column: usize,
    pub cause: String,
}

/// The configuration of each folder met so far.
#[derive(Default)]
pub struct Configs {
    /// By the folder of a query, as it was given.
    nearest: HashMap<Option<PathBuf>, Option<PathBuf>>,
    read: HashMap<PathBuf, Result<Arc<Config>, ConfigError>>,
}

impl Configs {
    /// The nearest configuration at or above a file, or above the working folder for text with no file.
    pub fn find(&mut self, file: Option<&Path>) -> Result<Arc<Config>, ConfigError> {
        let nearest = self.nearest.entry(file.and_then(Path::parent).map(PathBuf::from));
        let Some(path) = nearest.or_insert_with(|| candidates(file).find(|path| path.is_file())).clone() else {
            return Ok(Arc::default());
        };
        self.read.entry(path).or_insert_with_key(|path| Config::read(path).map(Arc::new)).clone()
    }
}

/// Where the configuration of a file may be, the nearest first.
pub fn candidates(file: Option<&Path>) -> impl Iterator<Item = PathBuf> {
    let file = resolved(file.unwrap_or(Path::new(FILE_NAME)));
    file.ancestors().skip(1).map(|folder| folder.join(FILE_NAME)).collect::<Vec<_>>().into_iter()
}

/// An absolute path with no `..`, which would lead upward from the wrong place.
fn resolved(file: &Path) -> PathBuf {
    let file = std::path::absolute(file).unwrap_or_else(|_| file.into());
    let folder = file.parent().and_then(|folder| folder.canonicalize().ok());
    folder.zip(file.file_name()).map_or(file.clone(), |(folder, name)| folder.join(name))
}

impl Config {
    fn read(path: &Path) -> Result<Self, ConfigError> {
        let error = |line, column, cause| ConfigError { path: path.into(), line, column, cause };
        let (text, _) =
            std::fs::File::open(path).and_then(fxsat::read_text).map_err(|cause| error(1, 1, cause.to_string()))?;
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let mut config = Config { folder: path.parent().unwrap_or(path).into(), ..Config::default() };
        config.parse(&text).map_err(|(span, cause)| {
            let before = text.get(..span.start).unwrap_or_default();
            error(before.matches('\n').count() + 1, before.chars().rev().take_while(|&c| c != '\n').count() + 1, cause)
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
                "values" => pairs("", table(value)?, fxsat::named_value, &mut self.values)?,
                "samples" => self.samples = self.read_samples(value)?,
                "rules" => {
                    for (name, level) in table(value)? {
                        self.levels
                            .push((rule(name.get_ref()).map_err(|cause| (name.span(), cause))?, self::level(level)?));
                    }
                }
                "options" => {
                    for set in value
                        .get_ref()
                        .as_array()
                        .ok_or((value.span(), "write each set of options as `[[options]]`".to_owned()))?
                        .iter()
                    {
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
                "set" => pairs("", table(value)?, fxsat::engine_option, &mut options)?,
                "values" => pairs("", table(value)?, fxsat::named_value, &mut values)?,
                "samples" => samples = self.read_samples(value)?,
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

    /// The most exact come last, as they win.
    fn read_samples(&self, value: &Spanned<DeValue>) -> Result<Vec<Sample>, Fault> {
        let mut samples = Vec::new();
        for (location, files) in table(value)? {
            let files = files.get_ref().as_array().map_or(std::slice::from_ref(files), |list| &list[..]);
            let path = |file: &Spanned<DeValue>| {
                let expected = "expected a path or a list of paths, as in `\"https://example.org/a.csv\" = \"a.csv\"`";
                file.get_ref().as_str().map(String::from).ok_or((file.span(), expected.to_owned()))
            };
            let patterns = files.iter().map(path).collect::<Result<_, _>>()?;
            samples.push(Sample { location: location.get_ref().to_string(), patterns, folder: self.folder.clone() });
        }
        samples.sort_by_key(|sample| (!sample.location.contains('*'), sample.location.len()));
        Ok(samples)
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

    fn covers(&self, globs: &Gitignore, file: &Path) -> bool {
        resolved(file)
            .strip_prefix(&self.folder)
            .is_ok_and(|relative| globs.matched_path_or_any_parents(relative, false).is_ignore())
    }

    pub fn excludes(&self, file: &Path) -> bool {
        self.exclude.as_ref().is_some_and(|globs| self.covers(globs, file))
    }

    fn sets_for(&self, file: Option<&Path>) -> Vec<&OptionSet> {
        self.sets.iter().filter(|set| file.is_some_and(|file| self.covers(&set.files, file))).collect()
    }

    /// The samples for one input. A later one wins.
    pub fn samples(&self, file: Option<&Path>) -> Vec<Sample> {
        self.samples.iter().chain(self.sets_for(file).into_iter().flat_map(|set| &set.samples)).cloned().collect()
    }

    /// The options for one input. Those of the command line win.
    pub fn added_to(&self, options: &Options, file: Option<&Path>) -> Options {
        let sets = self.sets_for(file);
        let mut merged = options.clone();
        merged.engine = options.engine.or(self.engine);
        merged.engine_options.splice(..0, sets.iter().flat_map(|set| set.options.iter().cloned()));
        merged.values.splice(..0, self.values.iter().chain(sets.iter().flat_map(|set| &set.values)).cloned());
        merged.levels.splice(..0, self.levels.iter().copied());
        merged
    }
}

type ReadPair = fn(&str) -> Result<(String, String), fxsat::Error>;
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
    name.parse().map_err(|error: fxsat::Error| (value.span(), error.to_string()))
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
