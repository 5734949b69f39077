//! Every function: those of SPARQL 1.2 and ARQ, the aggregates, the casts, and the engine's.

use std::sync::LazyLock;

use md5::Md5;
use rustc_hash::FxHashMap;
use sha1::Sha1;
use sha2::{Sha256, Sha384, Sha512};

use super::arithmetic;
use super::entry::Parameter::{Any, Integer, Literal, Text, TextOrInteger};
use super::entry::{ANY, Aggregate, Code, Function, Kind};
use super::extension::{distance, engine, methods, slot, tags, url, words};
use super::jena::{format, general, math};
use super::signature::{Signature, TIME, WORDS};
use super::standard::{fresh, hash, iri, node, text, time};
use crate::base::vocabulary::{XSD, engine_name};
use crate::model::bgp::Classes as C;

#[rustfmt::skip]
static FUNCTIONS: &[Function] = &[
    // Terms
    keyword("STR", 1, 1).is(gives(C::STRING).sure_of(C::LITERAL.union(C::IRI))).runs(node::str),
    keyword("LANG", 1, 1).is(of_literal(C::STRING)).runs(node::language),
    keyword("DATATYPE", 1, 1).is(of_literal(C::IRI)).runs(node::datatype),
    keyword("IRI", 1, 2).is(MAKES_IRI).code(Code::InContext(iri::iri)),
    keyword("URI", 1, 2).is(MAKES_IRI).code(Code::InContext(iri::iri)),
    keyword("BNODE", 0, 1).is(gives(C::BLANK).sure_of(C::STRING).varying()).code(Code::InContext(fresh::blank)),
    keyword("STRDT", 2, 2).is(of_text(C::LITERAL)).runs(node::with_datatype),
    keyword("STRLANG", 2, 2).is(of_text(C::TAGGED)).runs(node::with_language),
    keyword("LANGMATCHES", 2, 2).is(gives(C::BOOLEAN)).runs(node::language_matches),
    keyword("SAMETERM", 2, 2).runs(node::same_term),
    keyword("ISIRI", 1, 1).runs(node::is_iri),
    keyword("ISURI", 1, 1).runs(node::is_iri),
    keyword("ISBLANK", 1, 1).runs(node::is_blank),
    keyword("ISLITERAL", 1, 1).runs(node::is_literal),
    keyword("ISNUMERIC", 1, 1).runs(node::is_numeric),
    keyword("ISTRIPLE", 1, 1).runs(node::is_triple),
    keyword("TRIPLE", 3, 3).runs(node::triple),
    keyword("SUBJECT", 1, 1).runs(node::part::<0>),
    keyword("PREDICATE", 1, 1).runs(node::part::<1>),
    keyword("OBJECT", 1, 1).runs(node::part::<2>),
    keyword("SAMEVALUE", 2, 2).later(),
    keyword("LANGDIR", 1, 1).later(),
    keyword("HASLANG", 1, 1).later(),
    keyword("HASLANGDIR", 1, 1).later(),
    keyword("STRLANGDIR", 3, 3).later(),
    // These choose which of their arguments are evaluated.
    keyword("BOUND", 1, 1),
    keyword("IF", 3, 3),
    keyword("COALESCE", 0, ANY),
    keyword("CALL", 0, ANY),
    // Strings
    keyword("STRLEN", 1, 1).is(of_text(C::NUMBER).sure_of(C::TEXT)).runs(text::length),
    keyword("UCASE", 1, 1).is(of_text(WORDS).sure_of(C::TEXT)).runs(text::upper_case),
    keyword("LCASE", 1, 1).is(of_text(WORDS).sure_of(C::TEXT)).runs(text::lower_case),
    keyword("SUBSTR", 2, 3).is(of_text(WORDS)).runs(text::substring),
    keyword("CONCAT", 0, ANY).is(of_texts(WORDS)).runs(text::concat),
    keyword("STRBEFORE", 2, 2).is(of_texts(WORDS)).runs(text::before),
    keyword("STRAFTER", 2, 2).is(of_texts(WORDS)).runs(text::after),
    keyword("CONTAINS", 2, 2).is(of_texts(C::BOOLEAN)).runs(text::contains),
    keyword("STRSTARTS", 2, 2).is(of_texts(C::BOOLEAN)).runs(text::starts),
    keyword("STRENDS", 2, 2).is(of_texts(C::BOOLEAN)).runs(text::ends),
    keyword("REGEX", 2, 3).is(of_text(C::BOOLEAN)).with(&[Any, Text, Text]).code(Code::Regex),
    keyword("REPLACE", 3, 4).is(of_text(WORDS)).code(Code::Replace),
    keyword("ENCODE_FOR_URI", 1, 1).is(ENCODES).runs(text::encode_for_uri),
    keyword("MD5", 1, 1).is(ENCODES).runs(hash::of_string::<Md5>),
    keyword("SHA1", 1, 1).is(ENCODES).runs(hash::of_string::<Sha1>),
    keyword("SHA224", 1, 1).later(),
    keyword("SHA256", 1, 1).is(ENCODES).runs(hash::of_string::<Sha256>),
    keyword("SHA384", 1, 1).is(ENCODES).runs(hash::of_string::<Sha384>),
    keyword("SHA512", 1, 1).is(ENCODES).runs(hash::of_string::<Sha512>),
    // Numbers
    keyword("ABS", 1, 1).is(NUMERIC).runs(arithmetic::absolute),
    keyword("CEIL", 1, 1).is(NUMERIC).runs(arithmetic::ceiling),
    keyword("FLOOR", 1, 1).is(NUMERIC).runs(arithmetic::floor),
    keyword("ROUND", 1, 1).is(NUMERIC).runs(arithmetic::round),
    keyword("IDIV", 2, 2).runs(arithmetic::quotient),
    keyword("MOD", 2, 2).runs(arithmetic::remainder),
    // Dates and times
    keyword("YEAR", 1, 1).is(of_time(C::NUMBER)).runs(time::field::<0>),
    keyword("MONTH", 1, 1).is(of_time(C::NUMBER)).runs(time::field::<1>),
    keyword("DAY", 1, 1).is(of_time(C::NUMBER)).runs(time::field::<2>),
    keyword("HOURS", 1, 1).is(of_time(C::NUMBER)).with(&[Literal]).runs(time::field::<3>),
    keyword("MINUTES", 1, 1).is(of_time(C::NUMBER)).with(&[Literal]).runs(time::field::<4>),
    keyword("SECONDS", 1, 1).is(of_time(C::NUMBER)).with(&[Literal]).runs(time::field::<5>),
    keyword("TZ", 1, 1).is(of_time(C::STRING)).with(&[Literal]).runs(time::zone),
    keyword("TIMEZONE", 1, 1).is(of_time(C::OTHER_LITERAL)).with(&[Literal]).runs(time::zone_as_duration),
    keyword("ADJUST", 2, 2),
    // What differs from run to run
    keyword("NOW", 0, 0).is(anew(C::DATE)).code(Code::InContext(fresh::now)),
    keyword("RAND", 0, 0).is(anew(C::NUMBER)).code(Code::InContext(fresh::random)),
    keyword("UUID", 0, 0).is(anew(C::NAME)).code(Code::InContext(fresh::uuid)),
    keyword("STRUUID", 0, 0).is(anew(C::STRING)).code(Code::InContext(fresh::uuid_text)),
    keyword("VERSION", 0, 0),
    // Aggregates
    aggregate("COUNT", 0, 1).is(anew(C::NUMBER)).code(Code::Aggregate(Aggregate::Count)),
    aggregate("SUM", 1, 1).is(NUMERIC).code(Code::Aggregate(Aggregate::Sum)),
    aggregate("MIN", 1, 1).code(Code::Aggregate(Aggregate::Least)),
    aggregate("MAX", 1, 1).code(Code::Aggregate(Aggregate::Greatest)),
    aggregate("AVG", 1, 1).is(NUMERIC).code(Code::Aggregate(Aggregate::Average)),
    aggregate("SAMPLE", 1, 1).code(Code::Aggregate(Aggregate::Sample)),
    aggregate("GROUP_CONCAT", 1, 1).is(gives(C::TEXT)).code(Code::Aggregate(Aggregate::Concat)),
    aggregate("MEDIAN", 1, 1),
    aggregate("MODE", 1, 1),
    aggregate("STDEV", 1, 1),
    aggregate("STDEV_SAMP", 1, 1),
    aggregate("STDEV_POP", 1, 1),
    aggregate("VARIANCE", 1, 1),
    aggregate("VAR_SAMP", 1, 1),
    aggregate("VAR_POP", 1, 1),
    aggregate("FOLD", 1, 2).later(),
    // The engine's own
    fx("cardinal", 1, 1).is(of_slots(1, C::NUMBER)).runs(slot::cardinal),
    fx("before", 2, 2).is(of_slots(2, C::BOOLEAN)).runs(slot::is_before),
    fx("after", 2, 2).is(of_slots(2, C::BOOLEAN)).runs(slot::is_after),
    fx("previous", 1, 1).is(of_slots(1, C::IRI)).runs(slot::moved::<-1>),
    fx("next", 1, 1).is(of_slots(1, C::IRI)).runs(slot::moved::<1>),
    fx("forward", 2, 2).is(of_slots(1, C::IRI)).runs(slot::moved::<1>),
    fx("backward", 2, 2).is(of_slots(1, C::IRI)).runs(slot::moved::<-1>),
    fx("entity", 0, ANY).is(gives(C::IRI.union(C::BLANK))).runs(engine::entity),
    fx("literal", 2, 2).is(gives(C::LITERAL)).runs(engine::literal),
    fx("bnode", 1, 1).is(gives(C::BLANK).varying()).runs(engine::blank),
    fx("serial", 0, ANY).is(gives(C::NUMBER).varying()).code(Code::InContext(engine::serial)),
    fx("isFacadeXExtension", 1, 1).is(gives(C::BOOLEAN)).with(&[Literal]).runs(engine::has_known_extension),
    fx("isContainerMembershipProperty", 1, 1).runs(slot::is_slot),
    // Java's methods, which the engine looks up at each call
    method("String.trim", 1, 1).is(STRING).with(&[Any]).runs(methods::trim),
    method("String.substring", 2, 3).is(STRING).with(&[Any, Integer, Integer]).runs(methods::substring),
    // Java 21 added the fourth argument.
    method("String.indexOf", 2, 4).is(gives(C::NUMBER)).with(&[Any, TextOrInteger, Integer, Integer]).runs(methods::index_of),
    method("String.lastIndexOf", 2, 3).is(gives(C::NUMBER)).with(&[Any, TextOrInteger, Integer]).runs(methods::last_index_of),
    method("String.startsWith", 2, 3).is(gives(C::BOOLEAN)).with(&[Any, Text, Integer]).runs(methods::starts_with),
    method("String.endsWith", 2, 2).is(gives(C::BOOLEAN)).with(&[Any, Text]).runs(methods::ends_with),
    method("String.replace", 3, 3).is(STRING).with(&[Any, Text, Text]).runs(methods::replace),
    method("String.strip", 1, 1).is(STRING).with(&[Any]).runs(methods::strip),
    method("String.stripLeading", 1, 1).with(&[Any]).runs(methods::strip_leading),
    method("String.stripTrailing", 1, 1).with(&[Any]).runs(methods::strip_trailing),
    fx("String.removeTags", 1, 1).code(Code::InContext(tags::remove)),
    method("String.toLowerCase", 1, 1).is(STRING).with(&[Any]).runs(methods::lower_case),
    method("String.toUpperCase", 1, 1).is(STRING).with(&[Any]).runs(methods::upper_case),
    method("DigestUtils.md2Hex", 1, 1).with(&[Text]),
    method("DigestUtils.md5Hex", 1, 1).is(STRING).with(&[Text]).runs(hash::of_text::<Md5>),
    method("DigestUtils.sha1Hex", 1, 1).is(STRING).with(&[Text]).runs(hash::of_text::<Sha1>),
    method("DigestUtils.sha256Hex", 1, 1).is(STRING).with(&[Text]).runs(hash::of_text::<Sha256>),
    method("DigestUtils.sha384Hex", 1, 1).with(&[Text]).runs(hash::of_text::<Sha384>),
    method("DigestUtils.sha512Hex", 1, 1).with(&[Text]).runs(hash::of_text::<Sha512>),
    method("WordUtils.capitalize", 1, 1).with(&[Text]).runs(words::capitalize),
    method("WordUtils.capitalizeFully", 1, 1).with(&[Text]).runs(words::capitalize_fully),
    method("WordUtils.initials", 1, 1).with(&[Text]).runs(words::initials),
    method("WordUtils.swapCase", 1, 1).with(&[Text]).runs(words::swap_case),
    method("WordUtils.uncapitalize", 1, 1).with(&[Text]).runs(words::uncapitalize),
    method("URLEncoder.encode", 2, 2).is(STRING).with(&[Text, Text]).runs(url::encode),
    method("URLDecoder.decode", 2, 2).is(STRING).with(&[Text, Text]).runs(url::decode),
    method("LevenshteinDistance", 2, 2).is(gives(C::NUMBER)).with(&[Text, Text]).runs(distance::levenshtein),
    method("JaccardDistance", 2, 2).with(&[Text, Text]).runs(distance::jaccard),
    method("JaroWinklerDistance", 2, 2).with(&[Text, Text]).runs(distance::jaro_winkler),
    method("HammingDistance", 2, 2).with(&[Text, Text]).runs(distance::hamming),
    method("QGramDistance", 2, 2).with(&[Text, Text]).runs(distance::trigrams),
    method("CosineDistance", 2, 2).with(&[Text, Text]).runs(distance::cosine),
    method("LongestCommonSubsequenceDistance", 2, 2).with(&[Text, Text]).runs(distance::subsequence),
    // Their arguments are not known here.
    fx("expandPrefix", 0, ANY).later(),
    fx("expandPrefixedName", 0, ANY).later(),
    // The more common of Jena's own
    jena("afn:localname", 1, 1).runs(general::local_name),
    jena("afn:namespace", 1, 1).runs(general::namespace),
    jena("afn:strjoin", 1, ANY).runs(general::join),
    jena("afn:substr", 2, 3).runs(general::substring),
    jena("afn:substring", 2, 3).runs(general::substring),
    jena("afn:strlen", 1, 1).runs(text::length),
    jena("afn:sprintf", 2, ANY).runs(format::format),
    jena("afn:min", 2, 2).runs(math::extreme::<false>),
    jena("afn:max", 2, 2).runs(math::extreme::<true>),
    jena("afn:sqrt", 1, 1).runs(math::root),
    jena("afn:pi", 0, 0).runs(math::pi),
    jena("afn:e", 0, 0).runs(math::e),
    jena("fn:concat", 0, ANY).runs(general::concat),
    jena("fn:substring", 2, 3).runs(text::substring),
    jena("fn:string-length", 1, 1).runs(text::length),
    jena("fn:normalize-space", 1, 1).runs(general::normalize_space),
    jena("fn:normalize-unicode", 1, 2).runs(general::normalize_unicode),
    jena("fn:upper-case", 1, 1).runs(text::upper_case),
    jena("fn:lower-case", 1, 1).runs(text::lower_case),
    jena("fn:contains", 2, 2).runs(text::contains),
    jena("fn:starts-with", 2, 2).runs(text::starts),
    jena("fn:ends-with", 2, 2).runs(text::ends),
    jena("fn:substring-before", 2, 2).runs(text::before),
    jena("fn:substring-after", 2, 2).runs(text::after),
    jena("fn:encode-for-uri", 1, 1).runs(text::encode_for_uri),
    jena("fn:replace", 3, 4).code(Code::InContext(general::replace)),
    jena("fn:boolean", 1, 1).runs(general::is::<true>),
    jena("fn:not", 1, 1).runs(general::is::<false>),
    jena("fn:abs", 1, 1).runs(arithmetic::absolute),
    jena("fn:ceiling", 1, 1).runs(arithmetic::ceiling),
    jena("fn:floor", 1, 1).runs(arithmetic::floor),
    jena("fn:round", 1, 2).runs(math::round::<false>),
    jena("fn:round-half-to-even", 1, 2).runs(math::round::<true>),
    jena("fn:year-from-dateTime", 1, 1).runs(general::of_moment::<0>),
    jena("fn:year-from-date", 1, 1).runs(general::of_moment::<0>),
    jena("fn:month-from-dateTime", 1, 1).runs(general::of_moment::<1>),
    jena("fn:month-from-date", 1, 1).runs(general::of_moment::<1>),
    jena("fn:day-from-dateTime", 1, 1).runs(general::of_moment::<2>),
    jena("fn:day-from-date", 1, 1).runs(general::of_moment::<2>),
    jena("fn:hours-from-dateTime", 1, 1).with(&[Literal]).runs(general::of_moment::<3>),
    jena("fn:hours-from-time", 1, 1).with(&[Literal]).runs(general::of_moment::<3>),
    jena("fn:minutes-from-dateTime", 1, 1).with(&[Literal]).runs(general::of_moment::<4>),
    jena("fn:minutes-from-time", 1, 1).with(&[Literal]).runs(general::of_moment::<4>),
    jena("fn:seconds-from-dateTime", 1, 1).with(&[Literal]).runs(general::of_moment::<5>),
    jena("fn:seconds-from-time", 1, 1).with(&[Literal]).runs(general::of_moment::<5>),
    jena("fn:years-from-duration", 1, 1).runs(general::of_duration::<0>),
    jena("fn:months-from-duration", 1, 1).runs(general::of_duration::<1>),
    jena("fn:days-from-duration", 1, 1).runs(general::of_duration::<2>),
    jena("fn:hours-from-duration", 1, 1).runs(general::of_duration::<3>),
    jena("fn:minutes-from-duration", 1, 1).runs(general::of_duration::<4>),
    jena("fn:seconds-from-duration", 1, 1).runs(general::of_duration::<5>),
    jena("math:pi", 0, 0).runs(math::pi),
    jena("math:sqrt", 1, 1).runs(math::root),
    jena("math:pow", 2, 2).runs(math::power),
    jena("math:exp", 1, 1).runs(math::exponential),
    jena("math:exp10", 1, 1).runs(math::power_of_ten),
    jena("math:log", 1, 1).runs(math::logarithm),
    jena("math:log10", 1, 1).runs(math::decimal_logarithm),
];

