//! Groups and what they hold: OPTIONAL, UNION, MINUS and EXISTS.

use std::collections::BTreeMap;

use super::encoder::{Encoder, Frame, Naming};
use super::record::{Binding, Hinge, Place, Said};
use crate::algebra::{Block, Conjunct, Filter, Head, Op, PartKind, Pattern};
use crate::base::error::Result;
use crate::base::gap::Gap;
use crate::base::limits;
use crate::model::bgp::NodeId;
use crate::model::encode::Lit;
use crate::model::joint::AtMostOne;
use crate::syntax::ast::Term;

impl<'a> Encoder<'a> {
    /// A frame for a group whose rows are joined with those at hand.
    pub fn inner(&mut self) -> Frame {
        let here = self.joint.gates.and(self.here().with([]));
        self.apart((here, self.frame().context.1))
    }

    /// A frame for a group with a context of its own.
    pub fn apart(&self, context: (Lit, usize)) -> Frame {
        Frame { reached: Lit::TRUE, bindings: BTreeMap::new(), context, sees_outside: false, ..*self.frame() }
    }

    /// Reads a pattern in a new frame. `graph` is the variable of a GRAPH around it.
    fn pattern(&mut self, pattern: &'a Pattern, frame: Frame, graph: Option<&Term>) -> Result<Frame> {
        self.frames.push(frame);
        self.steps(pattern, graph)?;
        Ok(self.frames.swap_remove(self.frames.len() - 1))
    }

    pub fn steps(&mut self, pattern: &'a Pattern, graph: Option<&Term>) -> Result<()> {
        for op in &pattern.ops {
            self.step(op)?;
        }
        if let Some(name) = graph {
            self.may_bind_variable(name);
        }
        // The filters of an OPTIONAL see the rows that it extends.
        self.frame_mut().sees_outside |= pattern.head.is_some_and(|head| head.kind == PartKind::Optional);
        // An EXISTS matters only in the rows that the plain filters let through.
        let (plain, tested): (Vec<_>, Vec<_>) = pattern.filters.iter().partition(|filter| filter.tests.is_empty());
        for filter in plain {
            self.filter(filter.conjunct, filter.condition);
        }
        self.tests(pattern.tests())?;
        for filter in tested {
            self.filter(filter.conjunct, filter.condition);
        }
        Ok(())
    }

    fn step(&mut self, op: &'a Op) -> Result<()> {
        match op {
            Op::Bgp(triples) => self.triples(triples)?,
            Op::Call(_, binds) => {
                for &(node, span) in binds {
                    self.may_bind(node, span);
                }
            }
            Op::Filter(Filter { conjunct, condition, tests, .. }) => {
                self.tests(tests)?;
                self.filter(*conjunct, condition);
            }
            Op::Extend(extend) => {
                self.tests(&extend.tests)?;
                self.assign(extend.conjunct, extend.bind);
            }
            Op::Table(table) => self.table(table),
            Op::Hole(_) => {}
            Op::Project(projection) => self.subquery(projection)?,
            Op::Join(inner) => self.join_with(inner, false, None)?,
            Op::Lateral(inner) => self.join_with(inner, true, None)?,
            Op::Graph(name, inner) => self.join_with(inner, false, Some(name))?,
            Op::Service(block, inner) => self.service(&self.algebra.blocks[*block], inner)?,
            Op::Union(branches) => self.union(branches)?,
            Op::Minus(conjunct, inner) => self.minus(*conjunct, inner)?,
            Op::LeftJoin(inner) => self.optional(inner, false)?,
        }
        Ok(())
    }

    fn joined(&mut self, pattern: &'a Pattern, is_open: bool, graph: Option<&Term>) -> Result<Frame> {
        let frame = self.inner();
        self.pattern(pattern, Frame { is_open: frame.is_open || is_open, ..frame }, graph)
    }

    fn join_with(&mut self, pattern: &'a Pattern, is_open: bool, graph: Option<&Term>) -> Result<()> {
        let rows = self.joined(pattern, is_open, graph)?;
        self.require(rows.reached);
        for (node, binding) in rows.bindings {
            self.bind(node, binding);
        }
        Ok(())
    }

    fn service(&mut self, block: &Block, pattern: &'a Pattern) -> Result<()> {
        // The engine runs a block that may be bypassed once for each row before it.
        if pattern.head.is_some() {
            self.optional(pattern, true)?;
            // Inside another block, the engine binds an option's variable to each value of the outer graph.
            if block.is_nested {
                for variable in block.settings.variables() {
                    self.may_bind_variable(variable);
                }
            }
            return Ok(());
        }
        if !block.is_silent {
            return self.join_with(pattern, false, None);
        }
        let first = self.record.statements.len();
        let rows = self.joined(pattern, false, None)?;
        self.record.loosen_from(first);
        self.extend(rows, None, Lit::FALSE);
        Ok(())
    }

    /// Reads a part, and gives its head and its rows.
    fn part(&mut self, pattern: &'a Pattern, frame: Frame) -> Result<(Head, Frame)> {
        let (head, first) = (pattern.head.unwrap_or_default(), self.record.statements.len());
        let rows = self.pattern(pattern, Frame { anchor: head.part, ..frame }, None)?;
        self.record.own.insert(head.part, first..self.record.statements.len());
        self.anchors[head.part] = (Place { context: rows.context.0, ..Place::at(rows.reached) }, None);
        Ok((head, rows))
    }

    /// The rows at hand may or may not be joined with these.
    fn extend(&mut self, rows: Frame, optional: Option<usize>, is_sure: Lit) {
        let is_matched = self.joint.gates.maybe(rows.reached);
        let is_whole = self.joint.gates.or([is_matched, !is_sure]);
        self.require(is_whole);
        for (node, binding) in rows.bindings {
            let bound = self.joint.gates.and([is_matched, binding.bound]);
            self.bind(node, Binding { bound, optional: optional.or(binding.optional), ..binding });
        }
    }

