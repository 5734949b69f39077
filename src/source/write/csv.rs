//! A witness as CSV.

use std::collections::{BTreeMap, BTreeSet};

use super::file::{File, refuse};
use crate::base::error::Result;
use crate::base::limits::source::WITNESS_ITEMS;
use crate::base::text::quote;
use crate::engine::{Change, CsvDialect};
use crate::function::java;
use crate::model::witness::{Container, Content, Key};

/// Fills the cells that the pattern does not ask about. An empty line would be skipped.
const FILLER: &str = "-";

pub(super) fn write(file: &File) -> Result<String> {
    let Some(dialect) = CsvDialect::of(file.settings) else { return refuse("the block's CSV options are not known") };
    let rows = rows(file, &dialect)?;
    let mut columns = columns(&rows)?;
    // The engine takes a header with no name in it for a row.
    if dialect.header_row.is_some() && !columns.iter().any(|key| matches!(key, Key::Name(_))) {
        columns.push(Key::Name(format!("{}other", file.settings.namespace())));
    }
    let mut records = Vec::new();
    for row in &rows {
        let cell =
            |key: &Key| row.and_then(|row| row.slots.get(key)).map_or(Ok(FILLER), Content::string).map(String::from);
        records.push(columns.iter().map(cell).collect::<Result<Vec<_>>>()?);
    }
    if let Some(header_row) = dialect.header_row {
        let header = columns.iter().map(|key| match key {
            Key::Name(iri) => file.key(iri, 1).and_then(|name| {
                if name.is_empty() || dialect.key(&name) != name {
                    refuse("the engine trims or sanitizes the names in a header")
                } else {
                    Ok(name)
                }
            }),
            Key::Number(_) => Ok(String::new()),
        });
        if header_row > WITNESS_ITEMS.most {
            return refuse("the header is too far down");
        }
        records.resize(records.len().max(header_row - 1), vec![FILLER.into(); columns.len()]);
        records.insert(header_row - 1, header.collect::<Result<_>>()?);
    }
    for cell in records.iter_mut().flatten() {
        let needs_quotes = cell.contains(['\r', '\n', char::from(dialect.delimiter)]);
        let is_trimmed = (dialect.trims || dialect.skips_spaces) && java::strip(java::trim(cell)) != cell;
        if is_trimmed || dialect.null.as_ref() == Some(cell) || (needs_quotes && dialect.quote.is_none()) {
            return refuse(format!("the block's CSV options cannot give the cell {}", quote(cell)));
        } else if dialect.escape == Some(b'\\') {
            *cell = cell.replace('\\', "\\\\");
        }
    }
    let mut writer = csv::WriterBuilder::new()
        .quote_style(if dialect.quote.is_some() { csv::QuoteStyle::Necessary } else { csv::QuoteStyle::Never })
        .delimiter(dialect.delimiter)
        .quote(dialect.quote.unwrap_or(b'"'))
        .from_writer(Vec::new());
    let written =
        records.iter().try_for_each(|record| writer.write_record(record)).ok().and_then(|()| writer.into_inner().ok());
    match written.and_then(|bytes| String::from_utf8(bytes).ok()) {
        Some(text) if text.is_ascii() || dialect.charset.is_none() => Ok(text),
        _ => refuse("the text is not ASCII, and the block sets a `charset`"),
    }
}

/// The rows in order, with `None` for those that only keep a later one at its number.
fn rows<'a>(file: &File<'a>, dialect: &CsvDialect) -> Result<Vec<Option<&'a Container>>> {
    let containers = &file.witness.containers;
    let row =
        |content: &Content| if let Content::Container(index) = content { Some(&containers[*index]) } else { None };
    let is_table = |container: &&Container| container.slots.values().any(|content| row(content).is_some());
    // `detached-slice`: after a header, slices count from 0.
    let is_detached = || file.settings.is("slice", true) && !file.has(Change::SliceUnderRoot);
    let first = match dialect.header_row {
        Some(1) if is_detached() => 0,
        Some(_) if is_detached() => return refuse("slices are numbered oddly when the header is not the first row"),
        _ => 1,
    };
    let mut rows: Vec<_> = containers
        .iter()
        .find(is_table)
        .into_iter()
        .flat_map(|table| table.numbered(first))
        .map(|slot| slot.and_then(row))
        .collect();
    rows.extend(containers[1..].iter().filter(|container| !container.is_held && !is_table(container)).map(Some));
    if rows.is_empty() {
        rows.push(None);
    }
    Ok(rows)
}

/// The key of each column. Numbered cells keep their places, and named ones take the others.
fn columns(rows: &[Option<&Container>]) -> Result<Vec<Key>> {
    let keys: BTreeSet<_> = rows.iter().flatten().flat_map(|row| row.slots.keys()).collect();
    let mut columns: BTreeMap<_, _> = keys
        .iter()
        .filter_map(|&key| if let Key::Number(number) = key { Some((*number, key)) } else { None })
        .collect();
    let mut position = 1;
    for &key in keys.iter().filter(|key| matches!(key, Key::Name(_))) {
        while columns.contains_key(&position) {
            position += 1;
        }
        columns.insert(position, key);
    }
    let width = columns.keys().next_back().copied().unwrap_or(1);
    if width.saturating_mul(rows.len() as u64) > 100 * WITNESS_ITEMS.most as u64 {
        return refuse("it would have too many cells");
    }
    Ok((1..=width).map(|number| columns.get(&number).map_or(Key::Number(number), |&key| key.clone())).collect())
}
