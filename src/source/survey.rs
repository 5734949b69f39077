//! A source as one block sees it on one build of the engine: a kind of container for each distinct path.

use std::sync::{Arc, OnceLock};

use super::summary::{Name, Summary};
use crate::base::spelling::Lexicon;
use crate::base::text::quote;
use crate::base::vocabulary::split;
use crate::engine::formats::Format;
use crate::engine::keys;
use crate::model::theory::shape::{KindId, Shape, unescaped};
use crate::model::theory::{Laws, Theory};

pub struct Survey {
    /// The file's name, for messages.
    pub title: String,
    pub format: &'static Format,
    /// The block's theory, with the source's own shape. Its first kinds are the summary's paths.
    pub theory: Theory,
    pub summary: Arc<Summary>,
    /// Each key and element name once, path by path in the order of the file.
    pub names: Vec<KnownName>,
    pub spelling: Spelling,
    /// The texts of the keys and of the types, each with its index in `names`.
    pub(super) lexicons: OnceLock<[Lexicon; 2]>,
}

pub struct KnownName {
    /// As in the file, without any namespace.
    pub text: String,
    /// As the engine spells it.
    pub iri: String,
    pub is_type: bool,
}

/// How the names of a source become IRIs.
pub struct Spelling {
    pub(super) namespace: String,
    /// How often the key of a value is escaped, and that of a container.
    pub(super) times: [usize; 2],
    pub(super) is_html: bool,
    /// Whether the build has `RawKeys`, or for HTML `HtmlNamesEncoded`.
    pub(super) is_later: bool,
}

impl Spelling {
    /// The IRI of a key or, with `holds_container` false, of a type.
    pub fn iri(&self, name: &Name, holds_container: bool) -> String {
        let times = self.times[usize::from(holds_container)];
        match &name.namespace {
            Some(namespace) if self.is_html && self.is_later => format!("{namespace}{}", keys::escape(&name.text, 1)),
            Some(namespace) => format!("{namespace}{}", name.text),
            None => format!("{}{}", self.namespace, keys::spell(&name.text, times, || self.is_later)),
        }
    }
}

static NO_SHAPE: Shape = Shape { kinds: Vec::new() };

impl Survey {
    pub fn shape(&self) -> &Shape {
        self.theory.shape.as_ref().unwrap_or(&NO_SHAPE)
    }

    /// The text in the file that an IRI asks for.
    pub fn local(&self, iri: &str) -> String {
        unescaped(iri.strip_prefix(&self.spelling.namespace).unwrap_or(split(iri).1)).into_owned()
    }

    fn lexicon(&self, is_type: bool) -> &Lexicon {
        let of = |is_type| {
            let names = self.names.iter().enumerate().filter(|(_, name)| name.is_type == is_type);
            Lexicon::new(names.map(|(index, name)| (name.text.as_str(), index)))
        };
        &self.lexicons.get_or_init(|| [false, true].map(of))[usize::from(is_type)]
    }

    /// The key or the type that has this text, in whatever namespace.
    pub fn named(&self, text: &str, is_type: bool) -> Option<&KnownName> {
        self.lexicon(is_type).get(text).map(|index| &self.names[index])
    }

    /// The key or the type that this text is most likely a slip for.
    pub fn nearest(&self, text: &str, is_type: bool) -> Option<&KnownName> {
        self.lexicon(is_type).nearest(text).map(|index| &self.names[index])
    }

    /// The theory of ordinary files, less what this one is seen to break: it has one name as a key and as a type.
    pub fn easing(&self, regular: &Theory) -> Option<Theory> {
        let mut types = self.names.iter().filter(|name| name.is_type);
        let is_odd = types.any(|name| self.named(&name.text, false).is_some());
        is_odd.then(|| Theory { laws: regular.laws - Laws::KEYS_APART, ..regular.clone() })
    }

    /// A kind and those above it.
    pub fn upward(&self, kind: KindId) -> impl Iterator<Item = KindId> {
        std::iter::successors(Some(kind), |&kind| self.summary.paths.get(kind as usize)?.parent)
    }

    /// Kinds from the lowest up, as a path for a message.
    pub fn path(&self, upward: &[KindId]) -> String {
        let steps =
            upward.iter().rev().map(|&kind| self.shape().kind(kind).name.as_str()).filter(|name| !name.is_empty());
        let path = steps.collect::<Vec<_>>().join("/").replace("/[]", "[]");
        if path.is_empty() { "the top".into() } else { quote(&path) }
    }
}
