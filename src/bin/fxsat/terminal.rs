//! Output that is exact in a file or a pipe, but cannot steer a terminal.

use std::io::{self, IsTerminal, Write};

use crate::caller::Caller;
use crate::outcome::say;
use crate::progress::Progress;

/// Whether the output goes to a terminal.
pub fn is_screen() -> bool {
    Caller::current().is_none() && io::stdout().is_terminal()
}

/// Writes text that holds the user's own. On a terminal its control characters are escaped, with a note.
pub fn write_exactly(bytes: &(impl AsRef<[u8]> + ?Sized), out: &mut dyn Write) -> io::Result<()> {
    if !is_screen() {
        return out.write_all(bytes.as_ref());
    }
    let shown = escaped(&String::from_utf8_lossy(bytes.as_ref()));
    if shown.as_bytes() != bytes.as_ref() {
        say("note: some characters are shown escaped here; redirect the output to a file to get them exactly");
    }
    out.write_all(shown.as_bytes())
}

/// A terminal that a result is streamed to. Each write has to be whole characters.
pub struct Screen<'a> {
    pub out: &'a mut dyn Write,
    pub progress: &'a Progress,
}

impl Write for Screen<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.progress.hide();
        self.out.write_all(escaped(&String::from_utf8_lossy(bytes)).as_bytes())?;
        self.out.flush().map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Whether it has a control character other than a tab or the end of a line.
pub fn has_controls(text: &str) -> bool {
    escaped(text) != text
}

/// Escapes every control character but those of the layout.
pub fn escaped(text: &str) -> String {
    let piece = |piece: &str| {
        let body = piece.strip_suffix("\r\n").unwrap_or_else(|| piece.trim_end_matches(['\n', '\t']));
        fxsat::printable(body) + &piece[body.len()..]
    };
    text.split_inclusive(['\n', '\t']).map(piece).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_layout_stays_raw() {
        assert!(!super::has_controls("a\tb\r\né\n"));
        let shown = super::escaped("a\u{1b}[2J\tb\u{9b}\rc\n");
        assert_eq!(shown.matches(char::is_control).collect::<String>(), "\t\n");
    }
}
