//! The exact semantics: the merges that an annotation forces, and the clashes that they may cause.

use rustc_hash::FxHashMap;

use super::chordal::Relations;
use super::dependencies::{self, Row};
use super::effort::Effort;
use super::encoding::{Encoding, forbid};
use super::formula::{Cause, Lit, Meaning, Origin};
use super::merging::{self, Closure};
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::model::theory::cycles::{self, Cycles};
use crate::model::theory::{Laws, Role, Theory, paper};

pub fn encode(encoding: &mut Encoding, theory: &Theory, budget: Budget) -> Result<()> {
    for forbidden in paper::r18_root_on_top(&encoding.graph, theory) {
        forbid(&mut encoding.formula, &encoding.roles, forbidden);
    }
    let rows = dependencies::rows(encoding, theory);
    let certain = merging::close(&rows, encoding.root(), Row::always_holds);
    substitute_certain_merges(encoding, &rows, &certain);
    encoding.forbid_cycles(theory, |place| certain.classes[place as usize]);
    if encoding.formula.has_empty_clause() {
        return Ok(());
    }
    // As if every open choice went the merging way.
    let possible = merging::close(&rows, encoding.root(), |_| true);
    if possible.merges.is_empty() {
        return Ok(());
    }
    let cycles = if theory.has(Laws::NO_CYCLE) && possible.merges.len() > certain.merges.len() {
        cycles::find(&encoding.graph, |place| possible.classes[place as usize])
    } else {
        Cycles::default()
    };
    let relations = Relations::new(certain.classes, possible.classes, cycles.loops);
    let mut merges = OpenMerges { encoding, relations, identities: FxHashMap::default(), effort: Effort::new(budget) };
    merges.encode(theory, rows, &cycles.edges)
}

/// Merges that hold under every annotation need no variable.
fn substitute_certain_merges(encoding: &mut Encoding, rows: &[Row], certain: &Closure) {
    if certain.merges.is_empty() {
        return;
    }
    let places = encoding.graph.places.iter().map(|place| place.is_constant);
    let mut has_constant: Vec<_> = places.chain([false]).collect();
    let mut sets = petgraph::unionfind::UnionFind::new(has_constant.len());
    for &(a, b) in &certain.merges {
        let origin = rows[a].origin_with(&rows[b]);
        let (a, b) = (rows[a].value, rows[b].value);
        let constants = [a, b].map(|place| has_constant[sets.find_mut(place) as usize]);
        if constants == [true; 2] {
            return encoding.formula.add(origin, []);
        }
        sets.union(a, b);
        has_constant[sets.find_mut(a) as usize] = constants.contains(&true);
        make_alike(encoding, origin, Lit::TRUE, a, b);
    }
}

/// Equal nodes have the same role and the same kind.
fn make_alike(encoding: &mut Encoding, origin: Origin, same: Lit, a: u32, b: u32) {
    let Encoding { formula, roles, kinds, .. } = encoding;
    for role in (roles.open(a) | roles.open(b)).each() {
        formula.add_equivalence(origin, same, roles.lit(a, role), roles.lit(b, role));
    }
    for (from, to) in [(a, b), (b, a)] {
        for &(kind, has_kind) in kinds.open(from) {
            formula.add(origin, [!same, !has_kind, kinds.lit(to, kind)]);
        }
    }
}

/// What can go wrong within a class of places that may be merged.
#[derive(Clone, Copy, Default)]
struct Risk {
    constants: u32,
    /// Whether merging its members can cause a clash, or another merge.
    matters: bool,
}

struct OpenMerges<'a> {
    encoding: &'a mut Encoding,
    relations: Relations,
    /// For each certain class, the number of the constant that it equals, in binary.
    identities: FxHashMap<u32, Vec<Lit>>,
    effort: Effort,
}

