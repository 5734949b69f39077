//! What surrounds one place in a query.

use crate::algebra::{Algebra, Block, Op, Pattern, Projection};
use crate::base::text::Span;
use crate::rules::Repairs;
use crate::syntax::ast::Triple;

pub struct Cursor<'q> {
    pub repairs: Repairs<'q>,
    /// The innermost query or subquery.
    pub projection: &'q Projection<'q>,
    /// The innermost block, with its pattern.
    pub block: &'q Block<'q>,
    pub body: &'q Pattern<'q>,
    /// The patterns around it that are inside both, from the outermost in.
    patterns: Vec<&'q Pattern<'q>>,
}

impl<'q> Cursor<'q> {
    pub fn new(algebra: &'q Algebra<'q>, repairs: Repairs<'q>, offset: usize) -> Self {
        let (projection, body) = (&algebra.whole, &algebra.whole.body);
        let mut cursor = Self { repairs, projection, block: &algebra.blocks[0], body, patterns: Vec::new() };
        let is_in = |span: Span| span.start < offset && offset < span.end;
        projection.walk(&mut |pattern| {
            if !is_in(pattern.span) && !std::ptr::eq(pattern, body) {
                return false;
            }
            cursor.patterns.push(pattern);
            for op in &pattern.ops {
                match op {
                    Op::Service(block, body) if is_in(body.span) => {
                        (cursor.block, cursor.body) = (&algebra.blocks[*block], body)
                    }
                    // A subquery is all of its group.
                    Op::Project(inner) if is_in(pattern.span) => cursor.projection = inner,
                    _ => continue,
                }
                cursor.patterns.clear();
            }
            true
        });
        cursor
    }

    /// The triples that hold wherever it is, as they stand directly in a group around it.
    pub fn triples(&self) -> impl Iterator<Item = &'q Triple> {
        self.patterns.iter().flat_map(|pattern| pattern.runs()).flatten()
    }
}
