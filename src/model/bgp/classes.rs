//! The sorts of RDF term that the theory and the formats tell apart.

use spargebra::term::Literal;

use crate::base::vocabulary::{FX_ROOT, FX_ROOT_CLASS, RDF, RDF_TYPE, RDFS_MEMBER, XSD, slot_number};

bitflags::bitflags! {
    /// The sorts that a term may be. A constant is of exactly one.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Classes: u16 {
        const STRING = 1;
        const NUMBER = 1 << 1;
        const BOOLEAN = 1 << 2;
        /// A literal of any datatype that has no class of its own.
        const OTHER_LITERAL = 1 << 3;
        const BLANK = 1 << 4;
        /// An IRI that is none of those below.
        const NAME = 1 << 5;
        /// `rdf:_1`, `rdf:_2`, ...
        const NUMBERED = 1 << 6;
        /// `rdfs:member`
        const MEMBER = 1 << 7;
        /// `rdf:type`
        const TYPE_PROPERTY = 1 << 8;
        /// `fx:root`
        const ROOT = 1 << 9;
        /// A string with a language tag.
        const TAGGED = 1 << 10;
        /// A date, a time or a part of one.
        const DATE = 1 << 11;
        /// A triple term, which is no IRI, blank node or literal.
        const TRIPLE = 1 << 12;
    }
}

const NUMERIC_TYPES: [&str; 16] = [
    "integer",
    "decimal",
    "double",
    "float",
    "int",
    "long",
    "short",
    "byte",
    "positiveInteger",
    "negativeInteger",
    "nonPositiveInteger",
    "nonNegativeInteger",
    "unsignedLong",
    "unsignedInt",
    "unsignedShort",
    "unsignedByte",
];

const DATE_TYPES: [&str; 9] =
    ["date", "dateTime", "dateTimeStamp", "time", "gYear", "gYearMonth", "gMonth", "gMonthDay", "gDay"];

impl Classes {
    /// What JSON and YAML have for values.
    pub const SCALAR: Self = Self::STRING.union(Self::NUMBER).union(Self::BOOLEAN);
    pub const TEXT: Self = Self::STRING.union(Self::TAGGED);
    pub const LITERAL: Self = Self::SCALAR.union(Self::TAGGED).union(Self::DATE).union(Self::OTHER_LITERAL);
    pub const IRI: Self = Self::all().difference(Self::LITERAL.union(Self::BLANK).union(Self::TRIPLE));

    pub fn of_iri(iri: &str) -> Self {
        match iri {
            RDF_TYPE => Self::TYPE_PROPERTY,
            FX_ROOT => Self::ROOT,
            RDFS_MEMBER => Self::MEMBER,
            _ if slot_number(iri).is_some_and(|number| number > 0) => Self::NUMBERED,
            _ => Self::NAME,
        }
    }

    /// Its class in the model or on the engine, which has `rdf:_0` and takes `fx:Root` for `fx:root`.
    pub fn of_iri_anywhere(iri: &str) -> Self {
        match iri {
            FX_ROOT_CLASS => Self::NAME | Self::ROOT,
            _ if slot_number(iri) == Some(0) => Self::NAME | Self::NUMBERED,
            _ => Self::of_iri(iri),
        }
    }

    pub fn of_literal(literal: &Literal) -> Self {
        Self::of_datatype(literal.datatype().as_str())
    }

    pub fn of_datatype(iri: &str) -> Self {
        match iri.strip_prefix(XSD) {
            Some("string") => Self::STRING,
            Some("boolean") => Self::BOOLEAN,
            Some(name) if NUMERIC_TYPES.contains(&name) => Self::NUMBER,
            Some(name) if DATE_TYPES.contains(&name) => Self::DATE,
            _ if iri.strip_prefix(RDF) == Some("langString") => Self::TAGGED,
            _ => Self::OTHER_LITERAL,
        }
    }

    /// In a user's words: "a string or a number".
    pub fn describe(self) -> String {
        let words = [
            (Self::STRING, "a string"),
            (Self::NUMBER, "a number"),
            (Self::BOOLEAN, "a boolean"),
            (Self::TAGGED, "a string with a language tag"),
            (Self::DATE, "a date"),
            (Self::OTHER_LITERAL, "a literal of another type"),
            (Self::BLANK, "a container"),
            (Self::IRI, "an IRI"),
        ];
        let present: Vec<_> =
            words.iter().filter(|(class, _)| self.intersects(*class)).map(|(_, word)| *word).collect();
        // It is too rare to be worth a word beside the others.
        if self == Self::TRIPLE { "a triple term".into() } else { present.join(" or ") }
    }
}
