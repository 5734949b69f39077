//! The languages that queries are written inside.

use std::path::Path;

use memchr::memmem;

use super::traced::Traced;
use crate::base::vocabulary::SCHEME;

/// What the engine's namespaces begin with.
pub const NAMESPACES: &str = "sparql.xyz/facade-x/";

/// A language whose files may hold queries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Host {
    /// Python.
    Python,
    /// A Jupyter notebook.
    Notebook,
    /// Markdown.
    Markdown,
    /// JavaScript or TypeScript.
    JavaScript,
    /// Java.
    Java,
    /// Turtle or TriG.
    Turtle,
    /// A script for a POSIX shell.
    Shell,
    /// YAML.
    Yaml,
}

/// Each with its extensions, and what else editors and Markdown call it.
const NAMES: [(Host, &str, &str); 8] = [
    (Host::Python, "py pyw", "python python3 ipython ipython3"),
    (Host::Notebook, "ipynb", ""),
    (Host::Markdown, "md markdown mdx qmd rmd", ""),
    (Host::JavaScript, "js mjs cjs jsx ts mts cts tsx", "javascript typescript javascriptreact typescriptreact"),
    (Host::Java, "java", ""),
    (Host::Turtle, "ttl trig", "turtle"),
    (Host::Shell, "sh bash zsh", "shell shellscript"),
    (Host::Yaml, "yaml yml", ""),
];

fn is_among(name: &str, names: &str) -> bool {
    names.split_whitespace().any(|known| known.eq_ignore_ascii_case(name))
}

impl Host {
    /// The language of a file, by its extension.
    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?;
        NAMES.iter().find(|(_, extensions, _)| is_among(extension, extensions)).map(|(host, ..)| *host)
    }

    /// The language that an editor or a Markdown fence calls so.
    pub fn named(name: &str) -> Option<Self> {
        NAMES.iter().find(|(_, short, long)| is_among(name, short) || is_among(name, long)).map(|(host, ..)| *host)
    }

    /// Whether the bytes of a file mention the engine's scheme or its namespaces. If not, it is taken to hold no query.
    pub fn is_worth_searching(bytes: &[u8]) -> bool {
        let is_wide = bytes.iter().take(4).any(|&byte| byte == 0);
        let narrowed: Vec<_> = bytes.iter().take_while(|_| is_wide).copied().filter(|&byte| byte != 0).collect();
        let bytes = if is_wide { &narrowed } else { bytes };
        [SCHEME, NAMESPACES].iter().any(|sign| memmem::find(bytes, sign.as_bytes()).is_some())
    }
}

/// Whether a string may be a query for the engine, or a part of one.
pub fn mentions_engine(text: &str) -> bool {
    [SCHEME, NAMESPACES, "fx:properties"].iter().any(|sign| text.contains(sign))
}

/// Some text that a reader took out of its language.
pub struct Excerpt {
    pub text: Traced,
    /// The language that it is said to be in.
    pub host: Option<Host>,
}

impl From<Traced> for Excerpt {
    fn from(text: Traced) -> Self {
        Self { text, host: None }
    }
}
