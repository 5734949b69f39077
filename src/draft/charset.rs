//! Finds the charset of a file that is not UTF-8.

use std::io::Read;

use encoding_rs::{Encoding, MACINTOSH, UTF_8, WINDOWS_1252};

use crate::base::budget::Budget;
use crate::base::limits::draft::START;
use crate::source::charset;

pub struct Guess {
    pub encoding: &'static Encoding,
    /// A word of the file in that charset, for a person to judge it by.
    pub word: String,
}

/// `None` if most of its words beyond ASCII are UTF-8. `start` is the start of the same file.
pub fn guess(input: &mut dyn Read, start: &str, budget: Budget) -> Option<Guess> {
    let bytes = words_beyond_ascii(input, budget);
    let words = || bytes.split(|&byte| byte == b' ').filter(|word| !word.is_empty());
    let others: Vec<_> = words().filter(|word| str::from_utf8(word).is_err()).collect();
    if 2 * others.len() <= words().count() {
        return None;
    }
    // The detector does not know Mac Roman. Its letters are where Windows has signs or nothing, and its lines end in CR.
    let has = |wanted: &dyn Fn(u8) -> bool| bytes.iter().any(|&byte| wanted(byte));
    let is_of_mac = start.contains('\r') && !start.contains('\n') && has(&|byte| matches!(byte, 0x80..0xA0));
    // A lone sign such as `£` or `°` is a letter in some other charset, and would mislead.
    let is_sign = |word: &&[u8]| word.iter().filter(|byte| !byte.is_ascii_digit()).count() == 1;
    let evidence = words().filter(|word| !is_sign(word)).flat_map(|word| word.iter().chain(b" "));
    let encoding = match charset::likeliest(&evidence.copied().collect::<Vec<_>>()) {
        likeliest if is_of_mac && likeliest.is_single_byte() => MACINTOSH,
        likeliest if likeliest == WINDOWS_1252 && has(&|byte| matches!(byte, 0x81 | 0x8D | 0x8F | 0x90 | 0x9D)) => {
            MACINTOSH
        }
        likeliest => likeliest,
    };
    let telling = others.iter().min_by_key(|word| usize::MAX - word.iter().filter(|byte| !byte.is_ascii()).count())?;
    Some(Guess { encoding, word: encoding.decode_without_bom_handling(telling).0.into() })
}

/// With a space after each. They may lie far down in a large file.
fn words_beyond_ascii(input: &mut dyn Read, budget: Budget) -> Vec<u8> {
    let (mut words, mut chunk) = (Vec::new(), Vec::new());
    while words.len() < START.most && budget.check().is_ok() {
        chunk.clear();
        if !input.take(START.most as u64).read_to_end(&mut chunk).is_ok_and(|length| length > 0) {
            break;
        }
        // No charset has one of these bytes inside a character.
        for word in chunk.split(|byte| matches!(byte, ..b'0' | b':'..b'@')).filter(|word| !word.is_ascii()) {
            words.extend(word.iter().chain(b" "));
        }
    }
    words
}

/// What a page declares in a `<meta>`, unless that is UTF-8.
pub fn declared(page: &str) -> Option<&'static Encoding> {
    let page = page.to_ascii_lowercase();
    let mut tags = page.split("<meta").skip(1).filter_map(|rest| rest.split('>').next());
    let value = tags.find_map(|tag| tag.split_once("charset")?.1.trim_start().strip_prefix('='))?;
    let label = value.split([' ', '"', '\'', ';', '/']).find(|piece| !piece.is_empty())?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
}
