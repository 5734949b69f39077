//! The shape of a format, or of one file: its kinds of container, and what each can hold.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;
use std::sync::Arc;

use percent_encoding::percent_decode_str;

use crate::base::sieve::Sieve;
use crate::model::bgp::Classes;

/// An index into [`Shape::kinds`].
pub type KindId = u32;

#[derive(Clone, Debug, Default)]
pub struct Shape {
    pub kinds: Vec<Kind>,
}

impl Shape {
    pub fn kind(&self, id: KindId) -> &Kind {
        &self.kinds[id as usize]
    }

    pub fn ids(&self) -> std::ops::Range<KindId> {
        0..self.kinds.len() as KindId
    }

    /// Lets every slot that holds values hold these too.
    pub fn allow_values(&mut self, classes: Classes) {
        for kind in &mut self.kinds {
            let open =
                kind.numbered.iter_mut().map(|(_, holds)| holds).chain(kind.any_key.iter_mut().map(|(_, holds)| holds));
            for holds in open.chain(kind.keys.values_mut()).filter(|holds| !holds.values.is_empty()) {
                holds.values |= classes;
            }
        }
    }

    /// Lets keys and types be in any namespace.
    pub fn allow_any_namespace(&mut self) {
        for kind in &mut self.kinds {
            for names in kind.any_key.iter_mut().map(|(names, _)| names).chain(&mut kind.any_type) {
                *names = Names::Any;
            }
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum IsRoot {
    #[default]
    Never,
    Maybe,
    Always,
}

/// A set of IRIs, for keys or types.
#[derive(Clone, Debug)]
pub enum Names {
    Any,
    Within(Arc<str>),
    /// Every IRI that has a `#`.
    Hashed,
    /// Those in this namespace whose rest, [`unescaped`], passes the sieve.
    Sifted(Arc<str>, Arc<Sieve>),
}

impl Names {
    pub fn contains(&self, iri: &str) -> bool {
        match self {
            Names::Any => true,
            Names::Within(namespace) => iri.starts_with(&**namespace),
            Names::Hashed => iri.contains('#'),
            Names::Sifted(namespace, sieve) => {
                iri.strip_prefix(&**namespace).is_some_and(|rest| sieve.may_contain(&unescaped(rest)))
            }
        }
    }
}

/// What a slot can hold.
#[derive(Clone, Debug, Default)]
pub struct Holds {
    pub values: Classes,
    pub kinds: Vec<KindId>,
}

impl Holds {
    pub fn values(values: Classes) -> Self {
        Self { values, kinds: Vec::new() }
    }

    pub fn containers(kinds: &[KindId]) -> Self {
        Self { values: Classes::empty(), kinds: kinds.into() }
    }

    pub fn or_values(self, values: Classes) -> Self {
        Self { values, ..self }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Kind {
    pub name: String,
    pub is_root: IsRoot,
    pub numbered: Option<(RangeInclusive<u64>, Holds)>,
    pub any_key: Option<(Names, Holds)>,
    /// Keys known one by one, each as [`unescaped`] gives it.
    pub keys: BTreeMap<String, Holds>,
    pub any_type: Option<Names>,
    pub types: BTreeSet<String>,
    /// A graph has at most one container of this kind.
    pub is_single: bool,
    pub has_one_slot: bool,
    pub has_one_type: bool,
}

impl Kind {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    pub fn root(name: &str) -> Self {
        Self { is_root: IsRoot::Always, ..Self::new(name) }
    }

    pub fn numbered(self, holds: Holds) -> Self {
        self.numbered_in(1..=u64::MAX, holds)
    }

    pub fn numbered_in(self, numbers: RangeInclusive<u64>, holds: Holds) -> Self {
        Self { numbered: Some((numbers, holds)), ..self }
    }

    pub fn named(self, names: Names, holds: Holds) -> Self {
        Self { any_key: Some((names, holds)), ..self }
    }

    /// Gives it exactly one type.
    pub fn typed(self, names: Names) -> Self {
        Self { any_type: Some(names), has_one_type: true, ..self }
    }

    /// Applies `change` only if `condition` holds, which keeps a declaration in one piece.
    pub fn when(self, condition: bool, change: impl FnOnce(Self) -> Self) -> Self {
        if condition { change(self) } else { self }
    }

    /// What the slot with this number, or with any number, can hold.
    pub fn in_numbered(&self, number: Option<u64>) -> Option<&Holds> {
        let (numbers, holds) = self.numbered.as_ref()?;
        number.is_none_or(|number| numbers.contains(&number)).then_some(holds)
    }

    /// What the slot with this key, or with any key, can hold.
    pub fn in_named<'a>(&'a self, key: Option<&'a Name>) -> impl Iterator<Item = &'a Holds> {
        let open = self.any_key.iter().filter(move |(names, _)| key.is_none_or(|key| names.contains(key.iri)));
        let listed = key.and_then(|key| self.keys.get(&*key.unescaped));
        let all = key.is_none().then(|| self.keys.values());
        open.map(|(_, holds)| holds).chain(listed).chain(all.into_iter().flatten())
    }

    /// Whether it can have this type, or any.
    pub fn can_have_type(&self, name: Option<&Name>) -> bool {
        let open = self.any_type.as_ref().is_some_and(|names| name.is_none_or(|name| names.contains(name.iri)));
        open || name.map_or(!self.types.is_empty(), |name| self.types.contains(&*name.unescaped))
    }
}

/// A key or a type that a pattern asks for.
pub struct Name<'a> {
    pub iri: &'a str,
    pub unescaped: Cow<'a, str>,
}

impl<'a> Name<'a> {
    pub fn new(iri: &'a str) -> Self {
        Self { iri, unescaped: unescaped(iri) }
    }
}

/// A key with all percent-encoding undone. Releases escape keys differently, so we compare these.
pub fn unescaped(iri: &str) -> Cow<'_, str> {
    /// The engine encodes twice, a key may look encoded already, and a hostile one need not end.
    const MOST_ROUNDS: usize = 8;
    if !iri.contains('%') {
        return iri.into();
    }
    let mut text = iri.to_owned();
    for _ in 0..MOST_ROUNDS {
        match percent_decode_str(&text).decode_utf8_lossy() {
            Cow::Owned(decoded) => text = decoded,
            Cow::Borrowed(_) => break,
        }
    }
    text.into()
}