/// The usual prefixes of Jena's own functions.
pub(super) const JENA_PREFIXES: [(&str, &str); 3] = [
    ("afn:", "http://jena.apache.org/ARQ/function#"),
    ("fn:", "http://www.w3.org/2005/xpath-functions#"),
    ("math:", "http://www.w3.org/2005/xpath-functions/math#"),
];

/// The types in `xsd:` that Jena has a cast to.
const CASTS: &str = "string boolean integer decimal double float int long short byte nonNegativeInteger \
    positiveInteger nonPositiveInteger negativeInteger unsignedLong unsignedInt unsignedShort dateTime date time gYear \
    gYearMonth gMonth gMonthDay gDay duration dayTimeDuration yearMonthDuration anyURI";

const fn keyword(name: &'static str, fewest: usize, most: usize) -> Function {
    Function::new(Kind::BuiltIn, name, fewest, most)
}

const fn aggregate(name: &'static str, fewest: usize, most: usize) -> Function {
    Function::new(Kind::Aggregate, name, fewest, most)
}

const fn fx(name: &'static str, fewest: usize, most: usize) -> Function {
    Function::new(Kind::Engine, name, fewest, most)
}

const fn jena(name: &'static str, fewest: usize, most: usize) -> Function {
    Function::new(Kind::Jena, name, fewest, most)
}

