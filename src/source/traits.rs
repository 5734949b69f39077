//! What matters of one value: its sort, whether an IRI can hold it, and which type a draft can cast it to.

use crate::function::java;
use crate::model::bgp::Classes;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Traits: u32 {
        /// With neither this nor `BOOLEAN`, the value is a string.
        const NUMBER = 1;
        const BOOLEAN = 1 << 1;
        /// A JSON integer beyond 32 bits.
        const WIDE = 1 << 2;
        /// It stands under an `xml:lang`.
        const IN_LANGUAGE = 1 << 3;
        /// The text of a formula, in place of its result.
        const FORMULA = 1 << 4;
        /// A whole number of a sheet, which is a double all the same.
        const WHOLE = 1 << 5;
        /// The engine's text is not known, so none of the traits below is set.
        const OPAQUE = 1 << 6;

        /// Not even its sort is known.
        const UNSURE = 1 << 31 | Self::OPAQUE.bits();

        const EMPTY = 1 << 7;
        /// It begins or ends with white space.
        const PADDED = 1 << 8;
        const SPACE = 1 << 9;
        /// It has a character that no IRI can hold, other than the space.
        const ILLEGAL = 1 << 10;

        const INTEGER = 1 << 13;
        const DECIMAL = 1 << 15;
        const TRUTH = 1 << 17;
        const DATE = 1 << 18;
        const DATE_TIME = 1 << 19;
        /// A number with a `+` or a leading zero, which a cast would lose.
        const CODE = 1 << 22;
    }
}

const DIGIT: u8 = 1;
const SPACE: u8 = 1 << 2;
const ILLEGAL: u8 = 1 << 3;
/// Whether an IRI can hold it depends on what is around it.
const DOUBTFUL: u8 = 1 << 4;
const OTHER: u8 = 1 << 5;

static BYTES: [u8; 256] = {
    let (mut table, mut byte) = ([OTHER; 256], 0);
    while byte < 256 {
        table[byte] = match byte as u8 {
            b'0'..=b'9' => DIGIT,
            b' ' => SPACE,
            0..b' ' | 0x7f | b'<' | b'>' | b'"' | b'{' | b'}' | b'|' | b'^' | b'`' | b'\\' => ILLEGAL,
            // These begin the white space, the controls and the private characters beyond ASCII.
            b'%' | b'#' | b'[' | b']' | 0xc2 | 0xe1..=0xe3 | 0xee | 0xef => DOUBTFUL,
            _ => OTHER,
        };
        byte += 1;
    }
    table
};

impl Traits {
    /// The traits that follow from a value's text.
    pub fn of(text: &str) -> Self {
        let bytes = text.as_bytes();
        let (Some(&first), Some(&last)) = (bytes.first(), bytes.last()) else { return Self::EMPTY };
        let seen = bytes.iter().fold(0, |seen, &byte| seen | BYTES[usize::from(byte)]);
        let mut traits = if seen & DOUBTFUL == 0 { Self::empty() } else { in_iri(text) };
        traits.set(Self::SPACE, seen & SPACE != 0);
        traits.set(Self::PADDED, first <= b' ' || last <= b' ');
        if seen & ILLEGAL != 0 {
            traits |= Self::ILLEGAL;
        }
        match text {
            _ if seen & DIGIT != 0 && first <= b'9' => match number(text, seen == DIGIT) {
                found if found.contains(Self::DECIMAL) => traits | found,
                found => traits | found | moment(java::trim(text)),
            },
            "true" | "false" => traits | Self::TRUTH,
            _ => traits,
        }
    }

    /// What the value may be on some release, language tags aside.
    pub fn classes(self) -> Classes {
        match self {
            _ if self.contains(Self::UNSURE) => Classes::SCALAR,
            _ if self.contains(Self::WIDE) => Classes::NUMBER | Classes::STRING,
            _ if self.contains(Self::NUMBER) => Classes::NUMBER,
            _ if self.contains(Self::BOOLEAN) => Classes::BOOLEAN,
            _ => Classes::STRING,
        }
    }
}

fn in_iri(text: &str) -> Traits {
    let is_escape = |rest: &str| rest.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
    let is_illegal = |c: char| c.is_control() || java::is_white_space(c) || ('\u{e000}'..='\u{f8ff}').contains(&c);
    let hashes = text.matches('#').count();
    let mut traits = Traits::empty();
    traits.set(
        Traits::ILLEGAL,
        hashes > 1
            || !text.split('%').skip(1).all(is_escape)
            || (text.contains(['[', ']']) && !text.contains("://["))
            || text.chars().any(|c| !c.is_ascii() && is_illegal(c)),
    );
    traits
}

fn are_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn number(text: &str, is_all_digits: bool) -> Traits {
    let unsigned = |text| str::strip_prefix(text, ['+', '-']).unwrap_or(text);
    let mut traits = Traits::empty();
    traits.set(Traits::CODE, matches!(text.as_bytes(), [b'+', ..] | [b'0', b'0'..=b'9', ..]));
    if is_all_digits || are_digits(unsigned(text)) {
        traits.set(Traits::TRUTH, matches!(text, "0" | "1"));
        return traits | Traits::INTEGER | Traits::DECIMAL;
    }
    let parts = unsigned(text).split_once('.');
    traits.set(Traits::DECIMAL, parts.is_some_and(|(whole, fraction)| are_digits(whole) && are_digits(fraction)));
    traits
}

/// Two digits after a mark, and what follows them.
fn field(text: &[u8], mark: u8) -> Option<(u8, &[u8])> {
    match text {
        [found, tens @ b'0'..=b'9', ones @ b'0'..=b'9', rest @ ..] if *found == mark => {
            Some((10 * (tens - b'0') + ones - b'0', rest))
        }
        _ => None,
    }
}

fn is_zone(text: &[u8]) -> bool {
    let offset = || field(field(text, b'+').or_else(|| field(text, b'-')).filter(|(hours, _)| *hours <= 14)?.1, b':');
    matches!(text, [] | [b'Z']) || matches!(offset(), Some((0..60, [])))
}

fn is_time(text: &[u8]) -> bool {
    let [tens @ b'0'..=b'2', ones @ b'0'..=b'9', rest @ ..] = text else { return false };
    let Some((minutes @ 0..60, rest)) = field(rest, b':') else { return false };
    let Some((seconds @ 0..=60, mut rest)) = field(rest, b':') else { return false };
    if let [b'.', fraction @ ..] = rest {
        rest = &fraction[fraction.iter().take_while(|byte| byte.is_ascii_digit()).count()..];
    }
    (10 * (tens - b'0') + ones - b'0', minutes, seconds) <= (24, 0, 0) && is_zone(rest)
}

fn moment(text: &str) -> Traits {
    let text = text.strip_prefix('-').unwrap_or(text).as_bytes();
    let (year, rest) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
    if !(4..10).contains(&year.len()) || (year.len() > 4 && year[0] == b'0') {
        return Traits::empty();
    }
    let Some((month @ 1..=12, rest)) = field(rest, b'-') else { return Traits::empty() };
    let year = year.iter().fold(0, |year, digit| (10 * year + u32::from(digit - b'0')) % 400);
    let last = match month {
        2 => 28 + u8::from(year == 0 || (year % 4 == 0 && year % 100 != 0)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    };
    match field(rest, b'-').filter(|(day, _)| (1..=last).contains(day)) {
        Some((_, [b'T', time @ ..])) if is_time(time) => Traits::DATE_TIME,
        Some((_, zone)) if is_zone(zone) => Traits::DATE,
        _ => Traits::empty(),
    }
}
