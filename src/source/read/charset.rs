//! Java's charsets by name, and the charset that some bytes seem to be in.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, REPLACEMENT, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub enum Charset {
    Decodable(&'static Encoding),
    /// Java may well have it.
    Undecodable,
    /// Java has no such charset, and the engine falls back on UTF-8.
    Unknown,
}

/// How the names begin of those of Java's charsets that the web lacks.
const FAMILIES: &str = "ibm cp cs ccsid ebcdic x- x0 iso ms mac euc jis sjis shift big5 gb ks koi8 tis cesu utf-32 utf32 \
                        windows- latin0 latin9 latin-9 latin10 l10 ascii7 default iscii johab pck cns ansi- unicode";

/// Names that the web has and Java lacks, or that look like one of the families.
const NOT_IN_JAVA: [&str; 7] = ["csv", "mac", "macintosh", "iso88591", "iso-8859", "ucs-2", "windows-"];

pub fn named(name: &str) -> Charset {
    let name = name.to_ascii_lowercase();
    let hyphened = name.replace('_', "-");
    let label = match hyphened.as_str() {
        _ if NOT_IN_JAVA.contains(&name.as_str()) || name.contains(char::is_whitespace) => return Charset::Unknown,
        // With no byte order mark Java takes the big end first, and the web the little.
        "utf-16" | "utf16" | "unicode" => "utf-16be",
        "cp932" | "ms932" => "shift_jis",
        "cp936" | "ms936" => "gbk",
        "ms949" => "euc-kr",
        "macroman" | "x-macroman" => "macintosh",
        other => other,
    };
    let known = [label, &name].into_iter().find_map(|label| Encoding::for_label(label.as_bytes()));
    match known.filter(|&encoding| encoding != REPLACEMENT) {
        Some(encoding) => Charset::Decodable(encoding),
        None if hyphened.starts_with(|c: char| c.is_ascii_digit()) => Charset::Undecodable,
        None if FAMILIES.split_whitespace().any(|start| hyphened.starts_with(start)) => Charset::Undecodable,
        None => Charset::Unknown,
    }
}

/// UTF-16, if a byte order mark says so or the first character has a zero half.
pub fn utf16(start: &[u8]) -> Option<&'static Encoding> {
    match start {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => Some(UTF_16BE),
        _ => None,
    }
}

pub fn is_utf32(start: &[u8]) -> bool {
    matches!(start, [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [1..=0xFF, 0, 0, 0, ..] | [0, 0, 0, 1..=0xFF, ..])
}

/// The likeliest charset of bytes that are not UTF-8, however little they show.
pub fn likeliest(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, false);
    detector.guess(None, Utf8Detection::Deny)
}

/// The charset of bytes that are not UTF-8, if they show it well enough.
pub fn guess(bytes: &[u8]) -> Option<&'static Encoding> {
    /// With fewer bytes beyond ASCII, the detector confuses scripts.
    const ENOUGH: usize = 24;
    let guess = likeliest(bytes);
    let runs = || bytes.split(u8::is_ascii).filter(|run| !run.is_empty());
    // Western text has an accented letter here and there, where other scripts have whole words beyond ASCII.
    let is_western = runs().all(|run| run.len() <= 2 && run.iter().all(|&byte| byte >= 0xC0));
    let is_plenty = runs().map(<[u8]>::len).sum::<usize>() >= ENOUGH;
    (is_plenty || (guess == WINDOWS_1252 && is_western)).then_some(guess)
}

/// The name by which Java knows an encoding of the web.
pub fn java_name(encoding: &'static Encoding) -> &'static str {
    match encoding.name() {
        "Shift_JIS" => "windows-31j",
        "windows-874" => "x-windows-874",
        "EUC-KR" => "x-windows-949",
        "macintosh" => "x-MacRoman",
        name => name,
    }
}

/// What the bytes from 0x80 on stand for in Java's charset of this name, where that is known to have one byte to a letter.
pub fn upper_half(name: &str, encoding: &'static Encoding) -> Option<Vec<char>> {
    let name = name.to_ascii_lowercase();
    let is_windows = encoding.name().starts_with("windows-125");
    let is_known = encoding.name().starts_with("ISO-8859") || ["KOI8-R", "IBM866"].contains(&encoding.name());
    // The web reads ASCII and some of ISO 8859 as the charsets of Windows that extend them, and fills the holes in those.
    let letter = |byte: u8| match encoding.decode_without_bom_handling(&[byte]).0.chars().next()? {
        _ if name.contains("ascii") || name.contains("ansi") => Some(char::REPLACEMENT_CHARACTER),
        _ if byte < 0xA0 && is_windows && !name.contains("125") => Some(char::from(byte)),
        letter if is_windows && letter.is_control() => Some(char::REPLACEMENT_CHARACTER),
        letter => Some(letter),
    };
    (is_known || (is_windows && encoding.name() != "windows-1255")).then(|| (0x80..=0xFF).map(letter).collect())?
}
