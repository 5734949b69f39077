//! Façade-X graphs by their definition. It shares nothing with the encoder.

use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    /// An ordinary IRI or a blank node.
    Name(usize),
    Literal(usize),
    /// `rdf:_n`
    Number(usize),
    RdfType,
    FxRoot,
}

pub type Graph = Vec<[Term; 3]>;

/// Gives each constant its own term.
#[derive(Default)]
pub struct Constants(Vec<String>);

impl Constants {
    /// Takes the prefixed forms and those of N-Triples.
    pub fn term(&mut self, text: &str) -> Term {
        let text = text.replace("<http://www.w3.org/1999/02/22-rdf-syntax-ns#", "rdf:");
        let text = text.replace("<http://sparql.xyz/facade-x/ns/", "fx:");
        let id = self.0.iter().position(|known| *known == text).unwrap_or(self.0.len());
        self.0.extend((id == self.0.len()).then(|| text.clone()));
        match text.trim_end_matches('>') {
            "rdf:type" => Term::RdfType,
            "fx:root" => Term::FxRoot,
            _ if text.starts_with("rdf:_") => Term::Number(id),
            _ if text.starts_with('"') => Term::Literal(id),
            _ => Term::Name(id),
        }
    }
}

fn slots(graph: &[[Term; 3]]) -> impl Iterator<Item = &[Term; 3]> {
    graph.iter().filter(|[_, predicate, _]| *predicate != Term::RdfType)
}

pub fn parent(graph: &[[Term; 3]], container: Term) -> Option<Term> {
    slots(graph).find(|[_, _, object]| *object == container).map(|[subject, ..]| *subject)
}

pub fn root(graph: &[[Term; 3]]) -> Option<Term> {
    graph.iter().find(|[_, _, object]| *object == Term::FxRoot).map(|[subject, ..]| *subject)
}

/// The role of each term, if these triples break no rule. They may still lack a root or parents.
pub fn roles(graph: &[[Term; 3]]) -> Option<BTreeMap<Term, &'static str>> {
    let mut roles = BTreeMap::new();
    for &[subject, predicate, object] in graph {
        let Term::Name(_) = subject else { return None };
        let key = match predicate {
            Term::RdfType => "TypeProperty",
            Term::Number(_) => "SlotNumber",
            Term::Name(_) => "SlotString",
            _ => return None,
        };
        let content = match (predicate == Term::RdfType, object) {
            (true, Term::FxRoot) if root(graph) == Some(subject) && parent(graph, subject).is_none() => "FXRoot",
            (true, Term::Name(_)) => "Type",
            (false, Term::Name(_)) => "Container",
            (false, Term::Literal(_)) => "Value",
            _ => return None,
        };
        for (term, role) in [(subject, "Container"), (predicate, key), (object, content)] {
            if *roles.entry(term).or_insert(role) != role {
                return None;
            }
        }
    }
    let shares = |a: &[Term; 3], b: &[Term; 3]| a[..2] == b[..2] || (a[2] == b[2] && roles[&a[2]] == "Container");
    let is_shared = slots(graph).any(|a| slots(graph).any(|b| a != b && shares(a, b)));
    let is_endless = |&[start, ..]: &[Term; 3]| {
        std::iter::successors(Some(start), |&below| parent(graph, below)).nth(graph.len() + 1).is_some()
    };
    (!is_shared && !graph.iter().any(is_endless)).then_some(roles)
}

pub fn is_facade_x(graph: &[[Term; 3]]) -> bool {
    roles(graph).zip(root(graph)).is_some_and(|(roles, root)| {
        roles.iter().all(|(&term, &role)| role != "Container" || term == root || parent(graph, term).is_some())
    })
}
