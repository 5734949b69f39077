//! Writes the pattern for a block's source into the block.

use super::context::Context;
use super::cursor::Cursor;
use super::{mend, word};
use crate::base::text::{Lines, Span};
use crate::draft::InQuery;
use crate::report::finding::Edit;
use crate::report::options::Options;
use crate::source::Sources;

/// The edit that adds a pattern for all of its source to the block at a byte of a query, if that source can be read.
///
/// A block that has nothing but options also gets those that the source needs.
pub fn insert_pattern(text: &str, offset: usize, options: &Options, sources: &dyn Sources) -> Option<Edit> {
    let context = Context::new(mend::read(text)?, options, sources);
    let engine = context.options.engine.unwrap_or_default();
    context.at(offset, &engine.oldest(), |cursor| insert(text, &context, cursor, sources))
}

fn insert(text: &str, context: &Context, cursor: &Cursor, sources: &dyn Sources) -> Option<Edit> {
    let Cursor { repairs, block, body, .. } = cursor;
    // The parser may have been given a `}` that is not typed yet.
    let close = body.span.end.checked_sub(1).filter(|&at| text.as_bytes().get(at) == Some(&b'}'))?;
    let place = InQuery {
        engine: context.options.engine.unwrap_or_default(),
        taken: [cursor.projection.select, &repairs.query.select].iter().flat_map(|select| select.in_scope()).collect(),
        spell: &|iri| repairs.iri(iri),
        may_set_options: body.ops.is_empty() && body.filters.is_empty(),
    };
    let lines = place.pattern(context.settings_as_found(block)?, context.options.timeout, sources).ok()?;

    let last = mend::tokens(&text[..close]).last()?.span;
    let needs_dot = !["{", "}", "."].contains(&last.of(text));
    let comments = text[last.end..close].trim_end();
    let (indent, newline) = (indent_at(text, body.span.start), if text.contains("\r\n") { "\r\n" } else { "\n" });
    let body: String = lines.iter().map(|line| format!("{newline}{indent}  {line}")).collect();
    let replacement = format!("{}{comments}{body}{newline}{indent}", if needs_dot { " ." } else { "" });
    Some(Edit { location: Lines::new(text).locate(Span::new(last.end, close)), replacement })
}

fn indent_at(text: &str, offset: usize) -> &str {
    let line = word::line_before(text, offset);
    &line[..line.len() - line.trim_start().len()]
}