impl OpenMerges<'_> {
    fn encode(&mut self, theory: &Theory, mut rows: Vec<Row>, loop_edges: &[cycles::Edge]) -> Result<()> {
        let relations = &self.relations;
        let possible_key = |row: &Row| (row.cause, row.key.map(|place| relations.possible(place)));
        let certain_key = |row: &Row| row.key.map(|place| relations.certain(place));
        rows.sort_by_cached_key(|row| (possible_key(row), certain_key(row), row.guard, row.triple));
        let differ =
            |rows: &&[Row]| rows.iter().any(|row| relations.certain(row.value) != relations.certain(rows[0].value));
        let buckets: Vec<_> = rows.chunk_by(|a, b| possible_key(a) == possible_key(b)).filter(differ).collect();

        let mut risks = self.risks(theory);
        for bucket in &buckets {
            for part in
                (0..2).filter(|&part| bucket.iter().any(|row| certain_key(row)[part] != certain_key(&bucket[0])[part]))
            {
                risks[relations.possible(bucket[0].key[part]) as usize].matters = true;
            }
        }
        self.keep_root_on_top(theory, &mut risks);
        self.number_constants(&risks);
        for bucket in buckets {
            let risk = risks[self.relations.possible(bucket[0].value) as usize];
            if risk.matters {
                self.merge_values(bucket, risk)?;
            }
        }
        self.relations.close(loop_edges, &mut self.encoding.formula, &mut self.effort)
    }

    fn risks(&self, theory: &Theory) -> Vec<Risk> {
        let Encoding { graph, roles, .. } = &*self.encoding;
        let mut risks = vec![Risk::default(); graph.places.len() + 1];
        for place in 0..=self.encoding.root() {
            let class = self.relations.possible(place);
            let risk = &mut risks[class as usize];
            risk.constants += u32::from(graph.places.get(place as usize).is_some_and(|place| place.is_constant));
            risk.matters |= risk.constants > 1
                || theory.shape.is_some()
                || (roles.open(place) | roles.open(class)).only().is_none()
                || self.relations.may_loop(place);
        }
        risks
    }

    /// R18 again, for a root that is an object only once it is merged.
    fn keep_root_on_top(&mut self, theory: &Theory, risks: &mut [Risk]) {
        if !theory.has(Laws::ROOT_ON_TOP) {
            return;
        }
        let root = self.encoding.root();
        let Encoding { graph, roles, formula, .. } = &mut *self.encoding;
        for (index, triple) in graph.numbered() {
            let is_root = self.relations.asked(triple.object, root, formula);
            if is_root != Lit::FALSE {
                risks[self.relations.possible(root) as usize].matters = true;
                let origin = Origin::new(Cause::Law(Laws::ROOT_ON_TOP), [index; 2]);
                formula.add(origin, [!is_root, !roles.lit(triple.object, Role::Container)]);
            }
        }
    }

    /// Two constants are never equal. Numbering them takes n log n clauses where pairs take n².
    fn number_constants(&mut self, risks: &[Risk]) {
        let mut numbered = FxHashMap::<u32, u32>::default();
        for (place, _) in (0..).zip(&self.encoding.graph.places).filter(|(_, place)| place.is_constant) {
            let class = self.relations.possible(place);
            let digits = identity_digits(risks[class as usize]);
            if digits > 0 {
                let number = numbered.entry(class).or_default();
                let identity = (0..digits).map(|digit| Lit::constant(*number >> digit & 1 == 1));
                self.identities.insert(self.relations.certain(place), identity.collect());
                *number += 1;
            }
        }
    }

    /// Rows whose keys may be equal. Those with one key and one guard go through the first of them.
    fn merge_values(&mut self, bucket: &[Row], risk: Risk) -> Result<()> {
        let mut leaders: Vec<&Row> = Vec::new();
        for row in bucket {
            let certain_key = |row: &Row| row.key.map(|place| self.relations.certain(place));
            let covers = |leader: &&&Row| {
                certain_key(leader) == certain_key(row) && (leader.always_holds() || leader.guard == row.guard)
            };
            if let Some(leader) = leaders.last().filter(covers) {
                self.merge_pair(leader, row, risk)?;
                continue;
            }
            for leader in &leaders {
                self.merge_pair(leader, row, risk)?;
            }
            leaders.push(row);
        }
        Ok(())
    }

    fn merge_pair(&mut self, a: &Row, b: &Row, risk: Risk) -> Result<()> {
        self.effort.step(&self.encoding.formula)?;
        let values = [a.value, b.value].map(|place| self.relations.certain(place));
        if values[0] == values[1] {
            return Ok(());
        }
        let (same, is_new) = self.relations.concluded(values[0], values[1], &mut self.encoding.formula);
        if is_new {
            let origin = Origin::general(Cause::Equality);
            make_alike(self.encoding, origin, same, values[0], values[1]);
            for digit in 0..identity_digits(risk) {
                let [left, right] = values.map(|class| self.identity(class, risk)[digit as usize]);
                self.encoding.formula.add_equivalence(origin, same, left, right);
            }
        }
        let keys = [0, 1].map(|part| self.relations.asked(a.key[part], b.key[part], &mut self.encoding.formula));
        let mut premises = [a.guard[0], a.guard[1], b.guard[0], b.guard[1], keys[0], keys[1]];
        premises.sort_unstable();
        let distinct = premises.chunk_by(|a, b| a == b).map(|run| !run[0]);
        self.encoding.formula.add(a.origin_with(b), distinct.chain([same]));
        Ok(())
    }

    fn identity(&mut self, class: u32, risk: Risk) -> &[Lit] {
        let formula = &mut self.encoding.formula;
        let digits = (0..identity_digits(risk)).map(|digit| formula.new_variable(Meaning::Identity(class, digit)));
        self.identities.entry(class).or_insert_with(|| digits.collect())
    }
}

fn identity_digits(risk: Risk) -> u32 {
    risk.constants.next_power_of_two().trailing_zeros()
}
