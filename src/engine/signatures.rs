//! What each function takes and gives, as Jena and the engine evaluate it.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::base::vocabulary::{XSD, engine_name};
use crate::model::bgp::Classes;

#[derive(Clone, Copy)]
pub struct Signature {
    names: &'static str,
    /// It fails unless so many of its first arguments are of these classes.
    needs: (usize, Classes),
    pub gives: Classes,
    /// It cannot fail if all its arguments are of these classes. `None` if it always can.
    pub sure: Option<Classes>,
    /// Whether the same arguments give the same result.
    pub is_pure: bool,
}

impl Signature {
    const fn new(names: &'static str, gives: Classes) -> Self {
        Self { names, needs: (0, Classes::all()), gives, sure: None, is_pure: true }
    }

    const fn needing(self, count: usize, classes: Classes) -> Self {
        Self { needs: (count, classes), ..self }
    }

    const fn sure_of(self, classes: Classes) -> Self {
        Self { sure: Some(classes), ..self }
    }

    const fn varying(self) -> Self {
        Self { is_pure: false, ..self }
    }

    pub fn need(&self, position: usize) -> Option<Classes> {
        (position < self.needs.0).then_some(self.needs.1)
    }
}

/// Jena takes `xsd:token` and its like for strings.
pub const WORDS: Classes = Classes::TEXT.union(Classes::OTHER_LITERAL);
/// What arithmetic takes and gives. A duration is among the other literals.
pub const QUANTITY: Classes = Classes::NUMBER.union(Classes::DATE).union(Classes::OTHER_LITERAL);
pub const TIME: Classes = Classes::DATE.union(Classes::OTHER_LITERAL);
const ALL: usize = usize::MAX;

const BUILT_INS: &[Signature] = {
    use Classes as C;
    &[
        Signature::new("STR", C::STRING).sure_of(C::LITERAL.union(C::IRI)),
        Signature::new("LANG", C::STRING).needing(1, C::LITERAL).sure_of(C::LITERAL),
        Signature::new("DATATYPE", C::IRI).needing(1, C::LITERAL).sure_of(C::LITERAL),
        Signature::new("STRLEN", C::NUMBER).needing(1, WORDS).sure_of(C::TEXT),
        Signature::new("UCASE LCASE", WORDS).needing(1, WORDS).sure_of(C::TEXT),
        Signature::new("SUBSTR REPLACE", WORDS).needing(1, WORDS),
        Signature::new("CONCAT STRBEFORE STRAFTER", WORDS).needing(ALL, WORDS).sure_of(C::STRING),
        Signature::new("CONTAINS STRSTARTS STRENDS", C::BOOLEAN).needing(ALL, WORDS).sure_of(C::STRING),
        Signature::new("REGEX", C::BOOLEAN).needing(1, WORDS),
        Signature::new("LANGMATCHES", C::BOOLEAN),
        Signature::new("ENCODE_FOR_URI MD5 SHA1 SHA256 SHA384 SHA512", C::STRING).needing(1, WORDS).sure_of(C::STRING),
        Signature::new("STRLANG", C::TAGGED).needing(1, WORDS),
        Signature::new("STRDT", C::LITERAL).needing(1, WORDS),
        // Jena makes a blank node of a text that begins with `_:`.
        Signature::new("IRI URI", C::IRI.union(C::BLANK)).needing(1, WORDS.union(C::IRI).union(C::BLANK)),
        Signature::new("ABS CEIL FLOOR ROUND SUM AVG", C::NUMBER).needing(1, C::NUMBER),
        Signature::new("YEAR MONTH DAY HOURS MINUTES SECONDS", C::NUMBER).needing(1, TIME),
        Signature::new("TZ", C::STRING).needing(1, TIME),
        Signature::new("TIMEZONE", C::OTHER_LITERAL).needing(1, TIME),
        Signature::new("COUNT RAND", C::NUMBER).sure_of(C::all()).varying(),
        Signature::new("GROUP_CONCAT", C::TEXT),
        Signature::new("NOW", C::DATE).sure_of(C::all()).varying(),
        Signature::new("UUID", C::NAME).sure_of(C::all()).varying(),
        Signature::new("STRUUID", C::STRING).sure_of(C::all()).varying(),
        Signature::new("BNODE", C::BLANK).sure_of(C::STRING).varying(),
    ]
};

const ENGINES: &[Signature] = {
    use Classes as C;
    &[
        Signature::new("cardinal", C::NUMBER).needing(1, C::NUMBERED),
        Signature::new("before after", C::BOOLEAN).needing(2, C::NUMBERED),
        Signature::new("previous next forward backward", C::IRI).needing(1, C::NUMBERED),
        Signature::new("entity", C::IRI.union(C::BLANK)),
        Signature::new("literal", C::LITERAL),
        Signature::new("bnode", C::BLANK).varying(),
        Signature::new("serial", C::NUMBER).varying(),
        Signature::new("isFacadeXExtension String.startsWith String.endsWith", C::BOOLEAN),
        Signature::new("String.indexOf String.lastIndexOf LevenshteinDistance", C::NUMBER),
        Signature::new(
            "String.trim String.substring String.replace String.strip String.toLowerCase String.toUpperCase \
             URLEncoder.encode URLDecoder.decode DigestUtils.md5Hex DigestUtils.sha1Hex DigestUtils.sha256Hex",
            C::STRING,
        ),
    ]
};

type Index = LazyLock<FxHashMap<&'static str, Signature>>;

fn by_name(table: &[Signature]) -> FxHashMap<&'static str, Signature> {
    table.iter().flat_map(|&signature| signature.names.split(' ').map(move |name| (name, signature))).collect()
}

/// For a built-in function or an aggregate, by its name in upper case.
pub fn of_built_in(name: &str) -> Option<Signature> {
    static INDEX: Index = Index::new(|| by_name(BUILT_INS));
    INDEX.get(name).copied()
}

/// For a cast, or a function of the engine's.
pub fn of_function(iri: &str) -> Option<Signature> {
    if iri.starts_with(XSD) {
        let gives = Classes::of_datatype(iri);
        return Some(Signature::new("", if gives == Classes::OTHER_LITERAL { Classes::LITERAL } else { gives }));
    }
    static INDEX: Index = Index::new(|| by_name(ENGINES));
    INDEX.get(engine_name(iri)?).copied()
}
