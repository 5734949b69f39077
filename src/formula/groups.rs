//! Groups and what they hold: OPTIONAL, UNION, MINUS and EXISTS.

use std::collections::BTreeMap;

use super::encoder::{Encoder, Frame, Naming};
use super::record::{Binding, Hinge, Place, Said};
use super::statements::has_test;
use crate::algebra::ops::{Body, Op, PartKind, Scope};
use crate::base::error::Result;
use crate::base::gap::Gap;
use crate::base::limits;
use crate::model::bgp::NodeId;
use crate::model::encode::Bit;
use crate::model::joint::AtMostOne;

impl<'a> Encoder<'a> {
    /// A frame for a group whose rows are joined with those at hand.
    pub fn inner(&mut self) -> Frame {
        let here = self.joint.gates.and(self.here().with([]));
        self.apart((here, self.frame().context.1))
    }

    /// A frame for a group with a context of its own.
    pub fn apart(&self, context: (Bit, usize)) -> Frame {
        Frame { reached: Bit::TRUE, bindings: BTreeMap::new(), context, sees_outside: false, ..*self.frame() }
    }

    /// Reads a scope in a new frame. The filters of an OPTIONAL see the rows that it extends.
    pub fn scope(&mut self, scope: &'a Scope, frame: Frame, is_optional: bool) -> Result<Frame> {
        self.frames.push(Frame { is_open: frame.is_open || scope.is_open, ..frame });
        self.steps(scope, is_optional)?;
        Ok(self.frames.swap_remove(self.frames.len() - 1))
    }

    pub fn steps(&mut self, scope: &'a Scope, is_optional: bool) -> Result<()> {
        scope.ops.iter().try_for_each(|op| self.step(op))?;
        self.frame_mut().sees_outside |= is_optional;
        // An EXISTS matters only in the rows that the plain filters let through.
        let is_plain = |op: &&Op| matches!(op, Op::Filter(_, condition) if !has_test(condition));
        let (plain, others): (Vec<_>, Vec<_>) = scope.filters.iter().partition(is_plain);
        let (tests, tested): (Vec<_>, Vec<_>) = others.into_iter().partition(|op| matches!(op, Op::Aside { .. }));
        [plain, tests, tested].into_iter().flatten().try_for_each(|op| self.step(op))
    }

    fn step(&mut self, op: &'a Op) -> Result<()> {
        match op {
            Op::Triples(triples) => self.triples(triples)?,
            Op::MayBind(variables) => variables.iter().for_each(|&(node, span)| self.may_bind(node, span)),
            Op::Filter(conjunct, condition) => self.filter(*conjunct, condition),
            Op::Bind(conjunct, bind) => self.assign(*conjunct, bind),
            Op::Values(columns, values) => self.table(columns, values),
            Op::Enters(_) => {}
            Op::Subquery(selection) => self.subquery(selection)?,
            Op::Group(scope) => {
                let (frame, first) = (self.inner(), self.record.statements.len());
                let rows = self.scope(scope, frame, false)?;
                if scope.is_silent {
                    self.record.loosen_from(first);
                    self.extend(rows, None, Bit::FALSE);
                } else {
                    self.require(rows.reached);
                    rows.bindings.into_iter().for_each(|(node, binding)| self.bind(node, binding));
                }
            }
            Op::Aside { kind: PartKind::Branch, bodies, .. } => self.union(bodies)?,
            Op::Aside { kind: PartKind::Minus, bodies, .. } => self.minus(&bodies[0])?,
            Op::Aside { kind: PartKind::Exists | PartKind::NotExists, bodies, .. } => self.exists(&bodies[0])?,
            Op::Aside { kind, bodies, .. } => self.optional(&bodies[0], *kind == PartKind::Optional)?,
        }
        Ok(())
    }

    fn part(&mut self, body: &'a Body, frame: Frame, is_optional: bool) -> Result<Frame> {
        let first = self.record.statements.len();
        let rows = self.scope(&body.scope, Frame { anchor: body.part, ..frame }, is_optional)?;
        self.record.own.insert(body.part, first..self.record.statements.len());
        self.anchors[body.part] = (Place { context: rows.context.0, ..Place::at(rows.reached) }, None);
        Ok(rows)
    }

    /// The rows at hand may or may not be joined with these.
    fn extend(&mut self, rows: Frame, optional: Option<usize>, is_sure: Bit) {
        let is_matched = self.joint.gates.maybe(rows.reached);
        let is_whole = self.joint.gates.or([is_matched, !is_sure]);
        self.require(is_whole);
        for (node, binding) in rows.bindings {
            let bound = self.joint.gates.and([is_matched, binding.bound]);
            self.bind(node, Binding { bound, optional: optional.or(binding.optional), ..binding });
        }
    }

