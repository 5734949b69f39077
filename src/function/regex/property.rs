//! Java's named classes of characters, in the syntax of the `regex` crate.

use super::cursor::{Flags, Flaw, bad};
use crate::base::text::quote;

const CATEGORIES: &str =
    "L Lu Ll Lt Lm Lo LC M Mn Me Mc N Nd Nl No Z Zs Zl Zp C Cc Cf Co Cn P Pd Ps Pe Pc Po Pi Pf S Sm Sc Sk So";
const CASED: &str = r"[\p{Lowercase}\p{Uppercase}\p{Lt}]";
pub(super) const ALL: &str = r"[\x{0}-\x{10FFFF}]";
pub(super) const NONE: &str = r"[^\x{0}-\x{10FFFF}]";

/// `\d` and its kin, by the letter in either case.
pub(super) fn shorthand(letter: char, flags: Flags) -> Option<String> {
    let is_unicode = flags.contains(Flags::UNICODE_CLASSES);
    let set = match letter.to_ascii_lowercase() {
        'd' if is_unicode => r"\p{Nd}",
        's' if is_unicode => r"\p{White_Space}",
        'w' if is_unicode => r"\w",
        'd' => "0-9",
        's' => r"\x{9}-\x{D}\x{20}",
        'w' => "0-9A-Za-z_",
        'h' => r"\x{9}\x{180E}\p{Zs}",
        'v' => r"\x{A}-\x{D}\x{85}\x{2028}\x{2029}",
        _ => return None,
    };
    Some(format!("[{}{set}]", if letter.is_ascii_uppercase() { "^" } else { "" }))
}

/// What `\p{name}` matches.
pub(super) fn named(name: &str, flags: Flags) -> Result<String, Flaw> {
    let any_case = flags.contains(Flags::ANY_CASE);
    let unknown = || Err(Flaw::Unknown(format!("the class {}", quote(&format!("\\p{{{name}}}")))));
    let found = match name.split_once('=').map(|(key, value)| (key.to_lowercase(), value)) {
        Some((key, value)) => match key.as_str() {
            "sc" | "script" => script(value),
            "gc" | "general_category" => plain(value, any_case),
            "blk" | "block" => return block(value).map_or_else(unknown, Ok),
            _ => None,
        },
        None if let Some(value) = name.strip_prefix("In") => return block(value).map_or_else(unknown, Ok),
        None if let Some(value) = name.strip_prefix("Is") => {
            let upper = value.to_uppercase();
            let found = binary(&upper, any_case).or_else(|| posix(&upper, any_case));
            found.or_else(|| plain(value, any_case)).or_else(|| script(value))
        }
        None if flags.contains(Flags::UNICODE_CLASSES) => {
            posix(&name.to_uppercase(), any_case).or_else(|| plain(name, any_case))
        }
        None => plain(name, any_case),
    };
    // Java has these, at least in later versions, and the crate does not.
    let is_untold =
        ["java", "emoji", "pictographic", "unknown", "zzzz"].iter().any(|part| name.to_lowercase().contains(part));
    match found {
        Some(set) => Ok(set),
        None if is_untold => unknown(),
        None => bad(format!("Java has no class {}", quote(&format!("\\p{{{name}}}")))),
    }
}

