//! The paper's rules that relate two triples, R17 to R19, as combinations of roles to avoid.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{PatternGraph, Triple};
use super::laws::{Laws, Theory};
use super::role::{Role, Roles};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::base::limits;

/// No solution gives both places these roles. The two may be the same.
#[derive(Clone, Copy, Debug)]
pub struct Forbidden {
    pub law: Laws,
    pub triples: [u32; 2],
    pub roles: [(u32, Role); 2],
}

impl Forbidden {
    fn alone(law: Laws, triples: [u32; 2], place: u32, role: Role) -> Self {
        Self { law, triples, roles: [(place, role); 2] }
    }
}

/// R17, R18 and R19.
pub fn forbidden(graph: &PatternGraph, theory: &Theory, budget: Budget) -> Result<Vec<Forbidden>> {
    let mut found = r17_one_object(graph, theory);
    found.extend(r18_root_on_top(graph, theory));
    r19_one_path(graph, theory, budget, &mut found)?;
    Ok(found)
}

/// Two nodes match when either is a variable, or they are the same constant.
fn matches(graph: &PatternGraph, a: u32, b: u32) -> bool {
    a == b || !graph.place(a).is_constant || !graph.place(b).is_constant
}

/// R17: triples that share their subject and a Slot predicate have matching objects.
fn r17_one_object(graph: &PatternGraph, theory: &Theory) -> Vec<Forbidden> {
    let mut first_constant = FxHashMap::default();
    let mut found = Vec::new();
    for (index, triple) in graph.numbered() {
        if !theory.has(Laws::ONE_OBJECT) || !graph.place(triple.object).is_constant {
            continue;
        }
        let (first, object) =
            *first_constant.entry((triple.subject, triple.predicate)).or_insert((index, triple.object));
        if !matches(graph, object, triple.object) {
            let slots = theory.single_slots(graph.place(triple.predicate).classes).each();
            found.extend(slots.map(|role| Forbidden::alone(Laws::ONE_OBJECT, [first, index], triple.predicate, role)));
        }
    }
    found
}

/// R18: the subject of an FXRoot triple is no object. Both semantics have this rule.
pub fn r18_root_on_top(graph: &PatternGraph, theory: &Theory) -> impl Iterator<Item = Forbidden> {
    let applies = theory.has(Laws::ROOT_ON_TOP);
    let held = graph.numbered().filter(move |(_, triple)| applies && graph.place(triple.subject).is_object);
    held.map(|(index, triple)| Forbidden::alone(Laws::ROOT_ON_TOP, [index; 2], triple.object, Role::FxRoot))
}

/// R19: the paths back from two triples that end in one Container or FXRoot agree.
fn r19_one_path(graph: &PatternGraph, theory: &Theory, budget: Budget, found: &mut Vec<Forbidden>) -> Result<()> {
    if graph.places.iter().filter(|place| place.is_object).count() == graph.triples.len() {
        // No two triples end in one node.
        return Ok(());
    }
    let mut paths = Paths { graph, incoming: FxHashMap::default(), outgoing: FxHashMap::default(), budget, steps: 0 };
    for (index, triple) in graph.numbered() {
        paths.incoming.entry(triple.object).or_default().push(index);
        paths.outgoing.entry(triple.subject).or_default().push(triple.object);
    }
    let mut ends = Roles::empty();
    ends.set(Roles::CONTAINER, theory.has(Laws::ONE_PARENT | Laws::ONE_KEY));
    ends.set(Roles::FX_ROOT, theory.has(Laws::ONE_ROOT));
    for (end, place) in (0..).zip(&graph.places) {
        let roles = place.roles() & ends;
        if roles.is_empty() || paths.incoming.get(&end).is_none_or(|triples| triples.len() < 2) {
            continue;
        }
        for (triples, if_root) in paths.disagreements(end)? {
            for role in roles.each() {
                let law = if role == Role::FxRoot { Laws::ONE_ROOT } else { Laws::ONE_PARENT };
                let condition = if_root.map_or((end, role), |object| (object, Role::FxRoot));
                found.push(Forbidden { law, triples, roles: [(end, role), condition] });
            }
        }
    }
    Ok(())
}

struct Paths<'a> {
    graph: &'a PatternGraph,
    /// The triples that end in each place.
    incoming: FxHashMap<u32, Vec<u32>>,
    /// The objects of each place.
    outgoing: FxHashMap<u32, Vec<u32>>,
    budget: Budget,
    steps: usize,
}

/// Two triples whose paths disagree: always, or if this place is FXRoot.
type Disagreement = ([u32; 2], Option<u32>);

impl Paths<'_> {
    /// Walks back from `end` in step. It visits pairs of nodes, as the paths are exponentially many.
    fn disagreements(&mut self, end: u32) -> Result<Vec<Disagreement>> {
        let mut found = Vec::new();
        let mut visited = FxHashSet::default();
        let mut pending = vec![(end, end, None)];
        while let Some((left, right, started_by)) = pending.pop() {
            let (lefts, rights) = match (self.incoming.get(&left), self.incoming.get(&right)) {
                (Some(lefts), Some(rights)) => (lefts, rights),
                (lefts, _) => {
                    let top = if lefts.is_none() { left } else { right };
                    let objects = self.outgoing.get(&top).into_iter().flatten();
                    found.extend(objects.filter_map(|&object| Some((started_by?, Some(object)))));
                    continue;
                }
            };
            for (&a, &b) in lefts.iter().flat_map(|a| rights.iter().map(move |b| (a, b))) {
                self.steps += 1;
                self.budget.check_at(self.steps)?;
                if visited.len() + found.len() > limits::query::CLAUSES.most {
                    return Err(Error::TooLarge);
                }
                let triples = started_by.unwrap_or([a.min(b), a.max(b)]);
                let [a, b]: [&Triple; 2] = [a, b].map(|index| &self.graph.triples[index as usize]);
                if !matches(self.graph, a.predicate, b.predicate) || !matches(self.graph, a.subject, b.subject) {
                    return Ok(vec![(triples, None)]);
                }
                let goes_on = self.graph.place(a.subject).is_object || self.graph.place(b.subject).is_object;
                if goes_on && a.subject != b.subject && visited.insert((a.subject, b.subject)) {
                    pending.push((a.subject, b.subject, Some(triples)));
                }
            }
        }
        Ok(found)
    }
}