    /// An OPTIONAL, or another part without which a row goes on.
    pub fn optional(&mut self, body: &'a Pattern, is_open: bool) -> Result<()> {
        let is_optional = body.head.is_some_and(|head| head.kind == PartKind::Optional);
        let is_sure = if is_optional { self.certain_match(body, false) } else { Lit::FALSE };
        let (left, (outside, floor)) = (self.frame().reached, self.frame().context);
        let context = (self.joint.gates.maybe(left), floor);
        let frame = self.apart(context);
        let (head, rows) = self.part(body, Frame { is_open: frame.is_open || is_open, ..frame })?;
        // It runs before its group is joined with the outside. So it may match what the outside then rejects,
        // unless the group has already bound each variable that the two share.
        let own = self.frames.len() - 1;
        let is_only_outside = |node: &NodeId| {
            self.frames[own].bindings.get(node).is_none_or(|binding| binding.bound != Lit::TRUE)
                && self.frames[floor.min(own)..own].iter().any(|frame| frame.bindings.contains_key(node))
        };
        if is_optional && rows.bindings.keys().any(is_only_outside) {
            self.record.loosen_from(self.record.own[&head.part].start);
        } else {
            self.joint.gates.imply([rows.context.0], outside);
        }
        if is_optional {
            self.note_hinge(head, body, &rows);
        }
        self.extend(rows, is_optional.then_some(head.part), is_sure);
        Ok(())
    }

    fn note_hinge(&mut self, head: Head, body: &Pattern, rows: &Frame) {
        let before = |node| self.frame().bindings.get(node).copied();
        let variables = rows.bindings.iter().map(|(node, binding)| (*node, *binding, before(node))).collect();
        let is_outside =
            |node| before(node).is_none() && self.frames.iter().any(|frame| frame.bindings.contains_key(node));
        let (is_open, meets_outside) =
            (self.algebra.has_hole || self.namings.len() > 1, rows.bindings.keys().any(is_outside));
        let is_open = is_open || (self.frame().is_open && meets_outside);
        self.record.hinges.push(Hinge {
            part: head.part,
            span: head.span.to(body.span),
            variables,
            is_open,
            meets_outside,
        });
    }

    fn union(&mut self, branches: &'a [Pattern]) -> Result<()> {
        let limit = &limits::formula::EXCLUSIVE_BRANCHES;
        let is_exclusive = branches.len() <= limit.most;
        self.record.gaps.extend(branches.get(limit.most).and_then(|branch| Some(Gap::limit(branch.head?.span, limit))));
        let (mut chosen, mut set, mut ways) = (Vec::new(), AtMostOne::default(), BTreeMap::<_, Vec<_>>::new());
        let first = self.inner();
        for branch in branches {
            let (head, rows) = self.part(branch, Frame { bindings: BTreeMap::new(), ..first })?;
            let is_chosen = self.joint.gates.maybe(rows.reached);
            self.anchors[head.part] = (Place::at(is_chosen), Some(first.anchor));
            if is_exclusive {
                self.joint.gates.exclude(&mut set, is_chosen);
            }
            chosen.push(is_chosen);
            for (node, binding) in rows.bindings {
                ways.entry(node).or_default().push((is_chosen, binding));
            }
        }
        let any = self.joint.gates.or(chosen);
        self.require(any);
        for (node, ways) in ways {
            let is_certain = ways.len() == branches.len() && ways.iter().all(|(_, one)| one.bound == Lit::TRUE);
            let bound = if is_certain {
                Lit::TRUE
            } else {
                let each: Vec<_> =
                    ways.iter().map(|(is_chosen, one)| self.joint.gates.and([*is_chosen, one.bound])).collect();
                self.joint.gates.or(each)
            };
            self.bind(node, Binding { bound, classes: ways.iter().map(|(_, one)| one.classes).collect(), ..ways[0].1 });
        }
        Ok(())
    }

    fn minus(&mut self, conjunct: Conjunct, body: &'a Pattern) -> Result<()> {
        let removes = self.certain_match(body, true);
        let context = (self.joint.gates.free(), self.frames.len() - 1);
        let frame = self.apart(context);
        let (head, rows) = self.part(body, frame)?;
        // Where a shared variable may be unbound, Jena also removes rows that disagree on the others.
        let is_loose = |(node, own): (&NodeId, &Binding)| {
            self.frame().bindings.get(node).is_some_and(|before| before.bound != Lit::TRUE || own.bound != Lit::TRUE)
        };
        if rows.bindings.iter().any(is_loose) {
            self.record.loosen_from(self.record.own[&head.part].start);
        } else {
            self.joint.gates.imply([rows.context.0], self.frame().reached);
        }
        self.note_hinge(head, body, &rows);
        if self.says(conjunct, Said::Test) {
            self.require(!removes);
        }
        Ok(())
    }

    pub fn tests(&mut self, tests: impl IntoIterator<Item = &'a Pattern<'a>>) -> Result<()> {
        tests.into_iter().try_for_each(|test| self.exists(test))
    }

    fn exists(&mut self, body: &'a Pattern) -> Result<()> {
        let certain = self.certain_match(body, false);
        let frame = Frame { sees_outside: true, is_open: true, ..self.inner() };
        self.namings.push(Naming { depth: self.frames.len(), ..Naming::default() });
        let (head, rows) = self.part(body, frame)?;
        self.namings.pop();
        let is_matched = self.joint.gates.maybe(rows.reached);
        let found = self.joint.gates.or([is_matched, certain]);
        self.found.insert(head.span, found);
        Ok(())
    }
}
