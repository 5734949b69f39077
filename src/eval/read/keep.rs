//! The triples that the engine's default `strategy=1` keeps: those that fit some triple of the block.

use crate::base::vocabulary::{FX_ANY_SLOT, RDF};
use crate::function::term::Term;

/// Triples with their constants. With none, all are kept.
#[derive(Default)]
pub struct Keep(pub Vec<[Option<Term>; 3]>);

/// The subject and the object that a triple has to have.
pub type Ends<'a> = [Option<&'a str>; 2];

impl Keep {
    /// One of these has to fit a triple with this predicate. `None` if any does.
    pub fn ends(&self, predicate: &str) -> Option<Vec<Ends<'_>>> {
        let fits = |key: &Term| key.text() == predicate || (key.text() == FX_ANY_SLOT && is_slot(predicate));
        // Jena compares other literals by value here, so they rule nothing out.
        let text = |end: &'_ Term| end.is_iri() || end.as_string().is_some();
        let own = self.0.iter().filter(|[_, key, _]| key.as_ref().is_none_or(fits));
        let ends: Vec<Ends> = own
            .map(|[subject, _, object]| {
                [subject, object].map(|end| end.as_ref().filter(|end| text(end)).map(Term::text))
            })
            .collect();
        (!self.0.is_empty() && !ends.contains(&[None; 2])).then_some(ends)
    }

    /// The `n` of each `rdf:_n` that it names.
    pub fn numbers(&self) -> impl Iterator<Item = u64> {
        self.0.iter().filter_map(|[_, key, _]| crate::base::vocabulary::slot_number(key.as_ref()?.text()))
    }
}

pub fn is_slot(predicate: &str) -> bool {
    predicate.strip_prefix(RDF).is_some_and(|name| name.starts_with('_'))
}
