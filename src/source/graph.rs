//! The sink that makes the graph itself, triple by triple.

use std::fmt::Write;

use super::event::{Container, Flow, Place, Sink, Slot, Value, Visit};
use super::naming::Naming;
use crate::base::vocabulary::RDF_TYPE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term<'a> {
    /// With the engine's label, which may be any text.
    Blank(&'a str),
    Iri(&'a str),
    Literal(Value<'a>),
}

/// Gives a function the graph, subject, predicate and object of each triple. One may come more than once.
pub struct Quads<'a, F> {
    naming: &'a Naming,
    take: F,
    graph: String,
    /// The label or the IRI of each container that is open, and beyond `depth` room for more.
    nodes: Vec<String>,
    depth: usize,
    /// Room for a predicate or a type.
    iri: String,
}

impl<'a, F: FnMut(&str, Term, &str, Term) -> Flow> Quads<'a, F> {
    pub fn new(naming: &'a Naming, take: F) -> Self {
        Self { naming, take, graph: String::new(), nodes: Vec::new(), depth: 0, iri: String::new() }
    }
}

fn node<'n>(naming: &Naming, name: &'n str) -> Term<'n> {
    if naming.has_blank_nodes { Term::Blank(name) } else { Term::Iri(name) }
}

impl<F: FnMut(&str, Term, &str, Term) -> Flow> Sink for Quads<'_, F> {
    fn open(&mut self, container: &Container) -> Flow<Visit> {
        if let Place::Root(sheet) = container.place {
            self.graph.clear();
            self.naming.graph(sheet, &mut self.graph);
        }
        self.nodes.resize(self.nodes.len().max(self.depth + 1), String::new());
        let (above, rest) = self.nodes.split_at_mut(self.depth);
        let (parent, own) = (above.last().map_or("", String::as_str), &mut rest[0]);
        own.clear();
        if self.depth > 0 && !container.label.is_whole {
            own.push_str(parent);
        } else if !self.naming.has_blank_nodes {
            own.push_str(&self.graph);
        }
        _ = own.write_fmt(container.label.text);
        self.depth += 1;
        let own = node(self.naming, own);
        match container.place {
            Place::Root(_) => (self.take)(&self.graph, own, RDF_TYPE, Term::Iri(self.naming.root_type()))?,
            Place::Slot(slot) => {
                self.iri.clear();
                self.naming.slot(slot, &mut self.iri);
                (self.take)(&self.graph, node(self.naming, parent), &self.iri, own)?;
            }
            Place::Detached => {}
        }
        if let Some(class) = container.class {
            self.iri.clear();
            self.naming.name(class, &mut self.iri);
            (self.take)(&self.graph, own, RDF_TYPE, Term::Iri(&self.iri))?;
        }
        Ok(Visit::Enter)
    }

    fn close(&mut self) -> Flow {
        self.depth -= 1;
        Ok(())
    }

    fn value(&mut self, slot: Slot, value: Value, _line: u64) -> Flow {
        self.iri.clear();
        self.naming.slot(slot, &mut self.iri);
        (self.take)(&self.graph, node(self.naming, &self.nodes[self.depth - 1]), &self.iri, Term::Literal(value))
    }
}
