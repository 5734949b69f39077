//! The formula as DIMACS text, with comments that name its variables and the origins of its clauses.

use std::fmt::Write;

use super::encoding::Encoding;
use super::formula::{Cause, Meaning};
use crate::base::text::printable;
use crate::model::bgp::Store;
use crate::model::theory::Theory;

impl Encoding {
    pub fn to_dimacs(&self, store: &Store, theory: &Theory) -> String {
        let label = |place: u32| match self.graph.places.get(place as usize) {
            Some(place) => printable(&store.node(place.node).label),
            None => "(the root)".into(),
        };
        let kind = |kind| theory.shape.as_ref().map_or_else(String::new, |shape| printable(&shape.kind(kind).name));
        let mut text = String::new();
        for &(node, place) in &self.graph.shown {
            if let Some(role) = self.roles.open(place).only() {
                _ = writeln!(text, "c fixed {} {role}", printable(&store.node(node).label));
            }
        }
        for (variable, meaning) in self.formula.variables() {
            let meaning = match meaning {
                Meaning::Role(place, role) => format!("{} {role}", label(place)),
                Meaning::Kind(place, id) => format!("helper: {} is of kind {}", label(place), kind(id)),
                Meaning::KindUpTo(place, id) => format!("helper: {} is of a kind up to {}", label(place), kind(id)),
                Meaning::Same(a, b) => format!("helper: {} is the same as {}", label(a), label(b)),
                Meaning::Above(a, b) => format!("helper: {} is above {}", label(a), label(b)),
                Meaning::Item => "helper: the item that something lies in".into(),
                Meaning::Identity(place, digit) => {
                    format!("helper: digit {digit} of the constant that {} is", label(place))
                }
            };
            _ = writeln!(text, "c {variable} {meaning}");
        }
        // Some solvers read comments only before the header, so the origins go here too.
        let origins: Vec<_> = (0..self.formula.len()).map(|index| self.formula.origin(index)).collect();
        let mut first = 1;
        for run in origins.chunk_by(|a, b| a == b) {
            _ = write!(text, "c clauses {first}-{}: {}", first + run.len() - 1, describe(run[0].cause));
            for triple in run[0].triples() {
                _ = write!(text, " | {}", printable(&store.text(self.graph.triples[triple].statement)));
            }
            text.push('\n');
            first += run.len();
        }
        _ = writeln!(text, "p cnf {} {}", self.formula.variable_count(), self.formula.len());
        for clause in self.formula.clauses() {
            for lit in clause {
                _ = write!(text, "{} ", lit.to_dimacs());
            }
            text.push_str("0\n");
        }
        text
    }
}

fn describe(cause: Cause) -> String {
    match cause {
        Cause::Role => "one role".into(),
        Cause::Shape => "triple shape".into(),
        Cause::Equality => "equality".into(),
        Cause::Law(law) => law.iter_names().map(|(name, _)| name.to_lowercase().replace('_', " ")).collect(),
        Cause::Format | Cause::SingleKind(_) | Cause::SingleSlot | Cause::SingleType => "format".into(),
    }
}
