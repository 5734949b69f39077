//! The places that bind each variable, and those that may drop rows.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::origins::Origin;
use crate::base::gap::Gap;
use crate::base::limits;
use crate::base::text::Span;
use crate::syntax::ast::{Element, Expression, Group, Select, Term};

/// A place that binds a variable.
pub struct Site<'a> {
    pub span: Span,
    pub binder: Binder<'a>,
    /// The branches that it is in, each with its whole UNION.
    branches: Vec<(Span, Span)>,
    /// The subquery that it does not get out of.
    scope: Option<Span>,
}

pub enum Binder<'a> {
    Origin(usize),
    Expression(&'a Expression),
    Other,
}

impl Site<'_> {
    /// Whether it is hidden from `place`, in a subquery or in another branch of some UNION.
    fn is_apart_from(&self, place: Span) -> bool {
        self.scope.is_some_and(|scope| !scope.contains(place))
            || self.branches.iter().any(|(branch, union)| union.contains(place) && !branch.contains(place))
    }

    /// Whether both bind the variable in one row.
    pub fn meets(&self, other: &Self) -> bool {
        !self.is_apart_from(other.span) && !other.is_apart_from(self.span)
    }
}

pub struct Sites<'a> {
    pub by_name: FxHashMap<&'a str, Vec<Site<'a>>>,
    /// Each FILTER, MINUS and the like that may drop rows, with the OPTIONAL or the branch that it is confined to.
    pub sieves: Vec<(Span, Option<Span>)>,
    effort: Cell<usize>,
    is_chain_cut: Cell<bool>,
    crowded: Vec<Span>,
}

impl<'a> Sites<'a> {
    pub fn new(select: &'a Select, origins: &[Origin]) -> Self {
        let by_place = origins.iter().enumerate().map(|(index, origin)| (origin.triple.object.span, index)).collect();
        let (by_name, sieves, is_chain_cut, crowded) = Default::default();
        let effort = limits::rules::TRACED_EXPRESSIONS.most.into();
        let mut sites = Self { by_name, sieves, effort, is_chain_cut, crowded };
        sites.select(select, &by_place, &mut Vec::new(), None);
        sites.crowded.extend(sites.by_name.values().filter_map(|all| Some(all.get(limits::rules::BINDERS.most)?.span)));
        sites.by_name.retain(|name, sites| sites.len() <= limits::rules::BINDERS.most && !name.starts_with('_'));
        sites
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
        let sites = term.variable().and_then(|name| self.by_name.get(name));
        sites.into_iter().flatten().filter(|site| !site.is_apart_from(term.span))
    }

    fn bind(&mut self, term: &'a Term, binder: Binder<'a>, branches: &[(Span, Span)]) {
        let Some(name) = term.variable() else { return };
        let sites = self.by_name.entry(name).or_default();
        // `;` and `,` repeat a term.
        if sites.len() <= limits::rules::BINDERS.most && sites.iter().all(|site| site.span != term.span) {
            sites.push(Site { span: term.span, binder, branches: branches.into(), scope: None });
        }
    }

    fn select(
        &mut self,
        select: &'a Select,
        origins: &FxHashMap<Span, usize>,
        branches: &mut Vec<(Span, Span)>,
        within: Option<Span>,
    ) {
        self.group(&select.body, origins, branches, within);
        for column in select.columns() {
            column.alias.iter().for_each(|alias| self.bind(alias, Binder::Expression(&column.expression), branches));
        }
        select
            .values
            .iter()
            .flat_map(|values| &values.variables)
            .for_each(|term| self.bind(term, Binder::Other, branches));
        let sieves = select
            .having
            .iter()
            .map(|condition| condition.span)
            .chain(select.slice.as_ref().map(|slice| slice.keyword));
        self.sieves.extend(sieves.chain(select.values.as_ref().map(|values| values.span)).map(|span| (span, within)));
    }

    fn group(
        &mut self,
        group: &'a Group,
        origins: &FxHashMap<Span, usize>,
        branches: &mut Vec<(Span, Span)>,
        within: Option<Span>,
    ) {
        for element in &group.elements {
            match element {
                Element::Triples(triples) => {
                    for triple in triples.iter().filter(|triple| !triple.is_option()) {
                        let origin =
                            origins.get(&triple.object.span).map_or(Binder::Other, |&index| Binder::Origin(index));
                        self.bind(&triple.object, origin, branches);
                        triple.terms().for_each(|term| self.bind(term, Binder::Other, branches));
                    }
                }
                Element::Bind(bind) if bind.is_standard => {
                    self.bind(&bind.variable, Binder::Expression(&bind.expression), branches)
                }
                Element::Bind(bind) => bind.targets().for_each(|term| self.bind(term, Binder::Other, branches)),
                Element::Values(values) => {
                    values.variables.iter().for_each(|term| self.bind(term, Binder::Other, branches))
                }
                Element::Filter(condition) | Element::Exists(condition) => self.sieves.push((condition.span, within)),
                Element::Minus(keyword, _) => self.sieves.push((*keyword, within)),
                Element::Select(select) => {
                    self.select(select, origins, branches, within);
                    self.hide(select, group.span);
                }
                Element::Optional(_, group) => self.group(group, origins, branches, Some(group.span)),
                Element::Union(groups) => {
                    let union = groups.iter().map(|branch| branch.span).reduce(Span::to).unwrap_or_default();
                    for branch in groups {
                        branches.push((branch.span, union));
                        self.group(branch, origins, branches, Some(branch.span));
                        branches.pop();
                    }
                }
                _ => element.groups().iter().for_each(|group| self.group(group, origins, branches, within)),
            }
        }
    }

    /// Confines the variables that a subquery does not show to it. It is all of its group, which is at `scope`.
    fn hide(&mut self, select: &'a Select, scope: Span) {
        if select.projection.is_none() {
            return;
        }
        let shown = select.projected();
        for name in select.body.in_scope().into_iter().filter(|name| !shown.contains(name)) {
            let sites = self.by_name.get_mut(name).into_iter().flatten();
            sites.filter(|site| scope.contains(site.span)).for_each(|site| _ = site.scope.get_or_insert(scope));
        }
    }
}
