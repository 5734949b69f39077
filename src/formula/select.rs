//! SELECT and its subqueries: grouping, aliases, HAVING, and the way in.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::binders;
use super::encoder::{Encoder, Frame, Grouping, Naming, Premises};
use super::record::{Place, QueryFormula, Record, Value};
use crate::algebra::{Algebra, Projection};
use crate::base::error::Result;
use crate::model::bgp::{Classes, Fact, StatementId, Store};
use crate::model::encode::Lit;
use crate::model::joint::{Joint, Oracle};
use crate::syntax::ast::{Column, Term, Triple};

impl QueryFormula {
    pub fn new<'a>(algebra: &'a Algebra<'a>, template: &'a [Triple], premises: Premises<'a>) -> Result<Self> {
        let nowhere = Place::at(Lit::FALSE);
        let (record, found, triples, calls, datatypes, less, trimmed, passed_in) = Default::default();
        let (bindings, context, is_open) = (BTreeMap::new(), (Lit::TRUE, 0), algebra.has_hole);
        // Else a value may come from where we cannot see.
        let mere_names =
            if is_open || premises.is_certain { Default::default() } else { binders::sole_targets(algebra) };
        let mut encoder = Encoder {
            algebra,
            premises,
            joint: Joint::new(algebra.store.len(), premises.budget),
            record,
            frames: vec![Frame { reached: Lit::TRUE, bindings, context, sees_outside: false, is_open, anchor: 0 }],
            namings: vec![Naming::default()],
            anchors: vec![(nowhere, None); algebra.part_count],
            place: nowhere,
            grouped: None,
            found,
            triples,
            calls,
            datatypes,
            booleans: [None; 2],
            less,
            trimmed,
            passed_in,
            mere_names,
            has_ill_formed: premises.is_certain,
        };
        if premises.is_for_rules {
            encoder.make_room();
        }
        encoder.projection(&algebra.whole)?;
        encoder.place = encoder.here();
        for triple in if premises.is_for_rules { template } else { &[] } {
            // No rule asks about a constant there, unless it is a subject.
            let is_open = |term: &&Term| term.iri().is_none() && term.literal().is_none();
            let rest = triple.terms().skip(1).filter(is_open);
            for term in [&triple.subject].into_iter().chain(rest) {
                encoder.leaf(term);
            }
        }

        let Encoder { mut joint, mut record, anchors, place: results, .. } = encoder;
        for &(place, anchor) in &anchors[..algebra.part_count] {
            let outer = std::iter::successors(anchor, |&anchor| anchors[anchor].1)
                .flat_map(|anchor| anchors[anchor].0.with([]));
            record.parts.push(Place { guard: joint.gates.and(outer), ..place });
        }
        record.parts.push(results);
        record.coarse.extend(naming_keys(&algebra.store, &record));
        let oracle = Oracle::new(joint, record.seen.values().map(|seen| seen.value.ok)).into();
        Ok(Self { record, oracle })
    }
}

/// The conditions that may name a key or a type. That makes them part of the pattern, where the format has its say.
fn naming_keys(store: &Store, record: &Record) -> Vec<StatementId> {
    let facts =
        record.statements.iter().flat_map(|&(id, _)| store.statement(id).facts.iter().map(move |fact| (id, fact)));
    let (naming, others): (Vec<_>, Vec<_>) = facts.partition(|(_, fact)| match **fact {
        Fact::Same(a, b) => [a, b].iter().any(|&node| store.node(node).iri().is_some()),
        Fact::Is(_, classes) => Classes::IRI.contains(classes),
        _ => false,
    });
    if naming.is_empty() {
        return Vec::new();
    }
    let nodes = others.iter().flat_map(|(_, fact)| fact.nodes());
    let matched: FxHashSet<_> = nodes.filter(|&node| store.node(node).constant.is_none()).collect();
    naming
        .into_iter()
        .filter(|(_, fact)| fact.nodes().iter().any(|node| matched.contains(node)))
        .map(|(id, _)| id)
        .collect()
}

