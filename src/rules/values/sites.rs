//! The places that bind each variable, and those that may drop rows.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::origins::Origin;
use crate::algebra::{Op, PartKind};
use crate::base::gap::Gap;
use crate::base::limits;
use crate::base::nest::Nest;
use crate::base::text::Span;
use crate::model::bgp::NodeId;
use crate::rules::context::Context;
use crate::syntax::ast::{Expression, Select, Term};

/// A place that binds a variable.
pub struct Site<'a> {
    pub span: Span,
    pub binder: Binder<'a>,
}

pub enum Binder<'a> {
    Origin(usize),
    Expression(&'a Expression),
    Other,
}

pub struct Sites<'a> {
    pub context: &'a Context<'a>,
    /// In the order of the text.
    pub by_variable: FxHashMap<NodeId, Vec<Site<'a>>>,
    /// Each FILTER, MINUS and the like that may drop rows, with the OPTIONAL or the branch that it is confined to.
    pub sieves: Vec<(Span, Option<Span>)>,
    /// The variables of the triples, by where they are written.
    matched: FxHashMap<Span, NodeId>,
    /// Each branch, with its whole UNION.
    branches: Nest<Span>,
    effort: Cell<usize>,
    is_chain_cut: Cell<bool>,
    crowded: Vec<Span>,
}

impl<'a> Sites<'a> {
    pub fn new(context: &'a Context<'a>, origins: &[Origin]) -> Self {
        let (mut matched, mut branches, mut binders) = (FxHashMap::default(), Vec::new(), FxHashMap::default());
        let mut sieves: Vec<_> = context.filters().map(|filter| filter.span).collect();
        for op in context.ops() {
            match op {
                Op::Bgp(run) => matched.extend(run.iter().flat_map(|one| &one.binds).map(|&(node, span)| (span, node))),
                Op::Call(_, binds) => matched.extend(binds.iter().map(|&(node, span)| (span, node))),
                Op::Extend(extend) if extend.bind.is_standard => {
                    binders.insert(extend.bind.variable.span, Binder::Expression(&extend.bind.expression));
                }
                Op::Extend(extend) => binders.extend(extend.bind.targets().map(|term| (term.span, Binder::Other))),
                Op::Filter(filter) => sieves.push(filter.whole.span),
                Op::Minus(_, inner) => sieves.extend(inner.head.map(|head| head.span)),
                Op::Union(all) => {
                    let union = all.iter().map(|branch| branch.span).reduce(Span::to).unwrap_or_default();
                    branches.extend(all.iter().map(|branch| (branch.span, union)));
                }
                _ => {}
            }
        }
        for Select { having, slice, values, .. } in context.selects() {
            sieves.extend(having.iter().map(|test| test.span).chain(slice.as_ref().map(|slice| slice.keyword)));
            sieves.extend(values.as_ref().map(|values| values.span));
        }
        for column in context.selects().flat_map(Select::columns) {
            binders.extend(column.alias.as_ref().map(|alias| (alias.span, Binder::Expression(&column.expression))));
        }
        let columns = context.tables().flat_map(|table| &table.variables).map(|term| term.span);
        binders.extend(columns.chain(matched.keys().copied()).map(|span| (span, Binder::Other)));
        binders.extend(origins.iter().enumerate().map(|(index, one)| (one.triple.object.span, Binder::Origin(index))));

        let within =
            |sieve| context.asides.around(sieve).find(|(_, kind)| **kind != PartKind::Apart).map(|part| part.0);
        let sieves =
            sieves.into_iter().filter(|&sieve| !context.is_in_test(sieve)).map(|one| (one, within(one))).collect();
        let (by_variable, is_chain_cut, crowded) = Default::default();
        let (branches, effort) = (branches.into_iter().collect(), limits::rules::TRACED_EXPRESSIONS.most.into());
        let mut sites = Self { context, by_variable, sieves, matched, branches, effort, is_chain_cut, crowded };
        for term in context.terms.iter().filter(|term| !context.is_in_test(term.span)) {
            if let Some((variable, binder)) = sites.variable(term).zip(binders.remove(&term.span)) {
                sites.by_variable.entry(variable).or_default().push(Site { span: term.span, binder });
            }
        }
        let most = limits::rules::BINDERS.most;
        sites.crowded.extend(sites.by_variable.extract_if(|_, all| all.len() > most).map(|(_, all)| all[most].span));
        sites
    }

    /// A parameter is none.
    fn variable(&self, term: &Term) -> Option<NodeId> {
        term.variable().filter(|name| !name.starts_with('_'))?;
        self.matched.get(&term.span).or(self.context.algebra.variables.get(&term.span)).copied()
    }

    /// Whether one row can pass both places, as they are not in two branches of a UNION.
    pub fn meet(&self, a: Span, b: Span) -> bool {
        self.branches.around(a).all(|(branch, union)| branch.contains(b) || !union.contains(b))
    }

    /// Whether one more step may be taken, this far along a chain of BINDs.
    pub fn spend(&self, depth: usize) -> bool {
        // Once a chain is cut, some test may have gone unseen, so nothing more is followed.
        self.is_chain_cut.update(|is_cut| is_cut || depth > limits::rules::TRACED_CHAIN.most);
        self.effort.update(|left| left.saturating_sub(1));
        self.effort.get() > 0 && !self.is_chain_cut.get()
    }

    /// Where values were not followed.
    pub fn gaps(&self, whole: Span) -> impl Iterator<Item = Gap> {
        let spent = match self.is_chain_cut.get() {
            true => Some(&limits::rules::TRACED_CHAIN),
            false => (self.effort.get() == 0).then_some(&limits::rules::TRACED_EXPRESSIONS),
        };
        let crowded = self.crowded.iter().map(|&span| Gap::limit(span, &limits::rules::BINDERS));
        let sieve =
            self.sieves.get(limits::rules::SIEVES.most).map(|(span, _)| Gap::limit(*span, &limits::rules::SIEVES));
        crowded.chain(sieve).chain(spent.map(|limit| Gap::limit(whole, limit)))
    }

    /// Those that bind a variable where it stands.
    pub fn of(&self, term: &'a Term) -> impl Iterator<Item = &Site<'a>> + Clone {
        let sites = self.variable(term).and_then(|variable| self.by_variable.get(&variable));
        sites.into_iter().flatten().filter(|site| self.meet(site.span, term.span))
    }
}
