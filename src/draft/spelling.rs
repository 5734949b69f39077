//! Spells the names of a source as a query must, for the releases in play.

use std::cell::{Cell, RefCell};

use super::tree::{Edge, Name, Node};
use crate::base::text::string_literal;
use crate::base::vocabulary::{DOM, FX, RDF, RDFS, XHTML, XSD, XYZ, is_forbidden_in_iri, split};
use crate::engine::catalog::{self, Accepts};
use crate::engine::{Change, Engine, keys};
use crate::rules::local_name;

const KNOWN_PREFIXES: [(&str, &str); 11] = [
    ("fx", FX),
    ("xyz", XYZ),
    ("rdf", RDF),
    ("rdfs", RDFS),
    ("xsd", XSD),
    ("xhtml", XHTML),
    ("whatwg", DOM),
    ("ex", EXAMPLE),
    ("xml", "http://www.w3.org/XML/1998/namespace#"),
    ("dc", "http://purl.org/dc/elements/1.1/"),
    ("dcterms", "http://purl.org/dc/terms/"),
];

/// Where a mapping mints its IRIs, until its author picks a place.
pub const EXAMPLE: &str = "http://example.org/";

pub struct Speller<'a> {
    pub engine: Engine,
    /// That of the block's keys.
    namespace: &'a str,
    /// Writes an IRI for a query that has its prefixes already.
    in_query: Option<&'a dyn Fn(&str) -> String>,
    /// Those used so far.
    prefixes: RefCell<Vec<(String, String)>>,
    /// Whether some name has been given in more than one way.
    pub has_alternatives: Cell<bool>,
    /// Whether some name has been given for the oldest release alone.
    pub is_narrowed: Cell<bool>,
}

impl<'a> Speller<'a> {
    pub fn new(engine: Engine, namespace: &'a str, in_query: Option<&'a dyn Fn(&str) -> String>) -> Self {
        let (prefixes, has_alternatives, is_narrowed) = Default::default();
        Self { engine, namespace, in_query, prefixes, has_alternatives, is_narrowed }
    }

    /// The IRIs that the releases give a name, oldest first.
    fn iris(&self, name: &Name) -> Vec<String> {
        let times = [1, 2].into_iter().find(|&times| {
            name.iri.strip_prefix(self.namespace).is_some_and(|local| local == keys::escape(&name.text, times))
        });
        let outcomes = self.engine.explore(|build| match (times, name.iri.strip_prefix(XHTML)) {
            (Some(times), _) => {
                format!("{}{}", self.namespace, keys::spell(&name.text, times, || build.has(Change::RawKeys)))
            }
            (None, Some(local)) if keys::escape(local, 1) != local && build.has(Change::HtmlNamesEncoded) => {
                format!("{XHTML}{}", keys::escape(local, 1))
            }
            (None, _) => name.iri.clone(),
        });
        let mut iris: Vec<_> = outcomes.into_iter().map(|outcome| outcome.value).collect();
        iris.dedup();
        iris
    }

    /// The IRIs to ask for. One release's spelling of a key can be another's of its neighbour.
    pub fn choices(&self, name: &Name, parent: &Node) -> Vec<String> {
        let mut iris = self.iris(name);
        let is_confused = |other: &Name| {
            let is_near = other.text.contains('%') || name.text.contains('%');
            other.text != name.text && is_near && self.iris(other).iter().any(|iri| iris.contains(iri))
        };
        if iris.len() > 1
            && parent.all_children().any(|child| matches!(&child.step, Edge::Key(key) if is_confused(key)))
        {
            iris.truncate(1);
            self.is_narrowed.set(true);
        }
        self.has_alternatives.set(self.has_alternatives.get() || iris.len() > 1);
        iris
    }

    /// With a prefix where one fits.
    pub fn iri(&self, iri: &str) -> String {
        if let Some(in_query) = self.in_query {
            return in_query(iri);
        }
        let (namespace, local) = iri.strip_prefix(self.namespace).map_or(split(iri), |local| (self.namespace, local));
        match local_name(local, namespace == self.namespace) {
            Some(local) if can_be_written(namespace) => format!("{}:{local}", self.prefix(namespace)),
            _ => format!("<{iri}>"),
        }
    }

    pub fn term(&self, namespace: &str, local: &str) -> String {
        self.iri(&format!("{namespace}{local}"))
    }

    pub fn key_namespace(&self) -> String {
        self.iri(self.namespace)
    }

    fn prefix(&self, namespace: &str) -> String {
        let mut prefixes = self.prefixes.borrow_mut();
        if let Some((name, _)) = prefixes.iter().find(|(_, known)| known == namespace) {
            return name.clone();
        }
        let known = KNOWN_PREFIXES.iter().find(|(_, known)| *known == namespace).map(|(name, _)| name.to_string());
        let name = known.unwrap_or_else(|| {
            let mut words = namespace.rsplit(|c: char| !c.is_ascii_alphabetic());
            let is_telling = |word: &&str| word.len() > 2 && !["org", "com", "net", "www", "http"].contains(word);
            let word = words.find(is_telling).unwrap_or("ns").to_lowercase();
            let is_free = |name: &String| {
                KNOWN_PREFIXES.iter().all(|(known, _)| known != name) && prefixes.iter().all(|(used, _)| used != name)
            };
            let numbered = (2..).map(|number| format!("{word}{number}"));
            [word.clone()].into_iter().chain(numbered).find(is_free).unwrap_or_default()
        });
        prefixes.push((name.clone(), namespace.into()));
        name
    }

    /// The prefixes used so far, the well-known ones first.
    pub fn prefixes(&self) -> Vec<(String, String)> {
        let mut prefixes = self.prefixes.borrow().clone();
        prefixes.sort_by_key(|(name, _)| KNOWN_PREFIXES.iter().take_while(|(known, _)| known != name).count());
        prefixes
    }
}

/// An XML namespace can be any text. A query would take a relative one for another IRI.
pub fn can_be_written(iri: &str) -> bool {
    let is_scheme = |scheme: &str| {
        scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
    };
    iri.split_once(':').is_some_and(|(scheme, _)| is_scheme(scheme) && scheme != "file")
        && !iri.contains(|c: char| is_forbidden_in_iri(c) || c.is_control())
}

/// The value of an option, as the object of a triple.
pub fn option_value(key: &str, value: &str) -> String {
    let is_bare = match catalog::accepts(key) {
        Some(Accepts::Boolean) => value == "true" || value == "false",
        Some(Accepts::Integer) => value.bytes().all(|byte| byte.is_ascii_digit()) && !value.is_empty(),
        _ => false,
    };
    if is_bare { value.into() } else { string_literal(value) }
}
