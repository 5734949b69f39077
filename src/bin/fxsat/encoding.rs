//! Bytes as people save them to text, and back again.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16 {
        is_big_endian: bool,
    },
    /// A guess, for whatever is not Unicode.
    Windows1252,
}

/// A byte order mark stays in the text, so that encoding it gives the same bytes.
pub fn decode(bytes: Vec<u8>) -> Result<(String, Encoding), String> {
    let (text, encoding) = match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err("it is in UTF-32; save it as UTF-8".into()),
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => decode_utf16(&bytes, false)?,
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => decode_utf16(&bytes, true)?,
        _ if bytes.contains(&0) => return Err(NOT_TEXT.into()),
        _ => match String::from_utf8(bytes) {
            Ok(text) => (text, Encoding::Utf8),
            Err(error) => (decode_legacy(error.as_bytes(), error.utf8_error().valid_up_to())?, Encoding::Windows1252),
        },
    };
    if text.contains('\0') { Err(NOT_TEXT.into()) } else { Ok((text, encoding)) }
}

const NOT_TEXT: &str = "it is not text: it holds NUL bytes";

fn decode_utf16(bytes: &[u8], is_big_endian: bool) -> Result<(String, Encoding), String> {
    let text =
        if is_big_endian { UTF_16BE } else { UTF_16LE }.decode_without_bom_handling_and_without_replacement(bytes);
    Ok((text.ok_or("it begins as UTF-16, but does not go on so")?.into_owned(), Encoding::Utf16 { is_big_endian }))
}

fn decode_legacy(bytes: &[u8], first_bad: usize) -> Result<String, String> {
    if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        let line = 1 + bytes[..first_bad].iter().filter(|&&byte| byte == b'\n').count();
        return Err(format!(
            "it mixes UTF-8 with another encoding: byte 0x{:02X} on line {line} is not UTF-8",
            bytes[first_bad]
        ));
    }
    Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned())
}

/// `None` if the encoding lacks one of the characters.
pub fn encode(text: &str, encoding: Encoding) -> Option<Vec<u8>> {
    match encoding {
        Encoding::Utf8 => Some(text.into()),
        Encoding::Utf16 { is_big_endian } => Some(
            text.encode_utf16().flat_map(if is_big_endian { u16::to_be_bytes } else { u16::to_le_bytes }).collect(),
        ),
        Encoding::Windows1252 => {
            let (bytes, _, is_lossy) = WINDOWS_1252.encode(text);
            (!is_lossy).then(|| bytes.into_owned())
        }
    }
}