const fn method(name: &'static str, fewest: usize, most: usize) -> Function {
    Function { is_method: true, ..fx(name, fewest, most) }
}

const fn gives(classes: C) -> Signature {
    Signature::giving(classes)
}

const fn of_literal(classes: C) -> Signature {
    gives(classes).needing(1, C::LITERAL).sure_of(C::LITERAL)
}

const fn of_text(classes: C) -> Signature {
    gives(classes).needing(1, WORDS)
}

const fn of_texts(classes: C) -> Signature {
    gives(classes).needing(ANY, WORDS).sure_of(C::STRING)
}

const fn of_time(classes: C) -> Signature {
    gives(classes).needing(1, TIME)
}

const fn of_slots(count: usize, classes: C) -> Signature {
    gives(classes).needing(count, C::NUMBERED)
}

const fn anew(classes: C) -> Signature {
    gives(classes).sure_of(C::all()).varying()
}

const STRING: Signature = gives(C::STRING);
const ENCODES: Signature = of_text(C::STRING).sure_of(C::STRING);
const NUMERIC: Signature = gives(C::NUMBER).needing(1, C::NUMBER);
/// Jena makes a blank node of a text that begins with `_:`.
const MAKES_IRI: Signature = gives(C::IRI.union(C::BLANK)).needing(1, WORDS.union(C::IRI).union(C::BLANK));

