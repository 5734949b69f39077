//! Reads RDF, as the source of a block or for the patterns outside them.

use std::fmt::Display;
use std::io::Read;

use oxrdf::{GraphName, Quad, Triple};
use rustc_hash::FxHashMap;

use crate::base::budget::Budget;
use crate::base::text::Span;
use crate::eval::graph::Builder;
use crate::eval::halt::{Cause, Flow, Halt};
use crate::function::term::Term;

#[derive(Clone, Copy)]
pub enum Syntax {
    Turtle,
    NTriples,
    TriG,
    NQuads,
    Xml,
}

impl Syntax {
    /// By an extension or a media type.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "ttl" | "text/turtle" => Self::Turtle,
            "nt" | "application/n-triples" => Self::NTriples,
            "trig" | "text/trig" => Self::TriG,
            "nq" | "application/n-quads" => Self::NQuads,
            "rdf" | "owl" | "application/rdf+xml" => Self::Xml,
            _ => return None,
        })
    }
}

pub struct Document<'a> {
    pub syntax: Syntax,
    /// How it is called in a message. Its blank nodes are its own by this too.
    pub name: &'a str,
    pub base: &'a str,
    /// Where its default graph goes.
    pub graph: Option<&'a str>,
    pub span: Option<Span>,
}

impl Document<'_> {
    pub fn read(&self, bytes: &mut dyn Read, builder: &mut Builder, budget: Budget) -> Flow {
        let quad = |triple: Triple| triple.in_graph(GraphName::DefaultGraph);
        macro_rules! based {
            ($parser:expr) => {
                $parser.lenient().with_base_iri(self.base).unwrap_or_else(|_| $parser.lenient()).for_reader(bytes)
            };
        }
        match self.syntax {
            Syntax::Turtle | Syntax::NTriples => {
                self.add(based!(oxttl::TurtleParser::new()).map(|one| one.map(quad)), builder, budget)
            }
            Syntax::TriG => self.add(based!(oxttl::TriGParser::new()), builder, budget),
            Syntax::NQuads => self.add(oxttl::NQuadsParser::new().lenient().for_reader(bytes), builder, budget),
            Syntax::Xml => self.add(based!(oxrdfxml::RdfXmlParser::new()).map(|one| one.map(quad)), builder, budget),
        }
    }

    fn add<E: Display>(
        &self,
        quads: impl Iterator<Item = Result<Quad, E>>,
        builder: &mut Builder,
        budget: Budget,
    ) -> Flow {
        // The parser makes up labels at random, and a result should be the same each time.
        let mut labels = FxHashMap::default();
        let mut term = |term: oxrdf::Term| match term {
            oxrdf::Term::NamedNode(iri) => Term::iri(iri.as_str()),
            oxrdf::Term::Literal(literal) => Term::from(&literal),
            blank => {
                let next = labels.len();
                Term::blank(format!("{} {}", labels.entry(blank).or_insert(next), self.name))
            }
        };
        for (count, quad) in quads.enumerate() {
            budget.check_at(count).map_err(|error| Halt::refused(self.span, error.to_string()))?;
            // Jena reads more than the standard allows, such as quoted triples, so the engine may not stop on it.
            let quad = quad.map_err(|error| {
                Halt::Refused(Cause { span: self.span, message: format!("cannot read {}: {error}", self.name) }.into())
            })?;
            builder.enter(match quad.graph_name {
                GraphName::DefaultGraph => self.graph.map(Term::iri),
                GraphName::NamedNode(iri) => Some(term(iri.into())),
                GraphName::BlankNode(node) => Some(term(node.into())),
            });
            let triple =
                [quad.subject.into(), quad.predicate.into(), quad.object].map(|one| builder.terms.add_term(&term(one)));
            builder.add(triple)?;
        }
        Ok(())
    }
}
