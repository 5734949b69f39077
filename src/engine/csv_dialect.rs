//! How the engine reads CSV under a block's options.

use super::choose::extension;
use super::release::Change;
use super::settings::{Settings, Value};
use crate::function::java;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CsvDialect {
    pub delimiter: u8,
    pub quote: Option<u8>,
    /// What makes the next character stand for itself. Where that is the quote, no quoted cell ever ends.
    pub escape: Option<u8>,
    /// If so, a blank line is a row of one empty cell.
    pub keeps_blank_lines: bool,
    /// Whether white space around a cell is dropped, outside its quotes.
    pub skips_spaces: bool,
    /// Whether it is dropped inside them.
    pub trims: bool,
    /// The cell that gives no triple.
    pub null: Option<String>,
    /// Counting from 1. The rows before it are data.
    pub header_row: Option<usize>,
    /// What stands in a header for each run of characters that are neither letters nor numbers.
    pub sanitized_by: Option<String>,
    /// `None` for UTF-8.
    pub charset: Option<String>,
}

impl CsvDialect {
    /// `None` if an option is not known, has a value that it does not take, or is not ASCII.
    pub fn of(settings: &Settings) -> Option<Self> {
        let given = |key| settings.get(key).map_or(Some(None), |value: &Value| value.known().map(Some));
        let byte = |text: &str| <[u8; 1]>::try_from(text.as_bytes()).ok().map(|[byte]| byte);
        let has = |change| settings.build.has(change);
        let format = given("csv.format")?;
        let is = |names: &str| format.is_some_and(|format| names.split(' ').any(|name| name == format));

        let implied = match format {
            _ if is("TDF MySQL MongoDBTsv PostgreSQLText") => b'\t',
            _ if is("InformixUnload") => b'|',
            None if is_named_tsv(settings) => b'\t',
            _ => b',',
        };
        let delimiter = match given("csv.delimiter")? {
            Some(text) => byte(text)?,
            None if implied != b',' && has(Change::DelimiterByFormat) => implied,
            None => b',',
        };
        let quote = match given("csv.quote-char")?.unwrap_or("\"") {
            text if text.len() == 1 => byte(text),
            text if text.eq_ignore_ascii_case("true") && has(Change::QuoteSwitch) => Some(b'"'),
            text if (text.is_empty() || text.eq_ignore_ascii_case("false")) && has(Change::QuoteSwitch) => None,
            _ => return None,
        };
        let null = given("csv.null-string")?
            .or(is("MySQL Oracle PostgreSQLText").then_some("\\N"))
            .or(is("PostgreSQLCsv").then_some(""));
        let header_row = given("csv.headers-row")?.unwrap_or("1").parse().ok().filter(|&row| row > 0)?;
        let sanitized_by = given("csv.headers.sanitize")?
            .filter(|text| !text.eq_ignore_ascii_case("false") && has(Change::SanitizedHeaders))
            .map(|text| if text.eq_ignore_ascii_case("true") { "_" } else { text });
        let escape = match format {
            _ if is("InformixUnload MySQL Oracle PostgreSQLText") => Some(b'\\'),
            _ if is("MongoDBCsv MongoDBTsv PostgreSQLCsv") => Some(b'"'),
            _ => None,
        };
        Some(Self {
            delimiter,
            quote,
            escape,
            keeps_blank_lines: is("Excel RFC4180 MySQL Oracle PostgreSQLCsv PostgreSQLText"),
            skips_spaces: is("TDF"),
            trims: is("Oracle"),
            null: null.map(String::from),
            header_row: settings.may_be("csv.headers", true).then_some(header_row),
            sanitized_by: sanitized_by.map(String::from),
            charset: given("charset")?.filter(|name| !name.eq_ignore_ascii_case("UTF-8")).map(String::from),
        })
    }

    /// An option that the engine stops on, with the reason.
    pub fn obstacle(&self) -> Option<(&'static str, &'static str)> {
        match self.delimiter {
            b'\r' | b'\n' => Some(("csv.delimiter", "it is a line break")),
            _ if matches!(self.quote, Some(b'\r' | b'\n')) => Some(("csv.quote-char", "it is a line break")),
            mark if self.escape == Some(mark) => Some(("csv.delimiter", "it is the escape character of `csv.format`")),
            b'"' if self.quote == Some(b'"') => Some(("csv.delimiter", "it is also the quotation mark")),
            mark if self.quote == Some(mark) => Some(("csv.quote-char", "it is also the delimiter")),
            _ => None,
        }
    }

    /// The key that a cell of the header becomes. An empty one leaves its column numbered.
    pub fn key(&self, cell: &str) -> String {
        match &self.sanitized_by {
            Some(mark) => {
                let words = cell.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
                words.collect::<Vec<_>>().join(mark)
            }
            None => java::strip(cell).into(),
        }
    }
}

fn is_named_tsv(settings: &Settings) -> bool {
    match settings.known("media-type") {
        Some(media_type) => media_type == "text/tab-separated-values",
        None => (settings.get("location").and_then(|location| extension(location.end())))
            .is_some_and(|end| ["tsv", "tab"].iter().any(|name| end.eq_ignore_ascii_case(name))),
    }
}
