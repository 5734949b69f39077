//! From a syntax tree to its Façade-X patterns: which triples must hold together, and in which graph.

mod blocks;
mod chains;
mod constants;
pub mod filters;
mod from_algebra;
mod lower;
pub mod ops;
mod parts;
mod paths;

use std::ops::Deref;

pub use self::blocks::{Block, BlockReader, Outside};
use self::chains::Chains;
pub use self::from_algebra::from_algebra;
use self::ops::Lowered;
pub use self::ops::{Graph, PartKind};
pub use self::parts::{Part, PartPattern};
use crate::model::bgp::StatementId;
use crate::syntax::SyntaxError;
use crate::syntax::ast::Query;

/// One query as statements, steps and parts.
pub struct Algebra<'q> {
    lowered: Lowered<'q>,
    chains: Chains,
    pub top: Part,
}

impl<'q> Deref for Algebra<'q> {
    type Target = Lowered<'q>;

    fn deref(&self) -> &Lowered<'q> {
        &self.lowered
    }
}

impl<'q> Algebra<'q> {
    pub fn new(text: &'q str, query: &'q Query, outside: &Outside) -> Result<Self, SyntaxError> {
        let lowered = lower::lower(text, query, outside)?;
        let (top, chains) = parts::arrange(&lowered);
        Ok(Self { lowered, chains, top })
    }

    /// A pattern's statements, with those that it extends.
    pub fn statements(&self, pattern: &PartPattern) -> Vec<StatementId> {
        self.chains.statements(pattern.chain, pattern.graph)
    }

    /// What it takes to gather them and to solve with them, in triples.
    pub fn cost(&self, pattern: &PartPattern) -> usize {
        // Passing a statement by costs far less than solving with it.
        pattern.triples + self.chains.len(pattern.chain) / 32
    }

    /// Every part, by its number.
    pub fn parts(&self) -> Vec<&Part> {
        let (mut parts, mut pending) = (Vec::new(), vec![&self.top]);
        while let Some(part) = pending.pop() {
            parts.push(part);
            pending.extend(part.choices.iter().flat_map(|choice| &choice.parts));
        }
        parts.sort_by_key(|part| part.id);
        parts
    }

    /// Every pattern, in the order of the text.
    pub fn patterns(&self) -> Vec<&PartPattern> {
        let mut patterns: Vec<_> = self.parts().into_iter().flat_map(|part| &part.patterns).collect();
        patterns.sort_by_key(|pattern| pattern.start);
        patterns
    }

    /// The blocks that the engine itself runs.
    pub fn engine_blocks(&self) -> impl Iterator<Item = &Block<'q>> {
        self.blocks.iter().filter(|block| block.is_engine)
    }
}