impl<'a> Encoder<'a> {
    /// Its rows are counted and cut before they meet the outside, so all of them matter.
    pub fn subquery(&mut self, projection: &'a Projection) -> Result<()> {
        let frame = Frame { anchor: self.anchors.len(), ..self.apart((Lit::TRUE, self.frames.len())) };
        self.anchors.push((self.place, None));
        let is_bound_before =
            |node| projection.select.is_grouped() && self.frames.iter().any(|frame| frame.bindings.contains_key(node));
        let passed_in =
            projection.exports.iter().filter(|(_, outside)| is_bound_before(outside)).map(|(inside, _)| *inside);
        let passed_in: Vec<_> = passed_in.filter(|node| !self.passed_in.contains(node)).collect();
        self.passed_in.extend(&passed_in);
        self.frames.push(frame);
        self.projection(projection)?;
        for node in &passed_in {
            self.passed_in.remove(node);
        }
        let rows = self.frames.swap_remove(self.frames.len() - 1);
        self.require(rows.reached);
        for &(inside, outside) in &projection.exports {
            let Some(&binding) = rows.bindings.get(&inside) else { continue };
            let (inner, outer) = (self.term(inside), self.term(outside));
            self.equate([rows.reached, binding.bound], inner, outer);
            self.bind(outside, binding);
        }
        Ok(())
    }

    fn projection(&mut self, Projection { select, body, tests, having, table, .. }: &'a Projection) -> Result<()> {
        match body.head {
            Some(_) => self.optional(body, false)?,
            None => self.steps(body, None)?,
        }
        if let Some(table) = table {
            self.table(table);
        }
        let anchor = self.frame().anchor;
        self.anchors[anchor] = (self.here(), None);
        // Grouping hides variables from these, so they stand apart.
        self.frames.push(Frame { is_open: true, ..self.apart((Lit::TRUE, self.frames.len())) });
        self.tests(tests)?;
        self.frames.pop();

        self.place = self.here();
        if select.is_grouped() {
            let keys: Vec<_> = select.group_by.iter().map(|key| (key, self.value(&key.expression))).collect();
            let rows = std::mem::take(&mut self.frame_mut().bindings);
            for (key, value) in keys {
                match (&key.alias, key.expression.term().and_then(|term| self.algebra.variables.get(&term.span))) {
                    (Some(alias), _) => self.name(alias, value, true),
                    (None, Some(node)) => self.frame_mut().bindings.extend(rows.get(node).map(|&one| (*node, one))),
                    _ => {}
                }
            }
            self.grouped = Some(Grouping { rows, has_row: !select.group_by.is_empty(), results: FxHashMap::default() });
        }
        // Jena joins a last VALUES after all that follows here, and the standard before some of it.
        let is_doubtful = select.values.is_some();
        if select.is_grouped() {
            for variable in select.values.iter().flat_map(|values| &values.variables) {
                self.may_bind_variable(variable);
            }
        }
        for Column { expression, alias } in select.projection.iter().flatten() {
            if let Some(alias) = alias {
                let value = self.value(expression);
                let value = if is_doubtful { self.unknown(Classes::all()) } else { value };
                self.name(alias, value, false);
            }
        }
        if !is_doubtful {
            for &(conjunct, condition) in having {
                self.filter(conjunct, condition);
            }
        }
        self.grouped = None;
        Ok(())
    }

    /// The alias of a key may be the name of a variable that grouping hides, so it takes the key's own term.
    fn name(&mut self, alias: &Term, value: Value, is_key: bool) {
        let Some(&node) = self.algebra.variables.get(&alias.span) else { return };
        if is_key && let Some(naming) = self.namings.last_mut() {
            naming.terms.insert(node, value.term);
        }
        self.set(node, value, alias.span);
    }
}
