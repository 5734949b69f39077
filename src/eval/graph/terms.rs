//! The terms of a graph, each with a number.

use std::hash::{BuildHasher, Hash};

use compact_str::format_compact;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::base::vocabulary::RDF;
use crate::function::datatype::{Datatype, Xsd};
use crate::function::term::Term;

/// `rdf:_n` has its number in the id, and so needs no text and sorts as in the file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(pub(super) u32);

const NUMBERED: u32 = 1 << 31;
const ASIDE: u32 = 1 << 30;

impl Id {
    pub fn of_slot(number: u64) -> Option<Self> {
        u32::try_from(number).ok().filter(|&number| number < NUMBERED).map(|number| Self(NUMBERED | number))
    }

    pub fn is_numbered(self) -> bool {
        self.slot().is_some()
    }

    /// Whether it is among those that count from 0.
    pub(super) fn is_dense(self) -> bool {
        self.0 < ASIDE
    }

    fn slot(self) -> Option<u32> {
        self.0.checked_sub(NUMBERED)
    }

    fn of_iri(iri: &str) -> Option<Self> {
        let digits = iri.strip_prefix(RDF)?.strip_prefix('_')?;
        let is_plain = digits == "0" || digits.starts_with(|first: char| matches!(first, '1'..='9'));
        if is_plain { Self::of_slot(digits.parse().ok()?) } else { None }
    }
}

/// An IRI, a blank node, or a literal of one datatype.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kind(u32);

impl Kind {
    pub const IRI: Self = Self(0);
    pub const BLANK: Self = Self(1);
    pub const STRING: Self = Self(2);
    const FIRST_OTHER: u32 = 3;
}

#[derive(Default)]
struct Texts {
    text: String,
    /// Where each text ends.
    entries: Vec<(usize, Kind)>,
}

impl Texts {
    fn len(&self) -> usize {
        self.entries.len()
    }

    fn bytes(&self) -> usize {
        self.text.capacity() + self.entries.capacity() * size_of::<(usize, Kind)>()
    }

    fn push(&mut self, kind: Kind, text: &str) -> u32 {
        self.text.push_str(text);
        self.entries.push((self.text.len(), kind));
        self.entries.len() as u32 - 1
    }

    fn get(&self, number: u32) -> (Kind, &str) {
        let (end, kind) = self.entries[number as usize];
        let start = number.checked_sub(1).map_or(0, |before| self.entries[before as usize].0);
        (kind, &self.text[start..end])
    }
}

#[derive(Default)]
pub struct Terms {
    texts: Texts,
    /// Those that no triple of the graph has. Among the others they would spread them over more of the cache.
    aside: Texts,
    ids: HashTable<(Id, u32)>,
    datatypes: Vec<Datatype>,
    kinds: FxHashMap<Datatype, Kind>,
}

impl Terms {
    /// With as much room as this one has needed.
    pub fn like(&self) -> Self {
        let [bytes, count] = [self.texts.text.len(), self.texts.len()].map(|used| used + used / 8);
        Self {
            texts: Texts { text: String::with_capacity(bytes), entries: Vec::with_capacity(count) },
            aside: Texts::default(),
            ids: HashTable::with_capacity(self.texts.len()),
            datatypes: self.datatypes.clone(),
            kinds: self.kinds.clone(),
        }
    }

    pub fn bytes(&self) -> usize {
        self.texts.bytes() + self.aside.bytes() + self.ids.capacity() * 10
    }

    pub fn kind_of(&mut self, datatype: Datatype) -> Kind {
        if datatype == Datatype::Xsd(Xsd::String) {
            return Kind::STRING;
        }
        *self.kinds.entry(datatype).or_insert_with_key(|datatype| {
            self.datatypes.push(datatype.clone());
            Kind(Kind::FIRST_OTHER + self.datatypes.len() as u32 - 1)
        })
    }

    pub fn add(&mut self, kind: Kind, text: &str) -> Id {
        if kind == Kind::IRI
            && let Some(slot) = Id::of_iri(text)
        {
            return slot;
        }
        let (short, Self { ids, texts, .. }) = (hash(kind, text), self);
        let is_same = |&(id, other): &(Id, u32)| other == short && texts.get(id.0) == (kind, text);
        match ids.entry(widen(short), is_same, |&(_, short)| widen(short)) {
            Entry::Occupied(known) => known.get().0,
            Entry::Vacant(room) => room.insert((Id(texts.push(kind, text)), short)).get().0,
        }
    }

