//! FILTER, BIND and VALUES.

use super::encoder::Encoder;
use super::record::{Binding, Said, Value};
use crate::algebra::{Conjunct, Table};
use crate::base::gap::Gap;
use crate::base::limits;
use crate::base::text::Span;
use crate::model::bgp::{Classes, NodeId};
use crate::model::encode::Lit;
use crate::model::joint::AtMostOne;
use crate::syntax::ast::{Bind, Expression, ExpressionKind};

impl<'a> Encoder<'a> {
    pub fn filter(&mut self, conjunct: Conjunct, condition: &'a Expression) {
        // A filter without a variable, such as `FILTER(false)`, is there on purpose.
        let said = if has_test(condition) { Said::Test } else { Said::Condition };
        let is_on = !is_constant(condition) && self.says(conjunct, said);
        if is_on || self.premises.is_for_rules {
            self.place = self.here();
            let truth = self.truth(condition);
            self.require(if is_on { truth.yes } else { Lit::TRUE });
        }
    }

    pub fn assign(&mut self, conjunct: Conjunct, bind: &'a Bind) {
        let is_on =
            bind.is_standard && self.says(conjunct, Said::Assignment { is_switch: is_constant(&bind.expression) });
        let value = (is_on || self.premises.is_for_rules).then(|| {
            self.place = self.here();
            self.value(&bind.expression)
        });
        for target in bind.targets() {
            let Some(&node) = self.algebra.variables.get(&target.span) else { continue };
            match value {
                Some(value) if is_on => self.set(node, value, target.span),
                _ => self.may_bind(node, target.span),
            }
        }
    }

    /// A value that fails leaves the variable free.
    pub fn set(&mut self, node: NodeId, value: Value, span: Span) {
        let is_alias = self.mere_names.contains(&node) && !self.is_parameter(node);
        if is_alias && let Some(naming) = self.namings.last_mut() {
            naming.terms.entry(node).or_insert(value.term);
        }
        let term = self.term(node);
        if term != value.term {
            let holds = self.joint.gates.free();
            self.equate([holds, value.ok], term, value.term);
            self.advance(holds);
        }
        self.bind(node, Binding { bound: value.ok, classes: value.classes, span, optional: None });
    }

    pub fn table(&mut self, Table { values, columns }: &'a Table) {
        let is_listed = values.rows.len() <= limits::formula::VALUES_ROWS.most;
        if !is_listed {
            self.record.gaps.push(Gap::limit(values.span, &limits::formula::VALUES_ROWS));
        }
        let rows: Vec<_> =
            (0..if is_listed { values.rows.len() } else { 1 }).map(|_| self.joint.gates.free()).collect();
        let (mut set, any) = (AtMostOne::default(), self.joint.gates.or(rows.iter().copied()));
        for &row in &rows {
            self.joint.gates.exclude(&mut set, row);
        }
        // An empty table is there on purpose.
        self.require(if rows.is_empty() { Lit::TRUE } else { any });
        for (index, (&conjunct, variable)) in columns.iter().zip(&values.variables).enumerate() {
            let Some(&node) = self.algebra.variables.get(&variable.span) else { continue };
            if rows.is_empty() || !self.says(conjunct, Said::Assignment { is_switch: rows.len() == 1 && is_listed }) {
                self.may_bind(node, variable.span);
                continue;
            }
            let (term, mut classes, mut defined) = (self.term(node), Classes::empty(), Vec::new());
            for (row, cell) in
                values.rows.iter().enumerate().filter_map(|(row, cells)| Some((row, cells.get(index)?.as_ref()?)))
            {
                let value = self.constant(cell);
                classes |= value.classes;
                if is_listed {
                    self.equate([rows[row], value.ok], term, value.term);
                }
                defined.push((row, value.ok));
            }
            let bound = if defined.len() == values.rows.len() && defined.iter().all(|(_, ok)| *ok == Lit::TRUE) {
                Lit::TRUE
            } else if is_listed {
                let each: Vec<_> = defined.iter().map(|&(row, ok)| self.joint.gates.and([rows[row], ok])).collect();
                self.joint.gates.or(each)
            } else {
                self.joint.gates.free()
            };
            let has_class = self.joint.is(term, classes);
            self.joint.gates.imply([any, bound], has_class);
            self.bind(node, Binding { bound, classes, span: variable.span, optional: None });
        }
    }
}

fn has_test(expression: &Expression) -> bool {
    expression.has(|inner| matches!(inner.kind, ExpressionKind::Exists { .. }))
}

fn is_constant(expression: &Expression) -> bool {
    !expression.has(|inner| match &inner.kind {
        ExpressionKind::Term(term) => term.variable().is_some(),
        ExpressionKind::Apply(_, operands) => operands.is_empty(),
        ExpressionKind::Exists { .. } => true,
    })
}
