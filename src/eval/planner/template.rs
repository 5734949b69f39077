//! Plans the template of a CONSTRUCT.

use rustc_hash::FxHashMap;

use super::state::Planner;
use crate::algebra::Op;
use crate::eval::halt::{Flow, Halt};
use crate::eval::output::{Cell, Made, Template};
use crate::function::call::Call;
use crate::syntax::ast::{Form, Term, TermKind, Triple};

impl<'a> Planner<'a> {
    pub(super) fn template(&mut self) -> Flow<Template> {
        let (query, body) = (self.query, &self.algebra.whole.body);
        let triples: Vec<&Triple> = match (query.form, &body.ops[..]) {
            (Form::Construct, _) => query.template.iter().collect(),
            (_, []) if body.filters.is_empty() => Vec::new(),
            (_, [Op::Bgp(run)]) if body.filters.is_empty() => run.iter().map(|one| one.triple).collect(),
            _ => return Err(Halt::lacking(body.span, "a CONSTRUCT WHERE with more than triples in it")),
        };
        let mut template = Template { span: body.span, quads: Vec::new(), made: Vec::new() };
        let mut blanks = FxHashMap::default();
        for (index, triple) in triples.into_iter().enumerate() {
            let predicate =
                triple.predicate().ok_or_else(|| Halt::stop(triple.verb_span, "a template cannot have a path"))?;
            let graph = query.template_graphs.iter().find(|(range, _)| range.contains(&index)).map(|(_, name)| name);
            let mut cell = |term| self.cell(term, &mut template.made, &mut blanks);
            let quad =
                ([cell(&triple.subject)?, cell(predicate)?, cell(&triple.object)?], graph.map(cell).transpose()?);
            template.quads.push(quad);
        }
        Ok(template)
    }

    fn cell(
        &mut self,
        term: &'a Term,
        made: &mut Vec<Made>,
        blanks: &mut FxHashMap<&'a TermKind, usize>,
    ) -> Flow<Cell> {
        let new = match &term.kind {
            TermKind::Variable(_) => return Ok(Cell::Variable(self.variable(term)?)),
            TermKind::Blank(_) | TermKind::Anonymous(_) => {
                if *blanks.entry(&term.kind).or_insert(made.len()) < made.len() {
                    return Ok(Cell::Made(blanks[&term.kind]));
                }
                Made::Blank(Call::built_in("BNODE", &[]).map_err(|failure| Halt::of_any(failure, term.span))?)
            }
            TermKind::Quoted(terms) => {
                let mut cell = |term| self.cell(term, made, blanks);
                Made::Triple([cell(&terms[0])?, cell(&terms[1])?, cell(&terms[2])?])
            }
            _ => return Ok(Cell::Constant(self.constant(term)?)),
        };
        made.push(new);
        Ok(Cell::Made(made.len() - 1))
    }
}
