//! The only user of varisat.

use std::io;

use smallvec::SmallVec;
use varisat::{ExtendFormula, ProofFormat};

use super::model::Model;
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::model::encode::{Formula, Lit};

pub struct Solver {
    /// `None` once time has run out, after which varisat must not be called again.
    inner: Option<varisat::Solver<'static>>,
    budget: Budget,
}

/// varisat has no interrupt, but it stops when it cannot write its proof.
struct FailsAtDeadline(Budget);

impl io::Write for FailsAtDeadline {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.check().map(|()| bytes.len()).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn to_varisat(lit: Lit) -> varisat::Lit {
    varisat::Lit::from_dimacs(lit.to_dimacs())
}

impl Solver {
    pub fn new<C: AsRef<[Lit]>>(clauses: impl IntoIterator<Item = C>, budget: Budget) -> Result<Self> {
        // Its own format, since it panics on an assumption or a later clause when it writes DRAT.
        Self::writing(ProofFormat::Varisat, clauses, budget)
    }

    /// For clauses that are asked about only once: the solver, if it has found a model.
    pub fn once<C: AsRef<[Lit]>>(clauses: impl IntoIterator<Item = C>, budget: Budget) -> Result<Option<Self>> {
        let mut solver = Self::writing(ProofFormat::BinaryDrat, clauses, budget)?;
        Ok(solver.search()?.then_some(solver))
    }

    fn writing<C: AsRef<[Lit]>>(
        proof: ProofFormat,
        clauses: impl IntoIterator<Item = C>,
        budget: Budget,
    ) -> Result<Self> {
        let mut inner = varisat::Solver::new();
        if budget.is_limited() {
            inner.write_proof(FailsAtDeadline(budget), proof);
        }
        let mut solver = Self { inner: Some(inner), budget };
        for (step, clause) in clauses.into_iter().enumerate() {
            budget.check_at(step)?;
            solver.add(clause.as_ref());
        }
        Ok(solver)
    }

    /// The clause may hold no constant.
    pub fn add(&mut self, clause: &[Lit]) {
        let lits: SmallVec<[varisat::Lit; 8]> = clause.iter().copied().map(to_varisat).collect();
        if let Some(inner) = &mut self.inner {
            inner.add_clause(&lits);
        }
    }

    /// Whether the clauses have a model in which all of `assumptions` hold.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<bool> {
        if assumptions.contains(&Lit::FALSE) {
            return self.budget.check().map(|()| false);
        }
        let lits: Vec<_> = assumptions.iter().copied().filter(|&lit| lit != Lit::TRUE).map(to_varisat).collect();
        if let Some(inner) = &mut self.inner {
            inner.assume(&lits);
        }
        self.search()
    }

    fn search(&mut self) -> Result<bool> {
        self.budget.check()?;
        self.inner.as_mut().ok_or(Error::Timeout)?.solve().map_err(|_| {
            self.inner = None;
            Error::Timeout
        })
    }

    /// The model that the last call to `solve` found.
    pub fn model(&self) -> Model {
        let lits = self.inner.as_ref().and_then(varisat::Solver::model).unwrap_or_default();
        let mut model = Model::default();
        for found in lits {
            let lit = Lit::positive(found.var().to_dimacs() as usize);
            model.set(if found.is_positive() { lit } else { !lit });
        }
        model
    }
}

pub fn is_satisfiable(formula: &Formula, budget: Budget) -> Result<bool> {
    Ok(Solver::once(formula.essential_clauses(), budget)?.is_some())
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    /// More pigeons than holes: far too hard to finish, so only the deadline can end it.
    #[test]
    fn a_deadline_stops_the_search() {
        const HOLES: usize = 20;
        let sits = |pigeon: usize, hole: usize| Lit::positive(1 + pigeon * HOLES + hole);
        let mut clauses: Vec<Vec<_>> = (0..=HOLES).map(|p| (0..HOLES).map(|h| sits(p, h)).collect()).collect();
        for hole in 0..HOLES {
            for a in 0..=HOLES {
                clauses.extend((0..a).map(|b| vec![!sits(a, hole), !sits(b, hole)]));
            }
        }
        let budget = || Budget::start(Some(Duration::from_millis(50)));
        let outcome = Solver::new(&clauses, budget()).and_then(|mut solver| solver.solve(&[]));
        assert_eq!(outcome, Err(Error::Timeout));
        assert_eq!(Solver::once(&clauses, budget()).err(), Some(Error::Timeout));
    }
}