    fn optional(&mut self, body: &'a Body, is_optional: bool) -> Result<()> {
        let is_sure = if is_optional { self.certain_match(body, false) } else { Bit::FALSE };
        let (left, (outside, floor)) = (self.frame().reached, self.frame().context);
        let context = (self.joint.gates.maybe(left), floor);
        let frame = self.apart(context);
        let rows = self.part(body, frame, is_optional)?;
        // It runs before its group is joined with the outside. So it may match what the outside then rejects,
        // unless the group has already bound each variable that the two share.
        let own = self.frames.len() - 1;
        let is_only_outside = |node: &NodeId| {
            self.frames[own].bindings.get(node).is_none_or(|binding| binding.bound != Bit::TRUE)
                && self.frames[floor.min(own)..own].iter().any(|frame| frame.bindings.contains_key(node))
        };
        if is_optional && rows.bindings.keys().any(is_only_outside) {
            self.record.loosen_from(self.record.own[&body.part].start);
        } else {
            self.joint.gates.imply([rows.context.0], outside);
        }
        if is_optional {
            self.note_hinge(body, &rows);
        }
        self.extend(rows, is_optional.then_some(body.part), is_sure);
        Ok(())
    }

    fn note_hinge(&mut self, body: &Body, rows: &Frame) {
        let before = |node| self.frame().bindings.get(node).copied();
        let variables = rows.bindings.iter().map(|(node, binding)| (*node, *binding, before(node))).collect();
        let is_outside =
            |node| before(node).is_none() && self.frames.iter().any(|frame| frame.bindings.contains_key(node));
        let (is_open, meets_outside) =
            (self.lowered.has_hole || self.namings.len() > 1, rows.bindings.keys().any(is_outside));
        let is_open = is_open || (self.frame().is_open && meets_outside);
        self.record.hinges.push(Hinge { part: body.part, span: body.extent, variables, is_open, meets_outside });
    }

    fn union(&mut self, branches: &'a [Body]) -> Result<()> {
        let limit = &limits::formula::EXCLUSIVE_BRANCHES;
        let is_exclusive = branches.len() <= limit.most;
        self.record.gaps.extend(branches.get(limit.most).map(|branch| Gap::limit(branch.span, limit)));
        let (mut chosen, mut set, mut ways) = (Vec::new(), AtMostOne::default(), BTreeMap::<_, Vec<_>>::new());
        let first = self.inner();
        for branch in branches {
            let rows = self.part(branch, Frame { bindings: BTreeMap::new(), ..first }, false)?;
            let is_chosen = self.joint.gates.maybe(rows.reached);
            self.anchors[branch.part] = (Place::at(is_chosen), Some(first.anchor));
            if is_exclusive {
                self.joint.gates.exclude(&mut set, is_chosen);
            }
            chosen.push(is_chosen);
            rows.bindings
                .into_iter()
                .for_each(|(node, binding)| ways.entry(node).or_default().push((is_chosen, binding)));
        }
        let any = self.joint.gates.or(chosen);
        self.require(any);
        for (node, ways) in ways {
            let is_certain = ways.len() == branches.len() && ways.iter().all(|(_, one)| one.bound == Bit::TRUE);
            let each = ways
                .iter()
                .filter(|_| !is_certain)
                .map(|(is_chosen, one)| self.joint.gates.and([*is_chosen, one.bound]));
            let each: Vec<_> = each.collect();
            let bound = if is_certain { Bit::TRUE } else { self.joint.gates.or(each) };
            self.bind(node, Binding { bound, classes: ways.iter().map(|(_, one)| one.classes).collect(), ..ways[0].1 });
        }
        Ok(())
    }

    fn minus(&mut self, body: &'a Body) -> Result<()> {
        let removes = self.certain_match(body, true);
        let context = (self.joint.gates.free(), self.frames.len() - 1);
        let frame = self.apart(context);
        let rows = self.part(body, frame, false)?;
        // Where a shared variable may be unbound, Jena also removes rows that disagree on the others.
        let is_loose = |(node, own): (&NodeId, &Binding)| {
            self.frame().bindings.get(node).is_some_and(|before| before.bound != Bit::TRUE || own.bound != Bit::TRUE)
        };
        if rows.bindings.iter().any(is_loose) {
            self.record.loosen_from(self.record.own[&body.part].start);
        } else {
            self.joint.gates.imply([rows.context.0], self.frame().reached);
        }
        self.note_hinge(body, &rows);
        if body.conjunct.is_some_and(|conjunct| self.says(conjunct, Said::Test)) {
            self.require(!removes);
        }
        Ok(())
    }

    fn exists(&mut self, body: &'a Body) -> Result<()> {
        let certain = self.certain_match(body, false);
        let frame = Frame { sees_outside: true, is_open: true, ..self.inner() };
        self.namings.push(Naming { depth: self.frames.len(), ..Naming::default() });
        let rows = self.part(body, frame, false)?;
        self.namings.pop();
        let is_matched = self.joint.gates.maybe(rows.reached);
        let found = self.joint.gates.or([is_matched, certain]);
        self.found.insert(body.span, found);
        Ok(())
    }
}
