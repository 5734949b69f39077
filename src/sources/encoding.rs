//! Finds a source's encoding, and turns it into UTF-8 on the way.

use std::io::{self, Read};

/// The first bytes of a source, and a reader of all of it.
pub fn peek(mut input: impl Read) -> Result<(Vec<u8>, impl Read), String> {
    let mut start = Vec::new();
    input.by_ref().take(4096).read_to_end(&mut start).map_err(|error| error.to_string())?;
    Ok((start.clone(), io::Cursor::new(start).chain(input)))
}

/// UTF-16, if a byte order mark says so or the first character has a zero half.
pub fn utf16(start: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    match start {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => Some(encoding_rs::UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => Some(encoding_rs::UTF_16BE),
        _ => None,
    }
}

/// Turns `encoding` into UTF-8 and drops a byte order mark. With none, the bytes pass as they are.
pub fn decode(input: impl Read, encoding: Option<&'static encoding_rs::Encoding>) -> io::BufReader<impl Read> {
    let decoder = encoding_rs_io::DecodeReaderBytesBuilder::new()
        .encoding(encoding)
        .utf8_passthru(true)
        .strip_bom(true)
        .bom_override(true)
        .build(input);
    io::BufReader::with_capacity(1 << 16, decoder)
}
