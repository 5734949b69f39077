//! The JSON report, with a file to a line.

use std::io::{self, Write};

use super::checked::Checked;

pub fn write(files: &[Checked], out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\"files\":[")?;
    for (index, file) in files.iter().enumerate() {
        write!(out, "{}\n{}", if index > 0 { "," } else { "" }, file.report.to_json(&file.name, file.fixed))?;
    }
    writeln!(out, "\n]}}")
}
