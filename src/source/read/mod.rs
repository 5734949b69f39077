//! One reader for each format. Each follows the engine's own parser, and tells a recorder what it meets.

mod biff;
pub mod charset;
mod csv;
mod formula;
mod html;
mod json;
mod package;
mod sheet;
mod table;
mod text;
mod xml;
mod yaml;

use std::io::{self, Read};

use self::xml::Manner;
use super::fault::Fault;
use super::summary::{Recorder, Summary};
use crate::base::budget::Budget;
use crate::engine::formats::Format;
use crate::engine::{CsvDialect, Settings};

/// All of a block's options that matter to its reader. Blocks that agree in this can share a summary.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Reading {
    syntax: Syntax,
    trims: bool,
    null: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Syntax {
    Csv { dialect: CsvDialect, keeps_unnamed: bool },
    Json,
    Xml(Manner),
    Yaml { allows_duplicates: bool },
    Html(html::Manner),
    Sheet(sheet::Manner),
}

pub fn has_reader(format: &Format) -> bool {
    ["csv", "json", "xml", "yaml", "html", "spreadsheet"].contains(&format.name)
}

impl Reading {
    /// It fails if the format has no reader, or an option that matters is not known.
    pub fn of(format: &Format, settings: &Settings) -> Result<Self, Fault> {
        let unfollowed = |what: &str| Fault::NotRead(format!("we cannot follow {what}"));
        let unknown = |key: &str| Fault::NotRead(format!("the value of `{key}` is not known"));
        let text = |key| match settings.get(key).map(|value| value.known()) {
            Some(None) => Err(unknown(key)),
            known => Ok(known.flatten().map(String::from)),
        };
        let switch = |key| text(key).map(|_| settings.is(key, true));
        let syntax = match format.name {
            "csv" => Syntax::Csv {
                dialect: CsvDialect::of(settings)
                    .filter(|it| it.obstacle().is_none())
                    .ok_or_else(|| unfollowed("its CSV options"))?,
                keeps_unnamed: settings.may_be("csv.ignore-columns-with-no-header", false),
            },
            "json" if settings.may_be_set("json.literalize") => return Err(unfollowed("`json.literalize`")),
            "json" => Syntax::Json,
            "xml" if settings.may_be_set("xml.path") => Syntax::Xml(Manner::RawNames),
            "xml" => Syntax::Xml(Manner::TextTrimmed),
            "yaml" => Syntax::Yaml { allows_duplicates: settings.may_be("yaml.allow-duplicate-keys", true) },
            // A browser runs the page's scripts, and jsoup's XML parser is like no other.
            "html" if settings.may_be_set("html.browser") => return Err(unfollowed("`html.browser`")),
            "html" if text("html.parser")?.is_some_and(|it| it == "xml") => {
                return Err(unfollowed("`html.parser=xml`"));
            }
            "html" => Syntax::Html(html::Manner {
                selector: text("html.selector")?.unwrap_or(":root".into()),
                charset: text("charset")?,
                has_iris: settings.is("blank-nodes", false),
            }),
            // The engine reads a workbook only from a location.
            "spreadsheet" if settings.get("content").is_none() => {
                let row =
                    text("spreadsheet.headers-row")?.map_or(Some(1), |row| row.parse().ok().filter(|&row| row > 0));
                let header_row = row.ok_or_else(|| unfollowed("this `spreadsheet.headers-row`"))?;
                Syntax::Sheet(sheet::Manner {
                    header_row: switch("spreadsheet.headers")?.then_some(header_row),
                    keeps_unnamed: settings.may_be("spreadsheet.ignore-columns-with-no-header", false),
                    evaluates: switch("spreadsheet.evaluate-formulas")?,
                    is_composite: switch("spreadsheet.composite-values")?,
                })
            }
            _ => return Err(unfollowed(&format!("this {}", format.title))),
        };
        Ok(Self {
            syntax,
            trims: settings.is("trim-strings", true),
            null: settings.known("null-string").map(String::from),
        })
    }

    /// The same for a release that has [`Change::XmlTextApart`](crate::engine::Change), if that differs.
    pub fn with_text_apart(&self) -> Option<Self> {
        (self.syntax == Syntax::Xml(Manner::TextTrimmed))
            .then(|| Self { syntax: Syntax::Xml(Manner::TextApart), ..self.clone() })
    }

    pub fn read(&self, input: &mut dyn Read, budget: Budget) -> Result<Summary, Fault> {
        const POINTER: &[u8] = b"version https://git-lfs";
        let mut start = Vec::new();
        input.take(POINTER.len() as u64).read_to_end(&mut start).map_err(|error| Fault::NotRead(error.to_string()))?;
        if start == POINTER {
            return Err(Fault::NotRead("it is a pointer of Git LFS".into()));
        }
        let (input, mut recorder) =
            (&mut io::Cursor::new(start).chain(input), Recorder::new(self.trims, self.null.clone()));
        match &self.syntax {
            Syntax::Csv { dialect, keeps_unnamed } => csv::read(input, dialect, *keeps_unnamed, &mut recorder, budget),
            Syntax::Json => json::read(input, &mut recorder, budget),
            Syntax::Xml(manner) => xml::read(input, *manner, &mut recorder, budget),
            Syntax::Yaml { allows_duplicates } => yaml::read(input, *allows_duplicates, &mut recorder, budget),
            Syntax::Html(manner) => html::read(input, manner, &mut recorder, budget),
            Syntax::Sheet(manner) => sheet::read(input, *manner, &mut recorder, budget),
        }?;
        Ok(recorder.finish())
    }
}