fn cast_signature(iri: &str) -> Signature {
    let classes = C::of_datatype(iri);
    match classes {
        C::OTHER_LITERAL => gives(C::LITERAL),
        // Not even 1984 is a year.
        C::DATE => gives(classes).needing(1, C::all().difference(C::NUMBER.union(C::BOOLEAN))),
        _ => gives(classes),
    }
}

pub fn all() -> impl Iterator<Item = &'static Function> + Clone {
    static TO_XSD: LazyLock<Vec<Function>> = LazyLock::new(|| {
        let cast = |name| Function::new(Kind::Cast, name, 1, 1).is(cast_signature(&[XSD, name].concat()));
        CASTS.split(' ').map(cast).collect()
    });
    FUNCTIONS.iter().chain(&*TO_XSD)
}

pub fn of_kind(kind: Kind) -> impl Iterator<Item = &'static Function> + Clone {
    all().filter(move |function| function.kind == kind)
}

pub fn named(kind: Kind, name: &str) -> Option<&'static Function> {
    static BY_NAME: LazyLock<FxHashMap<&str, &Function>> =
        LazyLock::new(|| all().map(|function| (function.name, function)).collect());
    BY_NAME.get(name).copied().filter(|function| function.kind == kind)
}

/// A built-in function or an aggregate, by its name in upper case.
pub fn built_in(name: &str) -> Option<&'static Function> {
    named(Kind::BuiltIn, name).or_else(|| named(Kind::Aggregate, name))
}

