//! How the engine reads CSV under a block's options.

use super::{Settings, Value};

pub struct CsvDialect<'a> {
    /// A comma unless it is set, even for a `.tsv` file and whatever `csv.format` says.
    pub delimiter: u8,
    pub quote: Option<u8>,
    /// Counting from 1. The rows before it are data.
    pub header_row: Option<usize>,
    /// `None` for UTF-8.
    pub charset: Option<&'a str>,
}

impl<'a> CsvDialect<'a> {
    /// `None` if an option is not known, is one that the engine refuses, or is not ASCII.
    pub fn of(settings: &'a Settings) -> Option<Self> {
        let text = |key, default| settings.get(key).map_or(Some(default), Value::known);
        let byte = |text: &str| <[u8; 1]>::try_from(text.as_bytes()).ok().map(|[byte]| byte);
        let quote = match text("csv.quote-char", "\"")? {
            "" | "false" => None,
            "true" => Some(b'"'),
            other => Some(byte(other)?),
        };
        let header_row = text("csv.headers-row", "1")?.parse().ok().filter(|&row| row > 0)?;
        Some(Self {
            delimiter: byte(text("csv.delimiter", ",")?)?,
            quote,
            header_row: settings.may_be("csv.headers", true).then_some(header_row),
            charset: Some(text("charset", "UTF-8")?).filter(|name| !name.eq_ignore_ascii_case("UTF-8")),
        })
    }
}
