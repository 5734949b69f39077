//! Lists solution patterns in order, in memory that does not grow with their number.
//!
//! The places fall into runs that share no clause, and the solutions are the product of those of the runs. They turn
//! like the wheels of a counter. A wheel is searched once, and from then on read from a table if that is small.

use std::ops::Range;

use petgraph::unionfind::UnionFind;

use super::propagate::Assignment;
use super::search::{Level, Search, Walk};
use super::solver::Solver;
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::model::encode::{Encoding, Lit, Meaning};
use crate::model::theory::{PatternGraph, Role};

/// The roles that all tables together may hold.
const MAX_KEPT: usize = 1 << 20;

/// A run that is being searched.
struct Wheel {
    walk: Walk,
    /// The places from its first to its last, of which some may have only one role.
    places: Range<usize>,
    /// Their roles in each solution so far. `None` once there are too many, or if it will never start again.
    rows: Option<Vec<Role>>,
}

/// A run whose solutions are all known.
struct Table {
    places: Range<usize>,
    rows: Vec<Role>,
    /// Where the row that it shows begins.
    shown: usize,
}

impl Table {
    /// Shows the next row. Gives false if that is the first again.
    #[inline]
    fn turn(&mut self, roles: &mut [Role]) -> bool {
        let roles = &mut roles[self.places.clone()];
        self.shown += roles.len();
        if self.shown >= self.rows.len() {
            self.shown = 0;
        }
        // Most rows are the key and the object of one triple, for which a call to copy them would cost the most.
        match (roles, &self.rows[self.shown..]) {
            ([key, object], &[new_key, new_object, ..]) => (*key, *object) = (new_key, new_object),
            (roles, rows) => roles.copy_from_slice(&rows[..roles.len()]),
        }
        self.shown != 0
    }
}

pub struct Lister {
    search: Search,
    wheels: Vec<Wheel>,
    /// The runs after the wheels, the last first.
    tables: Vec<Table>,
    /// The role of each place in the last solution.
    roles: Vec<Role>,
    room: usize,
    calls: usize,
    is_started: bool,
}

impl Lister {
    /// Gives `None` if there is no solution.
    pub fn new(encoding: Encoding, budget: Budget) -> Result<Option<Self>> {
        let mut solver = Solver::new(encoding.formula.essential_clauses(), budget)?;
        if !solver.solve(&[])? {
            return Ok(None);
        }
        let role = |place| encoding.roles.open(place).only().unwrap_or(Role::Container);
        let roles = (0..encoding.root()).map(role).collect();
        let assignment = Assignment::new(&encoding.formula);
        let wheels = wheels(&encoding, &assignment);
        let search = Search { encoding, solver, assignment, budget, steps: 0 };
        Ok(Some(Self { search, wheels, tables: Vec::new(), roles, room: MAX_KEPT, calls: 0, is_started: false }))
    }

    pub fn graph(&self) -> &PatternGraph {
        &self.search.encoding.graph
    }

    /// The role of each place in the next solution. Do not ask again after `None` or an error.
    #[inline]
    pub fn next(&mut self) -> Result<Option<&[Role]>> {
        self.calls = self.calls.wrapping_add(1);
        self.search.budget.check_at(self.calls)?;
        if self.tables.iter_mut().any(|table| table.turn(&mut self.roles)) {
            return Ok(Some(&self.roles));
        }
        Ok(self.turn_wheels()?.then_some(&self.roles))
    }

    /// Turns the last wheel that has another solution, and starts those after it again.
    #[inline(never)]
    fn turn_wheels(&mut self) -> Result<bool> {
        let mut fresh = 0;
        if std::mem::replace(&mut self.is_started, true) {
            fresh = self.wheels.len();
            while fresh > 0 && !self.turn(fresh - 1)? {
                fresh -= 1;
                let is_last = fresh + 1 == self.wheels.len();
                if let Some(Wheel { places, rows: Some(rows), .. }) =
                    self.wheels.pop_if(|it| is_last && it.rows.is_some())
                {
                    self.roles[places.clone()].copy_from_slice(&rows[..places.len()]);
                    self.tables.push(Table { places, rows, shown: 0 });
                } else {
                    self.room += self.wheels[fresh].rows.take().map_or(0, |rows| rows.len());
                }
            }
            if fresh == 0 {
                return Ok(false);
            }
        }
        // Each has a first solution, since the whole has one.
        for index in fresh..self.wheels.len() {
            self.turn(index)?;
        }
        Ok(true)
    }

    fn turn(&mut self, index: usize) -> Result<bool> {
        let wheel = &mut self.wheels[index];
        if !self.search.next(&mut wheel.walk, &mut self.roles)? {
            return Ok(false);
        }
        match (&mut wheel.rows, self.room.checked_sub(wheel.places.len())) {
            (Some(rows), Some(room)) => {
                rows.extend_from_slice(&self.roles[wheel.places.clone()]);
                self.room = room;
            }
            (rows, _) => self.room += rows.take().map_or(0, |rows| rows.len()),
        }
        Ok(true)
    }
}

/// Cuts the places that have a choice wherever no clause joins those before to those after.
fn wheels(encoding: &Encoding, assignment: &Assignment) -> Vec<Wheel> {
    let Encoding { formula, graph, roles, .. } = encoding;
    let mut parts = UnionFind::new(formula.variable_count() + 1);
    // A place's roles are one part even where a unit has settled them.
    let first_lit = |place| roles.open(place).each().next().map_or(0, |role| roles.lit(place, role).variable());
    let is_shown = |place| !graph.place(place).is_hidden;
    let mut helpers = Vec::new();
    for (variable, meaning) in formula.variables() {
        match meaning {
            Meaning::Role(place, _) if is_shown(place) => _ = parts.union(variable, first_lit(place)),
            _ => helpers.push(variable),
        }
    }
    for clause in formula.clauses().filter(|clause| !assignment.satisfies(clause)) {
        let free = clause.iter().filter(|&&lit| assignment.is_free(lit)).map(|lit| lit.variable());
        free.reduce(|first, other| {
            parts.union(first, other);
            first
        });
    }
    let parts = parts.into_labeling();
    let open = || (0..encoding.root()).filter(|&place| is_shown(place) && roles.open(place).only().is_none());
    let mut ends = vec![0; parts.len()];
    for place in open() {
        ends[parts[first_lit(place)]] = place as usize + 1;
    }
    let mut wheels: Vec<Wheel> = Vec::with_capacity(graph.triples.len());
    let mut wheel_of = vec![None; if helpers.is_empty() { 0 } else { parts.len() }];
    for place in open() {
        let (start, part) = (place as usize, parts[first_lit(place)]);
        if wheels.last().is_none_or(|wheel| wheel.places.end <= start) {
            let rows = (!wheels.is_empty()).then(|| Vec::with_capacity(16));
            wheels.push(Wheel { walk: Walk::default(), places: start..start, rows });
        }
        let index = wheels.len() - 1;
        if let Some(wheel) = wheel_of.get_mut(part) {
            *wheel = Some(index);
        }
        wheels[index].walk.levels.push(Level::new(place));
        wheels[index].places.end = wheels[index].places.end.max(ends[part]);
    }
    for (helper, wheel) in helpers.into_iter().filter_map(|helper| Some((helper, wheel_of[parts[helper]]?))) {
        wheels[wheel].walk.helper_clauses.extend(assignment.clauses_with(Lit::positive(helper)));
    }
    wheels
}