/// A cast, or a function of the engine's or of Jena's.
pub fn of_iri(iri: &str) -> Option<&'static Function> {
    if let Some(name) = iri.strip_prefix(XSD) {
        return named(Kind::Cast, name);
    } else if let Some(name) = engine_name(iri) {
        return named(Kind::Engine, name);
    }
    JENA_PREFIXES.iter().find_map(|(prefix, space)| named(Kind::Jena, &[prefix, iri.strip_prefix(space)?].concat()))
}

pub fn signature_of_built_in(name: &str) -> Option<Signature> {
    built_in(name)?.signature
}

/// Any name in `xsd:` is taken for a cast here.
pub fn signature_of_iri(iri: &str) -> Option<Signature> {
    if iri.starts_with(XSD) { Some(cast_signature(iri)) } else { of_iri(iri)?.signature }
}

/// Whether it fails unless its first argument is `rdf:_n`.
pub fn takes_a_slot(iri: &str) -> bool {
    signature_of_iri(iri).is_some_and(|signature| signature.need(0) == Some(C::NUMBERED))
}

#[test]
fn each_function_is_found_by_its_own_name() {
    for function in all() {
        assert!(named(function.kind, function.name).is_some_and(|found| std::ptr::eq(found, function)));
    }
    let trim = of_iri("http://sparql.xyz/facade-x/ns/String.trim").unwrap();
    assert!(trim.takes(1) && !trim.takes(2) && built_in("String.trim").is_none());
}
