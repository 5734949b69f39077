//! The options that some release of the engine knows.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::release::Change;
use crate::base::spelling::{nearest, same_letters};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accepts {
    /// Any text, which an IRI can give as well.
    Address,
    Text,
    Boolean,
    Integer,
    Character,
    /// The engine fails on any other.
    OneOf(&'static [&'static str]),
    /// The engine falls back on its default for any other.
    Usually(&'static [&'static str]),
}

use Accepts::{Address, Boolean, Character, Integer, OneOf, Text, Usually};

const CSV_FORMATS: [&str; 12] = [
    "Default",
    "Excel",
    "InformixUnload",
    "InformixUnloadCsv",
    "MongoDBCsv",
    "MongoDBTsv",
    "MySQL",
    "Oracle",
    "PostgreSQLCsv",
    "PostgreSQLText",
    "RFC4180",
    "TDF",
];

/// A name that ends in its second dot stands for all names that begin with it.
const OPTIONS: [(Accepts, &str); 9] = [
    (
        Address,
        "location from-archive namespace root ondisk query html.browser.screenshot s3.endpoint \
               http.header. http.query. http.form. http.client. http.payload",
    ),
    (
        Text,
        "content command read-from-std-in media-type triplifier archive-format null-string charset \
            http.method http.protocol http.redirect http.auth.user http.auth.password http.sleep \
            s3.bucket-name s3.key s3.access-key s3.secret-key s3.region \
            csv.quote-char csv.null-string csv.headers.sanitize json.path json.path. json.literalize \
            json.literalize. xml.path xml.path. xml.lang-tags html.selector txt.regex txt.split \
            archive.matches parquet.columns parquet.headers.sanitize",
    ),
    (
        Boolean,
        "blank-nodes use-rdfs-member annotate-triples-with-slot-keys generate-predicate-labels metadata \
               audit trim-strings ondisk.reuse use-cache no-cache opservice.silent slice csv.headers \
               csv.ignore-columns-with-no-header json.include-null-values html.metadata \
               yaml.allow-duplicate-keys spreadsheet.headers spreadsheet.composite-values \
               spreadsheet.ignore-columns-with-no-header spreadsheet.evaluate-formulas docs.merge-paragraphs \
               docs.table-headers slides.extract-sections parquet.typed-literals",
    ),
    (
        Integer,
        "strategy slice.size csv.headers-row spreadsheet.headers-row txt.group \
               html.browser.wait html.browser.timeout",
    ),
    (Character, "csv.delimiter"),
    (OneOf(&CSV_FORMATS), "csv.format"),
    (OneOf(&["BASE64"]), "bin.encoding"),
    (Usually(&["html", "xml"]), "html.parser"),
    (Usually(&["chromium", "firefox", "webkit"]), "html.browser"),
];

/// What other tools call an option, each with the engine's name for it.
const ALIASES: [(&str, &str); 4] = [
    ("encoding csv.encoding csv.charset", "charset"),
    ("separator csv.separator csv.sep", "csv.delimiter"),
    ("file path url uri source", "location"),
    ("mime-type mimetype content-type", "media-type"),
];

/// Any one of these gives a block something to read.
pub const SOURCES: [&str; 6] = ["location", "content", "command", "read-from-std-in", "query", "s3.key"];

pub fn options() -> impl Iterator<Item = (&'static str, Accepts)> {
    OPTIONS.into_iter().flat_map(|(accepts, names)| names.split(' ').map(move |name| (name, accepts)))
}

/// What an option takes, or `None` if no release knows it.
pub fn accepts(key: &str) -> Option<Accepts> {
    static BY_NAME: LazyLock<FxHashMap<&str, Accepts>> = LazyLock::new(|| options().collect());
    let is_member = |rest: &str| key.starts_with("http.") || rest.bytes().all(|byte| byte.is_ascii_digit());
    let family = || {
        let (at, _) = key.match_indices('.').nth(1)?;
        let (name, rest) = key.split_at(at + 1);
        BY_NAME.get(name).filter(|_| !rest.is_empty() && is_member(rest))
    };
    BY_NAME.get(key).filter(|_| !key.ends_with('.')).or_else(family).copied()
}

/// The change that brought an option, if 1.0 lacks it.
pub fn added_by(key: &str) -> Option<Change> {
    Some(match key {
        "slice.size" => Change::SliceSize,
        "csv.headers.sanitize" => Change::SanitizedHeaders,
        "xml.lang-tags" => Change::XmlLanguageTags,
        "query" | "archive-format" | "http.sleep" | "json.include-null-values" => Change::UndatedAdditions,
        _ if ["s3.", "parquet.", "json.literalize"].iter().any(|start| key.starts_with(start)) => {
            Change::UndatedAdditions
        }
        _ => return None,
    })
}

/// The option that an unknown key was meant to be.
pub fn meant(key: &str) -> Option<&'static str> {
    let names = || options().map(|(name, _)| name).filter(|name| !name.ends_with('.'));
    let alias =
        || ALIASES.iter().find(|(aliases, _)| aliases.split(' ').any(|alias| alias == key)).map(|(_, name)| *name);
    let lacks_prefix = || names().find(|name| name.split_once('.').is_some_and(|(_, short)| short == key));
    names().find(|name| same_letters(key, name)).or_else(alias).or_else(|| nearest(key, names())).or_else(lacks_prefix)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn families_of_options_are_known_by_their_beginning() {
        for key in ["http.header.Accept", "json.path.2", "slice.size"] {
            assert!(accepts(key).is_some(), "{key}");
        }
        for key in ["", "http.header.", "json.path.x", "csv.header"] {
            assert_eq!(accepts(key), None, "{key}");
        }
    }

    #[test]
    fn slips_and_other_tools_names_are_understood() {
        assert_eq!(meant("csv.header"), Some("csv.headers"));
        assert_eq!(meant("mediaType"), Some("media-type"));
        assert_eq!(meant("headers"), Some("csv.headers"));
        assert_eq!(meant("encoding"), Some("charset"));
        assert_eq!(meant("csv.sniff-dialect"), None);
    }
}
