//! Counts solution patterns without listing them: split into independent parts, branch, and cache.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::model::Model;
use super::order;
use super::propagate::Assignment;
use super::solver::is_satisfiable;
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::base::limits::model::OPEN_COMPONENTS;
use crate::model::encode::{Encoding, Lit, Meaning};

/// Free variables and open clauses that share nothing with the rest of the formula.
#[derive(Default, PartialEq, Eq, Hash)]
struct Part {
    variables: Vec<u32>,
    clauses: Vec<u32>,
}

impl Part {
    fn size(&self) -> usize {
        self.variables.len() + self.clauses.len()
    }
}

/// A part being counted. They are kept on a list, since they can nest as deep as the pattern is long.
struct Branching {
    part: Part,
    /// The values of the branching variable that are still to try.
    untried: Vec<Lit>,
    trail_length: usize,
    sum: BigUint,
    /// The parts that the current branch fell into: the product of those counted, and the others.
    product: BigUint,
    uncounted: Vec<Part>,
}

struct Counter {
    assignment: Assignment,
    /// When to branch on each role of a node that solutions show. The other variables are helpers.
    turns: Vec<Option<u32>>,
    /// The last split that met each variable and each clause.
    seen: (Vec<u32>, Vec<u32>),
    splits: u32,
    /// Scratch for [`Assignment::complete`].
    numbers: Vec<u32>,
    budget: Budget,
}

pub fn count(encoding: &Encoding, budget: Budget) -> Result<BigUint> {
    let formula = &encoding.formula;
    if !is_satisfiable(formula, budget)? {
        return Ok(BigUint::ZERO);
    }
    let is_shown = |meaning| matches!(meaning, Meaning::Role(place, _) if !encoding.graph.place(place).is_hidden);
    let is_counted: Vec<_> =
        [false].into_iter().chain(formula.variables().map(|(_, meaning)| is_shown(meaning))).collect();
    let seen = (vec![0; formula.variable_count() + 1], vec![0; formula.len()]);
    let assignment = Assignment::new(formula);
    let turns = order::turns(formula, &assignment, &is_counted);
    let numbers = vec![0; formula.variable_count() + 1];
    Counter { assignment, turns, seen, splits: 0, numbers, budget }.run(formula.variable_count())
}

impl Counter {
    fn run(&mut self, variables: usize) -> Result<BigUint> {
        let whole = Part { variables: (1..=variables as u32).collect(), clauses: Vec::new() };
        let mut current = self.open(whole, vec![Lit::TRUE]);
        let mut outer: Vec<Branching> = Vec::new();
        let mut cache = FxHashMap::<Part, BigUint>::default();
        let (mut cached_size, mut open_size) = (0, 0);
        loop {
            self.budget.check()?;
            if let Some(part) = current.uncounted.pop()
                && current.product != BigUint::ZERO
            {
                if let Some(known) = cache.get(&part) {
                    current.product *= known;
                } else if let Some(lit) = self.next_branch(&part) {
                    open_size += part.size();
                    if open_size > OPEN_COMPONENTS.most {
                        return Err(Error::TooLarge);
                    }
                    outer.push(std::mem::replace(&mut current, self.open(part, vec![!lit, lit])));
                } else if !self.has_model(&part)? {
                    current.product = BigUint::ZERO;
                }
                continue;
            }
            current.sum += std::mem::take(&mut current.product);
            self.assignment.undo_to(current.trail_length);
            if let Some(lit) = current.untried.pop() {
                if self.assignment.assume(lit) {
                    current.uncounted = self.split(&current.part.variables);
                    current.product = 1u8.into();
                }
                continue;
            }
            let Some(parent) = outer.pop() else { return Ok(current.sum) };
            let done = std::mem::replace(&mut current, parent);
            current.product *= &done.sum;
            open_size -= done.part.size();
            cached_size += done.part.size();
            if cached_size > OPEN_COMPONENTS.most {
                cache.clear();
                cached_size = 0;
            }
            cache.insert(done.part, done.sum);
        }
    }

    fn open(&self, part: Part, untried: Vec<Lit>) -> Branching {
        let trail_length = self.assignment.trail().len();
        Branching { part, untried, trail_length, sum: BigUint::ZERO, product: BigUint::ZERO, uncounted: Vec::new() }
    }

    fn next_branch(&self, part: &Part) -> Option<Lit> {
        let counted = part.variables.iter().filter_map(|&variable| Some((self.turns[variable as usize]?, variable)));
        counted.min().map(|(_, variable)| Lit::positive(variable as usize))
    }

    /// Whether a part that has only helpers can be satisfied.
    fn has_model(&mut self, part: &Part) -> Result<bool> {
        Ok(self.assignment.is_finished_by_false(&part.clauses)
            || self.assignment.complete(&part.clauses, &Model::default(), &mut self.numbers, self.budget)?.is_some())
    }

    /// A helper that open clauses use with one sign only can take that sign, and then ties nothing.
    fn settle_helpers(&mut self, variables: &[u32]) {
        let mut pending: Vec<_> = variables.iter().map(|&variable| variable as usize).collect();
        while let Some(variable) = pending.pop() {
            let positive = Lit::positive(variable);
            if self.turns[variable].is_some() || !self.assignment.is_free(positive) {
                continue;
            }
            let Some(pure) =
                [!positive, positive].into_iter().find(|&lit| self.assignment.open_clauses_with(!lit).next().is_none())
            else {
                continue;
            };
            let freed = self.assignment.open_clauses_with(pure).flat_map(|index| self.assignment.clause(index));
            pending.extend(freed.map(|lit| lit.variable()));
            self.assignment.assume(pure);
        }
    }

    /// The independent parts among those of `variables` that are still free.
    fn split(&mut self, variables: &[u32]) -> Vec<Part> {
        self.settle_helpers(variables);
        self.splits += 1;
        let (assignment, stamp) = (&self.assignment, self.splits);
        let is_new = |seen: &mut Vec<u32>, index: usize| std::mem::replace(&mut seen[index], stamp) != stamp;
        let mut parts = Vec::new();
        for &start in variables {
            if !assignment.is_free(Lit::positive(start as usize)) || !is_new(&mut self.seen.0, start as usize) {
                continue;
            }
            let mut part = Part { variables: vec![start], clauses: Vec::new() };
            let mut next = 0;
            while let Some(&variable) = part.variables.get(next) {
                next += 1;
                let lit = Lit::positive(variable as usize);
                for index in assignment.clauses_with(lit).chain(assignment.clauses_with(!lit)) {
                    if is_new(&mut self.seen.1, index as usize) && !assignment.satisfies(assignment.clause(index)) {
                        part.clauses.push(index);
                        let free = assignment.free_lits(index).map(Lit::variable);
                        part.variables
                            .extend(free.filter(|&variable| is_new(&mut self.seen.0, variable)).map(|v| v as u32));
                    }
                }
            }
            part.variables.sort_unstable();
            part.clauses.sort_unstable();
            parts.push(part);
        }
        parts
    }
}
