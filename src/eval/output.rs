//! What a solution is turned into: a row of the result, or the triples of a template.

use std::hash::{DefaultHasher, Hash, Hasher};

use smallvec::SmallVec;

use super::exec::Worker;
use super::halt::{Flow, Halt};
use super::table::{Row, Var};
use crate::base::text::Span;
use crate::function::call::Call;
use crate::function::term::Term;

/// Writes results into chunks, on any thread.
pub trait Encode: Sync {
    type Chunk: Default + Send;

    fn row(&self, chunk: &mut Self::Chunk, cells: &[Option<&Term>]);

    /// Those of one solution, in the order of the template.
    fn quads(&self, chunk: &mut Self::Chunk, quads: &[Quad]);
}

pub struct Quad<'a> {
    /// Which triple of the template it is.
    pub index: usize,
    pub graph: Option<&'a Term>,
    pub triple: [&'a Term; 3],
}

pub struct Template {
    pub span: Span,
    /// Subject, predicate and object, and the name of the graph.
    pub quads: Vec<([Cell; 3], Option<Cell>)>,
    /// What is made anew for each solution. Each can use those before it.
    pub made: Vec<Made>,
}

#[derive(Clone)]
pub enum Cell {
    Constant(Term),
    Variable(Var),
    /// An index into [`Template::made`].
    Made(usize),
}

pub enum Made {
    /// With the call of `BNODE()`.
    Blank(Call),
    Triple([Cell; 3]),
}

impl Cell {
    fn term<'a>(&'a self, row: &'a Row, made: &'a Row) -> Option<&'a Term> {
        match self {
            Cell::Constant(term) => Some(term),
            Cell::Variable(variable) => row[*variable].as_ref(),
            Cell::Made(index) => made[*index].as_ref(),
        }
    }
}

impl Template {
    pub fn variables(&self) -> std::collections::BTreeSet<Var> {
        let quoted =
            self.made.iter().filter_map(|made| if let Made::Triple(cells) = made { Some(cells) } else { None });
        let cells = self.quads.iter().flat_map(|(triple, graph)| triple.iter().chain(graph)).chain(quoted.flatten());
        cells.filter_map(|cell| if let Cell::Variable(variable) = cell { Some(*variable) } else { None }).collect()
    }

    /// Gives its triples for one solution, without those that have an unbound or ill-placed term.
    pub fn fill(
        &self,
        worker: &mut Worker,
        row: &Row,
        is_new: &mut impl FnMut(&Quad) -> Flow<bool>,
        give: impl FnOnce(&[Quad]),
    ) -> Flow {
        let mut made = SmallVec::<[Option<Term>; 4]>::new();
        for one in &self.made {
            let term = match one {
                Made::Blank(call) => {
                    Some(call.apply(&[], &mut worker.context).map_err(|failure| Halt::of_any(failure, self.span))?)
                }
                Made::Triple(cells) => {
                    terms(cells, row, &made).map(|[s, p, o]| Term::triple(s.clone(), p.clone(), o.clone()))
                }
            };
            made.push(term);
        }
        let quads = self.quads.iter().enumerate().filter_map(|(index, (cells, graph))| {
            let triple = terms(cells, row, &made).filter(|[_, predicate, _]| predicate.is_iri())?;
            if triple[0].is_literal() {
                worker
                    .shared
                    .note(self.span, "write triples whose subject is a literal, which are no RDF and are left out");
                return None;
            }
            let graph = match graph {
                Some(name) => Some(name.term(row, &made)?),
                None => None,
            };
            if graph.is_some_and(|name| !name.is_iri() && !name.is_blank()) {
                worker
                    .shared
                    .note(self.span, "write graphs whose name is a literal, which are no RDF and are left out");
                return None;
            }
            Some(Quad { index, graph, triple })
        });
        let mut new = SmallVec::<[_; 16]>::new();
        for quad in quads {
            if is_new(&quad)? {
                new.push(quad);
            }
        }
        give(&new);
        Ok(())
    }
}

#[inline]
fn terms<'a>([subject, predicate, object]: &'a [Cell; 3], row: &'a Row, made: &'a Row) -> Option<[&'a Term; 3]> {
    Some([subject.term(row, made)?, predicate.term(row, made)?, object.term(row, made)?])
}

impl Quad<'_> {
    /// It stands for the quad among those that were written. With 128 bits, no two ever share one.
    pub fn fingerprint(&self) -> u128 {
        let mut hasher = DefaultHasher::new();
        for term in self.triple.into_iter().chain(self.graph) {
            feed(term, &mut hasher);
        }
        let first = hasher.finish();
        hasher.write_u8(1);
        u128::from(first) << 64 | u128::from(hasher.finish())
    }
}

fn feed(term: &Term, hasher: &mut DefaultHasher) {
    (std::mem::discriminant(term), term.text(), term.language()).hash(hasher);
    match term {
        Term::Literal(_, datatype) if term.as_string().is_none() => datatype.iri().hash(hasher),
        Term::Triple(terms) => {
            for inner in &**terms {
                feed(inner, hasher);
            }
        }
        _ => hasher.write_u8(0),
    }
}