fn plain(name: &str, any_case: bool) -> Option<String> {
    let set = match name {
        "Lu" | "Ll" | "Lt" if any_case => r"\p{LC}",
        _ if CATEGORIES.split(' ').any(|category| category == name) => return Some(format!(r"\p{{gc={name}}}")),
        "Cs" => NONE,
        "LD" | "javaLetterOrDigit" => r"[\p{L}\p{Nd}]",
        "L1" => r"[\x{0}-\x{FF}]",
        "all" => ALL,
        "ASCII" => r"[\x{0}-\x{7F}]",
        "Alnum" => "[0-9A-Za-z]",
        "Alpha" => "[A-Za-z]",
        "Lower" | "Upper" if any_case => "[A-Za-z]",
        "Lower" => "[a-z]",
        "Upper" => "[A-Z]",
        "Blank" => r"[\x{9}\x{20}]",
        "Cntrl" => r"[\x{0}-\x{1F}\x{7F}]",
        "Digit" => "[0-9]",
        "Graph" => r"[\x{21}-\x{7E}]",
        "Print" => r"[\x{20}-\x{7E}]",
        "Punct" => r"[\x{21}-\x{2F}\x{3A}-\x{40}\x{5B}-\x{60}\x{7B}-\x{7E}]",
        "Space" => r"[\x{9}-\x{D}\x{20}]",
        "XDigit" => "[0-9A-Fa-f]",
        "javaSpaceChar" => r"\p{Z}",
        "javaWhitespace" => r"[\x{9}-\x{D}\x{1C}-\x{1F}[\p{Z}&&[^\x{A0}\x{2007}\x{202F}]]]",
        "javaLowerCase" | "javaUpperCase" | "javaTitleCase" | "javaAlphabetic" | "javaIdeographic" | "javaLetter" => {
            return binary(&name["java".len()..].to_uppercase(), any_case);
        }
        "javaDigit" => r"\p{Nd}",
        _ => return None,
    };
    Some(set.into())
}

fn binary(name: &str, any_case: bool) -> Option<String> {
    let set = match name {
        "LOWERCASE" | "UPPERCASE" | "TITLECASE" if any_case => CASED,
        "ALPHABETIC"
        | "ASSIGNED"
        | "IDEOGRAPHIC"
        | "LOWERCASE"
        | "UPPERCASE"
        | "WHITESPACE"
        | "WHITE_SPACE"
        | "JOINCONTROL"
        | "JOIN_CONTROL"
        | "NONCHARACTERCODEPOINT"
        | "NONCHARACTER_CODE_POINT"
        | "CONTROL"
        | "LETTER"
        | "PUNCTUATION" => return Some(format!(r"\p{{{name}}}")),
        "TITLECASE" => r"\p{Lt}",
        "HEXDIGIT" | "HEX_DIGIT" => r"[\p{Nd}\p{Hex_Digit}]",
        "WORD" => r"\w",
        _ => return None,
    };
    Some(set.into())
}

/// POSIX's names, in their Unicode sense.
fn posix(name: &str, any_case: bool) -> Option<String> {
    let set = match name {
        "ALPHA" => r"\p{Alphabetic}",
        "LOWER" | "UPPER" => return binary(&format!("{name}CASE"), any_case),
        "SPACE" => r"\p{White_Space}",
        "PUNCT" => r"\p{P}",
        "XDIGIT" => return binary("HEXDIGIT", any_case),
        "ALNUM" => r"[\p{Alphabetic}\p{Nd}]",
        "CNTRL" => r"\p{gc=Cc}",
        "DIGIT" => r"\p{Nd}",
        "BLANK" => r"[\x{9}\p{Zs}]",
        "GRAPH" => r"[^\p{Z}\p{gc=Cc}\p{gc=Cn}]",
        "PRINT" => r"[^\p{Zl}\p{Zp}\p{gc=Cc}\p{gc=Cn}]",
        _ => return None,
    };
    Some(set.into())
}

fn script(name: &str) -> Option<String> {
    let set = format!(r"\p{{sc={name}}}");
    (name.chars().all(|c| c.is_alphabetic() || c == '_') && regex_syntax::parse(&set).is_ok()).then_some(set)
}

/// The crate has no blocks. These are the ones that people ask for.
fn block(name: &str) -> Option<String> {
    let (first, last) = match name.to_uppercase().as_str() {
        "BASICLATIN" | "BASIC_LATIN" => (0, 0x7F),
        "LATIN-1SUPPLEMENT" | "LATIN_1_SUPPLEMENT" => (0x80, 0xFF),
        "COMBININGDIACRITICALMARKS" | "COMBINING_DIACRITICAL_MARKS" => (0x300, 0x36F),
        "GREEK" => (0x370, 0x3FF),
        "CYRILLIC" => (0x400, 0x4FF),
        "HEBREW" => (0x590, 0x5FF),
        "ARABIC" => (0x600, 0x6FF),
        _ => return None,
    };
    Some(format!(r"[\x{{{first:X}}}-\x{{{last:X}}}]"))
}