    /// For a term that no triple of the graph has, so that it need not be found again.
    pub fn append(&mut self, kind: Kind, text: &str) -> Id {
        Id(ASIDE | self.aside.push(kind, text))
    }

    fn entry(&self, Id(id): Id) -> (Kind, &str) {
        id.checked_sub(ASIDE).map_or_else(|| self.texts.get(id), |number| self.aside.get(number))
    }

    /// A quoted triple is in no graph, so it is kept as a name that nothing else has.
    pub fn add_term(&mut self, term: &Term) -> Id {
        match term {
            Term::Iri(iri) => self.add(Kind::IRI, iri),
            Term::Blank(label) => self.add(Kind::BLANK, label),
            Term::Literal(text, datatype) => {
                let kind = self.kind_of(datatype.clone());
                self.add(kind, text)
            }
            Term::Triple(_) => self.add(Kind::BLANK, &term.to_string()),
        }
    }

    /// Adds a term of the table that this one is [`Terms::like`].
    pub fn copy(&mut self, from: &Self, id: Id) -> Id {
        if id.slot().is_some() {
            return id;
        }
        let (kind, text) = from.entry(id);
        self.add(kind, text)
    }

    /// As [`Terms::find`], but first tries an id that this container likely has.
    #[inline]
    pub fn find_from(&self, likely: Id, term: &Term) -> Option<Id> {
        let is_it =
            |label: &str| (likely.0 as usize) < self.texts.len() && self.texts.get(likely.0) == (Kind::BLANK, label);
        if matches!(term, Term::Blank(label) if is_it(label)) { Some(likely) } else { self.find(term) }
    }

    pub fn find(&self, term: &Term) -> Option<Id> {
        let kind = match term {
            Term::Iri(iri) if let Some(slot) = Id::of_iri(iri) => return Some(slot),
            Term::Iri(_) => Kind::IRI,
            Term::Blank(_) => Kind::BLANK,
            Term::Literal(_, Datatype::Xsd(Xsd::String)) => Kind::STRING,
            Term::Literal(_, datatype) => *self.kinds.get(datatype)?,
            Term::Triple(_) => return None,
        };
        let short = hash(kind, term.text());
        let is_same = |&(id, other): &(Id, u32)| other == short && self.texts.get(id.0) == (kind, term.text());
        self.ids.find(widen(short), is_same).map(|(id, _)| *id)
    }

    /// An id that no term here has, for the one with this number among those from outside.
    pub fn foreign(&self, number: usize) -> Id {
        Id((self.texts.len() + number) as u32)
    }

    /// Its number among the terms from outside, if it is one.
    pub fn foreign_number(&self, id: Id) -> Option<usize> {
        if id.slot().is_some() { None } else { (id.0 as usize).checked_sub(self.texts.len()) }
    }

    pub fn term(&self, id: Id) -> Term {
        if let Some(number) = id.slot() {
            return Term::Iri(format_compact!("{RDF}_{number}"));
        }
        match self.entry(id) {
            (Kind::IRI, iri) => Term::iri(iri),
            (Kind::BLANK, label) => Term::blank(label),
            (Kind::STRING, text) => Term::string(text),
            (Kind(other), text) => {
                Term::Literal(text.into(), self.datatypes[(other - Kind::FIRST_OTHER) as usize].clone())
            }
        }
    }

    /// Whether `fx:anySlot` follows this predicate, as it does all that begin with `rdf:_`.
    pub fn is_slot(&self, predicate: Id) -> bool {
        let begins_so = |iri: &str| iri.as_bytes().get(RDF.len()) == Some(&b'_') && iri.starts_with(RDF);
        predicate.slot().is_some() || begins_so(self.entry(predicate).1)
    }
}

/// It is kept with each id, so that the table grows without a look at the texts.
fn hash(kind: Kind, text: impl Hash) -> u32 {
    FxBuildHasher.hash_one((kind, text)) as u32
}

fn widen(short: u32) -> u64 {
    u64::from(short) << 32 | u64::from(short)
}
