//! `fxsat.toml`: rule levels, excluded paths, and engine options for sets of files.

use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fxsat::{Level, Options, Rule};
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::input::read_file;

const FILE_NAME: &str = "fxsat.toml";

#[derive(Default)]
pub struct Config {
    folder: PathBuf,
    exclude: Option<Gitignore>,
    levels: Vec<(&'static Rule, Level)>,
    sets: Vec<OptionSet>,
}

struct OptionSet {
    files: Gitignore,
    options: Vec<(String, String)>,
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
pub struct Configs(HashMap<PathBuf, Result<Arc<Config>, ConfigError>>);

impl Configs {
    /// The nearest configuration at or above a file, or above the working folder for text with no file.
    pub fn find(&mut self, file: Option<&Path>) -> Result<Arc<Config>, ConfigError> {
        let file = resolved(file.unwrap_or(Path::new(FILE_NAME)));
        let Some(path) = file.ancestors().skip(1).map(|folder| folder.join(FILE_NAME)).find(|path| path.is_file())
        else {
            return Ok(Arc::default());
        };
        self.0.entry(path).or_insert_with_key(|path| Config::read(path).map(Arc::new)).clone()
    }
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
        let (text, _) = read_file(path).map_err(|cause| error(1, 1, cause))?;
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
                "exclude" => self.exclude = Some(self.globs(value)?),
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
                other => return Err((key.span(), unknown("key", other, &["exclude", "rules", "options"]))),
            }
        }
        Ok(())
    }

    fn option_set(&self, set: &Spanned<DeValue>) -> Result<OptionSet, Fault> {
        let (mut files, mut options) = (None, Vec::new());
        for (key, value) in table(set)? {
            match key.get_ref().as_ref() {
                "files" => files = Some(self.globs(value)?),
                "set" => engine_options("", table(value)?, &mut options)?,
                other => return Err((key.span(), unknown("key", other, &["files", "set"]))),
            }
        }
        Ok(OptionSet { files: files.ok_or((set.span(), "this set of options needs `files`".to_owned()))?, options })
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

    /// The options for one input. Those of the command line win.
    pub fn added_to(&self, options: &Options, file: Option<&Path>) -> Options {
        let sets = self.sets.iter().filter(|set| file.is_some_and(|file| self.covers(&set.files, file)));
        let mut merged = options.clone();
        merged.engine_options.splice(..0, sets.flat_map(|set| set.options.iter().cloned()));
        merged.levels.splice(..0, self.levels.iter().copied());
        merged
    }
}

type Fault = (Range<usize>, String);

fn table<'a, 'i>(value: &'a Spanned<DeValue<'i>>) -> Result<&'a DeTable<'i>, Fault> {
    value.get_ref().as_table().ok_or((value.span(), "expected a table".into()))
}

fn unknown(what: &str, written: &str, known: &[&str]) -> String {
    let nearest =
        known.iter().min_by_key(|name| strsim::osa_distance(&written.chars().take(50).collect::<String>(), name));
    format!("there is no {what} `{written}`, only `{}`; did you mean `{}`?", known.join("`, `"), nearest.unwrap_or(&""))
}

fn rule(name: &str) -> Result<&'static Rule, String> {
    let rule = Rule::named(name).map_err(|error| error.to_string())?;
    if rule.is_failure() { Err(format!("the level of `{name}` cannot be changed")) } else { Ok(rule) }
}

fn level(value: &Spanned<DeValue>) -> Result<Level, Fault> {
    match value.get_ref().as_str() {
        Some("off") => Ok(Level::Off),
        Some("warning") => Ok(Level::Warning),
        Some("error") => Ok(Level::Error),
        Some(other) => Err((value.span(), unknown("level", other, &["off", "warning", "error"]))),
        None => Err((value.span(), "expected \"off\", \"warning\" or \"error\"".into())),
    }
}

/// TOML reads `csv.headers = true` as a table in a table, so nested keys are joined again.
fn engine_options(prefix: &str, table: &DeTable, options: &mut Vec<(String, String)>) -> Result<(), Fault> {
    for (key, value) in table {
        let name = format!("{prefix}{}", key.get_ref());
        let text = match value.get_ref() {
            DeValue::Table(inner) => {
                engine_options(&format!("{name}."), inner, options)?;
                continue;
            }
            DeValue::String(text) => text.to_string(),
            DeValue::Boolean(flag) => flag.to_string(),
            DeValue::Integer(number) => number.to_string(),
            _ => return Err((value.span(), "expected a string, a whole number, `true` or `false`".into())),
        };
        options.push(fxsat::engine_option(&format!("{name}={text}")).map_err(|error| (key.span(), error.to_string()))?);
    }
    Ok(())
}
