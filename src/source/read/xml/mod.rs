//! XML, as a stream. Like the engine, it follows no DTD, so it knows only the five entities of XML itself.

mod names;
mod plain;
mod tokens;
mod walk;

use std::io::Read;

use encoding_rs::UTF_8;

pub use self::walk::Manner;
use self::walk::Walk;
use super::charset::{self, Charset};
use super::text::Text;
use crate::base::budget::Budget;
use crate::base::text::quote;
use crate::source::fault::Fault;
use crate::source::summary::Recorder;

pub fn read(input: &mut dyn Read, manner: Manner, recorder: &mut Recorder, budget: Budget) -> Result<(), Fault> {
    let mut text = Text::new(input, budget, true)?.detect_utf16();
    match declared(text.first_bytes()).map(|name| (charset::named(&name), name)) {
        Some((Charset::Decodable(encoding), _)) if encoding.output_encoding() != UTF_8 => text.decode_as(encoding),
        Some((Charset::Decodable(encoding), name)) if encoding != UTF_8 => {
            let cause = format!("it declares the encoding {}, but has one byte to a letter", quote(&name));
            return Err(Fault::malformed(cause));
        }
        Some((Charset::Decodable(_), _)) | None => {}
        Some((Charset::Unknown, name)) => {
            return Err(Fault::doubtful(format!("it declares the encoding {}, which Java lacks", quote(&name))));
        }
        Some((_, name)) => return Err(Fault::NotRead(format!("we cannot decode {}", quote(&name)))),
    }
    let mut walk = Walk::new(recorder, manner);
    loop {
        let parsed = tokens::take(text.rest(), text.is_all(), &mut walk).map_err(|fault| fault.on_line(walk.line))?;
        if text.is_all() {
            break;
        }
        text.pass(parsed);
        text.more().map_err(|fault| fault.on_line(walk.line))?;
    }
    walk.finish()
}

/// The encoding in `<?xml … encoding="…"?>`.
fn declared(start: &[u8]) -> Option<String> {
    let start = String::from_utf8_lossy(&start[..start.len().min(200)]);
    let (declaration, _) = start.strip_prefix("<?xml")?.split_once("?>")?;
    declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1).map(String::from)
}
