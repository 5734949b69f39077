//! The plain way in which keys that should meet differ.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::found::show;
use crate::base::text::quote;
use crate::base::vocabulary::XSD;
use crate::function::term::Term;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Difference {
    Datatype,
    Padding,
    Invisible(char),
    Composition,
    Case,
    Zeros,
    Accents,
    Punctuation,
    /// The first holds several keys, with this between them.
    List(char),
    /// One has this, in lower case, before or after the other.
    Prefix(String),
    Suffix(String),
    /// The first is only the beginning of the second.
    CutShort,
}

/// A difference that some of the keys have, with the first such pair.
pub struct Near<'t> {
    pub difference: Difference,
    pub keys: usize,
    pub pair: [&'t Term; 2],
}

impl Difference {
    /// Whether two keys that differ so are hardly ever meant to be two.
    pub fn is_slight(&self) -> bool {
        use Difference::*;
        matches!(self, Datatype | Padding | Invisible(_) | Composition | Case | Zeros)
    }

    /// Of two terms whose [`outline`] is the same.
    fn between(one: &Term, other: &Term) -> Self {
        let [a, b] = [one.text(), other.text()];
        let are_same = |change: fn(&str) -> String| change(a) == change(b);
        match a.chars().chain(b.chars()).find(|&c| is_invisible(c)) {
            _ if a == b || (one.datatype() != other.datatype() && number(a).is_some()) => Self::Datatype,
            _ if a.trim() == b.trim() => Self::Padding,
            Some(unseen) => Self::Invisible(unseen),
            _ if are_same(|text| text.nfc().collect()) => Self::Composition,
            _ if are_same(|text| text.trim().to_lowercase()) => Self::Case,
            _ if number(a).is_some() && number(b).is_some() || are_same(|text| without_zeros(text.chars())) => {
                Self::Zeros
            }
            _ if are_same(|text| text.nfd().filter(|&c| !is_combining_mark(c)).collect()) => Self::Accents,
            _ => Self::Punctuation,
        }
    }

    pub fn advice(&self) -> &'static str {
        match self {
            Self::Datatype => "give both sides one type, as with STR or a cast: a join compares terms, and not values",
            Self::Padding => "take the white space off, as `trim-strings=true` does in a source",
            Self::Invisible(_) => r#"take it out with `REPLACE(…, "[\\p{Cf}\\u00A0]", "")`"#,
            Self::Composition => r#"put `fn:normalize-unicode(…, "NFC")` around both sides"#,
            Self::Case => "put LCASE around both sides",
            Self::Zeros => "cast both sides to `xsd:integer`, or pad the shorter",
            Self::List(_) => "split it with `apf:strSplit`, whose second argument is a regular expression",
            _ => "spell both sides alike, with CONCAT or REPLACE",
        }
    }
}

impl Near<'_> {
    /// "`a` and `A` differ only in letter case"
    pub fn describe(&self) -> String {
        let [a, b] = self.pair.map(show);
        let way = match &self.difference {
            Difference::Datatype => {
                let [one, other] = self.pair.map(class);
                return format!("{a} is {one}, and {b} is {other}");
            }
            Difference::List(mark) => {
                return format!("{a} holds several keys, with {} between them", quote(&mark.to_string()));
            }
            Difference::CutShort => return format!("{a} is only the beginning of {b}"),
            Difference::Padding => "in white space".into(),
            Difference::Invisible(unseen) => format!("in U+{:04X}, which cannot be seen", u32::from(*unseen)),
            Difference::Composition => "in how their accents are encoded".into(),
            Difference::Case => "in letter case".into(),
            Difference::Zeros => "in their zeros".into(),
            Difference::Accents => "in their accents".into(),
            Difference::Punctuation => "in punctuation".into(),
            Difference::Prefix(_) => "in a prefix".into(),
            Difference::Suffix(_) => "in a suffix".into(),
        };
        format!("{a} and {b} differ only {way}")
    }
}

/// "a string"
pub fn class(term: &Term) -> String {
    match (term.datatype(), term.language()) {
        (None, _) => if term.is_iri() { "an IRI" } else { "a container" }.into(),
        (_, Some(tag)) => format!("a string in {}", quote(tag)),
        _ if term.as_string().is_some() => "a string".into(),
        (Some(datatype), _) => format!("an {}", quote(&datatype.iri().replace(XSD, "xsd:"))),
    }
}

