//! One reader for each format. Each follows the engine's own parser, and tells a sink what it meets.

pub mod charset;
mod csv;
mod html;
mod json;
mod out;
mod plain;
#[cfg(feature = "spreadsheets")]
mod sheet;
mod table;
mod text;
mod xml;
mod yaml;

pub use self::html::text_of_html;
use std::io::{self, Read};

use self::out::Told;
pub use self::out::{Aim, Out};
use super::fault::Fault;
use super::naming::Naming;
use super::summary::{Layout, Summariser, Summary};
use crate::base::budget::Budget;
use crate::engine::formats::Format;
use crate::engine::{Change, CsvDialect, Settings};

/// All of a block's options that matter to its reader. Blocks that agree in this can share a summary.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Reading {
    syntax: Syntax,
    trims: bool,
    null: Option<String>,
    /// Whether a summary is for a release that has [`Change::XmlTextApart`].
    has_text_apart: bool,
    /// How many values a summary takes a census of.
    pub census_room: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Syntax {
    Csv {
        dialect: CsvDialect,
        keeps_unnamed: bool,
    },
    Json,
    Xml(xml::Manner),
    Yaml {
        allows_duplicates: bool,
    },
    Html(html::Manner),
    /// It has no summary.
    Plain(plain::Manner),
    #[cfg(feature = "spreadsheets")]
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
        let syntax = match format.name {
            "csv" => Syntax::Csv {
                dialect: CsvDialect::of(settings)
                    .filter(|it| it.obstacle().is_none())
                    .ok_or_else(|| unfollowed("its CSV options"))?,
                keeps_unnamed: settings.may_be("csv.ignore-columns-with-no-header", false),
            },
            "json" if settings.may_be_set("json.literalize") => return Err(unfollowed("`json.literalize`")),
            "json" => Syntax::Json,
            "xml" => {
                let has_raw_names = settings.may_be_set("xml.path");
                let may_tag = settings.get("xml.lang-tags").is_none() || settings.may_be("xml.lang-tags", true);
                Syntax::Xml(xml::Manner { has_raw_names, may_tag: may_tag && !has_raw_names })
            }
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
            "text" => Syntax::Plain(plain::Manner {
                charset: text("charset")?,
                regex: text("txt.regex")?,
                group: text("txt.group")?,
                split: text("txt.split")?,
            }),
            // The engine reads a workbook only from a location.
            #[cfg(feature = "spreadsheets")]
            "spreadsheet" if settings.get("content").is_none() => {
                let switch = |key| text(key).map(|_| settings.is(key, true));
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
            #[cfg(not(feature = "spreadsheets"))]
            "spreadsheet" => return Err(Fault::NotRead("fxsat was built without its feature `spreadsheets`".into())),
            _ => return Err(unfollowed(format.title)),
        };
        Ok(Self {
            syntax,
            trims: settings.is("trim-strings", true),
            null: settings.known("null-string").map(String::from),
            has_text_apart: false,
            census_room: 0,
        })
    }

    /// The same for a release that has [`Change::XmlTextApart`], if that differs.
    pub fn with_text_apart(&self) -> Option<Self> {
        matches!(self.syntax, Syntax::Xml(xml::Manner { has_raw_names: false, .. }))
            .then(|| Self { has_text_apart: true, ..self.clone() })
    }

    /// It is of the whole source, whatever a path selects.
    pub fn summarise(&self, input: &mut dyn Read, budget: Budget) -> Result<Summary, Fault> {
        const CHANGES: [Change; 3] = [Change::XmlTextApart, Change::JsonDecimals, Change::XmlLanguageTags];
        let layout = match self.syntax {
            Syntax::Json | Syntax::Yaml { .. } => Layout::Tree,
            Syntax::Xml(_) | Syntax::Html(_) => Layout::Markup,
            _ => Layout::Table,
        };
        let mut summariser = Summariser::new(layout, self.census_room);
        let mut out = Out::new(&mut summariser, Aim::Summary(&CHANGES[usize::from(!self.has_text_apart)..]), budget);
        self.tell(input, &[], None, &mut out)?;
        let notes = out.notes;
        let summary = summariser.finish(notes);
        #[cfg(feature = "spreadsheets")]
        if let Syntax::Sheet(manner) = self.syntax {
            return sheet::widened(summary, manner);
        }
        Ok(summary)
    }

    /// Fails if the options alone show that the graph cannot be made. `paths` are those of `json.path` or `xml.path`.
    pub fn admit(&self, paths: &[String], is_sliced: bool) -> Told {
        match self.syntax {
            Syntax::Json => json::admit(paths, is_sliced),
            Syntax::Xml(_) => xml::admit(paths, is_sliced),
            Syntax::Plain(ref manner) => manner.admit(),
            _ => Ok(()),
        }
    }

    pub fn tell<'a>(
        &'a self,
        input: &mut dyn Read,
        paths: &[String],
        naming: Option<&Naming>,
        out: &mut Out<'a>,
    ) -> Told {
        const POINTER: &[u8] = b"version https://git-lfs";
        let mut start = Vec::new();
        input.take(POINTER.len() as u64).read_to_end(&mut start).map_err(|error| Fault::NotRead(error.to_string()))?;
        if start == POINTER {
            return Err(Fault::NotRead("it is a pointer of Git LFS".into()));
        }
        let input = &mut io::Cursor::new(start).chain(input);
        (out.trims, out.null) = (self.trims, self.null.as_deref());
        match &self.syntax {
            Syntax::Csv { dialect, keeps_unnamed } => {
                let mut graph = String::new();
                if let Some(naming) = naming
                    && out.is_sliced
                {
                    naming.graph("", &mut graph);
                }
                csv::read(input, dialect, *keeps_unnamed, &graph, out)
            }
            Syntax::Json if paths.is_empty() => json::read(input, out).map(|_| ()),
            Syntax::Json => json::read_matches(input, paths, out),
            Syntax::Xml(manner) if paths.is_empty() => xml::read(input, *manner, out),
            Syntax::Xml(_) => xml::read_matches(input, paths, out),
            Syntax::Yaml { allows_duplicates } => yaml::read(input, *allows_duplicates, out),
            Syntax::Plain(manner) => plain::read(input, manner, out),
            Syntax::Html(manner) => html::read(input, manner, out),
            #[cfg(feature = "spreadsheets")]
            Syntax::Sheet(manner) => sheet::read(input, *manner, out),
        }
    }
}
