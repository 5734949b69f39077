//! Rows as a table for people, whose columns fit their widest cell.

use std::io::{self, Write};

/// Lays out TSV that begins with the names of the variables.
pub fn lay_out(tsv: &str, out: &mut dyn Write) -> io::Result<()> {
    // Java's measure, so that the bytes are the engine's.
    let width = |cell: &str| cell.encode_utf16().count();
    let rows = || tsv.split_terminator('\n').map(|row| row.split('\t'));
    let mut widths = Vec::new();
    for (column, cell) in rows().flat_map(Iterator::enumerate) {
        widths.resize(widths.len().max(column + 1), 0);
        widths[column] = width(cell).max(widths[column]);
    }
    if widths == [0] {
        writeln!(out, "==== No variables ====")?;
    }
    let rule = |mark: &str| mark.repeat(widths.iter().map(|width| width + 3).sum::<usize>() + 1);
    writeln!(out, "{}", rule("-"))?;
    for (index, row) in rows().enumerate() {
        for (cell, most) in row.zip(&widths) {
            write!(out, "| {cell}{} ", " ".repeat(most - width(cell)))?;
        }
        writeln!(out, "|")?;
        if index == 0 {
            writeln!(out, "{}", rule("="))?;
        }
    }
    writeln!(out, "{}\n", rule("-"))
}
