//! Triples that hold together, put into the joint formula behind a selector.

use super::atoms::{Aspect, Descent, Term};
use super::terms::Joint;
use crate::base::error::{Error, Result};
use crate::base::limits;
use crate::model::bgp::{Classes, NodeId, Store};
use crate::model::encode::{Encoding, Lit, Meaning, Row};
use crate::model::theory::{Laws, PatternGraph, Role, Theory};

pub struct Run<'a> {
    pub store: &'a Store,
    pub pattern: PatternGraph,
    /// The term of each of its places.
    pub terms: Vec<Term>,
    /// Containers of two graphs are never merged.
    pub graph: u32,
    pub theory: &'a Theory,
}

impl Joint {
    /// Gives the run's selector, and the classes that propagation leaves to each of its nodes.
    pub fn add_run(
        &mut self,
        Run { store, pattern, mut terms, graph, theory }: Run,
    ) -> Result<(Lit, Vec<(NodeId, Classes)>)> {
        if self.gates.cnf.clauses() > limits::query::CLAUSES.most {
            return Err(Error::TooLarge);
        }
        let encoding = Encoding::unmerged(store, pattern, theory, self.budget)?;
        if encoding.formula.has_empty_clause() {
            return Ok((Lit::FALSE, Vec::new()));
        }
        let selector = self.gates.free();
        let shared = self.share(&encoding, &terms, graph, theory);
        let moved = |lit: Lit| shared[lit.variable()].map(|own| if lit.is_positive() { own } else { !own });
        for clause in encoding.formula.clauses().filter(|clause| clause.iter().all(|&lit| moved(lit).is_some())) {
            self.gates.clause(clause.iter().copied().filter_map(moved).chain([!selector]));
        }
        let moved = |lit: Lit| moved(lit).unwrap_or(Lit::FALSE);

        for ((index, place), &term) in (0..).zip(&encoding.graph.places).zip(&terms) {
            for role in encoding.roles.open(index).each() {
                let premises = [selector, moved(encoding.roles.lit(index, role))];
                let choice = if is_exclusive(role, theory) { role } else { Role::Type };
                let has_role = self.has(term, Aspect::Role(graph), choice as u32);
                self.gates.imply(premises, has_role);
                if !place.is_constant {
                    let has_class = self.is(term, theory.as_written(encoding.classes_as(index, role, theory)));
                    self.gates.imply(premises, has_class);
                }
            }
            for &(kind, lit) in encoding.kinds.open(index) {
                let has_kind = self.has(term, Aspect::Kind(graph), kind);
                self.gates.imply([selector, moved(lit)], has_kind);
            }
        }
        let root = self.roots.get(&graph).copied().unwrap_or_else(|| self.variable(theory.containers));
        self.roots.insert(graph, root);
        terms.push(root);

        let term = |place: u32| terms[place as usize];
        for row in encoding.dependencies(theory) {
            let (key, value) = (row.key.map(|place| term(place).0), term(row.value).0);
            self.atoms.rows.push((Row { guard: row.guard.map(moved), key, value, graph, ..row }, selector));
        }
        let steps = encoding.graph.triples.iter().map(|triple| (triple.subject, triple.object));
        for (upper, lower) in steps.chain(encoding.graph.descents.iter().copied()) {
            let lits = [selector, moved(encoding.roles.lit(lower, Role::Container))];
            if lits[1] != Lit::FALSE && theory.has(Laws::NO_CYCLE) {
                self.atoms.descents.push(Descent { lits, graph, upper: term(upper), lower: term(lower) });
            }
            if lits[1] != Lit::FALSE && theory.has(Laws::ROOT_ON_TOP) {
                self.atoms.held.push((lits, term(lower), root));
            }
        }
        let classes = encoding.graph.shown.iter().map(|&(node, place)| (node, encoding.classes(place, theory)));
        Ok((selector, classes.collect()))
    }

    /// The joint formula's lit for each variable of an encoding. A term has one role and one kind in all its runs, so
    /// those lits are shared. `None` is for a variable that only serves to keep kinds apart, which is seen to here.
    fn share(&mut self, encoding: &Encoding, terms: &[Term], graph: u32, theory: &Theory) -> Vec<Option<Lit>> {
        let lits = encoding.formula.variables().map(|(_, meaning)| match meaning {
            Meaning::Role(place, role) if is_exclusive(role, theory) => {
                Some(self.has(terms[place as usize], Aspect::Role(graph), role as u32))
            }
            Meaning::Kind(place, kind) if place != encoding.root() => {
                Some(self.has(terms[place as usize], Aspect::Kind(graph), kind))
            }
            Meaning::KindUpTo(place, _) if place != encoding.root() => None,
            _ => Some(self.gates.free()),
        });
        [Some(Lit::TRUE)].into_iter().chain(lits).collect()
    }
}

/// Whether a term with this role can have no other. Where keys are not kept apart, all names count as types.
fn is_exclusive(role: Role, theory: &Theory) -> bool {
    theory.has(Laws::KEYS_APART) || matches!(role, Role::Container | Role::Value)
}