/// The difference that parts most of the `lost` keys from some of the `others`. A slight one goes first.
pub fn nearest<'t>(lost: &[&'t Term], others: impl Iterator<Item = &'t Term>, all_are_lost: bool) -> Option<Near<'t>> {
    let lost: Vec<_> = lost.iter().copied().filter(|key| !key.is_blank() && !key.text().trim().is_empty()).collect();
    let mut by_outline = FxHashMap::<_, Vec<_>>::default();
    for (at, key) in lost.iter().enumerate() {
        by_outline.entry(outline(key.text())).or_default().push(at);
    }
    let by_text: FxHashMap<_, _> = lost.iter().enumerate().map(|(at, key)| (key.text(), at)).collect();
    let (mut pairs, mut known) = (vec![Vec::new(); lost.len()], FxHashMap::default());
    let mut note = |at: usize, difference, other| {
        if pairs[at].len() < 8 && !pairs[at].iter().any(|(said, _)| *said == difference) {
            pairs[at].push((difference, other));
        }
    };
    for other in others.filter(|other| !other.is_blank() && !other.text().is_empty()) {
        if known.insert(other.text(), other) == Some(other) {
            continue;
        }
        for &at in by_outline.get(&outline(other.text())).into_iter().flatten().filter(|&&at| lost[at] != other) {
            note(at, Difference::between(lost[at], other), other);
        }
        for (rest, affix) in cuts(other.text()) {
            if let Some(&at) = by_text.get(rest) {
                note(at, affix(), other)
            }
        }
        let beginnings = other.text().char_indices().skip(1).take(40).map(|(end, _)| &other.text()[..end]);
        for start in beginnings.filter(|start| all_are_lost && number(start).is_none()) {
            if let Some(&at) = by_text.get(start) {
                note(at, Difference::CutShort, other)
            }
        }
    }
    for (at, key) in lost.iter().enumerate() {
        for mark in ['|', ';', ',', ' '].into_iter().filter(|&mark| key.text().trim().contains(mark)) {
            let pieces: Option<Vec<_>> = key.text().split(mark).map(|piece| known.get(piece.trim())).collect();
            if let Some(pieces) = pieces {
                note(at, Difference::List(mark), pieces[0])
            }
        }
        for (rest, affix) in cuts(key.text()) {
            if let Some(other) = known.get(rest) {
                note(at, affix(), other)
            }
        }
    }
    let mut found = Vec::<Near>::new();
    for (key, (difference, other)) in
        lost.iter().zip(pairs).flat_map(|(key, own)| own.into_iter().map(move |one| (*key, one)))
    {
        match found.iter_mut().find(|near| near.difference == difference) {
            Some(near) => near.keys += 1,
            None => found.push(Near { difference, keys: 1, pair: [key, other] }),
        }
    }
    let is_said = |near: &Near| near.keys * if near.difference.is_slight() { 10 } else { 2 } >= lost.len();
    let rank = |near: &Near| (near.difference.is_slight(), near.keys, near.difference != Difference::CutShort);
    found.into_iter().filter(is_said).rev().max_by_key(rank)
}

/// Each way to cut a text where a word or a number begins: what is left, and what was cut off.
fn cuts(text: &str) -> impl Iterator<Item = (&str, impl Fn() -> Difference)> {
    let sort = |c: char| (c.is_alphabetic(), c.is_numeric());
    let pairs = text.char_indices().skip(1).zip(text.chars()).take(200);
    pairs.filter(move |((_, c), before)| sort(*c) != sort(*before)).flat_map(move |((at, _), _)| {
        let (start, end) = text.split_at(at);
        [(end, true), (start, false)].map(|(rest, is_prefix)| {
            (rest, move || {
                if is_prefix {
                    Difference::Prefix(start.to_lowercase())
                } else {
                    Difference::Suffix(end.to_lowercase())
                }
            })
        })
    })
}

/// What is left of a text without all that keys often differ in.
fn outline(text: &str) -> String {
    match number(text) {
        Some(number) => number.to_string(),
        None if text.is_ascii() => {
            without_zeros(text.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()))
        }
        None => without_zeros(
            text.nfkd().filter(|&c| c.is_alphanumeric() && !is_combining_mark(c)).flat_map(char::to_lowercase),
        ),
    }
}

/// A longer one would be rounded.
fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.abs() < 1e15)
}

/// Without those that a run of digits begins with.
fn without_zeros(text: impl Iterator<Item = char>) -> String {
    let mut kept = String::new();
    for c in text {
        let is_leading = |rest: &str| !rest.ends_with(|c: char| c.is_ascii_digit());
        if c.is_ascii_digit() && kept.strip_suffix('0').is_some_and(is_leading) {
            kept.pop();
        }
        kept.push(c);
    }
    kept
}

fn is_invisible(c: char) -> bool {
    matches!(c, '\u{a0}' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202f}' | '\u{2060}' | '\u{feff}')
}

#[test]
fn each_difference_is_named() {
    let describe = |lost: Term, other: Term| nearest(&[&lost], [&other].into_iter(), true).map(|near| near.describe());
    for (lost, other, end) in [
        ("B7 ", "B7", "differ only in white space"),
        ("\u{200b}B7", "B7", "in U+200B, which cannot be seen"),
        ("e\u{301}", "é", "in how their accents are encoded"),
        ("b7", "B7", "in letter case"),
        ("7", "007", "in their zeros"),
        ("B7", "B007", "in their zeros"),
        ("7.0", "7", "in their zeros"),
        ("cafe", "café", "in their accents"),
        ("2024-03-01", "20240301", "in punctuation"),
        ("7", "B7", "in a prefix"),
        ("B7-north", "B7", "in a suffix"),
        ("B7|B7", "B7", "with `|` between them"),
        ("N", "NE", "is only the beginning of `NE`"),
    ] {
        let said = describe(Term::string(lost), Term::string(other));
        assert!(said.as_ref().is_some_and(|said| said.ends_with(end)), "{lost} and {other}: {said:?}");
    }
    assert_eq!(describe(Term::integer(7), Term::string("7")).unwrap(), "`7` is an `xsd:integer`, and `7` is a string");
    for (lost, other) in [("1.5", "15"), ("12", "123"), ("B7", "C7"), ("", "0"), ("100", "10")] {
        assert_eq!(describe(Term::string(lost), Term::string(other)), None, "{lost} and {other}");
    }
}
