//! The criterion alone, for a reader that has none of the engine's ways of slicing.

use super::breach::Doubt;
use super::cases::{Case, Expander};
use super::question::{Items, Slicer};
use super::search::Search;
use super::uses::{Mentions, Uses};
use super::wording;
use super::work::Work;
use crate::algebra::Algebra;
use crate::base::budget::Budget;
use crate::base::text::Span;
use crate::syntax::ast::{Query, Term};

/// Why a block cannot be run on one item at a time.
#[derive(Debug)]
pub struct Obstacle {
    pub reason: String,
    /// The rewrite that would let it.
    pub help: Option<String>,
}

impl From<Doubt> for Obstacle {
    fn from(doubt: Doubt) -> Self {
        Self { reason: doubt.reason, help: None }
    }
}

/// Whether, on any file, all that a row of the block depends on lies at or below `item`, but for the triples at
/// the places `above`, which lead to it. Of block 0 only the WHERE clause counts.
pub fn keeps_to_item(
    algebra: &Algebra,
    query: &Query,
    block: usize,
    item: &Term,
    above: &[Span],
    budget: Budget,
) -> Result<(), Obstacle> {
    let (theories, mentions, work) =
        (&algebra.blocks[block].theories, Mentions::new(query, algebra), Work::new(budget));
    let known = theories.format.zip(theories.certain.as_ref());
    let (format, theory) = known.ok_or_else(|| Doubt::new("its graph is not known to be Façade-X"))?;
    let (uses, slicer) = (Uses::new(&mentions, block), Slicer { size: 1, is_ideal: true, ..Slicer::default() });
    let mut search = Search::new(Expander::new(algebra.text, &uses, theory.numbering, &work), theory, slicer);
    search.expander.keeps_serials = true;
    for case in search.expander.group(mentions.bodies[block], Case::default())? {
        let item = *case.bound.get(&item.kind).ok_or_else(|| Doubt::new("a solution need not come from an item"))?;
        let path = search.written_at(&case, above);
        if let Some(breach) = search.run(&case, Items::Below(item, &path))? {
            let answer = wording::explain(&breach, &search.expander.store, format, 1);
            return Err(Obstacle { reason: answer.reason, help: answer.help });
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;

    /// The item is `?i`, and each triple with `fx:anySlot` leads to it.
    fn keeps(body: &str) -> bool {
        let text = format!("SERVICE <x-sparql-anything:a.json,use-rdfs-member=false> {{ {body} }}");
        let (document, options) = (crate::syntax::parse_with(&text, &[]).unwrap(), Options::default());
        let (query, build) = (&document.queries[0], Default::default());
        let algebra = Algebra::new(&text, query, &options.outside(&build)).unwrap();
        let triples = algebra.whole.bodies()[1].own_triples();
        let item = triples.iter().flat_map(|triple| triple.terms()).find(|term| term.variable() == Some("i")).unwrap();
        let above =
            triples.iter().filter(|triple| triple.verb_span.of(&text) == "fx:anySlot").map(|triple| triple.span);
        keeps_to_item(&algebra, query, 1, item, &above.collect::<Vec<_>>(), Budget::start(None)).is_ok()
    }

    #[test]
    fn only_what_lies_below_the_item_may_count() {
        assert!(keeps("?l fx:anySlot ?i . ?i ?p ?o OPTIONAL { ?o xyz:k ?v } BIND (fx:serial(?o) AS ?n)"));
        assert!(keeps("SELECT ?i (COUNT(*) AS ?n) { ?i xyz:k ?v } GROUP BY ?i"));
        assert!(!keeps("?l fx:anySlot ?i . ?i xyz:k ?v FILTER NOT EXISTS { ?j xyz:j ?v }"));
        assert!(!keeps("?i xyz:k 'a', 'b' . ?j xyz:j ?v"));
        assert!(!keeps("SELECT ?i { ?l fx:anySlot ?i } LIMIT 1"));
        assert!(!keeps("{ ?i xyz:k ?v } UNION { ?j xyz:k ?v }"));
    }
}
